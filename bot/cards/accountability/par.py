"""Draws a PAR's question, and its count with the missing first."""

from datetime import timedelta

from bot.cards.accountability.mayday import marked_real
from bot.cards.accountability.words import SafetyTap, declare_for, in_trouble, need_help
from bot.cards.common import labelled, last_known, named
from bot.engine.card import ButtonRow, Card, Entry, live_card
from bot.engine.work import Work
from bot.rules.accountability import count, leads_scene, open_maydays, par_closers
from bot.rules.operations import crew_of, response_of
from bot.wording import Hour, Minutes, Text, _, dotted, ngettext
from db.models import Member, Question, RollCall

OVERDUE_RUNG = 2  # past the reminder and the deadline


def _channel(work: Work, roll_call: RollCall) -> Text:
    channels = [mayday.channel for mayday in open_maydays(work, roll_call.operation) if mayday.channel]
    return labelled(_("Alternate channel"), list(dict.fromkeys(channels)))


@live_card("par_question", RollCall)
def par_question_card(work: Work, reader: Member | None, roll_call: RollCall) -> Card | None:
    if reader is None:
        return None
    return marked_real(work, _question(work, reader, roll_call), reader)


def _question(work: Work, reader: Member, roll_call: RollCall) -> Card:
    operation = roll_call.operation
    tally = count(work, roll_call)
    if roll_call.ended_at:
        return Card(_("PAR over: {operation}", operation=named(operation)))
    silent = [question.member for question in tally.silent]
    response = response_of(work, operation, reader)
    team = response.team if response and response.team and response.team.leader is reader else None
    crew = (
        [one.member for one in crew_of(work, team) if one.member in silent and one.member is not reader]
        if team
        else []
    )
    lines: list[Entry | Text] = [named(operation), _channel(work, roll_call)]
    if crew:
        lines.append(_("Answer for those of your team whom you can see or hear."))
        lines += [
            Entry(None, [SafetyTap.PAR_OK.button(_("{name} is OK", name=one), roll_call, one)])
            for one in crew
        ]
    if any(mayday.subject is reader for mayday in tally.in_trouble):
        return Card(_("Your MAYDAY is open. Only command can account for you."))
    if reader not in silent:
        return Card(_("✅ PAR: you are counted"), lines)
    buttons = [
        SafetyTap.PAR_OK.main(_("I am OK"), roll_call, reader),
        need_help(in_exercise=bool(roll_call.exercise)),
    ]
    return Card(_("⚠️ PAR: are you OK? Answer now."), lines, [buttons])


def _missing(work: Work, reader: Member | None, roll_call: RollCall, question: Question) -> Entry:
    member = question.member
    response = response_of(work, roll_call.operation, member)
    buttons = [
        SafetyTap.PAR_OK.button(_("{name} is OK", name=member), roll_call, member),
        declare_for(roll_call.operation, member, in_exercise=bool(roll_call.exercise))
        if member is not reader
        else None,
    ]
    whereabouts = _("you have not answered") if member is reader else last_known(member)
    sign = "⛔" if question.rung >= OVERDUE_RUNG else "⏳"
    text = (sign, dotted(member, response.team if response else None, whereabouts))
    return Entry(text, [] if roll_call.ended_at else buttons)


@live_card("par", RollCall)
def par_card(work: Work, reader: Member | None, roll_call: RollCall) -> Card:
    operation = roll_call.operation
    tally = count(work, roll_call)
    overdue = [question.member for question in tally.silent if question.rung >= OVERDUE_RUNG]
    figures = _(
        "{safe} of {total} accounted for", safe=len(tally.safe), total=len(tally.safe) + tally.missing
    )
    if roll_call.ended_at:
        title = _("PAR closed: {figures}") if roll_call.reason else _("✅ PAR complete: {figures}")
    elif len(overdue) == 1:
        title = _("⛔ PAR: {name} is unaccounted for. {figures}", name=overdue[0])
    elif overdue:
        title = ngettext(
            "⛔ PAR: {count} is unaccounted for. {figures}",
            "⛔ PAR: {count} are unaccounted for. {figures}",
            len(overdue),
        )
    else:
        title = _("PAR: {figures}")
    lines: list[Entry | Text] = [
        ("🆘", dotted(_("MAYDAY: {name}", name=in_trouble(one)), one.subject and last_known(one.subject)))
        for one in tally.in_trouble
    ]
    lines += [
        _missing(work, reader, roll_call, one) for one in sorted(tally.silent, key=lambda one: -one.rung)
    ]
    every = operation.par_every_seconds if roll_call.team is None else None
    lines += [
        labelled(_("Reason"), roll_call.reason),
        _channel(work, roll_call),
        dotted(roll_call.team, named(operation), _("since {time}", time=Hour(roll_call.started_at))),
        _("Repeats every {length}.", length=Minutes(timedelta(seconds=every))) if every else None,
    ]
    closes = reader in par_closers(work, roll_call) and not roll_call.ended_at
    buttons: list[ButtonRow] = [
        SafetyTap.PAR_CLOSE.button(_("Close with a reason"), roll_call) if closes else None,
        SafetyTap.PAR_STOP_REPEATING.button(_("Stop repeating"), operation)
        if every and leads_scene(operation, reader)
        else None,
    ]
    return marked_real(work, Card(title.filled(figures=figures), lines, buttons), reader)
