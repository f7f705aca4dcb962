"""Times, places, numbers and names, by each of the ways that they reach the bot."""

from datetime import datetime
from zoneinfo import ZoneInfo

from db.models import Member
from tests.harness.stories import REQUEST, ask_for, call_out, desks, small_team

LATE = datetime(2026, 12, 21, 23, 10, tzinfo=ZoneInfo("America/Toronto"))
ODD_NAME = 'Lac/Rivière <nord> & "est"'
FORM = "/request\nreason: relief\ntype: on foot\ncontact: Sgt Roy (418) 555-0142 poste 12\n"


def latest(phone, *fragments):
    """The newest message shows all of these."""
    assert phone.sees(*fragments) is phone.received[-1], phone.transcript()


def test_pasted_and_in_conversation_a_value_is_shown_back_asked_about_or_refused(net):
    net.clock.move_to(LATE)
    cso = net.member("Sam Police", "cso", language="en")
    cso.say(f"{FORM}nombre: douze\nquand: 11.45 PM\nlieu: 19T CM 31556 86850")
    latest(cso, "check and confirm", "Number: 12", "Dec 21, 23:45", "46.8139", "-71.20")
    cso.say("number: 10-12\nwhen: 06/01 8h\nplace: 46.8139, 71.2080")
    latest(cso, "“10-12”", "[10]", "[12]")
    cso.say("twelve")
    latest(cso, "[Jan 6, 08:00]", "[Jun 1, 08:00]")
    for text, shown in (("25h", "no such time"), ("31 février", "no such time"), ("2h", "[Dec 22, 01:10]")):
        cso.say(text)
        latest(cso, shown)
    cso.say("mardi 7 h 30")
    latest(cso, "km from Toronto", "[46.81390, -71.20800]", "[46.81390, 71.20800]")
    cso.say(venue={"title": "Aréna", "address": "x", "location": {"latitude": 46.8139, "longitude": -71.208}})
    latest(cso, "check and confirm", "Dec 22, 07:30", "Aréna (46.81390, -71.20800)", "poste 12")
    with net.bot_down():
        cso.say("when: dans 45 minutes")
        sent_at = net.clock.now().astimezone(LATE.tzinfo)
        net.skip("20m")
    latest(cso, f"Dec 21, 23:{sent_at.minute + 45}")
    cso.ignore()


def test_one_line_commands_ask_rather_than_guess(net):
    net.clock.move_to(LATE)
    team = small_team(net, 2)
    ana, ben = team.members
    call_out(team.officer, f"333 {ODD_NAME}")
    ana.sees(ODD_NAME)
    team.chief.press("Take command")
    ben.say("/later 1h30")
    latest(ben, "[Dec 22, 00:40]", "[Dec 22, 01:30]")
    ben.say("/later 18")
    latest(ben, "[Dec 21, 23:28]", "[Dec 22, 18:00]")
    ben.say("/cancel")
    ben.say("/yes 25h")
    ben.sees("no such time")
    ana.say("/oui 2h")
    ana.sees("[Dec 22, 01:10]", "[Dec 22, 02:00]")
    ana.say("/enroute 0030")
    team.chief.say("/board")
    team.chief.sees(ODD_NAME)
    ana.sees("Dec 22, 00:30")
    for phone in (team.chief, ana):
        phone.say("/arrived")
    team.chief.say("/team\nname: Équipe 1\nleader: member 001")
    team.chief.say("yes")
    team.chief.say("/extend  equipe 1  2h")
    latest(team.chief, "[Dec 22, 01:1", "[Dec 22, 02:00]")
    net.ignore(team.officer, team.chief, *team.members)


def test_a_count_and_an_hour_on_one_line_are_not_one_number(net):
    net.clock.move_to(LATE)
    desk = desks(net)
    ask_for(desk.cso, 12)
    desk.cog.press("Relay as")
    desk.coordinator.say("/respond 8 730")
    desk.coordinator.sees("8 on foot · probably Dec 22, 07:30")
    net.ignore(desk.cso, desk.cog, desk.aqbrs, desk.coordinator)


