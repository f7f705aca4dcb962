"""Works out all that it can of an import from a snapshot, while the bot goes on with its work."""

from collections.abc import Iterator
from dataclasses import dataclass, field

from sqlalchemy import func, select

from bot.cards.people.changes import ROLES_CHANGED, place_card, roles_card
from bot.cards.people.joining import welcome
from bot.engine.card import Card, Page, pages
from bot.engine.work import Work
from bot.flows.people import events
from bot.parsing.people.columns import Column
from bot.parsing.people.roster import Details, Roster, Tracker, read_roster
from bot.parsing.people.values import groups_in
from bot.parsing.words import bare
from bot.rules.people.details import place_key
from bot.rules.people.import_plan import Change, Plan, plan_import
from bot.settings import Settings
from bot.wording import Text
from db.models import District, Group, JournalEntry

Placement = tuple[str | None, str | None]  # a group and a district, as they are spelled on file


@dataclass(frozen=True)
class Prepared:
    plan: Plan
    last_entry: int  # of the journal, when the snapshot was taken
    placements: dict[int, Placement]  # by row number, for those who are new or moved
    letters: dict[int, list[Page]]  # by row number, for those with an account
    other_groups: dict[int, list[str]] = field(default_factory=dict)  # by row number, where they are set

    def is_current(self, work: Work) -> bool:
        """Return whether the journal shows no change to the roster since this was prepared."""
        harmless = [event.name for event in events.LEAVE_THE_ROSTER_ALONE]
        touches = JournalEntry.event.startswith("people.") & JournalEntry.event.not_in(harmless)
        return not work.first(JournalEntry, JournalEntry.id > self.last_entry, touches)


def read_file(raw: bytes, settings: Settings, encoding: str | None, track: Tracker = iter) -> Roster:
    """Read a roster file, accepting the network's own names for its roles."""
    renamed = {
        bare(name): role for role, names in settings.role_names.items() for name in (names.fr, names.en)
    }
    return read_roster(raw, settings.region, renamed, encoding, track)


def prepare(work: Work, roster: Roster, by: Text = None) -> Prepared:
    """Work out an import and the messages it sends, writing nothing. Raises BadRoster."""
    last_entry = work.session.scalar(select(func.max(JournalEntry.id))) or 0
    plan = plan_import(work, roster)
    places = _Places(work, plan)
    placements = {}
    letters = {}
    other_groups = {row.number: places.other_groups(row.details) for row in plan.added}
    for row in plan.added:
        group, _district = placements[row.number] = places.of_newcomer(row.details)
        if row.details.get(Column.TELEGRAM_ID):
            card = welcome(row.details[Column.NAME], group, row.details.get(Column.ROLES, frozenset()))
            letters[row.number] = pages(card, work.reader(row.details.get(Column.LANGUAGE)))
    for change in (*plan.changed, *plan.restored):
        number = change.row.number
        if change.after.keys() & {Column.GROUP, Column.DISTRICT}:
            placements[number] = places.after(change)
        if Column.GROUP in change.after:
            other_groups[number] = places.other_groups(change.after)
        reader = work.reader(change.result[Column.LANGUAGE])
        news = _news(change, placements.get(number), by) if change.result[Column.TELEGRAM_ID] else ()
        letters[number] = [page for card in news for page in pages(card, reader)]
    return Prepared(plan, last_entry, placements, letters, other_groups)


def _news(change: Change, moved: Placement | None, by: Text) -> Iterator[Card]:
    result = change.result
    if Column.TELEGRAM_ID in change.after:
        yield welcome(result[Column.NAME], moved[0] if moved else result[Column.GROUP], result[Column.ROLES])
        return
    if moved:
        yield place_card(*moved, by)
    if Column.ROLES in change.after:
        before = change.before[Column.ROLES]
        unconfirmed = change.member.awaits_confirmation
        yield roles_card(ROLES_CHANGED, result[Column.ROLES], before, by, unconfirmed=unconfirmed)


class _Places:
    def __init__(self, work: Work, plan: Plan) -> None:
        groups = work.all(Group)
        districts = work.all(District)
        self._groups = {place_key(name): name for name in (*plan.new_groups, *(one.name for one in groups))}
        self._districts = {
            place_key(name): name for name in (*plan.new_districts, *(one.name for one in districts))
        }
        self._homes = {group.name: group.district.name for group in groups if group.district}

    def of_newcomer(self, details: Details) -> Placement:
        cell = details.get(Column.GROUP)
        # The whole cell is a name only where an earlier release took "Ridge;Valley" for one.
        group = cell and (self._groups.get(place_key(groups_in(cell)[0])) or self._groups[place_key(cell)])
        district = details.get(Column.DISTRICT)
        return group, district and self._districts[place_key(district)]

    def other_groups(self, details: Details) -> list[str]:
        """Return the row's groups after its home group, as they are spelled on file."""
        names = groups_in(details.get(Column.GROUP))[1:]
        return list(dict.fromkeys(self._groups[place_key(name)] for name in names))

    def after(self, change: Change) -> Placement:
        """Return the member's new group and district.

        The district is the group's, unless the row names one.
        """
        group, district = self.of_newcomer(change.result)
        home = self._homes.get(group or "")
        return group, (district or home) if Column.DISTRICT in change.row.details else (home or district)
