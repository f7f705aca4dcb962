"""Finds the one thing that a member's words clearly say, in the light of what they are doing."""

from dataclasses import dataclass
from functools import lru_cache, partial

from sqlalchemy import select

from bot.cards.common import named
from bot.cards.free_text import WordsTap
from bot.conversation import runner
from bot.conversation.declaration import CONVERSATIONS
from bot.conversation.off_topic import takes_any_words
from bot.conversation.prompt import context_of, draft_card
from bot.conversation.said import Said
from bot.engine import outbox
from bot.engine.card import Card, Entry
from bot.engine.chase import CHASES
from bot.engine.exercises import is_paused
from bot.engine.work import Work
from bot.forms.document import EXERCISE_MARK
from bot.handlers.disambiguation import CHOICE_KEPT_FOR, key_of
from bot.handlers.free_text import meanings
from bot.handlers.free_text.situations import Situation, situations
from bot.handlers.registry import on_tap, unknown_button
from bot.handlers.translators import said_earlier
from bot.parsing.assent import is_ok
from bot.parsing.replies import Meaning, Reply, State, read_reply
from bot.parsing.trouble import reports_harm
from bot.parsing.words import Unreadable, bare
from bot.rules.operations import OUT, own_responses
from bot.rules.phrases import phrases_of
from bot.wording import _, dotted
from db.models import Draft, DraftState, InboxRow, Member, exercise_of

MOVES = (Meaning.EN_ROUTE, Meaning.ARRIVED, Meaning.LEAVING, Meaning.HOME)
SHORTEST_SENTENCE = 3  # in words. Anything shorter is taken to be about the question on the screen.
NAMES = select(Member.name).where(Member.removed_at.is_(None))


@dataclass(frozen=True)
class Reading:
    situation: Situation
    reply: Reply

    @property
    def rank(self) -> tuple[int, bool, bool]:
        """Return its order among several clear readings: a move first, then what commits to least."""
        meaning = self.reply.meaning
        subject = self.situation.subject
        order = [
            meaning in MOVES,
            meaning == Meaning.OK,
            isinstance(subject, Draft),
            meaning == Meaning.ACK and self.situation.state == State.RECEIPT and not self.reply.remark,
            meaning not in (Meaning.ACK, Meaning.THANKS) and not self.situation.is_settled,
            meaning not in (Meaning.ACK, Meaning.THANKS),
            self.situation.state == State.RECEIPT,
            True,
        ]
        return order.index(True), self.situation.is_settled, exercise_of(subject) is not None


def read(work: Work, text: str, state: State, situation: Situation | None = None) -> Reply:
    """Return what the text means in that state, with the network's phrases and its members' names."""
    asked_for = situation.asked_for if situation else None
    given = (text, state, work.said_at, work.settings.timezone)
    read_with = partial(read_reply, *given, phrases=phrases_of(work.settings), asked_for=asked_for)
    reply = read_with()
    if not (reply.meaning and reply.remark):  # only a word left over can be someone's name
        return reply
    others = {_first_name(name) for (name,) in work.rows(NAMES)} - {_first_name(work.member.name)}
    names = others & set(bare(text).split())
    return read_with(names=names) if names else reply


@lru_cache(maxsize=2048)
def _first_name(name: str) -> str:
    return bare(name).partition(" ")[0]


def readings(work: Work, text: str) -> list[Reading]:
    """Return what the text means in each of the actor's situations, clear or not."""
    return [Reading(one, read(work, text, one.state, one)) for one in situations(work)]


def clear_readings(work: Work, said: Said, draft: Draft | None) -> list[Reading]:
    """Return the best readings that may be acted on. There are several if the words fit several things."""
    if not said.text or said.forwarded or said.place:
        return []
    if own_responses(work, work.member, *OUT) and reports_harm(said.text):
        return []
    clear = [one for one in readings(work, said.text) if _may_act(work, one, said, draft)]
    best = min((one.rank for one in clear), default=None)
    found = list({one.situation.subject: one for one in reversed(clear) if one.rank == best}.values())[::-1]
    # Receipts are given one at a time, the most urgent first. One OK or one thanks does for all.
    is_alike = found and found[0].reply.meaning in (Meaning.ACK, Meaning.OK, Meaning.THANKS)
    return found[:1] if is_alike else found