def test_a_far_position_is_queried_except_in_a_mayday_where_it_goes_with_the_doubt(net):
    team = small_team(net, 2)
    ana, ben = team.members
    call_out(team.officer)
    team.chief.press("Take command")
    team.officer.say("/bulletin base Chalet -71.2080, 46.8139")
    latest(team.officer, "km from Toronto", "[Chalet (46.81390, -71.20800)]")
    team.officer.say("Chalet N46°48.834' W071°12.480'")
    team.officer.say("yes")
    for phone in (team.chief, ana, ben):
        phone.say("/arrived")
    ana.say("46.8200 71.2100")
    latest(ana, "km from the operation's base", "may be 46.82000, -71.21000", "not noted")
    ana.say("19T 331556 5186851")
    latest(ana, "Your position is noted", "46.8139")
    net.ignore(team.officer, team.chief, *team.members)
    ana.say("MAYDAY broken leg 46.8200, 71.2100")
    team.chief.expect(
        "MAYDAY", "46.82000, 71.21000", "may be 46.82000, -71.21000", "Last known position: 46.81"
    )
    ben.say("MAYDAY")
    ben.say("-71.2100, 46.8300")
    team.chief.expect("-71.21000, 46.83000", "may be 46.83000, -71.21000")
    ben.press("Finish")
    ben.say("46,8300 -71,2100")
    assert "⚠️" not in team.chief.expect("Location: 46.83000, -71.21000").text
    net.ignore(team.chief, *team.members)


def test_an_hour_near_the_meeting_is_not_asked_about(net):
    desk = desks(net)
    volunteer = net.member("Ana", district="Estrie")
    desk.cso.say(REQUEST.format(number=6))
    desk.cso.press("Send the request")
    desk.cog.press("Relay as")
    desk.coordinator.press("Poll the district")
    volunteer.say("/later 7h30")
    volunteer.sees("Dec 22, 07:30")
    desk.coordinator.say("/respond 6 7h")
    desk.cog.sees("Estrie", "07:00")
    assert "21:" not in volunteer.transcript() + desk.coordinator.transcript()
    net.ignore(desk.cso, desk.cog, desk.coordinator, volunteer)


def test_a_yes_with_a_time_that_cannot_be_read_asks_for_the_time(net):
    team = small_team(net, 2)
    ana, ben = team.members
    call_out(team.officer, "333 Lost hiker")
    net.ignore(team.officer, team.chief, *team.members)
    ana.say("/yes 4h3o")
    latest(ana, "When would you arrive?")
    ben.say("/yes with 2 horses")
    assert "When would you arrive?" not in ben.transcript()
    net.ignore(*team.members)


def test_a_yes_that_is_put_off_does_not_count_until_it_has_an_hour(net):
    team = small_team(net, 1)
    (ana,) = team.members
    call_out(team.officer, "333 Lost hiker")
    ana.say("/yes after supper")
    ana.sees("You are not counted yet")
    latest(ana, "Available from when?")
    ana.say("ten to five")
    ana.sees("16:50")
    net.ignore(team.officer, team.chief, ana)


def test_an_absence_until_a_day_lasts_through_that_day(net):
    ana = net.member("Ana")
    ana.say("/away Jan 5")
    ana.expect("You will not be polled until Jan 5, 23:59")
    ana.say("/away Dec 19")
    ana.expect("has already passed")


def test_a_searcher_gives_a_short_position_and_is_told_why_another_is_not_used(net):
    team = small_team(net, 1)
    (ana,) = team.members
    call_out(team.officer, "333 Lost hiker")
    team.chief.press("Take command")
    team.chief.say("/bulletin base 46.75, -71.30")
    team.chief.press("Send the bulletin")
    ana.say("/arrived")
    for text in ("315 868", "331556 5186851"):
        ana.say(text)
        latest(ana, "Your position is noted", "46.81", "-71.20")
    ana.say("19T 331000 5186000 NAD27")
    latest(ana, "NAD27", "Set the GPS to WGS 84", "not noted")
    assert net.look(lambda work: round(work.first(Member, name=ana.name).position.latitude, 4)) == 46.8139
    net.ignore(team.officer, team.chief, ana)
