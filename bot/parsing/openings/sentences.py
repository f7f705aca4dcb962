"""Recognises which procedure a text asks for, and gives the answers that it holds, by field."""

import re
from collections.abc import Iterable, Mapping
from dataclasses import dataclass
from datetime import datetime, tzinfo

from bot.parsing.openings import parts
from bot.parsing.openings.emails import Email
from bot.parsing.openings.passage import Passage
from bot.parsing.words import bare

Answers = dict[str, str]
LONGEST_TITLE = 200
# Other words for the kinds of searcher that Rappel comes with.
KIND_WORDS = {
    "foot": [
        "foot",
        "marcheur",
        "walker",
        "ground searcher",
        "ground pounder",
        "pieton",
        "au sol",
        "terrestre",
    ],
    "atv": ["quad", "quadiste", "4 roues", "quatre roues", "four wheeler", "utv", "cote a cote"],
    "dog": ["chien", "dog", "dog team", "k9", "k9 team", "equipe canine", "equipe cynophile", "unite canine"],
    "snowmobile": ["skidoo", "ski doo", "sled", "motoneigiste", "snowmobiler"],
}
REASONS = {
    "relief": re.compile(r"\b(?:(?:en|pour|prendre) (?:la )?)?(?:releve|relever|relief|relieve)\b"),
    "reinforcement": re.compile(r"\b(?:renforts?|reinforce(?:ments?)?|back[ -]?up)\b"),
    "new territory": re.compile(
        r"\b(?:nouve(?:au|lle)|new) (?:territoire|secteur|zone|territory|area|sector)\b"
    ),
}
CALLOUT = r"(?:call[ -]?out|mobilisation|appel|deploiement)"
LEVELS = {
    "333": re.compile(
        rf"^\W*333\b|\b(?:(?:333 )?full {CALLOUT}|{CALLOUT} (?:generale?|complete?|333)|(?:code|niveau"
        r"|level) 333)\b"
    ),
    "332": re.compile(
        rf"^\W*332\b|\b(?:(?:limited|partial) {CALLOUT}|{CALLOUT} (?:partiel(?:le)?|limitee?|332)"
        r"|(?:code|niveau|level) 332)\b"
    ),
    "331": re.compile(
        rf"^\W*331\b|\b(?:overhead(?: team)?(?: {CALLOUT})?(?= ?[,:-])|equipe de direction(?= ?[,:-])"
        r"|(?:code|niveau|level) 331)\b"
    ),
    "222": re.compile(
        r"^\W*(?:222\b(?: alerte?\b)?|(?:pre[ -]?)?alerte?(?= ?[,:-]))|\b(?:code|niveau|level) 222\b"
    ),
    "111": re.compile(
        r"^\W*(?:111\b(?: (?:avis|notification)\b)?|(?:avis|notification)(?= ?[,:-]))|\b(?:code"
        r"|niveau|level) 111\b"
    ),
}
ANY_LEVEL = re.compile(
    r"^\W*(?:(?:please |svp )?(?:open|start|launch|send|lance[rz]?|ouvr(?:e|ez|ir)|on lance"
    r"|je lance) (?:an? |une? )?)?"
    r"(?:call[ -]?out|mobilisation|mobilise[rz]?)\b(?: (?:everyone|everybody|the team"
    r"|tout le monde|l'equipe))?"
)
BEFORE_THE_TITLE = re.compile(
    r"(?i)^(?:[\s,.:;!–—-]|(?:please|svp|open|start|launch|send|need|we|lance[rz]?|ouvr\w+|on|je|besoin|d['’]|for|pour"
    r"|an?|une?)\b)+"
)
ASKS = re.compile(
    r"\b(?:besoin|demand\w+|faut|faudrait|envoy\w+|fournir|cherch(?:e|ons)|requi\w+|sollicit\w+|voudr\w+|aimer\w+"
    r"|avoir|need\w*|request\w*|send|provide|looking for|want\w*|would like|could use|get)\b"
)
NOT_WANTED = re.compile(
    r"\b(?:(?:pas|plus|aucun) (?:de )?(?:besoin|necessaire|mobilisation|appel)|(?:don t|do not|dont"
    r"|no longer|won t|not|no)"
    r" (?:need\w*|requir\w+|(?:a )?(?:full )?call ?out)|annul\w+|cancel\w*)\b"
)
MISSING = re.compile(
    r"\b(?:missing|overdue|lost|dispar\w+|perdue?s?|egaree?s?|manque a l appel|pas rentree?s?)\b"
)
ENDINGS = {
    "found": re.compile(r"\b(?:found|located|(?:re)?trouvee?s?|localisee?s?)\b"),
    "suspended": re.compile(r"\bsuspen\w+"),
    "cancelled": re.compile(
        r"\b(?:cancel\w*|annul\w+|false alarm|fausse alerte|no longer needed|plus besoin)\b"
    ),
}
STAND_DOWN = re.compile(
    r"\b(?:stand(?:ing)? ?(?:everyone |them |all )?down|call(?:ing)? (?:it|the search) off|demobilis\w+"
    r"|fin (?:de l operation|de la recherche|des recherches|de la mobilisation|de mission|d operation)"
    r"|(?:search|recherches?|operation) (?:is |est |sont )?(?:over|suspended|cancell?ed|terminees?"
    r"|suspendues?|annulees?)"
    r"|on (?:annule|suspend|arrete) (?:tout|les recherches|la recherche|l operation)"
    r"|(?:subject|hiker|child|person|personne|sujet|enfant) (?:has been |was |is |a ete "
    r"|est )?(?:found|located|(?:re)?trouvee?))\b"
)
IN_DOUBT = re.compile(
    r"\b(?:not|no(?! longer)|don t|dont|never|pas|jamais|if|si|when|quand|maybe|peut etre|soon"
    r"|bientot|until|might)\b"
)


