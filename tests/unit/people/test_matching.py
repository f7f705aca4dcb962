"""Everyone here is invented."""

from contextlib import suppress

import pytest
from hypothesis import given
from hypothesis import strategies as st

from bot.parsing.people.faults import BadRoster
from bot.parsing.people.roster import read_roster
from bot.parsing.words import fold
from bot.rules.people.matching import match_rows
from bot.wording import Reader, plain
from db.models import Group, Member

HEADER = "name,phone,group,id,telegram_id\n"
ONE, TWO = "+1 819-555-0111", "+1 819-555-0112"


def member(name, phone=None, group=None, number=None, telegram_id=None):
    team = Group(name=group, key=fold(group)) if group else None
    return Member(name=name, phone=phone or None, group=team, number=number or None, telegram_id=telegram_id)


def match(rows, *known):
    """For each row, the position of its member, or None for someone new."""
    roster = read_roster((HEADER + "\n".join(rows)).encode(), "CA")
    matched = match_rows(roster, list(known))
    return [known.index(matched[row.number]) if row.number in matched else None for row in roster.rows]


@pytest.mark.parametrize(
    "row", ["New Name,,,07", "New Name,,,,555", f"ZOE  roy,{ONE},Valley", f"Zoé Roy,{TWO},ridge", "Zoé Roy"]
)
def test_a_row_finds_its_member(row):
    assert match([row], member("Other"), member("Zoé Roy", ONE, "Ridge", "7", 555)) == [1]


def test_a_couple_who_share_a_phone_stay_two_people():
    assert match([f"Zoé Roy,{ONE}", f"Léo Roy,{ONE}"], member("Zoé Roy", ONE)) == [0, None]


def test_a_phone_outweighs_a_group_between_namesakes():
    assert match([f"Zoé Roy,{TWO},Ridge", f"Zoé Roy,{ONE},Ridge"], member("Zoé Roy", ONE, "Ridge")) == [
        None,
        0,
    ]


def test_an_id_of_its_own_makes_a_namesake_someone_new():
    assert match([f"Zoé Roy,{TWO},Valley,8"], member("Zoé Roy", ONE, "Ridge")) == [None]


@pytest.mark.parametrize(
    ("rows", "known", "expected"),
    [
        ([f"Zoé Roy,{TWO},Valley"], [("Zoé Roy", ONE, "Ridge")], "may or may not be"),
        (["Zoé Roy,,Ridge"], [("Zoé Roy", ONE, "Ridge"), ("Zoé Roy", TWO, "Ridge")], "may or may not be"),
        ([f"Zoé Roy,{ONE},,8"], [("Zoé Roy", ONE, None, "7")], "may or may not be"),
        ([f"Zoé Roy,{ONE}", "zoe roy"], [], "same person as row 2"),
        (["Zoé Roy,,,7", "Léo Roy,,,7"], [], "Row 3, column “id”: Row 2 has the same one"),
        (["Zoé Roy,,,7,555"], [("Zoé Roy", None, None, "7"), ("Léo", None, None, None, 555)], "member, Léo"),
    ],
)
def test_a_doubt_is_a_fault(rows, known, expected):
    with pytest.raises(BadRoster) as refusal:
        match(rows, *(member(*details) for details in known))
    assert expected in plain(refusal.value.faults[0].text, Reader("en"))


PEOPLE = st.lists(
    st.tuples(
        *map(st.sampled_from, (["Zoé", "Léo"], ["", ONE, TWO], ["", "Ridge", "Valley"], ["", "", "7", "8"]))
    ),
    max_size=5,
)


@given(PEOPLE, st.randoms(use_true_random=False))
def test_rows_that_imported_once_find_the_same_people_in_any_order(people, random):
    rows = [",".join(person) for person in people]
    try:
        match(rows)
    except BadRoster:
        return
    order = random.sample(range(len(rows)), len(rows))
    assert match([rows[at] for at in order], *(member(*person) for person in people)) == order


@given(PEOPLE, PEOPLE)
def test_no_member_is_matched_twice(people, known):
    with suppress(BadRoster):
        found = match([",".join(person) for person in people], *(member(*person) for person in known))
        positions = [position for position in found if position is not None]
        assert len(positions) == len(set(positions))
