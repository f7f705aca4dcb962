"""Finds out who is asking. The cookie is looked up anew, in the transaction of each request."""

import hmac
from collections.abc import Callable
from dataclasses import dataclass
from typing import Annotated, TypeVar

from fastapi import Depends, Request

from bot.engine.engine import Engine
from bot.engine.work import Work
from bot.flows import personal_links
from bot.rules.people.links import digest_of
from bot.wording import Reader, Text, _
from db.models import PassKind

COOKIE = "rappel"
TOKEN_HEADER = "x-rappel-token"
OWNER_HEADER = "x-rappel-owner"
SOMEONE_ELSE = _("Someone else is now signed in in this browser. Ask Rappel for a new link.")
Result = TypeVar("Result")


class Problem(Exception):
    def __init__(self, status: int, why: Text) -> None:
        self.status = status
        self.why = why


@dataclass(frozen=True)
class Visit:
    """One request to the pages, through which a route reads or acts as its member."""

    request: Request

    @property
    def engine(self) -> Engine:
        engine: Engine = self.request.app.state.engine
        return engine

    @property
    def cookie(self) -> str:
        return self.request.cookies.get(COOKIE, "")

    @property
    def token(self) -> str:
        """Return the token that a page sends with each change. No other site can read it or work it out."""
        return digest_of(f"page:{self.cookie}")

    @property
    def reader(self) -> Reader:
        """Return the member's language and time zone, known once `look` or `act` has begun."""
        reader: Reader = self.request.state.reader
        return reader

    @property
    def owner(self) -> str:
        """Return whose page it is, across sign-ins. It is no secret, and is known after `look` or `act`."""
        owner: str = self.request.state.owner
        return owner

    async def look(self, action: Callable[[Work], Result]) -> Result:
        """Run a read-only action as the member, off the thread that a MAYDAY needs."""
        return await self.engine.store.read(lambda work: action(self._as_member(work)))

    async def act(self, action: Callable[[Work], Result]) -> Result:
        """Run an action as the member, in one transaction, which a Refusal undoes."""
        if not hmac.compare_digest(self.request.headers.get(TOKEN_HEADER, "").encode(), self.token.encode()):
            raise Problem(403, _("This page is out of date. Load it again."))
        return await self.act_unnamed(lambda work: action(self._as_member(work)))

    async def act_unnamed(self, action: Callable[[Work], Result]) -> Result:
        """Run an action with no member, for a route that has a secret of its own in place of the cookie."""
        result = await self.engine.store.run(action)
        self.engine.wake()
        return result

    def _as_member(self, work: Work) -> Work:
        found = personal_links.find(work, PassKind.COOKIE, self.cookie)
        if found is None:
            raise Problem(401, _("You are not signed in, or no longer. Ask Rappel for a new link."))
        owner = self.request.state.owner = digest_of(f"owner:{found.member_id}:{found.account_id}")[:16]
        if self.request.headers.get(OWNER_HEADER, owner) != owner:
            raise Problem(401, SOMEONE_ELSE)
        work.actor = found.member
        self.request.state.reader = work.reader_for(found.member)
        return work


async def _visit(request: Request) -> Visit:
    return Visit(request)


TheVisit = Annotated[Visit, Depends(_visit)]
