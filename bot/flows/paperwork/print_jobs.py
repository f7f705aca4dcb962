"""Orders a PDF or the whole record. Another process makes it, so that no MAYDAY waits."""

import asyncio
import base64
from collections.abc import Callable
from dataclasses import asdict, dataclass
from datetime import datetime
from functools import partial
from importlib import import_module
from weakref import WeakKeyDictionary

from bot.engine import outbox
from bot.engine.channel import Channel
from bot.engine.errands import Details, Errand
from bot.engine.store import Store, read_at
from bot.engine.subprocesses import apart
from bot.engine.work import Priority, Refusal, Work
from bot.flows import personal_links
from bot.flows.paperwork import events
from bot.forms.definitions import forms
from bot.rules.paperwork.access import Standing, Viewer, must_be_released, must_read, viewer_of
from bot.rules.paperwork.record import Record
from bot.settings import Settings
from bot.wording import _
from db.connection import connect
from db.models import ErrandRow, Member, Operation

PLAN = "plan"
PUBLIC = "public"
RECORD = "record"
LARGEST_IN_CHAT = 10 * 1024 * 1024  # it waits in the outbox, which pages share
_turns: WeakKeyDictionary[Store, asyncio.Lock] = WeakKeyDictionary()


@dataclass(frozen=True)
class Order:
    operation: int
    what: str  # a form's number, PLAN, PUBLIC or RECORD
    number: int  # of the sheet or period; 0 is a blank form
    language: str | None
    member: int | None = None  # None on the command line
    standing: int = Standing.COMMAND  # on the command line

    @property
    def path(self) -> str:
        return f"/files/{self.operation}/{self.what}/{self.number}"


@dataclass(frozen=True)
class File:
    name: str
    content: bytes


def must_be_allowed(record: Record, order: Order) -> Viewer:
    work = record.work
    form = forms().get(order.what)
    member = work.get(Member, order.member) if order.member else None
    viewer = viewer_of(work, record.operation, member) if member else Viewer(Standing(order.standing))
    if form:
        must_read(viewer, form, record.stored.get((form.key, order.number)))
        must_be_released(viewer, record, form, order.number)
    elif order.what in (PLAN, PUBLIC, RECORD):
        viewer.must_be(Standing.COMMAND if order.what == RECORD else Standing.SEARCHER)
    else:
        raise Refusal(_("There is no form {name}.", name=order.what[:20]))
    return viewer


def order_for(work: Work, operation: Operation, what: str, number: int) -> Order:
    order = Order(operation.id, what, number, work.member.language, work.member.id)
    must_be_allowed(Record(work, operation), order)
    return order


def make(settings: Settings, now: datetime, order: Order) -> File:
    """Make the file in this process. The printing libraries are loaded only here."""
    produce: Callable[[Order, Work], File] = import_module("bot.flows.paperwork.printing").produce
    try:
        return read_at(settings, now, partial(produce, order))
    finally:
        connect(settings.database).dispose()


async def made_apart(store: Store, order: Order) -> File:
    """Make the file in a new process, since typst keeps what it has set: 300 MB for a long log."""
    try:
        async with _turns.setdefault(store, asyncio.Lock()):
            return await apart(partial(make, store.settings, store.clock.now(), order), heavy=True)
    except ChildProcessError:
        raise Refusal(_("⚠️ Printing was interrupted. Please ask again.")) from None


async def _print(store: Store, channel: Channel, details: Details) -> File:
    return await made_apart(store, Order(**details))


def _deliver(work: Work, details: Details, file: File) -> None:
    order = Order(**details)
    if len(file.content) > LARGEST_IN_CHAT:
        card = personal_links.link_card(work, _("This is over 10 MB, so download it here"), order.path)
        outbox.tell(work, work.member, card, Priority.REPLY)
        return
    note_export(work, order)
    document = {"kind": "document", "name": file.name, "base64": base64.b64encode(file.content).decode()}
    outbox.send_file(work, work.member, document, None, Priority.NOTICE)


PRINT = Errand("print", _print, _deliver)


def note_export(work: Work, order: Order) -> None:
    if order.what == RECORD:
        events.EXPORTED.record(work, work.get(Operation, order.operation))


def send(work: Work, operation: Operation, what: str, number: int) -> None:
    details = asdict(order_for(work, operation, what, number))
    work.despite_a_pause = True
    if all(one.details != details for one in work.all(ErrandRow, kind=PRINT.name)):
        PRINT.order(work, **details)
    outbox.confirm(work, _("Preparing the file…"))
