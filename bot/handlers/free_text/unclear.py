"""Answers words that could not be acted on: nothing changes, a person reads them, and buttons are offered."""

from datetime import timedelta

from bot.cards.callouts.member_card import NEXT_MOVE
from bot.cards.callouts.words import CalloutTap
from bot.cards.common import named
from bot.cards.free_text import WordsTap
from bot.cards.requests.request_card import RequestTap
from bot.cards.taps import CommonTap
from bot.conversation.said import Said
from bot.engine import outbox
from bot.engine.card import Button, ButtonRow, Card, note
from bot.engine.exercises import is_paused
from bot.engine.work import Priority, Work
from bot.flows.accountability import duties, relays
from bot.flows.operations import passed_words
from bot.flows.requests import offers
from bot.handlers import unread_parts
from bot.handlers.accountability import trouble_words
from bot.handlers.accountability.distress import declare_button
from bot.handlers.free_text import replies
from bot.handlers.free_text.meanings import NOTHING_CHANGED, STAGES
from bot.handlers.free_text.situations import Situation, finished, listeners, situations
from bot.parsing.replies import Meaning, State
from bot.rules.operations import NOT_HOME, OUT, own_responses
from bot.rules.requests import can_poll
from bot.wording import Text, _, dotted
from db.models import Answer, InboxRow, Member, Offer, Response, Stage, exercise_of

ANSWER_NAMES = {Answer.YES: _("Yes"), Answer.LATER: _("Later"), Answer.NO: _("No")}
REACHED_FROM = {Stage.ON_SCENE: State.EN_ROUTE, Stage.HOME: State.HOMEWARD}
ECHO = timedelta(minutes=10)


def hear(work: Work, said: Said) -> None:
    """Deal with a message that nothing else took."""
    if work.origin and not situations(work):
        work.origin.quoted_copy = None  # that card is about nothing that is open, but someone may still wait
    if trouble_words.hear_leftover(work, said) or _take_courtesy(work, said) or _take_repeat(work, said):
        return
    found = _most_likely_first(situations(work) or finished(work))
    if said.text and work.origin and not said.forwarded:
        work.get(InboxRow, work.origin.inbox_id).unclear_in = found[0].state if found else ""
    situation = next((one for one in found if listeners(work, one)), None)
    if said.forwarded or situation is None or not (said.text or said.file):
        unread_parts.not_understood(work, said, [*_as_answer(work, said), *buttons(work, found, said.text)])
    elif said.file:
        _pass_file(work, situation, said, said.file)
    else:
        _pass_words(work, situation, found, said)


def _as_answer(work: Work, said: Said) -> list[ButtonRow]:
    """Offer to send the words to someone who has just written, since an officer may forget to quote."""
    if not said.text or said.file or said.forwarded or work.origin is None:
        return []
    return [
        WordsTap.SEND.button(_("Send it to {name}", name=words.writer), work.origin.inbox_id, words)
        for words in passed_words.lately_read(work)
    ]


def _take_repeat(work: Work, said: Said) -> bool:
    """Take an arrival that is said a second time, and return whether it was one."""
    if said.file or said.forwarded or any(one.question for one in situations(work)):
        return False
    responses = own_responses(work, work.member)
    for response in [one for one in responses if one.stage in NOT_HOME] or responses:
        stage = response.stage
        # Later on, "at the command post" from someone on scene is news for base.
        if stage not in REACHED_FROM or (stage != Stage.HOME and work.said_at - response.stage_since > ECHO):
            continue
        reply = replies.read(work, said.text, REACHED_FROM[stage])
        if reply.meaning and STAGES.get(reply.meaning) == stage and not (reply.remark or reply.arrives_at):
            work.turn_to(response)
            work.despite_a_pause = True
            title = _("Noted. You are already {stage}.", stage=stage)
            outbox.tell(work, work.member, note(title), Priority.REPLY, quiet=True)
            return True
    return False


def _take_courtesy(work: Work, said: Said) -> bool:
    """Take a bare thanks, or a receipt for what a MAYDAY's checklist paged. Return whether it was one."""
    reply = replies.read(work, said.text, State.RECEIPT)
    if said.file or said.forwarded or reply.remark or reply.meaning not in (Meaning.ACK, Meaning.THANKS):
        return False
    if reply.meaning == Meaning.ACK and duties.acknowledge_all(work):
        return True
    if any(one.question for one in situations(work)):
        return False  # they may believe that they have answered
    outbox.tell(work, work.member, note(NOTHING_CHANGED), Priority.REPLY, quiet=True)
    return True


