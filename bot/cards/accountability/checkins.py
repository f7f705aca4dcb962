"""Draws the prompt to check in, and the alarm when nobody does."""

from bot.cards.accountability.words import SafetyTap, declare_for, need_help
from bot.cards.callouts.words import crew_and_members
from bot.cards.common import labelled, last_known, named
from bot.engine.card import Card, Entry, live_card
from bot.engine.chase import open_questions
from bot.engine.work import Work
from bot.rules.accountability import casualties, in_no_team, last_words, standing_worry
from bot.rules.desks import acts_as
from bot.rules.operations import out_with
from bot.rules.question_kinds import Asked
from bot.wording import Hour, Text, _, dotted
from db.models import Crew, CrewKind, Member, Operation, Role, SummonsKind


@live_card("check_in", Crew)
def check_in_card(work: Work, reader: Member | None, crew: Crew) -> Card:
    name = named(crew.operation)
    if not open_questions(work, Asked.CHECK_IN, crew):
        return Card(_("✅ Checked in: {operation}", operation=name))
    late = None
    if crew.due_at and crew.due_at <= work.now and crew.kind == CrewKind.CAR:
        late = _("You were expected at {time}. /enroute with a time gives a new one.", time=Hour(crew.due_at))
    elif crew.due_at and crew.due_at <= work.now:
        late = _("Your team was to be out by {time}.", time=Hour(crew.due_at))
    buttons = [
        SafetyTap.CHECK_IN.main(_("All is well"), crew),
        need_help(in_exercise=bool(crew.operation.exercise)),
    ]
    return Card(_("⏰ Check in now: are you OK?"), [late, name], [buttons])


@live_card("overdue", Crew)
def overdue_card(work: Work, reader: Member | None, crew: Crew) -> Card:
    operation = crew.operation
    out = out_with(work, crew)
    who = crew_and_members(work, crew)
    if not crew.overdue_since and (down := [one.member for one in out if one.member in casualties(work)]):
        return Card(_("🆘 MAYDAY: {name}", name=down), [named(operation)])
    if not crew.overdue_since and (said := last_words(work, crew, crew.last_contact_at or work.now)):
        return Card(_("Heard from {who}", who=who), [said.facts["text"], named(operation)])
    if not crew.overdue_since:
        return Card(_("✅ No longer overdue: {who}", who=who), [named(operation)])
    handed_over = any(response.accepted_by for response in out) and reader not in [
        one.accepted_by for one in out
    ]
    worry = standing_worry(work, crew)
    silence = _("no OK since {time}") if worry else _("silent since {time}")
    lines: list[Entry | Text] = [
        SummonsKind.ALERT_OFFICER
        if handed_over and reader and acts_as(work, reader, Role.ALERT_OFFICER)
        else None,
        dotted(named(operation), silence.filled(time=Hour(crew.last_contact_at))),
        ("⚠️", dotted(Hour(worry.said_at), labelled(worry.actor, worry.facts["text"]))) if worry else None,
        labelled(_("Expected"), crew.due_at),
    ]
    for response in (one for one in out if one.member is not reader):
        member = response.member
        declare = declare_for(operation, member, in_exercise=bool(crew.operation.exercise))
        lines.append(Entry(dotted(member, response.stage, last_known(member)), [declare]))
    buttons = [
        SafetyTap.HEARD.main(_("I have heard from them"), crew),
        SafetyTap.EXTEND.button(_("Out of coverage until…"), crew),
    ]
    return Card(_("⛔ Overdue: {who}. Try to reach them.", who=who), lines, buttons)


@live_card("no_team", Operation)
def no_team_card(work: Work, reader: Member | None, operation: Operation) -> Card:
    alone = in_no_team(work, operation)
    if not alone:
        return Card(_("Everyone on scene is in a team or holds a post."), [named(operation)], bold=False)
    lines: list[Entry | Text] = [
        named(operation),
        _("No check-in is due from them. Put anyone who is out alone on a clock of their own."),
    ]
    for member in alone:
        start = SafetyTap.SOLO.button(_("Check-ins for {name}", name=member), operation, member)
        lines.append(Entry(dotted(member, last_known(member)), [start]))
    return Card(_("On scene, in no team"), lines)
