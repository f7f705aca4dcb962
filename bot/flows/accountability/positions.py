"""Keeps a member's last known position, which only a pin that may be their own can set."""

from datetime import datetime, timedelta

from sqlalchemy import delete

from bot.engine import outbox
from bot.engine.card import note
from bot.engine.work import Work, out_of_date
from bot.flows.accountability import mayday as maydays
from bot.flows.operations import stored_files
from bot.parsing.places import kilometres
from bot.rules.accountability import own_mayday
from bot.rules.operations import own_responses
from bot.rules.positions import doubt_about, with_accuracy
from bot.wording import Hour, Text, _
from db.models import Fix, Place, Stage

MEASURE_TRUSTED_FOR = timedelta(minutes=15)
SAME_SPOT_KM = 0.2


def record(work: Work, place: Place, accuracy: float | None = None) -> None:
    """Store the actor's position. A live one moves often, so command's card is redrawn without a sound."""
    member = work.member
    if member.position_at is None or member.position_at <= work.said_at:
        member.position = with_accuracy(place, accuracy)
        member.position_at = work.said_at
        stored_files.keep_position(work, place)
    if mayday := own_mayday(work, member):
        maydays.refresh(work, mayday)


def why_elsewhere(work: Work, place: Place) -> Text:
    """Return why a pin that no phone measured is unlikely to be where its sender is, if it is."""
    member = work.member
    for response in own_responses(work, member, Stage.ON_SCENE):
        if doubt := doubt_about(work, place, response):
            return doubt.why
    known = member.position
    at = member.position_at
    measured_lately = known and known.words and at and work.said_at - at < MEASURE_TRUSTED_FOR
    if known and measured_lately and kilometres(known, place) > SAME_SPOT_KM:
        return _("Your phone placed you elsewhere at {time}.", time=Hour(at))
    return None


def take_back(work: Work, sent_at: datetime) -> None:
    """Replace the pin sent at that time by the position before it, if one was kept."""
    member = work.member
    work.despite_a_pause = True
    if member.position_at is None or member.position_at.replace(microsecond=0) != sent_at:
        raise out_of_date()
    work.session.execute(delete(Fix).where(Fix.member_id == member.id, Fix.taken_at == member.position_at))
    earlier = max(work.all(Fix, member_id=member.id), key=lambda fix: fix.taken_at, default=None)
    member.position = Place("", earlier.latitude, earlier.longitude) if earlier else None
    member.position_at = earlier.taken_at if earlier else None
    if mayday := own_mayday(work, member):
        maydays.refresh(work, mayday)
    outbox.reply(work, note(_("That pin no longer counts as your position. It went to nobody.")))
