"""Everyone in these files is invented."""

import random
import re
from contextlib import suppress
from io import BytesIO
from zipfile import ZIP_DEFLATED, ZipFile

import pytest
from hypothesis import given, settings
from hypothesis import strategies as st
from openpyxl import load_workbook

from bot.parsing.people.columns import Column
from bot.parsing.people.faults import BadRoster
from bot.parsing.people.roster import read_roster
from bot.parsing.people.writing import as_xlsx
from bot.wording import Reader, plain
from tests.harness.rosters import ROWS, VCARDS, in_every_form, workbook

PEOPLE = [
    ["Maëlle Bérubé", "Équipe Nord", "+1 819-555-0111", "maelle@example.org"],
    ["Noël Sansœur", "Vallée", "+1 450-555-0112", "noel@example.org"],
]


def read(raw):
    return [list(row.details.values()) for row in read_roster(raw, "CA").rows]


def fault(raw):
    with pytest.raises(BadRoster) as refusal:
        read(raw)
    return plain(refusal.value.faults[0].text, Reader("en"))


def repacked(raw, change):
    out = BytesIO()
    with ZipFile(BytesIO(raw)) as source, ZipFile(out, "w", ZIP_DEFLATED) as target:
        for name in source.namelist():
            target.writestr(name, change(source.read(name)) if "worksheets/" in name else source.read(name))
    return out.getvalue()


def test_every_form_gives_the_same_people_and_names_what_it_left():
    files = in_every_form() | {"outlook.vcf": VCARDS.encode("cp1252"), "wide.vcf": VCARDS.encode("utf-16")}
    assert {name: read(raw) for name, raw in files.items()} == dict.fromkeys(files, PEOPLE)
    book = read_roster(files["book.xlsx"], "CA")
    assert (book.layout.unused, book.unused_sheets) == (["Pointure"], ["Notes"])
    assert read_roster(files["contacts.vcf"], "CA").layout.unused == ["BDAY"]


def test_spaces_at_the_end_of_a_vcards_lines_are_dropped_except_before_a_fold():
    padded = re.sub(r"\r\n(?! )", "  \r\n", VCARDS).replace("ORG:Vallée", "ORG:Vallée \r\n Sud")
    assert read(padded.encode()) == [PEOPLE[0], [PEOPLE[1][0], "Vallée Sud", *PEOPLE[1][2:]]]


def test_a_vcard_4_gives_its_extension_and_address():
    card = (
        "BEGIN:VCARD\nVERSION:4.0\nFN:Dara O'Hara\n"
        'TEL;VALUE=uri;TYPE="voice,work":tel:+1-819-555-0113;ext=12\n'
        "ADR;TYPE=home:;;12\\, rue Haute;Magog;QC;;\nEND:VCARD"
    )
    assert read(card.encode()) == [["Dara O'Hara", "+1 819-555-0113 ext. 12", "12, rue Haute, Magog, QC"]]


def test_a_workbooks_fault_names_the_row_that_the_spreadsheet_shows():
    faulty = workbook(Membres=[*ROWS, ["Roy", "Ana", None, 5550113]])
    (left_out,) = read_roster(faulty, "CA").left_out
    assert (left_out.row, left_out.column) == (7, "Téléphone mobile")


def test_a_formula_that_was_never_computed_does_not_pass_for_an_empty_cell():
    assert "Row 2, column “roles”: This formula" in fault(workbook(A=[["name", "roles"], ["Ana", "=C9"]]))


def test_a_sheet_that_misstates_its_size_is_read_whole():
    understated = repacked(workbook(A=ROWS), lambda xml: xml.replace(b'ref="A1:F6"', b'ref="A1:A1"'))
    assert read(understated) == PEOPLE


def test_a_small_workbook_that_unpacks_past_the_limit_is_refused():
    swollen = repacked(workbook(A=ROWS), lambda xml: xml + b" " * 11_000_000)
    assert len(swollen) < 50_000
    assert "over the limit of 10 MB" in fault(swollen)


def test_no_cell_of_an_exported_workbook_is_a_formula():
    person = dict.fromkeys(Column) | {Column.NAME: "=1+1 Roy", Column.PHONE: "+1 819-555-0111"}
    sheet = load_workbook(BytesIO(as_xlsx([person]))).active
    assert [(one.value, one.data_type) for one in sheet[2] if one.value] == [
        ("=1+1 Roy", "s"),
        ("+1 819-555-0111", "s"),
    ]


def test_a_damaged_file_is_refused_or_read_and_never_crashes():
    dice, book = random.Random(7), workbook(A=ROWS)

    def damaged(raw):
        at = dice.randrange(len(raw))
        return (
            raw[:at]
            + dice.choice([b"", b"<", b":", b"\n", b"=", b"9999", b"\xff"])
            + raw[at + dice.randrange(9) :]
        )

    cards = [damaged(VCARDS.encode()) for _ in range(150)]
    for raw in [*cards, *(damaged(book) for _ in range(20)), *(repacked(book, damaged) for _ in range(30))]:
        with suppress(BadRoster):
            assert all(person[0] for person in read(raw))


def vcard(lines):
    return f"BEGIN:VCARD\nVERSION:2.1\n{lines}\nEND:VCARD\n".replace("\n", "\r\n").encode()


@pytest.mark.parametrize(
    "lines",
    [
        "PROFILE:VCARD\nFN:Zoé Côté",
        "FN;CHARSET=UTF-8;ENCODING=QUOTED-PRINTABLE:=5A=6F=C3=\n=A9=20=43=C3=B4=74=C3=A9",
        "FN;CHARSET=UTF-8;ENCODING=QUOTED-PRINTABLE:=5A=6F=C3=\n =A9=20=43=C3=B4=74=C3=A9",
        "FN;ENCODING=QUOTED-PRINTABLE;CHARSET=UTF-8:Zo=C3=A9=\n C=C3=B4t=C3=A9=\n",
        "FN;QUOTED-PRINTABLE:Zo=E9 C=F4t=E9=",
        "N;CHARSET=ISO-8859-1;ENCODING=QUOTED-PRINTABLE:C=F4t=E9;Z\n o=E9;;;",
        "NOTE;ENCODING=QUOTED-PRINTABLE:one=0D=0A=\ntwo: three\nNOTE:a long\n  note\nFN:Zoé Côté",
    ],
)
def test_a_vcard_is_read_however_its_lines_are_coded_and_folded(lines):
    assert read(vcard(f"TEL;HOME:819 555-0100\nTEL;CELL:819 555-0199\n{lines}")) == [
        ["Zoé Côté", "+1 819-555-0199"]
    ]


@settings(derandomize=True)
@given(st.from_regex(r"[A-Zéœ][a-zéôœ']{0,30} [A-Zé][a-zéô;-]{1,30}", fullmatch=True), st.integers(1, 25))
def test_a_quoted_printable_name_reads_back_wherever_it_is_broken(name, width):
    codes = [f"={byte:02X}" for byte in name.encode()]
    broken = "=\n".join("".join(codes[at : at + width]) for at in range(0, len(codes), width))
    assert read(vcard(f"FN;CHARSET=UTF-8;ENCODING=QUOTED-PRINTABLE:{broken}")) == [[name]]
