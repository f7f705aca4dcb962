"""Works out the moment that a time in a message stands for, or finds that it has two readings."""

from datetime import UTC, date, datetime, time, timedelta

from bot.parsing.replies.amounts import Amount
from bot.parsing.replies.kinds import REFUSING
from bot.parsing.replies.message import Message, Unsure
from bot.parsing.replies.pieces import OF_A_CLOCK, Piece, Time
from bot.parsing.times import FAST_WATCH, NIGHT_ENDS

HALF_A_DAY = 12 * 60
# The first and last hour of each part of the day. Past 24 is after midnight.
PARTS = {"morning": (3, 12), "afternoon": (12, 18), "evening": (16, 26), "night": (19, 30)}
NAMED_DAYS = ("today", "tomorrow", *PARTS)
LONGEST_BARE_LENGTH = 180  # "3h" may be a length, but "4h" is an hour
NEAR = timedelta(minutes=150)  # an hour this near is a rival to the same figure as a length
FURTHEST_ON_A_DIAL = timedelta(hours=11)
RECENT = timedelta(hours=4)


def time_of(piece: Piece) -> Time:
    assert piece.time is not None
    return piece.time


def coming_moment(message: Message, piece: Piece) -> datetime:
    """Return the time as one to come. Raises Unsure."""
    spoken = time_of(piece)
    amount = spoken.amount
    days = _days_of(message, piece)
    if spoken.role in ("ago", "since", "delay"):
        raise Unsure("the time is not one to come")
    is_a_clock = bool(spoken.role in OF_A_CLOCK or spoken.ends or days - {"today"})
    if amount.on_a_dial and amount.number and amount.number % 5 and spoken.role in ("", "about"):
        is_a_clock = (
            is_a_clock
            or bool(message.beside(piece, "only"))
            or (message.has("later") and len(piece.words) > 1)
        )
    if amount.minutes is not None and (
        spoken.role == "in" or (amount.clock is None and amount.number is None)
    ):
        if spoken.role in ("until", "before") or days - {"today"}:
            raise Unsure("a length stands where an hour should")
        return message.now + timedelta(minutes=amount.minutes)
    if is_a_clock or amount.minutes is None:
        if amount.in_hours and amount.minutes and amount.minutes <= LONGEST_BARE_LENGTH:
            raise Unsure("the time is an hour or a length")
        return _on_the_clock(message, amount, days)
    return _hour_or_length(message, amount, amount.minutes)


def end_moment(message: Message, amount: Amount, start: datetime) -> datetime:
    """Return the first time after `start` at which the clock shows the amount."""
    day = start.astimezone(message.zone).date()
    later = [
        one for shift in (0, 1) for one in _readings(message, amount, day + timedelta(shift)) if one > start
    ]
    if not later:
        raise Unsure("there is no such time")
    return min(later)


def past_moment(message: Message, piece: Piece, *, surely_past: bool) -> datetime | None:
    """Return the time as one just gone by, or None if it is not one."""
    spoken = time_of(piece)
    amount = spoken.amount
    is_short = amount.minutes is not None and amount.minutes <= LONGEST_BARE_LENGTH
    if spoken.role == "ago" or (spoken.role == "since" and is_short and amount.clock is None):
        return None if amount.minutes is None else message.now - timedelta(minutes=amount.minutes)
    role = "since" if piece.words[:2] == ["as", "of"] else spoken.role
    if role not in ("", "at", "about", "since") or spoken.ends or (is_short and spoken.role != "at"):
        return None
    today = message.now.astimezone(message.zone).date()
    latest = message.now + (FAST_WATCH if surely_past else timedelta())
    readings = [one for shift in (-1, 0) for one in _readings(message, amount, today + timedelta(shift))]
    recent = [one for one in readings if message.now - RECENT <= one <= latest]
    return min(recent[0], message.now) if len(recent) == 1 else None


def is_current(message: Message, piece: Piece) -> bool:
    """Return whether a word like "tonight" covers the time for which people are wanted."""
    now = message.now.astimezone(message.zone)
    wanted = max(message.asked_for or now, now).astimezone(message.zone)
    hour = (wanted.date() - now.date()).days * 24 + wanted.hour
    same_clause = [piece, *message.beside(piece, "tomorrow")]
    if any(one.is_a("tomorrow") for one in same_clause):
        hour -= 0 if now.hour < NIGHT_ENDS and NIGHT_ENDS <= hour < 24 else 24
    elif piece.is_a("morning") and now.hour >= 12:
        hour -= 24
    elif piece.is_a("evening", "night") and hour < NIGHT_ENDS:
        hour += 24
    first, last = next((PARTS[part] for part in PARTS if piece.is_a(part)), (0, 24))
    return not piece.is_a("far") and (first + 1 if piece.is_a("evening") else first) <= hour < last


