"""Defines `rappel forget`."""

import sys
from contextlib import closing
from typing import Annotated

import typer

from bot.cli.console import app, explaining_database_faults, fail, opened_store, say, settings_or_fail, words
from bot.engine.store import Store, read_at
from bot.engine.work import Refusal, Work
from bot.flows.people import erasure
from bot.flows.people.removal import NOW_WAIT_ON_NOBODY
from bot.handlers.catalogue import load_handlers
from bot.parsing.words import is_yes
from bot.wording import Text, _
from db.models import Member


@app.command(help=words(_("Erase a member's personal details for good. The record keeps its shape.")))
def forget(
    member: Annotated[str, typer.Argument(help=words(_("Their whole name, or their member number.")))],
    yes: Annotated[bool, typer.Option("--yes", help=words(_("Do not ask first.")))] = False,
) -> None:
    load_handlers()  # each procedure declares what it erases
    with opened_store(settings_or_fail()) as store, explaining_database_faults():
        try:
            say(*_forget(store, member, ask=not yes))
        except Refusal as refusal:
            fail(refusal.why)


def _forget(store: Store, who: str, *, ask: bool) -> list[Text]:
    def find(work: Work) -> tuple[int, str, erasure.Traces]:
        member = erasure.named(work, who)
        erasure.must_be_forgettable(work, member)
        return member.id, member.name, erasure.traces_of(work, member)

    def erase(work: Work) -> tuple[list[Text], str]:
        member = work.get(Member, member_id)
        return erasure.forget(work, member, traces), member.name

    member_id, name, traces = read_at(store.settings, store.clock.now(), find)
    # A script has nobody to ask, and named the member itself.
    if ask and sys.stdin.isatty():
        question = _("Erase {name} for good? Type yes", name=name)
        if not is_yes(typer.prompt(words(question), default="", show_default=False)):
            raise Refusal(_("Nothing was erased."))
    dropped, stand_in = store.transact(erase)
    if store.database.name == "sqlite":  # the write-ahead log still has the pages as they were
        with closing(store.database.raw_connection()) as connection:
            connection.cursor().execute("PRAGMA wal_checkpoint(TRUNCATE)")
    left = read_at(store.settings, store.clock.now(), lambda work: erasure.still_quoted(work, traces.details))
    counts: list[Text] = [f"{table} ({count})" for table, count in left.items()]
    return [
        _("Erased. The record now calls them {name}.", name=stand_in),
        *([NOW_WAIT_ON_NOBODY, *dropped] if dropped else []),
        *(
            [_("The record still quotes their details, as people typed them, in: {tables}", tables=counts)]
            if left
            else []
        ),
        _("Earlier backups, and the chats in Telegram, are unchanged."),
    ]
