"""Makes someone who sends faster than they can be answered wait for their own backlog, and nobody else."""

from collections import Counter, defaultdict
from collections.abc import Collection, Mapping
from datetime import timedelta

from sqlalchemy import bindparam, func, select, update

from bot.engine import outbox
from bot.engine.card import note
from bot.engine.work import Priority, Work
from bot.wording import Text, _
from db.models import InboxRow, InboxState, Member, OutboxRow

# The inbox's own classes. Those below every Priority give way to timers.
BEHIND = 10  # emergencies that one person repeats
SLOWED = 11  # these also wait until the messages that their sender caused have left
SUPERSEDED = 12  # where someone was before their newest live position, which only their track still needs
AHEAD = -1  # the newest live position of someone whose emergency is waiting, so that its first card shows it
MOST_EMERGENCIES = 5
MOST_WAITING = 20
MOST_SLOWED = 300
PILE = 10  # unsent messages that one person caused in one chat
PILE_COUNTS_FOR = timedelta(seconds=30)  # so that a chat that is stuck holds nobody for long
AFTER_AN_EMERGENCY = 10  # where they are, and what happened
RECENT_ROWS = 2000
WARN_EVERY = timedelta(minutes=10)
Senders = Mapping[int | None, int | None]  # the id of each sender's member, if they have one
IS_WAITING = InboxRow.state == InboxState.WAITING
IS_SLOWED = (IS_WAITING, InboxRow.priority == SLOWED)
WAITING_BY_SENDER = (
    select(InboxRow.sender_id, InboxRow.priority, func.count())
    .where(IS_WAITING, InboxRow.sender_id.in_(bindparam("senders", expanding=True)))
    .group_by(InboxRow.sender_id, InboxRow.priority)
)
PILES = (
    select(OutboxRow.ordered_by_id)
    .where(OutboxRow.ordered_by_id.in_(bindparam("members", expanding=True)))
    .where(outbox.IS_WAITING, OutboxRow.chat_id.is_not(None), OutboxRow.priority < Priority.EDIT)
    .where(OutboxRow.created_at > bindparam("since"))
    .group_by(OutboxRow.ordered_by_id, OutboxRow.chat_id)
    .having(func.count() >= PILE)
)


class Backlog:
    """What the senders of one batch of updates already have waiting."""

    def __init__(self, work: Work, senders: Senders) -> None:
        self._work = work
        self._waiting: dict[int | None, Counter[int]] = defaultdict(Counter)
        self._since_emergency: dict[int, int] = {}
        self._piled = _piled_up(work, senders)
        for sender, priority, count in work.rows(WAITING_BY_SENDER, senders=list(senders)):
            self._waiting[sender][priority] = count

    def admit(self, sender: int | None, priority: Priority) -> int:
        """Count an update, and return the class in which it waits."""
        if sender is None:
            return priority
        waiting = self._waiting[sender]
        place: int = priority
        if priority == Priority.EMERGENCY:
            place = priority if waiting[priority] < MOST_EMERGENCIES else BEHIND
            self._since_emergency[sender] = 0
        elif priority == Priority.SAFETY and waiting[priority] < 2 * MOST_WAITING:
            self._bring_forward(sender)
        elif self._is_flooding(sender):
            place = SLOWED
        waiting[place] += 1
        if priority != Priority.EMERGENCY and sender in self._since_emergency:
            self._since_emergency[sender] += 1
        return place

    def _bring_forward(self, sender: int) -> None:
        """Move the sender's earlier updates up a class, since "/arrived" then "OK" must keep their order."""
        waiting = self._waiting[sender]
        if later := [place for place in waiting if Priority.SAFETY < place < BEHIND]:
            earlier = (IS_WAITING, InboxRow.sender_id == sender, InboxRow.priority.in_(later))
            self._work.session.execute(update(InboxRow).where(*earlier).values(priority=Priority.SAFETY))
            waiting[Priority.SAFETY] += sum(map(waiting.pop, later))

    def _is_flooding(self, sender: int) -> bool:
        waiting = self._waiting[sender]
        ahead = sum(count for place, count in waiting.items() if place < BEHIND)
        if ahead < MOST_WAITING and not waiting[SLOWED] and sender not in self._piled:
            return False
        if sender not in self._since_emergency:
            self._since_emergency[sender] = _since_emergency(self._work, sender)
        return self._since_emergency[sender] >= AFTER_AN_EMERGENCY or ahead >= 2 * MOST_WAITING


