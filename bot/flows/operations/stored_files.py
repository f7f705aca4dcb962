"""Stores photos, voice notes and positions with their operation."""

from collections.abc import Mapping
from datetime import timedelta

from sqlalchemy import delete, select, update

from bot.engine.channel import Channel
from bot.engine.errands import Details, Errand
from bot.engine.maintenance.retention import Expiry, on_forget
from bot.engine.store import Store
from bot.engine.work import Refusal, Work
from bot.rules.operations import own_responses
from bot.wording import _
from db.models import Attachment, Fix, Member, Operation, Place, Stage

KEPT_KINDS = ("photo", "voice")
BETWEEN_FIXES = timedelta(seconds=30)  # a live position moves far more often than a track needs


async def _download(store: Store, channel: Channel, details: Details) -> bytes:
    try:
        return await channel.download(details["file_id"])
    except Refusal as refusal:
        raise Refusal(_("⚠️ Your file is not kept with the record. {why}", why=refusal.why)) from None


def _fill(work: Work, details: Details, content: bytes) -> None:
    work.get(Attachment, details["attachment"]).content = content


DOWNLOAD = Errand("attachment", _download, _fill)


def keep(work: Work, operation: Operation, file: Mapping[str, str] | bytes, caption: str = "") -> Attachment:
    """Store an uploaded photo, or a Telegram file whose download is then ordered."""
    attachment = Attachment(operation=operation, caption=caption, member=work.actor, sent_at=work.said_at)
    if isinstance(file, bytes):
        attachment.kind = "photo"
        attachment.content = file
    else:
        attachment.kind = file["kind"]
        attachment.file_id = file["file_id"]
    work.add(attachment)
    if attachment.file_id:
        DOWNLOAD.order(work, attachment=attachment.id, file_id=attachment.file_id)
    return attachment


def keep_position(work: Work, place: Place) -> None:
    """Add a point to the actor's track, but only on scene: the road would show where they live."""
    if place.latitude is None or place.longitude is None:
        return
    for response in own_responses(work, work.member, Stage.ON_SCENE):
        own = (Fix.operation_id == response.operation_id, Fix.member_id == response.member_id)
        if not work.first(Fix, *own, Fix.taken_at > work.said_at - BETWEEN_FIXES):
            position = {"latitude": place.latitude, "longitude": place.longitude, "taken_at": work.said_at}
            work.add(Fix(operation_id=response.operation_id, member=work.member, **position))


TRACKS = Expiry(
    "tracks",
    Fix,
    lambda work: Fix.operation_id.in_(
        select(Operation.id).where(Operation.closed_at < work.now - work.settings.retention.positions)
    ),
)


@on_forget
def _forget_tracks_and_voice(work: Work, member: Member) -> None:
    """Erase the member's tracks and voice notes. Their photos are of the search, and stay."""
    work.session.execute(delete(Fix).where(Fix.member_id == member.id))
    voice = update(Attachment).where(Attachment.member_id == member.id, Attachment.kind == "voice")
    work.session.execute(voice.values(content=None, file_id=None))