def _most_likely_first(found: list[Situation]) -> list[Situation]:
    def order(one: Situation) -> tuple[bool, bool, bool]:
        return (
            exercise_of(one.subject) is not None,
            one.is_settled,
            not isinstance(one.subject, Response | Offer),
        )

    return sorted((one for one in found if not is_paused(one.subject) or _is_out(one)), key=order)


def _is_out(situation: Situation) -> bool:
    return isinstance(situation.subject, Response) and situation.subject.stage in OUT


def _pass_words(work: Work, situation: Situation, found: list[Situation], said: Said) -> None:
    text = said.text
    as_answer = _as_answer(work, said)
    work.turn_to(situation.subject)
    priority = Priority.PAGE if _is_out(situation) else Priority.NOTICE
    reached = passed_words.pass_on(work, situation.operation, listeners(work, situation), text, priority)
    lines = [went_to(reached), _("In danger, write MAYDAY.") if _is_out(situation) else None]
    title = _("I am not sure what that means, so nothing changed.")
    alike = [one for one in found if exercise_of(one.subject) is work.exercise]
    declare = declare_button(work) if own_responses(work, work.member, *OUT) else None
    outbox.reply(work, Card(title, lines, [*as_answer, *buttons(work, alike, text), declare], bold=False))


def went_to(reached: list[Member]) -> Text:
    if reached:
        return _("Your words went to {names}.", names=reached)
    return _("⚠️ Nobody can be reached with your words now. Phone if it matters.")


def _pass_file(work: Work, situation: Situation, said: Said, file: dict[str, str]) -> None:
    """Pass on a voice note or a photo, with a card from which the listener can answer or set a status."""
    work.turn_to(situation.subject)
    waiting = listeners(work, situation)
    operation = situation.operation
    if said.text or not said.album:
        passed_words.pass_on(work, operation, waiting, f"📎 {said.text}".strip(), Priority.NOTICE)
    caption = dotted(work.member, operation.number if operation else None, said.text)
    relays.pass_file(work, waiting, file, caption, Priority.NOTICE, said.album)


def buttons(work: Work, found: list[Situation], text: str) -> list[ButtonRow]:
    """Return a row of likely meanings for each situation. With several operations, each row names its own."""
    several = len({one.operation for one in found if isinstance(one.subject, Response | Offer)}) > 1
    rows: dict[str, list[Button]] = {}
    for situation in found:
        row = _meanings(work, situation, text)
        if several and row and situation.operation and isinstance(situation.subject, Response | Offer):
            name = named(situation.operation)
            rows |= {one.data: [Button(dotted(one.label, name), one.data)] for one in row}
        elif row:
            rows.setdefault(row[0].data, row)
    return list(rows.values())


def _meanings(work: Work, situation: Situation, text: str) -> list[Button]:
    subject = situation.subject
    if isinstance(subject, Response):
        return _next_steps(work, situation, subject, text)
    if isinstance(subject, Offer) and situation.state == State.COORDINATOR and not situation.is_settled:
        poll = [RequestTap.POLL.button(_("Poll the district"), subject)] if can_poll(work, subject) else []
        return [*poll, RequestTap.OFFER.button(_("Give a number"), subject)]
    if isinstance(subject, Offer) and situation.is_settled and offers.holds(work, subject):
        return [RequestTap.OFFER.button(_("Give a number"), subject)]
    if situation.state == State.CHECK_IN:
        return [CommonTap.COMMAND.button(_("All is well"), "ok")]
    return [CommonTap.COMMAND.button(_("Acknowledge"), "ack")] if situation.state == State.RECEIPT else []


def _next_steps(work: Work, situation: Situation, response: Response, text: str) -> list[Button]:
    operation = response.operation
    stage = response.stage
    if situation.state == State.POLLED:
        return [
            CalloutTap.ANSWER.button(name, response.offer, operation, answer)
            for answer, name in ANSWER_NAMES.items()
            if answer != response.answer or stage == Stage.RELEASED
        ]
    if situation.is_settled:
        return []
    following, label = NEXT_MOVE[stage]
    row = [CalloutTap.MOVE.button(label, operation, stage, following)]
    if stage == Stage.CALLED and not operation.stood_down_at:
        row.append(CalloutTap.ANSWER.button(_("I cannot go"), response.offer, operation, Answer.NO))
    # Home ends their check-ins, so words alone never take them there from the road in or from the scene.
    if (
        stage in (Stage.EN_ROUTE, Stage.ON_SCENE)
        and replies.read(work, text, State.HOMEWARD).meaning == Meaning.HOME
    ):
        row.insert(0, CalloutTap.MOVE.button(NEXT_MOVE[Stage.HOMEWARD][1], operation, stage, Stage.HOME))
    return row
