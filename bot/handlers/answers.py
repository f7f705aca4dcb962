"""/yes, /no and /ack, which answer whatever waits on the member."""

from bot.conversation import runner
from bot.conversation.prompt import digest, title_of
from bot.conversation.said import Said
from bot.engine.card import LIVE_CARDS
from bot.engine.chase import CHASES, waiting_on
from bot.engine.work import Priority, Refusal, Work
from bot.handlers.callouts import answering
from bot.handlers.registry import ON_ACK, ON_YES, command
from bot.handlers.which import which
from bot.wording import Text, _
from db.models import Draft, Question, Response, Row


def _subject(work: Work, question: Question) -> Row:
    subject: Row = work.get(CHASES[question.kind].model, question.subject_id)
    return subject


def _label(work: Work, waiting: Row) -> Text:
    if isinstance(waiting, Draft):
        return title_of(work, waiting)
    if isinstance(waiting, Question):
        live = LIVE_CARDS[waiting.card.kind]
        card = live.render(work, work.member, work.get(live.model, waiting.card.subject_id))
        return card.title if card else None
    return answering.label(waiting) if isinstance(waiting, Response) else None


def _previews(work: Work) -> list[Draft]:
    return [draft for draft in runner.open_drafts(work, work.member) if draft.field is None]


@command("yes", "oui", _("Answer yes"), listed=answering.responds, example=_("[arrival time]"))
def yes(work: Work, said: Said) -> None:
    others = [question for question in waiting_on(work, work.member) if question.kind in ON_YES]
    waiting: list[Row] = [] if said.text else [*_previews(work), *others]
    waiting += answering.polls(work, said, fall_back=not waiting)
    chosen = which(work, said, waiting, lambda row: _label(work, row), _("Nothing waits for a yes from you."))
    if isinstance(chosen, Draft):
        runner.confirm(work, chosen, digest(chosen.answers))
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
