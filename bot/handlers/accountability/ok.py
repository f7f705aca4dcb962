"""Handles "OK", which answers a PAR, checks in or acknowledges, and says whatever else still waits."""

from dataclasses import replace

from bot.cards.accountability.words import SafetyTap
from bot.cards.taps import CommonTap
from bot.conversation import runner
from bot.conversation.prompt import title_of
from bot.conversation.said import Said
from bot.engine import outbox
from bot.engine.card import LIVE_CARDS, Card, note
from bot.engine.chase import CHASES, waiting_on
from bot.engine.work import Priority, Work
from bot.flows.accountability import checkins, distress, duties, par, reports
from bot.handlers.accountability import trouble_words
from bot.handlers.disambiguation import set_aside
from bot.handlers.registry import ON_ACK, command, on_tap
from bot.handlers.scope import responds
from bot.parsing.trouble import is_worrying, says_not_ok
from bot.rules.accountability import leads, own_mayday
from bot.rules.operations import NOT_HOME, OUT, own_responses
from bot.rules.people.question_kinds import PeopleAsked
from bot.rules.question_kinds import Asked
from bot.wording import Hour, Text, _
from db.models import Crew, Question, exercise_of

# These ask only "have you read this?". An OK commits nobody to anything more.
ONLY_TO_BE_READ = (Asked.GO, Asked.NOTICE, Asked.BULLETIN, Asked.MESSAGE, PeopleAsked.TEST)
NOTHING_DUE = _("No check-in is due from you, so that OK changed nothing.")


@command(
    "ok",
    "ok",
    _("Check in, or answer a PAR"),
    listed=responds,
    now=lambda work, member: bool(own_responses(work, member, *OUT)),
    priority=Priority.SAFETY,
)
def say_ok(work: Work, said: Said) -> None:
    member = work.member
    mayday = own_mayday(work, member)
    in_par = [one for one in waiting_on(work, member) if one.kind == Asked.PAR]
    is_witness = mayday is not None and not in_par and not leads(work, mayday, member)
    if mayday and (mayday.subject is member or is_witness):
        with work.about(mayday):
            if work.said_at >= mayday.said_at:  # else the MAYDAY overtook it
                distress.add_note(work, mayday, f"OK {said.text}".strip(), member)
                distress.say_passed(work, mayday)
        if mayday.exercise is None:
            return
    concerned = [*own_responses(work, member, *OUT), *in_par]
    if said.text and reports.operation_of(work, member):
        if is_worrying(said.text):
            trouble_words.report(work, said.text, worrying=True, outcome=trouble_words.NOT_COUNTED)
            if says_not_ok(said.text):
                reports.uncount(work)
            return
        if reports.pass_on(work, f"OK {said.text}", worrying=False):
            outbox.reply(work, note(_("Your words went to command.")))
            said = replace(said, text="")
    if not is_worrying(said.text) and duties.acknowledge_all(work) and not concerned:
        if still := waiting_on(work, member):
            _say(work, said, _("⚠️ That OK was not counted as an answer."), still)
        return
    work.turn_to(concerned[0] if concerned and all(map(exercise_of, concerned)) else None)
    counted = par.answer_own(work)
    is_out = checkins.check_in(work)
    waiting = [one for one in waiting_on(work, member) if one.kind != Asked.CHECK_IN]
    if counted:
        _say(work, said, _("✅ PAR: you are counted"), [one for one in waiting if one.kind != Asked.PAR])
    elif in_par:
        _say(work, said, _("That OK was sent before the PAR began. Press OK again."), [])
    elif is_out:
        _say(work, said, _("✅ Checked in at {time}.", time=Hour(work.said_at)), waiting)
        _ask_again(work, [one for one in waiting if one.kind == Asked.TURN_AROUND])
    elif len(waiting) == 1 and _acknowledges(work, waiting[0]) and not said.text:
        question = waiting[0]
        work.turn_to(question)
        ON_ACK[question.kind](work, work.get(CHASES[question.kind].model, question.subject_id))
    elif waiting:
        work.turn_to(waiting[0])
        _say(work, said, _("⚠️ That OK was not counted as an answer."), waiting)
        _ask_again(work, waiting[:1])
    else:
        _say(work, said, NOTHING_DUE, [])


def _acknowledges(work: Work, question: Question) -> bool:
    """Return whether an OK acknowledges this earlier question. Telegram's times are to the second."""
    came_first = question.asked_at.replace(microsecond=0) <= work.said_at
    return question.kind in ONLY_TO_BE_READ and question.kind in ON_ACK and came_first


def _ask_again(work: Work, questions: list[Question]) -> None:
    outbox.resend(work, [one.card for one in questions], Priority.REPLY, only_while_asked=True)


def _title(work: Work, question: Question) -> Text:
    live = LIVE_CARDS[question.card.kind]
    with work.about(question):
        card = live.render(work, work.member, work.get(live.model, question.card.subject_id))
    return card.title if card else None


def _say(work: Work, said: Said, outcome: Text, waiting: list[Question]) -> None:
    """Give the outcome, then what the OK left unanswered and any words that came with it."""
    titles = [_title(work, question) for question in waiting if question.exercise is work.exercise]
    draft = runner.front_draft(work)
    titles += [title_of(work, draft)] if draft and draft.field is None else []
    lines: list[Text] = [_("Still waiting for your answer: {what}", what=title) for title in titles if title]
    log = None
    if said.text:
        lines.append(_("The words after OK went to nobody."))
        if own_responses(work, work.member, *NOT_HOME):
            log = CommonTap.PICK.main(_("Send it to base"), set_aside(work, "log", said.text), None)
    if lines:
        outbox.reply(work, Card(outcome, lines, [log], bold=False))
    else:
        outbox.confirm(work, outcome)


@on_tap(SafetyTap.CHECK_IN, Priority.SAFETY)
def check_in(work: Work, crew: Crew) -> None:
    """Check in by the button. It does not answer a PAR, which is a question of its own."""
    is_out = checkins.check_in(work)
    outbox.confirm(work, _("✅ Checked in at {time}.", time=Hour(work.said_at)) if is_out else NOTHING_DUE)


ON_ACK[Asked.CHECK_IN] = check_in
