"""Draws pages to officers, transfers of command, bulletins, press statements and dispatch's reminders."""

from datetime import datetime

from bot.cards.callouts.words import CalloutTap, crew_and_members
from bot.cards.common import in_full, labelled, named, short, with_phone, with_phones
from bot.cards.reached import fate
from bot.cards.taps import CommonTap
from bot.engine.card import ButtonRow, Card, live_card
from bot.engine.chase import latest_questions, open_questions
from bot.engine.fallback import reached
from bot.engine.work import Work
from bot.rules.callouts import may_command
from bot.rules.operations import (
    base,
    commander,
    crew_of,
    statement_approvers,
)
from bot.rules.question_kinds import Asked
from bot.rules.teams import Reshuffle
from bot.wording import Hour, Instruction, Text, _, dotted, labels
from db.models import (
    Bulletin,
    Crew,
    Member,
    Operation,
    PostKind,
    Response,
    Statement,
    Summons,
    SummonsKind,
)

labels(
    SummonsKind,
    {
        SummonsKind.ALERT_OFFICER: _("100 Alert officer needed"),
        SummonsKind.NO_COMMANDER: _("103 No commander"),
        SummonsKind.CONFLICT: _("103 Two operations compete"),
        SummonsKind.DISPATCHER: _("Dispatcher needed"),
        SummonsKind.SUPERVISOR: _("106 Dispatch supervisor needed"),
        SummonsKind.DISPATCH_PROBLEM: _("106 Problem with dispatch"),
        SummonsKind.EQUIPMENT: _("Base needs equipment"),
    },
)


@live_card("summons", Summons)
def summons_card(work: Work, reader: Member | None, summons: Summons) -> Card:
    operation = summons.operation
    kind = summons.kind
    what = short(summons.text) or (named(operation) if operation else None)
    asked = bool(reader and open_questions(work, Asked.SUMMONS, summons, reader))
    lines: list[Text] = [
        in_full(summons.text),
        named(operation) if operation and summons.text else None,
        dotted(labelled(_("From"), with_phone(summons.sent_by)), Hour(summons.sent_at)),
    ]
    buttons: list[ButtonRow] = []
    if asked and operation and reader and kind == SummonsKind.NO_COMMANDER:
        lines.append(_("Nobody is told to go until there is a commander or an agency representative."))
        buttons = [
            CalloutTap.NAME_POST.main(
                _("Name an agency representative"), operation, PostKind.AGENCY_REPRESENTATIVE
            ),
            CalloutTap.TAKE_COMMAND.button(_("Take command"), operation)
            if may_command(work, reader)
            else None,
            CalloutTap.END_SUMMONS.button(_("I have nobody to name"), summons),
        ]
    elif asked:
        buttons = [CalloutTap.TAKE_SUMMONS.main(_("I take it"), summons)]
    elif summons.taken_by:
        lines.append(_("✅ Taken by {name}.", name=with_phone(summons.taken_by)))
    elif summons.ended_at:
        lines.append(_("No longer needed."))
    else:
        waiting = [question.member for question in open_questions(work, Asked.SUMMONS, summons)]
        lines.append(_("⏳ Sent to {names}; not yet taken.", names=waiting))
    if reader is summons.taken_by and kind == SummonsKind.ALERT_OFFICER:
        buttons.append(CommonTap.COMMAND.main(_("Start the intake"), "callout"))
    if kind == SummonsKind.EQUIPMENT and summons.taken_by:
        lines.append(
            _("✅ Filled {time}.", time=Hour(summons.ended_at))
            if summons.ended_at
            else _("⏳ Not yet filled.")
        )
        buttons.append(None if summons.ended_at else CalloutTap.END_SUMMONS.main(_("It is filled"), summons))
    return Card(("📟" if asked else None, labelled(kind, what)), lines, buttons)


@live_card("transfer", Operation)
def transfer_card(work: Work, reader: Member | None, operation: Operation) -> Card:
    name = named(operation)
    holder = labelled(_("Command"), with_phone(commander(operation)) or _("nobody"))
    if not (reader and open_questions(work, Asked.TRANSFER, operation, reader)):
        return Card(name, [holder])
    title = (
        _("Will you take command of {operation}?", operation=name)
        if may_command(work, reader)
        else _("Will you lead {operation} as agency representative?", operation=name)
    )
    buttons = [
        CalloutTap.ANSWER_TRANSFER.main(_("I accept"), operation, True),
        CalloutTap.ANSWER_TRANSFER.button(_("I cannot"), operation, False),
    ]
    return Card(title, [holder, labelled(_("Place"), operation.place)], [buttons])


def _headline(bulletin: Bulletin) -> Text:
    """Return a bulletin's headline, which an SMS may shorten only if the whole text follows."""
    return short(bulletin.text) if in_full(bulletin.text) else Instruction(short(bulletin.text))


