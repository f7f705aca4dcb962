"""Imports a roster file that an admin sends in chat."""

import codecs
import re
from functools import partial
from pathlib import PurePath

from pydantic import BaseModel
from sqlalchemy import func, select

from bot.cards.common import short
from bot.cards.people.imports import as_file
from bot.conversation import runner
from bot.conversation.declaration import Conversation, Preview
from bot.conversation.said import Said, Upload
from bot.engine import outbox
from bot.engine.card import Card, note
from bot.engine.channel import Channel
from bot.engine.errands import Details, Errand
from bot.engine.store import Store
from bot.engine.subprocesses import apart
from bot.engine.work import Priority, Refusal, Work
from bot.flows.people import importing
from bot.flows.people.import_preparation import Prepared
from bot.flows.people.import_preview import Examined, examine
from bot.handlers.menus import sync_menu
from bot.parsing.people.columns import Column
from bot.parsing.people.decoding import must_be_small_enough
from bot.parsing.people.faults import BadRoster
from bot.rules.people.authority import is_admin, must_be_admin
from bot.wording import _, dotted
from db.models import Draft, Member

ROSTER_ENDINGS = (".csv", ".tsv", ".xlsx", ".xlsm", ".xls", ".ods", ".vcf", ".vcard")
ROSTER_TYPES = re.compile("csv|separated-values|spreadsheet|ms-excel|vcard")
POSSIBLE_ENDINGS = (".txt", ".json")  # Excel's "Unicode text" is a .txt
LIGHT_BYTES = 10_000
LIGHT_MEMBERS = 300
MOST_ATTEMPTS = 3
MOST_MENUS = 50  # each takes milliseconds; the others follow at their owner's next word
ROSTER_KEEPS_CHANGING = _("The roster kept changing during the import. Try again.")


def is_roster(work: Work, upload: Upload, draft: Draft | None) -> bool:
    """Return whether to import the file, rather than leave it to the open conversation."""
    in_conversation = draft is not None and draft.conversation != CONFIRMATION.name
    ending = PurePath(upload.name.lower()).suffix
    evident = ending in ROSTER_ENDINGS or bool(ROSTER_TYPES.search(upload.media_type))
    if is_admin(work.member):
        return evident or (ending in POSSIBLE_ENDINGS and not in_conversation)
    return evident and not in_conversation


def take_file(work: Work, said: Said) -> None:
    must_be_admin(work)
    if not (said.file and said.upload):
        return
    try:
        must_be_small_enough(said.upload.size)
    except BadRoster as error:
        raise Refusal(error.faults[0].text) from None
    name = short(said.upload.name) or "…"
    outbox.reply(work, note(_("Reading {file}. Nothing changes until you confirm.", file=name)))
    sent = Sent(file_id=said.file["file_id"], name=name, encoding=_encoding(said.text), admin=work.member.id)
    IMPORT.order(work, **sent.model_dump())


def _encoding(caption: str) -> str | None:
    """Return the encoding that the caption names. Plain words such as "us" or "latin" do not count."""
    word = caption.strip().lower()
    try:
        return codecs.lookup(word).name if re.fullmatch(r"[a-z]\w*[-_0-9][-\w]{0,20}", word) else None
    except LookupError:
        return None


class Sent(BaseModel):
    file_id: str
    name: str
    encoding: str | None = None
    admin: int
    lines: list[str] = []
    shown: str | None = None  # the digest of the changes on the preview
    attempt: int = 1


async def _examine(store: Store, channel: Channel, details: Details) -> Examined | Prepared:
    """Download and check the file. It runs again on confirmation, as the roster may have changed."""
    sent = Sent(**details)
    raw = await channel.download(sent.file_id)
    task = partial(examine, store.settings, store.clock.now(), raw, sent.encoding, sent.admin, sent.shown)
    listed = await store.read(lambda work: work.session.scalar(select(func.count(Member.id))) or 0)
    return await apart(task, heavy=len(raw) > LIGHT_BYTES or listed > LIGHT_MEMBERS)


def _go_on(work: Work, details: Details, examined: Examined | Prepared) -> None:
    must_be_admin(work)
    sent = Sent(**details)
    if isinstance(examined, Prepared):
        if save(work, examined):
            return
        if sent.attempt >= MOST_ATTEMPTS:
            raise Refusal(ROSTER_KEEPS_CHANGING)
        IMPORT.order(work, **{**details, "attempt": sent.attempt + 1})
        return
    if examined.report:
        file = as_file("import.txt", examined.report.encode("utf-8-sig"))
        outbox.send_file(work, work.member, file, sent.name, Priority.REPLY)
    if examined.digest is None:
        title = _("⚠️ Nothing was imported. Correct {file} and send it again.", file=sent.name)
    elif examined.is_empty:
        title = _("{file} changes nothing.", file=sent.name)
    else:
        news = _("⚠️ The roster has changed since that preview, so nothing was imported yet.")
        outbox.tell(work, work.member if sent.shown else None, note(news), Priority.REPLY)
        again = {"lines": examined.lines, "shown": examined.digest, "attempt": 1}
        runner.start(work, CONFIRMATION, known=details | again)
        return
    outbox.tell(work, work.member, Card(title, examined.lines), Priority.REPLY)


def save(work: Work, prepared: Prepared) -> bool:
    """Save the import. Return False, saving nothing, if the roster has changed since it was prepared."""
    if not prepared.is_current(work):
        return False
    importing.carry_out(work, prepared)
    # Telegram takes no menu for a chat that was never opened.
    stale = [
        change.member.id
        for change in prepared.plan.changed
        if change.member.has_menu and change.after.keys() & {Column.ROLES, Column.LANGUAGE}
    ]
    for member_id in stale[:MOST_MENUS]:
        sync_menu(work, work.get(Member, member_id))
    return True


def _confirm(work: Work, sent: Sent, subject: None) -> None:
    must_be_admin(work)
    IMPORT.order(work, **sent.model_dump(exclude={"lines"}))
    outbox.confirm(work, _("Importing. You will be told when it is done."))


IMPORT = Errand("roster", _examine, _go_on)
CONFIRMATION = Conversation(
    "people_import",
    lambda context: dotted(_("Roster import"), context.answers.get("name")),
    Sent,
    [],
    _confirm,
    check=lambda work, subject: must_be_admin(work),
    preview=lambda context, sent: Preview(_("Import"), sent.lines),
    carried=list(Sent.model_fields),
)
