"""Asks the caller whom a MAYDAY is for, when its words name someone else. It has already gone out."""

from bot.cards.accountability.words import MAY_BE_FOR, SafetyTap, declare_for
from bot.engine import outbox
from bot.engine.card import Button, Card
from bot.engine.work import Priority, Work
from bot.parsing.lunar import best_named, name_after_for
from bot.parsing.trouble import adds_someone
from bot.parsing.words import bare
from bot.rules.accountability import casualties
from bot.rules.desks import members
from bot.rules.operations import NOT_HOME, crew_of, crews, helps_run, open_operations, people, response_of
from bot.wording import Spoken, _
from db.models import CrewKind, Mayday, Member

MOST_NAMES = 4
MOST_BUTTONS = 8


def _named(work: Work, mayday: Mayday, text: str) -> list[Member] | list[str]:
    """Return whom the text names, other than its sender: those in the operation before anyone else."""
    name = name_after_for(text)
    nearby = people(work, mayday.operation, *NOT_HOME) if mayday.operation else []
    # Far from any operation, only "for Sam" is searched in the whole roster: many surnames are also words.
    searches = (
        [(nearby, text)] if name is None else [(nearby, text[text.index(name) :]), (members(work), name)]
    )
    for candidates, words in searches:
        found = [candidates[at] for at in best_named(words, [one.name for one in candidates])]
        if name:
            found = [one for one in found if best_named(name, [one.name]) or name == one.name]
        if found:
            return [one for one in found if one is not work.actor][:MOST_NAMES]
    return [name] if name else []


def names_its_subject(mayday: Mayday, text: str) -> bool:
    name = mayday.subject.name if mayday.subject else mayday.subject_name
    return bool(name and best_named(name_after_for(text) or "", [name]))


def ask_who(work: Work, mayday: Mayday, text: str) -> None:
    """Ask in one tap whether the MAYDAY is for the person whom it names."""
    named = _named(work, mayday, text) if text else []
    if not named:
        return
    mayday.details = {
        **mayday.details,
        MAY_BE_FOR: [one if isinstance(one, str) else one.id for one in named],
    }
    buttons = [
        SafetyTap.IS_FOR.main(_("It is for {name}", name=one), mayday, None if isinstance(one, str) else one)
        for one in named
    ]
    if len(named) > 1:
        buttons.append(SafetyTap.IS_FOR_ALL.main(_("It is for {name}", name=Spoken(named)), mayday))
    buttons.append(SafetyTap.IS_FOR.button(_("It is for me"), mayday, work.member))
    title = _("🆘 Is this MAYDAY for {name}?", name=Spoken(named, either=True))
    outbox.tell(work, work.member, Card(title, buttons=buttons), Priority.EMERGENCY)


def offer_another(work: Work, mayday: Mayday, text: str) -> None:
    """Offer to declare for someone else whom a repeated call names, as it may be a second emergency."""
    operation = mayday.operation
    if MAY_BE_FOR in mayday.details or not text:
        return
    others = [one for one in _named(work, mayday, text) if isinstance(one, Member)]
    buttons = [
        declare_for(operation, one, in_exercise=bool(mayday.exercise))
        for one in others
        if operation and response_of(work, operation, one) and one not in casualties(work)
    ]
    if buttons:
        card = Card(_("🆘 Is someone else in trouble too?"), buttons=buttons)
        outbox.tell(work, work.member, card, Priority.EMERGENCY)


def names_another(work: Work, mayday: Mayday, text: str) -> bool:
    """Return whether a caller's words may say that a second member is in trouble."""
    named = _named(work, mayday, text) if adds_someone(text) else []
    return any(isinstance(one, Member) and one not in casualties(work) for one in named)


def declare_buttons(work: Work, text: str) -> list[Button]:
    """Return a button that declares for each person whom the text names, or else for each in a named team."""
    buttons = []
    member = work.member
    words = f" {bare(text).replace('equipe', 'team')} "
    for operation in open_operations(work):
        if not (response_of(work, operation, member) or helps_run(work, member, operation)):
            continue
        nearby = people(work, operation, *NOT_HOME)
        named = [nearby[at] for at in best_named(text, [one.name for one in nearby])] or [
            response.member
            for team in crews(work, operation, CrewKind.TEAM)
            if f" {bare(team.name).replace('equipe', 'team')} " in words
            for response in crew_of(work, team)
        ]
        label = _("Real MAYDAY for {name}") if operation.exercise else _("MAYDAY for {name}")
        buttons += [
            SafetyTap.DECLARE_NAMED.button(
                label.filled(name=one), operation, one, work.origin.inbox_id, style="danger"
            )
            for one in named
            if work.origin and one is not member and one not in casualties(work)
        ]
    return buttons[:MOST_BUTTONS]
