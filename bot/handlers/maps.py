"""Sends whoever asks a map of a meeting place or of a MAYDAY, which opens in their phone's navigation."""

from bot.cards.accountability.mayday import title_of
from bot.cards.accountability.words import SafetyTap
from bot.cards.callouts.words import CalloutTap
from bot.cards.common import labelled, named, short
from bot.engine import outbox
from bot.engine.work import Priority, Work, out_of_date
from bot.flows.accountability.mayday import must_be_open
from bot.handlers.registry import on_tap
from bot.rules import maps
from bot.rules.accountability import after_merges
from bot.rules.desks import only
from bot.rules.operations import response_of
from bot.wording import Hour, _, dotted
from db.models import Mayday, Operation


@on_tap(CalloutTap.MAP)
def send_meeting_place(work: Work, operation: Operation) -> None:
    response = response_of(work, operation, work.member)
    place = maps.meeting_place(response) if response else None
    if place is None:
        raise out_of_date()
    work.despite_a_pause = True
    title = labelled(_("Meeting place"), short(place.words) or named(operation))
    outbox.send_venue(work, work.member, title, place, Priority.REPLY)


@on_tap(SafetyTap.MAP, Priority.SAFETY)
def send_mayday_position(work: Work, mayday: Mayday, spot: maps.Spot) -> None:
    mayday = after_merges(work, mayday)
    only(maps.goes_to_the_rescue(work, mayday, work.member), _("the officer leading it"), _("its rescuers"))
    must_be_open(mayday)
    place = maps.spots(mayday).get(spot)
    if place is None:
        raise out_of_date()
    title = title_of(mayday)
    if spot == maps.Spot.LAST_KNOWN and mayday.subject:  # it may be from long before the call
        title = dotted(title, labelled(_("Last known position"), Hour(mayday.subject.position_at)))
    outbox.send_venue(work, work.member, title, place, Priority.SAFETY)
