"""Everyone in these files is invented."""

import csv
from contextlib import suppress
from datetime import date
from io import StringIO

import pytest
from hypothesis import given
from hypothesis import strategies as st

from bot.handlers.catalogue import load_handlers
from bot.parsing.people import values
from bot.parsing.people.columns import Column
from bot.parsing.people.faults import BadRoster
from bot.parsing.people.roster import read_roster
from bot.parsing.people.writing import as_csv, as_json, as_xlsx
from bot.parsing.words import Unreadable, bare
from bot.wording import Reader, plain
from db.models import Role

CLEAN = """name,group,roles,qualifications,language,phone
Maëlle Bérubé,Équipe Nord,dispatcher;commander,FTL:2028-06-01;CQ,fr,819 555-0111
Noël Sansœur,Vallée,,,en,450 555-0112
"""
FRENCH = """Membres de l'hiver;;;;;;

NOM;Prénom;Section;RÔLES;Qualifications;Langue;Téléphone mobile
Bérubé;Maëlle;Équipe Nord ;Répartitrice, commandante;FTL:1er juin 2028, CQ;Français;'8195550111
;;;;;;
Sansœur;Noël;Vallée;Bénévole;;Anglais;14505550112.0
"""


def read(text, encoding="utf-8"):
    raw = text.encode(encoding) if isinstance(text, str) else text
    return [row.details for row in read_roster(raw, "CA").rows]


def faults(text):
    with pytest.raises(BadRoster) as refusal:
        read(text)
    return "\n".join(plain(fault.text, Reader("en")) for fault in refusal.value.faults)


def test_a_clean_row_gives_checked_values():
    assert read(CLEAN)[0] == {
        "name": "Maëlle Bérubé",
        "group": "Équipe Nord",
        "roles": {Role.DISPATCHER, Role.COMMANDER},
        "qualifications": {"FTL": date(2028, 6, 1), "CQ": None},
        "language": "fr",
        "phone": "+1 819-555-0111",
    }


@pytest.mark.parametrize(
    "encoding", ["utf-8", "utf-8-sig", "utf-16", "utf-16-be", "utf-32", "cp1252", "mac_roman", "iso8859_15"]
)
@pytest.mark.parametrize(("separator", "line_end"), [(";", "\r\n"), ("\t", "\n"), ("|", "\r")])
def test_a_french_spreadsheet_reads_as_the_clean_file(encoding, separator, line_end):
    assert read(FRENCH.replace(";", separator).replace("\n", line_end), encoding) == read(CLEAN)


def test_a_contacts_export_gives_its_first_phone_and_names_what_it_left():
    text = (
        "Given Name,Family Name,Notes,Organization Name,E-mail 1 - Value,Phone 1 - Label,Phone 1 - Value\n"
        "Dara,O'Hara,tall,Ridge,Dara@Example.org,Mobile,+1 819-555-0113 ::: +1 819-555-0114\n"
    )
    roster = read_roster(text.encode(), "CA")
    assert list(roster.rows[0].details.values()) == [
        "Dara O'Hara",
        "Ridge",
        "+1 819-555-0113",
        "dara@example.org",
    ]
    assert roster.layout.unused == ["Notes"]


def test_a_word_pasted_in_another_encoding_spoils_no_other():
    assert read(CLEAN.encode().replace("Maëlle".encode(), "Maëlle".encode("cp1252"))) == read(CLEAN)


def test_a_land_line_serves_where_there_is_no_mobile():
    rows = read("Name,Phone,Mobile Number\nAna,819 555-0111,819 555-0112\nBen,819 555-0113,\n")
    assert [row["phone"][-4:] for row in rows] == ["0112", "0113"]


def test_a_numbered_row_with_nobody_in_it_is_empty():
    assert read("line,name\n1,Ana\n2,\n") == [{"name": "Ana"}]


def test_a_repeated_header_and_a_total_are_not_people():
    assert read(f"{CLEAN}{CLEAN.splitlines()[0]}\nTotal,2\n") == read(CLEAN)


