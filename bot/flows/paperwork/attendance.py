"""Records what the check-in list cannot learn by itself: walk-in volunteers, and distances driven."""

from dataclasses import dataclass

from bot.cards.paperwork.sheets import sheet_card
from bot.engine import outbox
from bot.engine.card import note
from bot.engine.work import Refusal, Work
from bot.flows import facts
from bot.flows.operations import board
from bot.flows.paperwork import editing, events
from bot.flows.paperwork.editing import Cell
from bot.parsing.words import bare, fold
from bot.rules.operations import must_be_active, must_help_run, people
from bot.rules.paperwork.filled import ADDED
from bot.rules.paperwork.record import Record
from bot.wording import Figure, Text, _
from db.models import Member, Operation, Sheet, Stage


@dataclass(frozen=True)
class WalkIn:
    name: str
    phone: str | None
    address: str | None
    next_of_kin: str | None
    agency: str | None


def must_be_able_to_check_in(work: Work, operation: Operation) -> None:
    must_help_run(work, operation)
    must_be_active(operation)


def check_in(work: Work, operation: Operation, person: WalkIn) -> None:
    """Check a walk-in in, as a member until the operation closes so that teams and a PAR count them."""
    must_be_able_to_check_in(work, operation)
    scene = Record(work, operation).scene()
    namesakes = [one for one in scene.walk_ins if fold(one.name) == fold(person.name)]
    member = next((one for one in namesakes if person.phone in (None, one.phone)), None)
    if member and scene.stage(member) == Stage.ON_SCENE:
        raise Refusal(_("{name} is already checked in. For a namesake, give their own phone.", name=member))
    member = member or work.add(Member(name=person.name, phone=person.phone))
    member.address = person.address or member.address
    member.next_of_kin = person.next_of_kin or member.next_of_kin
    agency = f"({person.agency})" if person.agency else scene.walk_ins.get(member)
    events.WALKED_IN.record(work, operation, member=member, agency=agency)
    facts.attendance_noted(work, board.enlist(work, operation, member), Stage.ON_SCENE)


def members_named(work: Work, operation: Operation, name: str) -> list[Member]:
    """Return the members of the network who bear this name, those on scene first. Walk-ins are left out."""
    scene = Record(work, operation).scene()
    words = sorted(bare(name).split())
    everyone = work.all(Member, removed_at=None)
    found = [one for one in everyone if sorted(bare(one.name).split()) == words and one not in scene.walk_ins]
    return sorted(found, key=lambda one: scene.stage(one) != Stage.ON_SCENE)


def doubt_about_name(work: Work, cell: Cell, name: object) -> Text:
    """Return a query if a name that is added to the check-in list is on it already."""
    if (cell.sheet.form, cell.field.key) != ("211", "name") or not str(cell.row).startswith(ADDED):
        return None
    operation = cell.sheet.operation
    here = people(work, operation, Stage.ON_SCENE)
    namesakes = [one for one in members_named(work, operation, str(name)) if one in here]
    return _("{name} is already checked in. Is this someone else?", name=namesakes[0]) if namesakes else None


def check_in_member(work: Work, operation: Operation, member: Member) -> None:
    """Record the arrival of a member who was taken for a walk-in, unless they are on scene already."""
    must_be_able_to_check_in(work, operation)
    response = board.enlist(work, operation, member)
    if response.stage == Stage.ON_SCENE:
        outbox.reply(work, note(_("{name} is already checked in. Nobody was added.", name=member)))
    else:
        facts.attendance_noted(work, response, Stage.ON_SCENE)


def check_out(work: Work, sheet: Sheet, member: Member) -> None:
    """Check a walk-in out straight to home, since nobody follows their trip."""
    facts.attendance_noted(work, board.enlist(work, sheet.operation, member), Stage.HOME)
    outbox.refresh(work, sheet_card, sheet)


def own_visit(work: Work, operation: Operation) -> tuple[Sheet, str]:
    """Return the sheet and the row of the actor's latest visit on a check-in list."""
    for filled in reversed(Record(work, operation).every("211")):
        for line in reversed(filled.rows["visits"]):
            if line.aside.get("member") is work.member:
                return filled.sheet, str(line.key)
    raise Refusal(_("You are not on the check-in list of {number}.", number=operation.number))


def note_distance(work: Work, operation: Operation, kilometres: float) -> None:
    sheet, row = own_visit(work, operation)
    editing.store(work, work.add(sheet), {f"visits.{row}.km": kilometres})
    done = _("✅ {distance} km noted for {number}.", distance=Figure(kilometres), number=operation.number)
    outbox.reply(work, note(done))