@live_card("bulletin", Bulletin)
def bulletin_card(work: Work, reader: Member | None, bulletin: Bulletin) -> Card:
    questions = latest_questions(work, Asked.BULLETIN, bulletin)
    title = ("📣", labelled(bulletin.kind, _headline(bulletin)))
    lines: list[Text] = [
        Instruction(in_full(bulletin.text)),
        dotted(bulletin.operation.number, with_phone(bulletin.sent_by)),
    ]
    if reader is bulletin.sent_by:
        silent = [question for question in questions.values() if not question.answered_by]
        lines.append(
            _("Acknowledged by {count} of {total}.", count=len(questions) - len(silent), total=len(questions))
        )
        for member, reach in reached.of_questions(work, silent).items():
            lines.append(("⏳", dotted(with_phone(member), fate(work, reach))))
        return Card(title, lines)
    if reader in questions and reader and questions[reader].closed_at is None:
        return Card(title, lines, [CalloutTap.BULLETIN_READ.main(_("Acknowledge"), bulletin)])
    return Card(title, lines)


@live_card("statement", Statement)
def statement_card(work: Work, reader: Member | None, statement: Statement) -> Card:
    name = named(statement.operation)
    lines = [statement.text, "", labelled(_("From"), statement.written_by)]
    if statement.released:
        approval = _(
            "Checked by {name}; approved for the agency by {approver}.",
            name=statement.decided_by,
            approver=statement.agency_approver,
        )
        return Card(
            _("✅ This statement may go to the press: {operation}", operation=name), [*lines, approval]
        )
    if statement.released is False:
        return Card(_("⛔ Do not release this statement: {operation}", operation=name), lines)
    if reader not in statement_approvers(work, statement.operation):
        held = _("Until it is approved, refer reporters to the commander.")
        return Card(_("⏳ Press statement held for approval: {operation}", operation=name), [*lines, held])
    buttons = [
        CalloutTap.DECIDE_STATEMENT.main(_("Approve"), statement, True),
        CalloutTap.DECIDE_STATEMENT.button(_("Decline"), statement, False),
    ]
    return Card(_("Check this press statement: {operation}", operation=name), lines, [buttons])


@live_card("base_contact", Operation)
def base_contact_card(work: Work, reader: Member | None, operation: Operation) -> Card:
    if not open_questions(work, Asked.BASE_CONTACT, operation):
        return Card(_("✅ Base was contacted: {operation}", operation=named(operation)))
    lines = [with_phones(base(work, operation)), _("Go over who is available and who is needed.")]
    done = CalloutTap.BASE_CALLED.main(_("I talked to base"), operation)
    return Card(_("📞 Time to talk to base: {operation}", operation=named(operation)), lines, [done])


@live_card("ride_home", Response)
def ride_home_card(work: Work, reader: Member | None, response: Response) -> Card:
    name = named(response.operation)
    if not open_questions(work, Asked.RIDE_HOME, response):
        return Card(
            _("Ride home for {name}", name=response.member),
            [response.ride_home or _("No longer needed."), name],
        )
    button = CalloutTap.RIDE_HOME.main(_("Record the ride"), response)
    return Card(_("🚁 {name} flies in and has no ride home", name=response.member), [name], [button])


@live_card("team", Crew)
def team_card(work: Work, reader: Member | None, team: Crew) -> Card:
    if not crew_of(work, team):
        return Card(_("{team} is back at base", team=team.name), [named(team.operation)])
    lines = [
        crew_and_members(work, team),
        labelled(_("Leader"), with_phone(team.leader)),
        _("FAST team: stands by to rescue the others.") if team.fast else None,
        labelled(_("Must be out by"), team.due_at),
    ]
    back = CalloutTap.TEAM_BACK.button(_("The team is back at base"), team)
    return Card(dotted(team.name, named(team.operation)), lines, [back])


def consequences(changes: Reshuffle, due_at: datetime | None = None) -> list[Text]:
    """Return the lines in which a preview says what will happen to the teams already out."""
    lines: list[Text] = []
    if team := changes.replaced:
        lines.append(_("⚠️ {team} is already in the field. This replaces it.", team=team.name))
        if changes.dropped:
            stop = _("⚠️ Check-ins stop for {names}, who will be in no team. To avoid that, use another name.")
            lines.append(stop.filled(names=changes.dropped))
        if team.due_at and team.due_at != due_at:
            lines.append(_("It will no longer have to be out by {time}.", time=Hour(team.due_at)))
    for team, moved in changes.taken.items():
        lines.append(_("⚠️ Taken from {team}: {names}.", team=team.name, names=moved))
        if not changes.left[team]:
            lines.append(_("Nobody is left in {team}, which ends.", team=team.name))
        elif team.leader in moved:
            lines.append(_("{name} will lead {team}.", name=changes.left[team][0], team=team.name))
    return lines
