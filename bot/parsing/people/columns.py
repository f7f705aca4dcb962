"""Defines a roster's columns, and the headers that people and other tools give them."""

import re
from collections.abc import Sequence
from dataclasses import dataclass, field
from enum import StrEnum

from bot.parsing.words import bare


class Column(StrEnum):
    ID = "id"
    NAME = "name"
    GROUP = "group"
    DISTRICT = "district"
    ROLES = "roles"
    QUALIFICATIONS = "qualifications"
    LANGUAGE = "language"
    PHONE = "phone"
    EMAIL = "email"
    TELEGRAM_ID = "telegram_id"
    ADDRESS = "address"
    NEXT_OF_KIN = "next_of_kin"
    NEXT_OF_KIN_PHONE = "next_of_kin_phone"


GIVEN = "given"
MIDDLE = "middle"
FAMILY = "family"
# Where a file has several headers for one column, the earlier spelling wins: a mobile before a land line.
SPELLINGS: dict[str, str] = {
    Column.ID: "id|member id|member number|member no|matricule|numero de membre|no de membre|no membre"
    "|n de membre|identifiant|identification number",
    Column.NAME: "full name|nom complet|prenom et nom|prenom nom|name|nom|display name|member|membre",
    GIVEN: "first name|given name|prenom",
    MIDDLE: "middle name|additional name|deuxieme prenom",
    FAMILY: "last name|family name|surname|nom de famille",
    Column.GROUP: "group|groupe|team|equipe|section|organization name|organization 1 name"
    "|organization|organisation",
    Column.DISTRICT: "district",
    Column.ROLES: "roles|role",
    Column.QUALIFICATIONS: "qualifications|qualification|competences|certifications",
    Column.LANGUAGE: "language|langue",
    Column.PHONE: "mobile|mobile number|mobile phone|cell|cell phone|telephone mobile|cellulaire"
    "|telephone cellulaire|portable|telephone portable|tel cellulaire|tel cell|tel mobile|tel portable"
    "|phone|phone number|telephone|tel|numero de telephone|primary phone"
    "|phone 1 value|phone 2 value|phone 3 value|phone 4 value|phone 5 value"
    "|home phone|telephone domicile|telephone residence|telephone maison|tel domicile|tel maison",
    Column.EMAIL: "email|email address|courriel|adresse courriel|adresse de messagerie|adresse email|mail"
    "|email 1 value",
    Column.TELEGRAM_ID: "telegram id|id telegram|identifiant telegram",
    Column.ADDRESS: "address|adresse|home address|address 1 formatted",
    Column.NEXT_OF_KIN: "next of kin|emergency contact|personne a prevenir|proche|contact d urgence",
    Column.NEXT_OF_KIN_PHONE: "next of kin phone|emergency contact phone|telephone du proche"
    "|telephone personne a prevenir|tel personne a prevenir|telephone de la personne a prevenir"
    "|telephone d urgence|next of kin s phone",
}
WITH_FALLBACKS = (Column.PHONE, Column.EMAIL)  # a later header serves where the first one's cell is empty


def header_key(header: str) -> str:
    return bare(header).replace(" ", "")


KNOWN = {
    header_key(spelling): (meaning, rank)
    for meaning, spellings in SPELLINGS.items()
    for rank, spelling in enumerate(spellings.split("|"))
}


@dataclass(frozen=True)
class Layout:
    """The position of each column in one file."""

    headers: Sequence[str]
    positions: dict[str, list[int]]
    repeated: list[str]  # headers that stand twice, so that either could be meant
    labels: dict[int, int] = field(
        default_factory=dict
    )  # for a phone, the column that says "Mobile" or "Home"

    @property
    def has_names(self) -> bool:
        return bool(self.positions.keys() & {Column.NAME, GIVEN, FAMILY})

    @property
    def unused(self) -> list[str]:
        used = {position for positions in self.positions.values() for position in positions}
        used |= set(self.labels.values())
        return [header for at, header in enumerate(self.headers) if header and at not in used]

    def header(self, column: Column) -> str:
        """Return the column's header as the file spells it."""
        meanings = (column, FAMILY, GIVEN) if column == Column.NAME else (column,)
        found = (self.headers[self.positions[one][0]] for one in meanings if one in self.positions)
        return next(found, column.value)


def layout_of(headers: Sequence[str]) -> Layout:
    """Work out which column each header stands for."""
    ranked: dict[str, dict[int, int]] = {}
    repeated = []
    keys = [header_key(header) for header in headers]
    meanings = {KNOWN[key][0] for key in keys if key in KNOWN}
    for position, key in enumerate(keys):
        if key not in KNOWN:
            continue
        meaning, rank = KNOWN[key]
        if key in ("nom", "name") and GIVEN in meanings and FAMILY not in meanings:
            meaning = FAMILY  # beside "Prénom", "Nom" is only the family name
        if ranked.setdefault(meaning, {}).setdefault(rank, position) != position:
            repeated.append(headers[position])
    positions = {
        meaning: [found[rank] for rank in sorted(found)][: None if meaning in WITH_FALLBACKS else 1]
        for meaning, found in ranked.items()
    }
    labels = {
        keys.index(value): position
        for position, key in enumerate(keys)
        if (found := re.fullmatch("(phone[1-5])(?:label|type)", key))
        and (value := f"{found[1]}value") in keys
    }
    return Layout(headers, positions, repeated, labels)
