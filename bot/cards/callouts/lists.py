"""Draws the lists of people by name, for those who dispatch them."""

from bot.cards.callouts.words import CalloutTap, crew_and_members, particulars, standing
from bot.cards.common import copy_phone, copy_position, labelled, last_known, named, with_phone, with_phones
from bot.cards.fallback import link_buttons
from bot.cards.paperwork.words import FormTap
from bot.cards.reached import flagged_fate
from bot.cards.taps import in_rows
from bot.engine.card import Button, ButtonRow, Card, Entry, live_card
from bot.engine.chase import open_questions
from bot.engine.fallback import reached
from bot.engine.work import Work
from bot.rules.accountability import open_maydays, running_roll_calls
from bot.rules.callouts import lacks_command
from bot.rules.desks import dispatched_among
from bot.rules.operations import NOT_HOME, helps_run, on_scene_elsewhere, responses, runs, speaks_for
from bot.rules.question_kinds import Asked
from bot.rules.strength import rank
from bot.wording import Text, _, dotted, ngettext
from db.models import Answer, Member, Operation, Response, Stage

STAGE_ORDER = (Stage.STANDBY, *NOT_HOME, Stage.HOME, Stage.RELEASED)
MOVES_FOR = {
    Stage.STANDBY: (Stage.CALLED, Stage.EN_ROUTE, Stage.ON_SCENE, Stage.RELEASED),
    Stage.CALLED: (Stage.EN_ROUTE, Stage.ON_SCENE, Stage.RELEASED),
    Stage.EN_ROUTE: (Stage.ON_SCENE, Stage.HOMEWARD, Stage.HOME),
    Stage.ON_SCENE: (Stage.HOMEWARD, Stage.HOME),
    Stage.HOMEWARD: (Stage.HOME, Stage.ON_SCENE),
    Stage.HOME: (Stage.EN_ROUTE, Stage.ON_SCENE),
    Stage.RELEASED: (Stage.CALLED, Stage.EN_ROUTE, Stage.ON_SCENE),
}
MOVE_NAMES = {
    Stage.CALLED: _("Tell them to go"),
    Stage.EN_ROUTE: _("En route"),
    Stage.ON_SCENE: _("On scene"),
    Stage.HOMEWARD: _("Homeward"),
    Stage.HOME: _("Home"),
    Stage.RELEASED: _("Release"),
}
# The labels for someone who has not acknowledged the order to turn around.
UNACKNOWLEDGED = {
    Stage.EN_ROUTE: _("⚠️ still incoming"),
    Stage.CALLED: _("⚠️ told not to leave, no reply yet"),
}


def dispatched_by(work: Work, reader: Member | None, pool: list[Response]) -> list[Response]:
    """Return the responses of those whom the reader dispatches."""
    theirs = set(dispatched_among(work, reader, (one.member for one in pool)))
    return [one for one in pool if one.member in theirs]


def _in_care_of(
    work: Work, reader: Member | None, operation: Operation, pool: list[Response]
) -> list[Response]:
    return pool if reader and helps_run(work, reader, operation) else dispatched_by(work, reader, pool)


def _open_person(response: Response) -> Button:
    return CalloutTap.PERSON.button(response.member, response)


@live_card("call_down", Operation)
def call_down_card(work: Work, reader: Member | None, operation: Operation) -> Card:
    """Draw the list of silent members to phone, with buttons that record their answers."""
    asked = [one for one in open_questions(work, Asked.POLL, operation) if one.member is not reader]
    fates = reached.of_questions(work, asked)
    silent = _in_care_of(
        work, reader, operation, [one for one in responses(work, operation) if one.member in fates]
    )
    silent.sort(key=lambda one: (not fates[one.member].is_missed, not fates[one.member].failure))
    lines = [
        Entry(
            dotted(with_phone(one.member), one.member.group, flagged_fate(work, fates[one.member])),
            [
                CalloutTap.ANSWER_FOR.button(_("{name}: yes", name=one.member), one, Answer.YES),
                CalloutTap.ANSWER_FOR.button(_("No"), one, Answer.NO),
                CalloutTap.PERSON.button("…", one),
            ],
        )
        for one in silent
    ]
    if not lines:
        return Card(
            _("Call-down list: {operation}", operation=named(operation)), [_("Nobody is left to call.")]
        )
    title = ngettext(
        "📞 Phone {count} silent member: {operation}",
        "📞 Phone {count} silent members: {operation}",
        len(lines),
    )
    return Card(
        title.filled(operation=named(operation)),
        lines,
        [CalloutTap.PAGE_AGAIN.button(_("Page the silent again"), operation)],
    )


@live_card("roster", Operation)
def roster_card(work: Work, reader: Member | None, operation: Operation) -> Card:
    answered = [one for one in responses(work, operation) if one.answer or one.stage != Stage.STANDBY]
    mine = _in_care_of(work, reader, operation, answered)
    mine.sort(key=lambda one: (one.answer == Answer.NO, STAGE_ORDER.index(one.stage)))
    busy = on_scene_elsewhere(work, operation)
    lines = [
        Entry(
            dotted(
                one.member,
                rank(work, one.member),
                standing(one),
                _("on scene elsewhere") if one.member_id in busy else None,
                particulars(one),
            ),
            [_open_person(one)],
        )
        for one in mine
    ]
    surplus = any(one.stage == Stage.STANDBY and one.answer != Answer.NO for one in mine)
    may_release = surplus and reader is not None and runs(work, reader, operation)
    release = (
        CalloutTap.RELEASE_SURPLUS.button(_("Release those on standby"), operation) if may_release else None
    )
    title = _("People: {operation}", operation=named(operation))
    return Card(title, lines or [_("Nobody in your care has answered yet.")], [release])


