"""Finds a member's details in what people wrote, however they were typed."""

import json
import re
from collections.abc import Iterator
from dataclasses import dataclass

from sqlalchemy import JSON, Text, select

from bot.engine.work import Work
from bot.parsing.words import bare
from db.models import InboxRow, Member, Place, Row
from db.models.base import StoredPlace

NATIONAL_DIGITS = 10
APART = " ~ "


@dataclass(frozen=True)
class Details:
    pattern: re.Pattern[str]

    @classmethod
    def of(cls, member: Member) -> "Details":
        words = (member.name, member.email, member.address, member.next_of_kin)
        numbers = (re.sub(r"\D", "", one or "") for one in (member.phone, member.next_of_kin_phone))
        forms = [rf"\b{re.escape(bare(one))}\b" for one in words if one and bare(one)]
        forms += [" ?".join(digits[-NATIONAL_DIGITS:]) + r"\b" for digits in numbers if len(digits) >= 7]
        return cls(re.compile("|".join(forms) or r"(?!)"))

    def rows_in(self, work: Work, model: type[Row]) -> list[int]:
        worded = [one for one in model.__table__.columns if isinstance(one.type, JSON | StoredPlace | Text)]
        found = []
        for row in work.session.execute(select(model.id, *worded).execution_options(yield_per=1000)):
            values = json.loads(row.payload) if model is InboxRow else list(row[1:])
            if self.pattern.search(APART.join(map(bare, _words_in(values)))):
                found.append(row[0])
        return found


def _words_in(value: object) -> Iterator[str]:
    match value:
        case str():
            yield value
        case Place():
            yield value.words
        case dict():
            yield from _words_in([part for key, part in value.items() if key != "base64"])
        case list():
            for part in value:
                yield from _words_in(part)
