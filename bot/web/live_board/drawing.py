"""Turns the board's data into the part of the page that changes."""

from datetime import datetime, timedelta
from functools import partial

from babel.dates import format_datetime

from bot.cards.callouts.words import post_name
from bot.cards.live_board import alarms, procedures
from bot.cards.live_board.board import board_of, log_lines
from bot.cards.live_board.fields import Absence, Mark
from bot.engine.work import Work
from bot.parsing.words import fold
from bot.rules.callouts import Level
from bot.rules.live_board import Audience, open_to, sees
from bot.rules.operations import by_number
from bot.web.live_board import plot
from bot.web.live_board.timeline import timeline
from bot.web.live_board.words import WORDS
from bot.web.pages import TEMPLATES
from bot.wording import Hour, Minutes, Phrase, Reader, Text, dotted, plain, spaced
from bot.wording.rendering import HOUR_FORMATS, LOCALES
from db.models import Notation

OLD_AFTER = timedelta(minutes=10)  # a position then says its age
LONGEST_LABEL = 18


def draw(
    work: Work,
    audience: Audience,
    language: str,
    wanted: str,
    shown: str = "",
    notation: Notation | None = None,
) -> str:
    """Draw the operation that is wanted. With none, the one with a MAYDAY, else the one already shown.

    Every operation's alarms show on each.
    """
    reader = work.reader(language, notation=notation)
    confidential = audience.confidential
    operations = open_to(work, audience)
    maydays = alarms.maydays_for(work, audience)
    named = [one for one in operations if fold(one.number) == fold(wanted or shown)]
    in_trouble = [one.operation for one in maydays if one.operation in operations and one.operation]
    operation = next(iter(named if wanted else [*in_trouble, *named, *operations]), None)
    board = board_of(work, operation, confidential=confidential) if operation else None
    unaccounted = list(board.unaccounted) if board else []
    tallies = list(board.par) if board else []
    for other in operations:
        if other is not operation:
            with work.about(other):
                unaccounted += alarms.unaccounted(work, other, confidential=confidential)
                tallies += alarms.tallies(work, other)
    unaccounted.sort(key=lambda one: (one.exercise, list(Absence).index(one.reason)))
    marks = board.positions if board else []
    unrelayed = procedures.chains(work, None) if audience.every_callout else []
    return TEMPLATES.get_template("live_board/live.html").render(
        t=partial(plain, reader=reader),
        hour=lambda moment: plain(Hour(moment), reader),
        clock=partial(_clock, reader),
        post_name=post_name,
        w=WORDS,
        now=work.now,
        numbers=[one.number for one in operations],
        board=board,
        not_found=_why_not_shown(work, audience, wanted) if wanted and not operation else None,
        beside_an_exercise=any(one.exercise_id for one in operations)
        or any(one.exercise_id for one in maydays),
        alerts=alarms.waiting_alerts(work, audience),
        tallies=sorted(tallies, key=lambda one: one.exercise),
        level=Level(board.level) if board and board.level else None,
        maydays=[alarms.open_mayday(work, one, confidential=confidential) for one in maydays],
        unaccounted=unaccounted,
        requests=[*(board.requests if board else ()), *unrelayed],
        timeline=timeline(board.arrivals, work.now, work.settings.timezone) if board else None,
        plot=plot.plot(marks, [_label(work, reader, one) for one in marks], work.settings.map_tiles),
        size=(plot.WIDTH, plot.HEIGHT),
        credit=work.settings.map_credit,
        log=log_lines(work, operation) if operation and confidential else None,
    )


def _why_not_shown(work: Work, audience: Audience, number: str) -> Text:
    """Say that the operation is closed or unknown. One that the audience may not see counts as unknown."""
    operation = by_number(work, number)
    is_closed = operation is not None and sees(work, audience, operation)
    why: Phrase = WORDS.closed if is_closed else WORDS.unknown
    return why.filled(number=number)


def _clock(reader: Reader, moment: datetime) -> str:
    local = moment.astimezone(reader.zone)
    return format_datetime(local, HOUR_FORMATS[reader.language], locale=LOCALES[reader.language])


def _label(work: Work, reader: Reader, mark: Mark) -> str:
    if mark.kind in ("clue", "track"):
        return mark.label
    first, *rest = mark.label.split() or [""]
    name = f"{first} {rest[-1][0]}." if rest and len(mark.label) > LONGEST_LABEL else mark.label
    age = work.now - mark.at if mark.at else timedelta()
    kind = WORDS.marks[mark.kind] if mark.kind in ("base", "mayday") else None
    return plain(
        dotted(spaced(kind, name[:LONGEST_LABEL]), Minutes(age) if age >= OLD_AFTER else None), reader
    )