@live_card("person", Response)
def person_card(work: Work, reader: Member | None, response: Response) -> Card:
    operation = response.operation
    member = response.member
    title = _("{name}: {standing}", name=member, standing=standing(response))
    if reader is None or operation.closed_at or not speaks_for(work, reader, response):
        return Card(title, [named(operation)])
    names = {Answer.YES: _("Says yes"), Answer.LATER: _("Later"), Answer.NO: _("Says no")}
    can_answer = response.stage in (Stage.STANDBY, Stage.CALLED) and not operation.stood_down_at
    answers = [
        CalloutTap.ANSWER_FOR.button(name, response, answer) for answer, name in names.items() if can_answer
    ]
    can_send = not (operation.stood_down_at or lacks_command(operation))
    stages = [stage for stage in MOVES_FOR[response.stage] if can_send or stage != Stage.CALLED]
    moves = [
        CalloutTap.MOVE_FOR.button(MOVE_NAMES[stage], response, response.stage, stage) for stage in stages
    ]
    lines = [
        dotted(named(operation), member.group, rank(work, member)),
        last_known(member),
        particulars(response),
        labelled(_("Car"), crew_and_members(work, response.car)) if response.car else None,
        labelled(_("Team"), crew_and_members(work, response.team)) if response.team else None,
        _("What you record here is journalled under both your names."),
    ]
    copying = [copy_phone(work, member), copy_position(member.position)]
    return Card(title, lines, [answers, *in_rows(moves, 2), copying, link_buttons(work, response)])


@live_card("hand_over", Operation)
def hand_over_card(work: Work, reader: Member | None, operation: Operation) -> Card:
    """Ask a group dispatcher to take responsibility, name by name, for members who are not home."""
    if not operation.stood_down_at:
        return Card(_("▶️ The search resumes: {operation}", operation=named(operation)))
    mine = dispatched_by(work, reader, responses(work, operation, *NOT_HOME))
    lines = [
        Entry(
            dotted(
                with_phone(one.member),
                one.stage,
                one.accepted_by and _("accepted by {name}", name=one.accepted_by),
            ),
            [None if one.accepted_by else CalloutTap.ACCEPT.button(_("Accept {name}", name=one.member), one)],
        )
        for one in mine
    ]
    if all(one.accepted_by for one in mine):
        return Card(_("Your members: {operation}", operation=named(operation)), lines or [_("All are home.")])
    title = _(
        "Dispatch wants to close {operation}. Will you follow these members home?", operation=named(operation)
    )
    return Card(title, lines)


@live_card("closing", Operation)
def closing_card(work: Work, reader: Member | None, operation: Operation) -> Card:
    """Draw what still keeps an operation from closing, or the button that closes it."""
    name = named(operation)
    if not operation.stood_down_at:
        return Card(_("▶️ The search resumes: {operation}", operation=name))
    resume = CalloutTap.RESUME.button(_("Resume the search"), operation)
    if operation.closed_at:
        forms = FormTap.INDEX.button(_("Forms"), operation)
        return Card(_("✅ {operation} is closed", operation=name), [_("Its record stays readable.")], [forms])
    out = responses(work, operation, *NOT_HOME)
    blocking = [one for one in out if not one.accepted_by]
    turning = {question.member for question in open_questions(work, Asked.TURN_AROUND, operation)}
    lines: list[Entry | Text] = [
        _("🆘 A MAYDAY is open.") if open_maydays(work, operation) else None,
        _("⚠️ A PAR is still running.") if running_roll_calls(work, operation) else None,
    ]
    lines += [
        Entry(
            dotted(
                with_phone(one.member),
                UNACKNOWLEDGED.get(one.stage, one.stage) if one.member in turning else one.stage,
                one.accepted_by and _("accepted by {name}", name=one.accepted_by),
            ),
            [_open_person(one)],
        )
        for one in out
    ]
    held = bool(open_maydays(work, operation) or running_roll_calls(work, operation))
    button: ButtonRow = None
    if not out and not held:
        title = _("Everyone is home. Close {operation}?", operation=name)
        lines.append(_("The group dispatchers and the officers will be told."))
        button = CalloutTap.CLOSE.main(_("Close the operation"), operation)
    elif blocking or held:
        title = _("Dispatch cannot close {operation} yet", operation=name)
        if blocking:
            lines.append(_("Each must be home, or accepted by their group dispatcher."))
            button = CalloutTap.ASK_GROUPS.main(_("Ask their group dispatchers"), operation)
    elif operation.dispatch_closed_at:
        title = _("Dispatch is closed. {operation} stays open until all are home.", operation=name)
    else:
        title = _("Everyone still out is accepted. Close dispatch for {operation}?", operation=name)
        button = CalloutTap.CLOSE_DISPATCH.main(_("Close dispatch"), operation)
    return Card(title, lines, [button, resume])


def silent_officers(title: Text, silent: list[Member]) -> Card:
    return Card(title, [_("Please phone: {numbers}", numbers=with_phones(silent))])