@pytest.mark.parametrize("language", ["fr", "en"])
def test_the_words_shown_for_roles_and_columns_are_read_back(language):
    load_handlers()  # which declares the labels
    for role in Role:
        assert values.read_roles(plain(role, Reader(language)), {}) == {role}
    header = ",".join(plain(column, Reader(language)) for column in Column if column != Column.TELEGRAM_ID)
    assert read_roster(header.encode(), "CA").layout.unused == []


@pytest.mark.parametrize(
    "written",
    ["2028-05-13", "2028/5/13", "13/05/2028", "5/13/2028", "13 mai 2028", "May 13, 2028", "13-May-2028"],
)
def test_an_expiry_with_one_reading_is_taken(written):
    assert values.read_qualifications(f"FTL:{written}, CQ") == {"FTL": date(2028, 5, 13), "CQ": None}


@pytest.mark.parametrize(
    "written", ["FTL:01/05/2028", "FTL:13/05/28", "FTL:2028-02-30", "FTL 2028-05-01", ":2028"]
)
def test_an_expiry_is_never_guessed(written):
    with pytest.raises(Unreadable):
        values.read_qualifications(written)


@pytest.mark.parametrize(
    ("text", "expected"),
    [
        ("Title\n\nNom;Rôles\nAna;sorcière\n", "Row 4, column “Rôles”: “sorcière” is not a role"),
        ("name,phone\n,819 555-0111\n", "Row 2, column “name”: A name is needed"),
        ("name,phone\nAna,8.19555E+09\n", "rounded"),
        ("name,phone\nAna,555-0111\n", "area code"),
        ("name,email\nAna,ana at home\n", "e-mail address"),
        ("name,language\nAna,es\n", "fr or en"),
        ("name,telegram_id\nAna,@ana\n", "not a @username"),
        ("name\nRoy, Ana\nRoy; Ben\tB|C\n", "Row 2: There are more cells than headers"),
        ('name,group\n"Ana,Ridge\nBen,Ridge\n', "Row 2: A quotation mark"),
        ("name,group,Group\nAna,A,B\n", "Two columns"),
        ("name\nMaÃ«lle\n", "accents are damaged"),
        ("Ana,Ridge\n", "No header row"),
        (" \n", "empty"),
        (b"PK\x03\x04invented", "XLSX"),
        ("BEGIN:VCARD\nFN:Ana\nEND:VCARD\nBEGIN:VCARD\nFN:Be", "Row 2: This vCard is damaged"),
        (b"\xd0\xcf\x11\xe0invented", "no password"),
        ("name,group\nAna,#REF!\n", "the error #REF!"),
        (b"\x89PNG\r\n\x1a\n\x00\x00\x00\rIHDR", "not a text file"),
        ("name\nОльга\n".encode("cp1251"), "--encoding"),
    ],
)
def test_a_fault_says_where_and_why(text, expected):
    assert expected in faults(text)


def test_the_limits_are_stated():
    assert "10 MB" in faults(b"a" * (10 * 1024 * 1024 + 1))
    assert "100,000 rows" in faults("name\n" + "Ana\n" * 100_001)


TEXT = st.text("=+-@'\",; \t\nAéœ1", min_size=1, max_size=12).map(values.tidy).filter(bare)
PEOPLE = st.fixed_dictionaries(
    {
        **dict.fromkeys(Column, st.none()),
        Column.NAME: TEXT,
        Column.GROUP: st.none() | TEXT.map(values.read_groups),
        Column.ADDRESS: st.none() | TEXT,
        Column.ROLES: st.frozensets(st.sampled_from(Role)),
        Column.QUALIFICATIONS: st.dictionaries(st.sampled_from(["FTL", "=CQ"]), st.none() | st.dates()),
        Column.PHONE: st.sampled_from([None, "+1 819-555-0111 ext. 2", "+33 6 39 98 12 34"]),
        Column.TELEGRAM_ID: st.none() | st.integers(1, 2**51),
    }
)


@given(st.lists(PEOPLE, max_size=4), st.sampled_from([as_csv, as_json, as_xlsx]))
def test_what_is_written_is_read_back(people, write):
    expected = [{column: value for column, value in one.items() if value is not None} for one in people]
    assert read(write(people)) == expected


@given(st.lists(PEOPLE, max_size=4))
def test_no_exported_cell_starts_a_formula(people):
    cells = [cell for row in csv.reader(StringIO(as_csv(people))) for cell in row]
    assert not [cell for cell in cells if cell.lstrip().startswith(tuple("=+-@"))]