@dataclass(frozen=True)
class Setting:
    """What a text is read against."""

    now: datetime
    zone: tzinfo
    kinds: Mapping[str, Iterable[str]]  # the words for each kind of searcher or qualification
    districts: Iterable[str] = ()


def read_request(email: Email, setting: Setting, *, is_announced: bool = False) -> Answers | None:
    """Return a request's answers, or None unless the text asks for a number of volunteers.

    One that `is_announced`, by its command, gives whatever it holds.
    """
    passage = Passage(f"{email.body}\n{email.subject}")
    contact = parts.take_contact(passage, email.signature)
    kinds = {kind: [*words, *KIND_WORDS.get(kind, ())] for kind, words in setting.kinds.items()}
    found = parts.take_counts(passage, kinds)
    counts = [one for one in found if one[2][0] < len(email.body)] or found  # the subject says them again
    asking = [passage.sentence_at(span[0]) for _kind, _number, span in counts]
    when = parts.take_time(passage, [*parts.meeting_sentences(passage), *asking], setting.now, setting.zone)
    asked_in = bare(" ".join(passage.text[start:end] for start, end in asking))
    is_asked = bool(counts and (ASKS.search(bare(passage.text)) or when)) and not NOT_WANTED.search(asked_in)
    if not (is_asked or is_announced):
        return None
    districts = {name: _district(name) for name in setting.districts}
    answers = {
        "contact": contact,
        "when": when,
        "reason": parts.take_word(passage, REASONS),
        "district": parts.take_word(passage, districts),
        "place": parts.take_place(passage, asking),
        **_needs(counts),
    }
    passage.take(len(email.body), len(passage.text))
    return _given(answers | {"notes": passage.left_over()})


def _district(name: str) -> re.Pattern[str]:
    words = "[ '-]+".join(map(re.escape, bare(name).split()))
    return re.compile(
        rf"\b(?:(?:district|region|secteur) (?:de la |de l'|de |du |d'|of )?)?{words}\b(?: district)?"
    )


def _needs(counts: list[tuple[str | None, str, parts.Span]]) -> dict[str, str | None]:
    """Return the first kind and its number, and the others. A total that is then broken down is dropped."""
    named = [one for one in counts if one[0]]
    totals = [int(number) for kind, number, _span in counts if kind is None and number.isdigit()]
    is_broken_down = totals == [sum(int(number) for _kind, number, _span in named if number.isdigit())]
    counts = named if is_broken_down else sorted(counts, key=lambda one: one[0] is not None)
    if not counts:
        return {}
    (kind, number, _span), *others = counts
    return {
        "kind": kind,
        "number": number,
        "also": ", ".join(f"{count} {key or ''}" for key, count, _at in others),
    }


def names_a_callout(email: Email) -> bool:
    passage = Passage(email.body)
    if re.match(r"\W*\d{3} ?(?:km|m|ft|\$|%|rue|ch|chemin|route|rang)\b", passage.folded):
        return False
    is_named = any(next(passage.find(pattern), None) for pattern in (*LEVELS.values(), ANY_LEVEL))
    is_asked = email.body.rstrip().endswith("?") and not email.is_email
    return is_named and not is_asked and not NOT_WANTED.search(bare(email.body))


def reports_someone_missing(email: Email) -> bool:
    return bool(MISSING.search(bare(f"{email.subject} {email.body}")))


def read_callout(email: Email, setting: Setting) -> Answers:
    """Return a callout's answers. Members see the title, so an e-mail's details go to the notes."""
    passage = Passage(email.body)
    level = parts.take_word(passage, LEVELS)
    parts.take_word(passage, {"any": ANY_LEVEL})
    agent = parts.take_contact(passage, email.signature)
    counts = parts.take_counts(passage, setting.kinds) if level == "332" else []
    place = parts.take_place(passage, [])
    pieces = [parts.trimmed(passage.free_text(span)) for span in passage.sentences]
    sentences = [piece for piece in pieces if re.search(r"\w\w", piece)]
    if sentences and not email.subject:
        sentences[0] = BEFORE_THE_TITLE.sub("", sentences[0])
    if email.subject:
        title, rest = email.subject, sentences
    elif email.is_email or len(". ".join(sentences)) > LONGEST_TITLE:
        title, rest = "".join(sentences[:1]), sentences[1:]
    else:
        title, rest = ". ".join(sentences), []
    needs = ", ".join(f"{number} {kind or 'people'}" for kind, number, _span in counts)
    answers = {"level": level, "title": title, "agent": agent, "place": place, "needs": needs}
    return _given(answers | {"notes": ". ".join(rest)})


def read_stand_down(text: str) -> str | None:
    """Return the outcome of an order to stand down, "" if it gives none, or None if it is no such order."""
    words = bare(text)
    if "?" in text or IN_DOUBT.search(words) or not STAND_DOWN.search(words):
        return None
    outcomes = [name for name, pattern in ENDINGS.items() if pattern.search(words)]
    return outcomes[0] if outcomes else ""


def _given(answers: Mapping[str, str | None]) -> Answers:
    return {field: text for field, text in answers.items() if text}
