"""People who belong to several groups, and roles held over a named group or district."""

from types import SimpleNamespace

import pytest
from sqlalchemy import event

from bot.flows.people import importing
from bot.flows.people.import_preparation import prepare, read_file
from bot.rules.desks import desk, members, units_of
from db.models import District, Group, Member, Membership, Role
from tests.harness.stories import ask_for, call_out, desks


@pytest.fixture
def world(net):
    return SimpleNamespace(
        officer=net.member("Alex Officer", "alert_officer"),
        ridge=net.member("Rita Ridge", "group_dispatcher", group="Ridge", district="Estrie"),
        dogs=net.member("Doug Dogs", "group_dispatcher", group="Dogs", district="Beauce"),
        coast=net.member("Cole Coast", "group_dispatcher", group="Coast", district="Gaspésie"),
        chief=net.member("Chris Chief", "commander", group="Ridge"),
        both=net.member("Bo Both", group=["Ridge", "Dogs"]),
    )


def on_desk(net, role, place):
    def look(work):
        kind = District if role == Role.COORDINATOR else Group
        found = desk(work, role, **{kind.__name__.lower(): work.first(kind, kind.name == place)})
        return [one.name for one in found.members] if found.role == role else []

    return net.look(look)


def test_someone_in_two_groups_is_paged_once_counted_once_and_followed_by_both_dispatchers(net, world):
    call_out(world.officer)
    world.chief.press("Take command")
    world.both.expect("Can you go?")
    world.both.expect_nothing()
    world.both.press("Yes")
    net.ignore(world.officer, world.ridge, world.dogs, world.coast, world.chief)
    world.both.say("/enroute")
    world.both.ignore()
    for told in (world.officer, world.ridge, world.dogs):
        told.expect("Bo Both: en route")
    board = world.officer.sees("Board:", "En route: 1 member").text
    assert board.count("En route:") == 1


def test_the_dispatcher_of_their_second_group_calls_them_out(net, world):
    call_out(world.dogs)
    world.both.expect("Can you go?")
    world.chief.expect("Take command")  # no commander is in the group
    world.dogs.ignore()
    world.officer.ignore()


def test_they_go_at_the_highest_level_of_their_groups(net, world):
    alone = net.member("Al Alone", group="Ridge")
    call_out(world.officer, "333 Lost hiker\ngroups: dogs")
    world.both.expect("333 Full callout")
    alone.expect("222 Alert")
    net.ignore(world.officer, world.ridge, world.dogs, world.coast, world.chief)


def test_two_districts_asked_for_one_request_poll_them_once(net):
    desk_of = desks(net)
    beauce = net.member("Bea Beauce", "coordinator", district="Beauce")
    net.member("Dee Dogs", group="Dogs", district="Beauce")
    both = net.member("Bo Both", group=["Ridge", "Dogs"], district="Estrie")
    ask_for(desk_of.cso, 3)
    desk_of.cog.press("Relay as")
    desk_of.coordinator.press("Poll the district")
    both.press("Yes")
    desk_of.coordinator.press("Answer 1")
    desk_of.coordinator.press("As asked")
    desk_of.coordinator.press("Send the answer")
    desk_of.aqbrs.press("Ask Beauce")
    net.ignore(desk_of.cso, desk_of.cog, desk_of.coordinator, beauce)
    assert beauce.press("Poll the district") == "1 person polled."
    both.expect_nothing()
    net.ignore("Dee Dogs")


@pytest.mark.parametrize(
    ("district", "has_authority"), [("Estrie", True), ("Beauce", True), ("Gaspésie", False)]
)
def test_the_coordinator_of_either_group_has_authority_over_them(net, world, district, has_authority):
    coordinator = net.member("Cora Ordinator", "coordinator", district=district)
    coordinator.say("/test")
    coordinator.press("Send")
    assert bool(world.both.unread) == has_authority
    net.ignore(world.ridge, world.dogs, world.coast, world.chief, world.both, coordinator)