@given(st.integers(0, len(CLEAN)), st.binary(max_size=20))
def test_a_damaged_file_is_refused_or_read_with_every_name(position, junk):
    raw = CLEAN.encode()
    with suppress(BadRoster):
        assert all(row[Column.NAME] for row in read(raw[:position] + junk + raw[position:]))


@pytest.mark.parametrize("code", ["\x1b[32m", "\x1b[1;38;5;208m", "\x1b[K", "\x1b(B", "\x1b]0;a title\x07"])
@pytest.mark.parametrize("roster", [CLEAN, FRENCH])
def test_a_terminals_codes_are_dropped_whole(roster, code):
    coloured = roster.replace("Bérubé", f"{code}Bérubé\x1b[0m").replace("Vallée", f"Val{code}lée")
    assert read(code + coloured) == read(roster)
    assert values.read_name(f"{code}Ana [32m] Roy") == "Ana [32m] Roy"


def phones(text):
    return [row.details.get(Column.PHONE) for row in read_roster(text.encode(), "CA").rows]


@pytest.mark.parametrize(
    "text",
    [
        "Name,Phone 1 - Label,Phone 1 - Value,Phone 2 - Label,Phone 2 - Value\nAna,Home,{home},Mobile,{cell}",
        "Name,Phone 1 - Type,Phone 1 - Value,Phone 2 - Type,Phone 2 - Value\n"
        "Ana,* Cellulaire,{cell},Work,{home}",
        "Name,Phone 1 - Label,Phone 1 - Value\nAna,Home ::: Mobile,{home} ::: {cell}",
        "Name,Phone 1 - Label,Phone 1 - Value,Phone 2 - Label,Phone 2 - Value\n"
        "Ana,Work Fax,{home},Other,{cell}",
        "Name,Home Phone,Mobile Phone\nAna,{home},{cell}",
        "Name,Home Phone,Mobile Phone\nAna,{cell},",
        "Nom,Téléphone\nAna,{home} (maison) / {cell} (cell)",
    ],
)
def test_a_mobile_comes_before_a_land_line_and_a_fax_is_never_taken(text):
    assert phones(text.format(home="819 555-0100", cell="819 555-0199")) == ["+1 819-555-0199"]


def test_a_row_with_a_bad_phone_or_email_is_left_out_unless_more_is_wrong():
    text = "name,mobile,home phone,email,roles\nAna,,555-0100,,\nBen,819 555-0101,,,\nCleo,,,cleo@,\n"
    roster = read_roster(text.encode(), "CA")
    assert [row.details[Column.NAME] for row in roster.rows] == ["Ben"]
    assert [(one.row, one.column) for one in roster.left_out] == [(2, "home phone"), (4, "email")]
    for worse, rows in ((text + "Dan,,,,wizard\n", [2, 4, 5]), (text.replace("819 ", ""), [2, 3, 4])):
        with pytest.raises(BadRoster) as refused:
            read_roster(worse.encode(), "CA")
        assert [one.row for one in refused.value.faults] == rows


def test_a_group_cell_may_name_several():
    for cell in ("Ridge;Valley", " Ridge ; Valley;", "Ridge ::: Valley ::: ridge"):
        assert values.groups_in(values.read_groups(cell)) == ["Ridge", "Valley"]
    assert values.groups_in(values.read_groups("Search, North")) == ["Search, North"]


def test_a_file_copied_with_its_code_fence_is_read():
    assert read(f"```csv\n{CLEAN}```\n") == read(CLEAN)
    assert read('```json\n[{"name": "Ana"}]\n```') == read("name\nAna\n")


def test_json_may_have_a_stray_key_and_its_faults_name_their_line():
    roster = read_roster(b'[{"name": "Ana"}, {"name": "Ben", "note": "tall"}]', "CA")
    assert (len(roster.rows), roster.layout.unused) == (2, ["note"])
    assert "same keys" in faults('[{"name": "Ana"}, {"name": "Ben", "roles": []}]')
    assert "not valid at line 2" in faults('[\n{"name": "Ana"},]')
    assert "not valid at line 1" in faults('// members\n[{"name": "Ana"}]')