def _may_act(work: Work, reading: Reading, said: Said, draft: Draft | None) -> bool:
    situation = reading.situation
    reply = reading.reply
    if reply.meaning not in situation.only or not meanings.can_act(work, situation, reply):
        return False
    if is_paused(situation.subject) and reply.meaning not in (*MOVES, Meaning.OK, Meaning.ETA):
        return False
    if situation.question and CHASES[situation.question.kind].is_emergency and reply.remark:
        return False  # it stops an alarm, so it must say nothing else
    if situation.is_settled and reply.meaning == Meaning.YES and _only_acknowledges(work, said.text):
        return False  # an "ok" after "You said no" is not a change of mind
    return draft is None or draft.field is None or _outweighs(work, reading, said, draft)


def _only_acknowledges(work: Work, text: str) -> bool:
    receipt = read(work, text, State.RECEIPT)
    return is_ok(text) or (receipt.meaning in (Meaning.ACK, Meaning.THANKS) and not receipt.remark)


def _outweighs(work: Work, reading: Reading, said: Said, draft: Draft) -> bool:
    """Return whether the words are more likely this reply than the answer to the draft's question."""
    quoted = work.origin.quoted_copy if work.origin else None
    if quoted:
        return quoted.kind != draft_card.name
    conversation = CONVERSATIONS[draft.conversation]
    ask = conversation.ask(draft.field or "")
    meaning = reading.reply.meaning
    if meaning == Meaning.THANKS:
        return False
    if reading.situation.question and reading.situation.since > draft.touched_at:
        return not (takes_any_words(ask) and reading.reply.remark)
    if takes_any_words(ask):
        return conversation.optional and meaning in MOVES
    try:
        ask.kind.read(context_of(work, draft), said)
    except Unreadable:
        return (
            meaning in MOVES or len(said.text.split()) >= SHORTEST_SENTENCE or _is_about(draft, reading, work)
        )
    return False


def _is_about(draft: Draft, reading: Reading, work: Work) -> bool:
    """Return whether a short word changes the very answer whose time or number the draft is asking for."""
    is_same = context_of(work, draft).subject is reading.situation.subject
    return (
        is_same and reading.situation.state == State.POLLED and not CONVERSATIONS[draft.conversation].optional
    )


def take(work: Work, found: list[Reading], draft: Draft | None) -> None:
    """Act on the one reading, or ask which operation the words are about."""
    if len(found) == 1:
        _close_question_left_behind(work, found[0], draft)
        meanings.act(work, found[0].situation, found[0].reply)
        return
    inbox_id = work.origin.inbox_id if work.origin else None
    buttons = [
        WordsTap.ABOUT.button(
            dotted(
                exercise_of(one.subject) and EXERCISE_MARK, named(one.operation) if one.operation else None
            ),
            inbox_id,
            key_of(one.subject),
        )
        for one in (reading.situation for reading in found)
    ]
    title = _("Which operation is that about? Nothing is recorded yet.")
    outbox.reply(work, Card(title, [Entry(None, [button]) for button in buttons]))


def _close_question_left_behind(work: Work, reading: Reading, draft: Draft | None) -> None:
    """Close "Available from when?" and its like, once the member has said something that replaces it."""
    is_news = reading.reply.meaning not in (Meaning.ACK, Meaning.OK, Meaning.THANKS)
    if is_news and draft and draft.field and context_of(work, draft).subject is reading.situation.subject:
        runner.close(work, draft, DraftState.CANCELLED)


@on_tap(WordsTap.ABOUT)
def take_for(work: Work, row: InboxRow, key: str) -> None:
    """Read an earlier message again, now that its sender has said what it was about."""
    said = said_earlier(row, work.member.chat_id)
    if said is None or work.now - row.received_at > CHOICE_KEPT_FOR:
        raise unknown_button()
    work.said_at = row.received_at
    if work.origin:
        work.origin.tapped_message_id = None  # the words were typed, and are answered as such
    found = [
        one
        for one in readings(work, said.text)
        if key_of(one.situation.subject) == key
        and one.situation.since <= row.received_at
        and _may_act(work, one, said, None)
    ]
    if not found:
        raise unknown_button()
    take(work, [min(found, key=lambda one: one.rank)], None)
