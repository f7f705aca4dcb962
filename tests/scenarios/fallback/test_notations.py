"""Positions are shown as the network or the member chose, wherever they are read."""

from tests.harness.browsing import serve_pages
from tests.harness.papers import printed, text_of
from tests.harness.stories import call_out, small_team
from tests.scenarios.fallback.services import read
from tests.scenarios.live_board.test_access import signed_in

DEGREES = "46.81390, -71.20800"
UTM = "19T 331556 5186851"
MGRS = "19T CM 31556 86850"


def choose(phone, notation):
    phone.say("/me")
    phone.press("Position format")
    phone.press(notation)


def test_a_member_chooses_a_notation_and_others_keep_the_networks(net):
    team = small_team(net, 1)
    (ana,) = team.members
    choose(team.officer, "MGRS")
    team.officer.sees(f"✅ MGRS: {MGRS}", f"UTM: {UTM}")
    team.officer.sees("Positions shown as: MGRS")
    ana.say(UTM)
    ana.sees("Your position is noted", "46.8139")
    ana.say(f"MAYDAY broken leg {DEGREES}")
    team.officer.sees("MAYDAY", MGRS)
    assert MGRS not in ana.transcript()
    net.ignore(team.officer, team.chief, ana)


def test_a_choice_holds_in_an_sms_on_the_board_and_in_a_pdf(net, services):
    services.use(net, "sms")
    net.configure(positions="MGRS")
    serve_pages(net)
    team = small_team(net, 1)
    choose(team.officer, "UTM")
    call_out(team.officer, "333 Lost hiker")
    team.chief.press("Take command")
    team.officer.say(f"/bulletin base {DEGREES}")
    team.officer.press("Send the bulletin")
    board = signed_in(net, team.officer)
    team.officer.block()
    team.chief.block()
    team.members[0].say(f"MAYDAY broken leg {DEGREES}")
    services.expect(team.chief, "sms", "MAYDAY", MGRS)
    services.expect(team.officer, "sms", "MAYDAY", UTM)
    assert UTM in read(board.get("/board").text)
    assert MGRS in text_of(printed(net, "201"))
    assert UTM in text_of(printed(net, "201", member=team.officer.member_id))
    services.unread.clear()
    net.ignore(team.officer, team.chief, *team.members)
