"""/yes, /no and /ack, which answer whatever waits on the member."""

from bot.conversation import lateness, runner
from bot.conversation.prompt import context_of, label_of
from bot.conversation.said import Said
from bot.engine.card import LIVE_CARDS
from bot.engine.chase import CHASES, waiting_on
from bot.engine.work import Priority, Refusal, Work
from bot.handlers.callouts import answering
from bot.handlers.registry import ON_ACK, ON_YES, command
from bot.handlers.updates import said_earlier
from bot.handlers.which import which
from bot.wording import Text, _
from db.models import Draft, InboxRow, Question, Response, Row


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


@command("yes", "oui", _("Answer yes"), listed=answering.responds, example=_("[arrival time]"))
def yes(work: Work, said: Said) -> None:
    message_id = _message_id(work)
    waiting = [] if said.text else _waiting_for_a_yes(work, message_id)
    waiting += answering.polls(work, said, fall_back=not waiting)
    chosen = which(work, said, waiting, lambda row: _label(work, row), _("Nothing waits for a yes from you."))
    if isinstance(chosen, Draft):
        runner.confirm_typed(work, chosen, message_id)
    elif isinstance(chosen, Question):
        ON_YES[chosen.kind](work, _subject(work, chosen))
    elif isinstance(chosen, Response):
        answering.say_yes(work, chosen, said.text)


@command("no", "non", _("Answer no"), listed=answering.responds)
def no(work: Work, said: Said) -> None:
    waiting: list[Row] = [] if said.text else [*_previews(work)]
    waiting += answering.polls(work, said, fall_back=not waiting)
    chosen = which(work, said, waiting, lambda row: _label(work, row), _("No poll waits on you."))
    if isinstance(chosen, Draft):
        runner.cancel(work, chosen)
    elif isinstance(chosen, Response):
        answering.say_no(work, chosen, said.text)


@command("ack", "recu", _("Acknowledge"), priority=Priority.SAFETY)
def acknowledge(work: Work, said: Said) -> None:
    """The most urgent thing that waits; of two alike, the older."""
    for question in waiting_on(work, work.member):
        if question.kind in ON_ACK:
            work.exercise = question.exercise
            ON_ACK[question.kind](work, _subject(work, question))
            return
    raise Refusal(_("Nothing waits for your acknowledgement."))
