"""Holds a text while its parts are picked out one by one, so that what is left over can be kept."""

import re
from collections.abc import Iterator

from bot.parsing.words import fold

TAKEN = "\x00"
ABBREVIATIONS = "st ste mt sgt lt cpl cst agt capt insp m mr mme dr ch rte av boul blvd rd hwy no tel"
NOT_ABBREVIATED = "".join(rf"(?<!\b{word})" for word in ABBREVIATIONS.split())
SENTENCE_END = re.compile(rf"\n|[!?;]|{NOT_ABBREVIATED}(?<!\b[a-z])\.(?=\s|$)")
CLAUSE_END = re.compile(r"[,:](?=\s)| [-–—] ")
FILLERS = re.compile(
    r"\b(?:[a-z]|an|the|and|of|for|to|at|in|on|by|as|is|are|we|our|us|you|your|could|can|would|will|like|please|pls"
    r"|need\w*|requir\w+|request\w*|send|provide|looking|volunteers?|searchers?|district|region|thanks?|urgent\w*"
    r"|le|la|les|un|une|de|du|des|et|en|au|aux|pour|dans|est|sont|nous|vous|je|ai|avons|aurions|aurais|aurait|il|faut"
    r"|faudrait|besoin|demand\w+|svp|stp|plait|merci|pouvez|pourriez|envoy\w+|fournir|benevoles?|chercheurs?|comme"
    r"|ici|here|this|it|be|there|sur|place|ce|que|qui|serait|possible|avoir"
    r"|ca|me|get|prendrait|peux|tu|date|who)\b"
)
EDGES = " \t,.;:!?-–—()"


class Passage:
    """`folded` matches the text letter for letter, and shows TAKEN where a part has been picked out."""

    def __init__(self, text: str) -> None:
        self.text = text
        self.folded = "".join(letter if letter.isspace() else (fold(letter) or " ")[0] for letter in text)
        self.folded = self.folded.replace("\u00a0", " ").replace("\u202f", " ")
        ends = [found.end() for found in SENTENCE_END.finditer(self.folded)]
        self.sentences = list(zip([0, *ends], [*ends, len(text)], strict=True))

    def find(self, pattern: re.Pattern[str], span: tuple[int, int] | None = None) -> Iterator[re.Match[str]]:
        return pattern.finditer(self.folded, *(span or (0, len(self.folded))))

    def take(self, start: int, end: int) -> str:
        """Mark a part as understood, and return it as it was typed."""
        self.folded = self.folded[:start] + TAKEN * (end - start) + self.folded[end:]
        return " ".join(self.text[start:end].split()).strip(EDGES.replace("()", ""))

    def sentence_at(self, position: int) -> tuple[int, int]:
        return next((span for span in self.sentences if span[0] <= position < span[1]), self.sentences[-1])

    def clause_at(self, position: int) -> tuple[int, int]:
        first, last = self.sentence_at(position)
        cuts = [found.end() for found in self.find(CLAUSE_END, (first, last))]
        return (
            max((cut for cut in cuts if cut <= position), default=first),
            min((cut for cut in cuts if cut > position), default=last),
        )

    def free_around(self, start: int, end: int) -> tuple[int, int]:
        """Return the widest span around this one that stays in its sentence and holds nothing taken."""
        first, last = self.sentence_at(start)
        after = self.folded.find(TAKEN, end, last)
        return max(first, self.folded.rfind(TAKEN, first, start) + 1), last if after < 0 else after

    def free_text(self, span: tuple[int, int]) -> str:
        """Return the span as it was typed, without the parts that were taken."""
        letters = zip(self.text[slice(*span)], self.folded[slice(*span)], strict=True)
        return re.sub(r"(?:\s*,)+", ",", "".join(typed for typed, mark in letters if mark != TAKEN))

    def left_over(self) -> str:
        """Return what was not understood: each clause, whole, in which a word that matters is still free."""
        kept = []
        for start, end in self.sentences:
            cuts = [found.end() for found in self.find(CLAUSE_END, (start, end))]
            clauses = zip([start, *cuts], [*cuts, end], strict=True)
            unread = [
                self.text[a:b] for a, b in clauses if re.search(r"\w", FILLERS.sub("", self.folded[a:b]))
            ]
            kept.append(" ".join("".join(unread).split()).strip(" ,:;-–—"))
        return " ".join(filter(None, kept))
