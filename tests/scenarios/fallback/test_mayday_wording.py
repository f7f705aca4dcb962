"""The caller's card says by what the MAYDAY left."""

from tests.harness.stories import small_team


def test_once_an_sms_has_left_it_no_longer_says_that_no_officer_was_reached(net, services):
    services.use(net, "sms")
    team = small_team(net, 1)
    (caller,) = team.members
    team.officer.block()
    team.chief.block()
    caller.say("MAYDAY")
    services.expect(team.chief, "sms", "MAYDAY")
    assert not caller.ignore("No officer could be reached")
    net.skip("10s")
    caller.sees("🆘 MAYDAY", "Sent by SMS, not yet acknowledged")
    services.unread.clear()
    caller.ignore()