def put_newest_positions_first(
    work: Work, moved: Collection[int], in_distress: Collection[int | None]
) -> None:
    """Send the earlier moves of the `moved` live positions to the back of the inbox."""
    current = (IS_WAITING, InboxRow.priority < BEHIND)
    theirs = InboxRow.message_key.in_(moved) | InboxRow.sender_id.in_(in_distress)
    newest: dict[int | None, InboxRow] = {}
    for row in work.all(InboxRow, *current, theirs, InboxRow.is_move.is_(True)):
        if earlier := newest.get(row.message_key):
            earlier.priority = SUPERSEDED
        newest[row.message_key] = row
    calling = select(InboxRow.sender_id).where(IS_WAITING, InboxRow.priority == Priority.EMERGENCY)
    callers = set(work.session.scalars(calling)) if newest else set()
    for row in newest.values():
        if row.sender_id in callers:
            row.priority = AHEAD


def _since_emergency(work: Work, sender: int) -> int:
    newest = select(func.max(InboxRow.id)).scalar_subquery()
    theirs = select(InboxRow.priority).where(
        InboxRow.sender_id == sender, InboxRow.id > newest - RECENT_ROWS, InboxRow.priority != SUPERSEDED
    )
    last = work.session.scalars(theirs.order_by(InboxRow.id.desc()).limit(AFTER_AN_EMERGENCY))
    emergencies = (count for count, place in enumerate(last) if place in (Priority.EMERGENCY, BEHIND))
    return next(emergencies, AFTER_AN_EMERGENCY)


def _piled_up(work: Work, senders: Senders) -> set[int | None]:
    by_member = {member_id: sender for sender, member_id in senders.items() if member_id}
    piles = work.rows(PILES, members=list(by_member), since=work.now - PILE_COUNTS_FOR)
    return {by_member[member_id] for (member_id,) in piles}


def next_slowed(work: Work) -> InboxRow | None:
    """Return the next update of a slowed sender who is ready. Call it when nothing else waits."""
    backlogs = select(InboxRow.sender_id, func.max(InboxRow.member_id), func.min(InboxRow.id), func.count())
    found = work.session.execute(backlogs.where(*IS_SLOWED).group_by(InboxRow.sender_id)).all()
    piled = _piled_up(work, {sender: member_id for sender, member_id, _first, _count in found})
    for sender, member_id, _first, count in found:
        if sender in piled and count >= MOST_WAITING:
            _push_back(work, sender, work.get(Member, member_id), count)
    ready = [first for sender, _member_id, first, _count in found if sender not in piled]
    return work.get(InboxRow, min(ready)) if ready else None


def _push_back(work: Work, sender: int | None, member: Member, count: int) -> None:
    slower = _("You are sending faster than Rappel can answer. Your messages wait their turn.")
    _warn(work, member, "flood", slower)
    if count > MOST_SLOWED:
        theirs = select(InboxRow.id).where(*IS_SLOWED, InboxRow.sender_id == sender)
        oldest = theirs.order_by(InboxRow.id).limit(count - MOST_SLOWED)
        work.session.execute(
            update(InboxRow).where(InboxRow.id.in_(oldest)).values(state=InboxState.SET_ASIDE)
        )
        cut = _(
            "⚠️ More than {count} of your messages were waiting. The oldest were passed to nobody.",
            count=MOST_SLOWED,
        )
        _warn(work, member, "flood_cut", cut)


def _warn(work: Work, member: Member, kind: str, why: Text) -> None:
    topic = f"{kind}:{member.id}"
    if not work.first(OutboxRow, OutboxRow.topic == topic, OutboxRow.created_at > work.now - WARN_EVERY):
        outbox.tell(work, member, note((why, _("A MAYDAY still goes first."))), Priority.SAFETY, topic=topic)
