"""Handles /yes, /no and /ack, which answer whatever waits on the member."""

from bot.cards.callouts.words import CalloutTap
from bot.cards.taps import CommonTap
from bot.conversation import lateness, runner
from bot.conversation.prompt import context_of, label_of
from bot.conversation.said import Said
from bot.engine import outbox
from bot.engine.card import LIVE_CARDS, Card
from bot.engine.chase import CHASES, waiting_on
from bot.engine.work import Priority, Refusal, Work
from bot.flows.accountability import duties
from bot.handlers.callouts import answering
from bot.handlers.disambiguation import set_aside, which
from bot.handlers.registry import ON_ACK, ON_YES, command
from bot.handlers.scope import responds
from bot.handlers.translators import said_earlier
from bot.rules.operations import own_responses
from bot.wording import Text, _
from db.models import Draft, InboxRow, Question, Response, Row, Stage


def _subject(work: Work, question: Question) -> Row:
    subject: Row = work.get(CHASES[question.kind].model, question.subject_id)
    return subject


def _label(work: Work, waiting: Row) -> Text:
    if isinstance(waiting, Draft):
        return label_of(work, waiting)
    if isinstance(waiting, Question):
        live = LIVE_CARDS[waiting.card.kind]
        card = live.render(work, work.member, work.get(live.model, waiting.card.subject_id))
        return card.title if card else None
    return answering.label(waiting) if isinstance(waiting, Response) else None


def _previews(work: Work) -> list[Draft]:
    return [draft for draft in runner.begun_before(work) if draft.field is None]


def _message_id(work: Work) -> int | None:
    """Return Telegram's number for the message being handled. A tap has none."""
    origin = work.origin
    said = (
        said_earlier(work.get(InboxRow, origin.inbox_id), origin.chat_id)
        if origin and origin.private
        else None
    )
    return said.message_id if said else None


def _waiting_for_a_yes(work: Work, message_id: int | None) -> list[Row]:
    """Return the previews and questions that this yes may be for.

    One that waited out an outage belongs to the command typed just before it, or to what was on the screen.
    """
    previews = _previews(work)
    drafted = [context_of(work, draft).subject for draft in previews]  # the preview answers that question
    questions = [
        one
        for one in waiting_on(work, work.member)
        if one.kind in ON_YES and _subject(work, one) not in drafted
    ]
    if work.now - work.said_at <= lateness.QUICK_SUCCESSION:
        return [*previews, *questions]
    if previews and not runner.shown_at(work, previews[0], message_id):
        return [previews[0]]
    return [*previews, *(one for one in questions if _was_asked_before(work, one, message_id))]


def _was_asked_before(work: Work, question: Question, message_id: int | None) -> bool:
    return question.asked_at <= work.said_at or bool(lateness.shown_at(work, question.card, message_id))


@command("yes", "oui", _("Answer yes"), listed=responds, example=_("[arrival time]"))
def yes(work: Work, said: Said) -> None:
    message_id = _message_id(work)
    waiting = [] if said.text else _waiting_for_a_yes(work, message_id)
    waiting += answering.polls(work, said, fall_back=not waiting)
    if not (waiting or said.text) and duties.acknowledge_all(work):
        return
    chosen = which(work, said, waiting, lambda row: _label(work, row), _("Nothing waits for a yes from you."))
    if isinstance(chosen, Draft):
        runner.confirm_typed(work, chosen, message_id)
    elif isinstance(chosen, Question):
        ON_YES[chosen.kind](work, _subject(work, chosen))
    elif isinstance(chosen, Response):
        answering.say_yes(work, chosen, said.text)


@command("no", "non", _("Answer no"), listed=responds)
def no(work: Work, said: Said) -> None:
    waiting: list[Row] = [] if said.text else [*_previews(work)]
    waiting += answering.polls(work, said, fall_back=not waiting)
    if not waiting and (out := own_responses(work, work.member, Stage.EN_ROUTE, Stage.ON_SCENE)):
        _offer_to_turn_back(work, which(work, said, out, answering.label, None), said.text)
        return
    chosen = which(work, said, waiting, lambda row: _label(work, row), _("No poll waits on you."))
    if isinstance(chosen, Draft):
        runner.cancel(work, chosen)
    elif isinstance(chosen, Response):
        answering.say_no(work, chosen, said.text)


def _offer_to_turn_back(work: Work, response: Response, words: str) -> None:
    """Answer a no from someone who is already out, and may believe that they have withdrawn."""
    title = _(
        "Nothing changed: you are still {stage} for {operation}.",
        stage=response.stage,
        operation=answering.label(response),
    )
    label = _("I am turning back") if response.stage == Stage.EN_ROUTE else _("I am leaving")
    back = CalloutTap.MOVE.button(label, response.operation, response.stage, Stage.HOMEWARD)
    log = CommonTap.PICK.button(_("Send it to base"), set_aside(work, "log", words), None) if words else None
    lines = [_("To withdraw, press below. In danger, write MAYDAY.")]
    outbox.reply(work, Card(title, lines, [back, log], bold=False))


@command("ack", "recu", _("Acknowledge"), priority=Priority.SAFETY)
def acknowledge(work: Work, said: Said) -> None:
    """Acknowledge the most urgent thing that waits or, of two alike, the older."""
    waiting = waiting_on(work, work.member)
    if duties.acknowledge_all(work) and not any(CHASES[one.kind].is_emergency for one in waiting):
        return
    for question in waiting:
        if question.kind in ON_ACK:
            work.turn_to(question)
            ON_ACK[question.kind](work, _subject(work, question))
            return
    raise Refusal(_("Nothing waits for your acknowledgement."))
