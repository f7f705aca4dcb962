"""Defines `rappel keys` and `rappel link`."""

from collections.abc import Callable
from typing import Annotated, TypeVar

import typer

from bot.cli.console import app, fail, language, opened_store, say, settings_or_fail, words
from bot.engine.work import Refusal, Work
from bot.flows import live_board, personal_links
from bot.flows.people.erasure import named
from bot.rules import live_board as rules
from bot.rules.people.authority import must_be_on_roster
from bot.wording import Minutes, Text, _, dotted, plain
from db.models import KeyKind, PassKind

Result = TypeVar("Result")
USUAL_SCREEN_DAYS = 30
MEMBER = typer.Argument(help=words(_("Their whole name, or their member number.")))
keys_app = typer.Typer(help=words(_("Wall links and API keys.")), no_args_is_help=True, rich_markup_mode=None)
app.add_typer(keys_app, name="keys")


def transact(action: Callable[[Work], Result]) -> Result:
    with opened_store(settings_or_fail()) as store:
        try:
            return store.transact(action)
        except Refusal as refusal:
            fail(refusal.why)


@keys_app.command(help=words(_("Print a new API key, or a link for a wall screen.")))
def add(
    name: str,
    screen: Annotated[bool, typer.Option("--screen", help=words(_("A link for a wall screen.")))] = False,
    days: Annotated[
        int | None,
        typer.Option(help=words(_("How long it lasts. By default, 30 for a link; a key has no end."))),
    ] = None,
) -> None:
    kind = KeyKind.SCREEN if screen else KeyKind.API
    print(
        transact(
            lambda work: live_board.make_key(
                work, kind, name, USUAL_SCREEN_DAYS if screen and days is None else days
            )
        )
    )


@keys_app.command("list", help=words(_("List those that work.")))
def list_keys() -> None:
    def lines(work: Work) -> list[Text]:
        found = [
            dotted(
                key.id,
                key.kind,
                key.name,
                key.created_by,
                key.expires_at and _("until {time}", time=key.expires_at),
            )
            for key in rules.working_keys(work)
        ]
        return [plain(line, work.reader(language())) for line in found]

    say(*transact(lines) or [_("There is no wall link and no API key.")])


@keys_app.command(help=words(_("Revoke one, by its number in the list.")))
def revoke(number: int) -> None:
    def end(work: Work) -> Text:
        key = next((key for key in rules.working_keys(work) if key.id == number), None)
        if key is None:
            raise Refusal(_("There is no number {number} in rappel keys list.", number=number))
        live_board.revoke(work, key)
        return _("{kind} revoked: {name}", kind=key.kind, name=key.name)

    say(transact(end))


@app.command(help=words(_("Print a member's personal link, for when Telegram cannot bring it to them.")))
def link(member: Annotated[str, MEMBER]) -> None:
    def way_in(work: Work) -> tuple[str, Text]:
        found = named(work, member)
        must_be_on_roster(found)
        path = "/desk" if rules.audience_of(work, found).sees_nothing else "/board"
        length = Minutes(personal_links.LASTS[PassKind.LINK])
        terms = _("It signs in as {name}, and works once, within {length}.", name=found.name, length=length)
        return personal_links.personal_link(work, found, path), terms

    address, terms = transact(way_in)
    print(address)
    typer.echo(words(terms), err=True)