def _days_of(message: Message, piece: Piece) -> set[str]:
    """Return the day and the part of it that go with a time: those of its clause, or of one with no time."""
    found = []
    for day in message.all(*NAMED_DAYS, "far"):
        claim = message.claim_of(day)
        if day.clause == piece.clause:
            is_its_own = claim is message.claim_of(piece) and _nearest_time(message, day) is piece
        else:
            is_refused = message.is_about(day, *REFUSING, "busy", "away") or message.beside(day, "no")
            is_its_own = not (is_refused or message.beside(day, "time") or time_of(piece).role == "until")
        if is_its_own:
            found.append(day)
    days = {kind for day in found for kind in day.kinds}
    if "far" in days or {"today", "tomorrow"} <= days:
        raise Unsure("the day is not clear")
    return days & set(NAMED_DAYS)


def _nearest_time(message: Message, day: Piece) -> Piece:
    at = message.pieces.index(day)
    return min(message.beside(day, "time"), key=lambda one: abs(message.pieces.index(one) - at))


def _hour_or_length(message: Message, amount: Amount, minutes: int) -> datetime:
    """Settle a figure that nothing announces, such as "30" or "2h"."""
    length = message.now + timedelta(minutes=minutes)
    if amount.in_hours and minutes < HALF_A_DAY:
        return length
    if minutes > LONGEST_BARE_LENGTH:
        return _on_the_clock(message, amount, set())
    if amount.number is not None and minutes > 12:
        if minutes < 100 or amount.clock is None:
            return length
    elif amount.number is not None and minutes % 5:
        raise Unsure("the figure may not be a time")
    rival = end_moment(message, amount, message.now)
    if rival - message.now < NEAR or rival == message.asked_for or not minutes:
        raise Unsure("the time is an hour or a length")
    return length


def _on_the_clock(message: Message, amount: Amount, days: set[str]) -> datetime:
    local = message.now.astimezone(message.zone)
    is_night = local.hour < NIGHT_ENDS
    shifts = ((0, 1) if is_night else (1,)) if "tomorrow" in days else (-1, 0, 1)
    parts = [PARTS[part] for part in days if part in PARTS]
    readings = []
    for shift in shifts:
        day = local.date() + timedelta(shift)
        readings += [one for one in _readings(message, amount, day, parts) if one >= message.now]
    readings = sorted(set(readings))
    if not readings:
        raise Unsure("there is no such time")
    if asked_for := message.asked_for:
        nearest = min(readings, key=lambda one: abs(one - asked_for))
        if abs(nearest - asked_for) <= RECENT:
            return _single(message, nearest)
    if "tomorrow" in days:
        if is_night or (len(readings) > 1 and readings[0].astimezone(message.zone).hour < NIGHT_ENDS):
            raise Unsure("the time has two readings")
    elif readings[0] - message.now > (
        FURTHEST_ON_A_DIAL if amount.on_a_dial and not parts else timedelta(hours=20)
    ):
        raise Unsure("the time has just gone by")
    elif "today" in days and not parts and readings[0].astimezone(message.zone).date() != local.date():
        raise Unsure("the time has gone by")
    return _single(message, readings[0])


def _readings(
    message: Message, amount: Amount, day: date, parts: list[tuple[int, int]] | None = None
) -> list[datetime]:
    if amount.clock is None:
        return []
    clocks = (
        [amount.clock % HALF_A_DAY, amount.clock % HALF_A_DAY + HALF_A_DAY]
        if amount.on_a_dial
        else [amount.clock]
    )
    if parts:
        clocks += [clock + 2 * HALF_A_DAY for clock in clocks]
        clocks = [one for one in clocks if any(first * 60 <= one < (last + 1) * 60 for first, last in parts)]
    midnight = datetime.combine(day, time(), message.zone)
    return [(midnight + timedelta(minutes=clock)).astimezone(UTC) for clock in clocks]


def _single(message: Message, moment: datetime) -> datetime:
    """Return the moment, unless the clocks change within an hour of it."""
    hour = timedelta(hours=1)
    if (moment - hour).astimezone(message.zone).utcoffset() != (moment + hour).astimezone(
        message.zone
    ).utcoffset():
        raise Unsure("the clocks change then")
    return moment
