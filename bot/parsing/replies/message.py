"""A message taken apart, and the checks that every rule makes on it."""

from collections.abc import Collection, Iterable
from dataclasses import dataclass
from datetime import datetime, tzinfo

from bot.parsing.replies.clauses import Remark
from bot.parsing.replies.kinds import (
    CLAIMS,
    DAYS,
    DETAILS,
    INTERJECTIONS,
    LINKS,
    OTHER,
    POLITE,
    TIME,
    TOPICS,
    WILLING,
    kinds,
)
from bot.parsing.replies.meanings import Meaning
from bot.parsing.replies.phrases import Phrases
from bot.parsing.replies.pieces import Piece, is_name
from bot.parsing.trouble import reports_harm

ALWAYS_FITS = POLITE | LINKS | kinds("me filler now no_problem company purpose callsign")
WORTH_SHOWING = DETAILS | kinds("busy away preparing")


class Unsure(Exception):
    """The message is not clear. `likely` is what it most probably means."""

    def __init__(self, why: str, *likely: Meaning) -> None:
        self.why = why
        self.likely = likely


@dataclass
class Message:
    text: str
    pieces: list[Piece]  # those that stand by themselves
    remarks: list[Remark]
    signature: int  # its number of words
    phrases: Phrases
    names: Collection[str]
    now: datetime
    zone: tzinfo
    asked_for: datetime | None

    def all(self, *wanted: str) -> list[Piece]:
        return [piece for piece in self.pieces if piece.is_a(*wanted)]

    def has(self, *wanted: str) -> bool:
        return any(piece.is_a(*wanted) for piece in self.pieces)

    def beside(self, piece: Piece, *wanted: str) -> list[Piece]:
        """Return the pieces of these kinds in the same clause."""
        return [other for other in self.all(*wanted) if other.clause == piece.clause and other is not piece]

    def claim_of(self, piece: Piece) -> Piece | None:
        """Return the claim that a time or a day is about: the last before it in its clause, or the next."""
        claims = [piece] if piece.is_a("later") else self.beside(piece, *CLAIMS)
        before = [claim for claim in claims if claim.tokens[0].start <= piece.tokens[0].start]
        return before[-1] if before else next(iter(claims), None)

    def is_about(self, piece: Piece, *wanted: str) -> bool:
        claim = self.claim_of(piece)
        return claim is not None and claim.is_a(*wanted)

    def says(self, words: Iterable[str], kind: str) -> bool:
        return not self.phrases.words[kind].isdisjoint(words)

    def is_of_someone_else(self, remark: Remark) -> bool:
        named = any(is_name(token, self.phrases, self.names) for token in remark.tokens[:2])
        return not self.says(remark.words[:1], "speaker") and (named or self.says(remark.words, "someone"))

    def allow(self, allowed: Collection[str]) -> None:
        """Raise Unsure if a phrase of any other kind stands in the message."""
        for piece in self.pieces:
            if not piece.is_a(*allowed, *ALWAYS_FITS):
                raise Unsure(f"a phrase of the kind '{min(piece.kinds)}' does not fit")
        is_a_farewell = len(self.pieces) > 1 and self.pieces[-2].is_a("courtesy")  # "bonne chance par contre"
        is_an_aside = is_a_farewell and self.has("unable")
        is_an_aside |= (
            len(self.pieces) > 1 and self.pieces[-2].is_a("lacking") and len(self.pieces[-1].words) > 1
        )
        if self.pieces and self.pieces[-1].is_a("but") and not is_an_aside:
            end = self.pieces[-1].tokens[0].start
            if all(remark.start < end for remark in self.remarks):
                raise Unsure("it ends on 'but'")

    def allow_remarks(self, *topics: str, strange_words: int = 0, is_firm: bool = False) -> None:
        """Raise Unsure unless each remark is on one of the topics, in words that take nothing back.

        Beside a firm claim, such as "count me in", a sentence of its own may be on any topic.
        """
        for remark in self.remarks:
            if self._is_someone_elses_news(remark):
                continue
            self._refuse_reservations(remark, topics, is_firm)
            if is_firm and (self._stands_alone(remark) or self._says_it_again(remark)):
                continue
            if not self._is_on_topic(remark, topics, strange_words):
                raise Unsure("some words are not accounted for")

    def allow_any_remarks(self, claim: Piece) -> None:
        """Raise Unsure only if a remark may be the subject of the claim."""
        for remark in self.remarks:
            is_before = remark.start < claim.tokens[0].start
            is_a_name = all(is_name(token, self.phrases, self.names) for token in remark.tokens)
            if claim.is_mine or not self.is_of_someone_else(remark):
                continue
            is_named = is_name(remark.tokens[0], self.phrases, self.names)
            is_carried_on = is_before and ("and" in claim.link or is_named or remark.holds(TIME, "unable"))
            if is_carried_on or (is_a_name and (is_before or remark.words[0] in self.names)):
                raise Unsure("it may be about someone else")

    def refuse_trouble(self, *also: str) -> None:
        """Raise Unsure if the words report harm, or a remark has a word of one of the other kinds."""
        words = [word for remark in self.remarks for word in remark.words]
        if any(self.says(words, kind) for kind in ("trouble", *also)) or reports_harm(self.text):
            raise Unsure("it may report trouble")

    def remark(self, *also: str) -> str:
        """Return the remarks and the details, as typed."""
        shown = [*self.all(*WORTH_SHOWING, *also), *(piece for one in self.remarks for piece in one.pieces)]
        others = [
            piece.tokens[0].start for piece in self.pieces if piece not in shown and not piece.is_a(*LINKS)
        ]
        spans: list[list[int]] = []
        for start, end in sorted((piece.tokens[0].start, piece.tokens[-1].end) for piece in shown):
            if spans and not any(spans[-1][1] <= other < start for other in others):
                spans[-1][1] = max(end, spans[-1][1])
            else:
                spans.append([start, end])
        return ", ".join(self.text[start:end] for start, end in spans)

    def _is_someone_elses_news(self, remark: Remark) -> bool:
        """Return whether it is like the first half of "Luc can't, but I can"."""
        mine = [piece for piece in self.all(*CLAIMS) if piece.is_mine and "but" in piece.link]
        is_before = bool(mine) and remark.pieces[-1].clause < mine[0].clause
        return is_before and self.is_of_someone_else(remark) and remark.pieces[-1].is_a("unable", "away")

    def _refuse_reservations(self, remark: Remark, topics: Collection[str], is_firm: bool) -> None:
        if self.says(remark.words, "negation"):
            raise Unsure("a negation is left over")
        is_background = is_firm and len(remark.words) > 2 and not self._claims_in(remark)
        is_background &= not self.says(remark.words[:1], "someone") or self._follows_a_claim(remark)
        is_on_topic = any(self.says(remark.words[:1], topic) for topic in TOPICS)
        is_named = is_name(remark.tokens[0], self.phrases, self.names) and not is_on_topic
        is_named |= any(word in self.names for word in remark.words)
        if is_named or (self.is_of_someone_else(remark) and not is_background):
            raise Unsure("it may be about someone else")
        # Bed keeps someone from coming, but not from being home.
        words = set(remark.words) - (self.phrases.words["rest"] if "rest" in topics else set())
        is_an_obstacle = self.says(words, "obstacle") and not self._is_a_reason(remark)
        # "On my way but the roads are slow" takes nothing back.
        is_harmless = is_firm and "road" in topics and self._is_on_topic(remark, topics, 0)
        if ("but" in remark.pieces[0].link and not is_harmless) or is_an_obstacle:
            raise Unsure("it has a reservation")
        if remark.holds("tomorrow", "far", "later") or any(
            one.time and one.time.amount.number is None for one in remark.pieces
        ):
            raise Unsure("a time is left over")

    def _is_a_reason(self, remark: Remark) -> bool:
        """Return whether it is like the first half of "my shift was cancelled, so I can come"."""
        return any(
            "so" in piece.link and piece.tokens[0].start > remark.start for piece in self.all(*WILLING)
        )

    def _says_it_again(self, remark: Remark) -> bool:
        """Return whether it is like the second half of "count me in, I can bring the drone"."""
        claims = self._claims_in(remark)
        if not remark.pieces[0].is_a("me", *WILLING):
            return False
        if not claims or not self.has(*WILLING) or remark.holds(TIME, *DAYS - {"now", "today"}):
            return False
        is_on_topic = any(self.says(remark.words, topic) for topic in ("gear", "readiness"))
        return is_on_topic and all(piece.is_a(*WILLING) for piece in claims) and not remark.holds("only")

    def _claims_in(self, remark: Remark) -> list[Piece]:
        """Return the claims of a remark, except those that are as often plain words, such as "in"."""
        claims = [piece for piece in remark.pieces if piece.is_a(*CLAIMS, "yes", "no")]
        return [piece for piece in claims if not self.phrases.words["ordinary"].issuperset(piece.words)]

    def _follows_a_claim(self, remark: Remark) -> bool:
        return any(piece.tokens[0].start < remark.start for piece in self.all(*CLAIMS, *INTERJECTIONS))

    def _stands_alone(self, remark: Remark) -> bool:
        if remark.words[0] not in self.phrases.mender.known and not self._follows_a_claim(remark):
            return False  # it may open with a name in lower case
        is_set_apart = (
            remark.tokens[0].after_stop or remark.pieces[0].link or self.says(remark.words[:1], "speaker")
        )
        is_set_apart = is_set_apart or self.says(remark.words[:1], "opener")
        before = [piece for piece in self.pieces if piece.tokens[0].start < remark.start]
        if before and before[-1].is_a(*POLITE):
            # An apology may take a claim back, but only explains a coordinator's low count.
            is_set_apart = is_set_apart or not before[-1].is_a("sorry") or self.has("people")
        qualifies = self.says(remark.words[:1], "preposition") or len(remark.words) < 2
        has_a_figure = any(word.isdigit() for word in remark.words)
        is_in_words = all(word.isalpha() and word.isascii() for word in remark.words)
        harmless = ("preparing", "fine") if self.has(*WILLING, "moving") else ("fine",)
        says_more = any(not piece.is_a(*harmless) for piece in self._claims_in(remark))
        says_more |= remark.holds(*DAYS - {"now", "today"})
        return bool(is_set_apart) and is_in_words and not (qualifies or has_a_figure or says_more)

    def _is_on_topic(self, remark: Remark, topics: Collection[str], strange_words: int) -> bool:
        words = self.phrases.words
        is_first = remark.holds(*CLAIMS) and not self._follows_a_claim(remark)
        is_first |= remark.start == 0 and any(token.capital for token in remark.tokens[1:2])
        if remark.words[0] not in self.phrases.mender.known and (is_first or self._claims_in(remark)):
            return False  # a name in lower case may be the subject of the claim
        on_topic = {word for word in remark.words if any(word in words[topic] for topic in topics)}
        strange = [
            word
            for word in remark.words
            if not (word in on_topic or word in words["ordinary"] or word.isdigit())
        ]
        # A word that is known, but not as harmless, is known for a reason.
        meaningful = {
            word for one in remark.pieces if not one.is_a(OTHER, "filler", "me") for word in one.words
        }
        meaningful |= words["elsewhere"] | words["reason"]
        is_harmless = all(word.isalpha() and word not in meaningful for word in strange)
        return bool(on_topic) and len(strange) <= strange_words and is_harmless