def test_a_role_applies_where_its_grant_says_and_not_in_its_holders_other_groups(net, world):
    guest = net.member("Gus Guest", "group_dispatcher:Dogs", group=["Coast", "Dogs"])
    assert on_desk(net, Role.GROUP_DISPATCHER, "Dogs") == ["Doug Dogs", "Gus Guest"]
    assert on_desk(net, Role.GROUP_DISPATCHER, "Coast") == ["Cole Coast"]
    call_out(guest)
    world.both.expect("Can you go?")
    world.coast.expect_nothing()
    net.ignore(world.dogs, world.chief, guest)


def test_a_searcher_who_is_also_a_centres_operator_raises_that_centres_alert(net, world):
    lead = net.member("Lee Lead", "operations_lead", group="North")
    operator = net.member("Oli Operator", "operator:North", group=["Ridge", "North"])
    operator.say("/evacuation alert Smoke in the basement")
    operator.press("Raise the alert")
    lead.expect("Evacuation alert, North")
    operator.expect("Evacuation alert, North")
    operator.ignore()
    lead.ignore()


@pytest.mark.parametrize("how", ["profile", "roster"])
def test_a_move_takes_along_the_roles_held_at_home_and_leaves_the_others(net, world, admin, how):
    roles = "group_dispatcher coordinator coordinator:Beauce"
    net.member("Mia Mover", roles, group=["Ridge", "Dogs", "Coast"])
    if how == "profile":
        admin.say("/roster mia")
        admin.press("Group")
        admin.press("Coast")
        admin.press("Save")
    else:
        roster = "name,group,phone,roles\nMia Mover,Coast,{},group_dispatcher;coordinator;commander\n"
        import_roster(net, roster.format(net.phones[-1].number))
    assert on_desk(net, Role.GROUP_DISPATCHER, "Ridge") == ["Rita Ridge"]
    assert on_desk(net, Role.GROUP_DISPATCHER, "Coast") == ["Cole Coast", "Mia Mover"]
    coordinators = [on_desk(net, Role.COORDINATOR, one) for one in ("Estrie", "Beauce", "Gaspésie")]
    assert coordinators == [[], ["Mia Mover"], ["Mia Mover"]]
    admin.say("/roster mia")
    admin.sees("Group: Coast, Dogs\n")
    net.ignore(admin, "Mia Mover")


def import_roster(net, text):
    def load(work):
        importing.carry_out(work, prepare(work, read_file(text.encode(), work.settings, None)))

    net.look(load)


def test_a_coordinator_follows_their_group_to_another_district(net, world):
    net.member("Cora Ordinator", "coordinator", group="Ridge")

    def move(work):
        work.first(Group, Group.name == "Ridge").district = work.first(District, District.name == "Beauce")

    net.look(move)
    assert on_desk(net, Role.COORDINATOR, "Estrie") == []
    assert on_desk(net, Role.COORDINATOR, "Beauce") == ["Cora Ordinator"]


def test_removal_ends_every_membership(net, world, admin):
    admin.say("/roster bo both")
    admin.press("Remove from the roster")
    admin.press("Remove")
    admin.expect("no longer on the roster")
    world.both.ignore()
    assert net.look(lambda work: work.count(Membership)) == 0
    call_out(world.dogs)
    world.both.expect_nothing()
    net.ignore(world.dogs, world.chief)


def test_knowing_everyones_groups_costs_no_statement_for_each_member(net, world):
    def statements(work):
        run = []
        event.listen(work.session.connection(), "before_cursor_execute", lambda *call: run.append(call[2]))
        units = [units_of(member) for member in members(work, Member.name.startswith("Bo"))]
        assert {len(one) for one in units} == {2}
        return len(run)

    few = net.look(statements)
    net.members(10, "Bo", group=["Ridge", "Dogs"])
    assert net.look(statements) == few
