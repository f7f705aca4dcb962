"""The machine's clock is set while Telegram's, and real time, go on as before."""

from datetime import timedelta

import pytest

from bot.cli.maintenance.checks import FAULT, check_deployment
from bot.flows.accountability import distress
from bot.wording import Reader, plain
from db.models import Mayday
from tests.harness.stories import on_scene, setting_off

HOUR = timedelta(hours=1)


@pytest.fixture(params=[-HOUR, HOUR, 30 * HOUR], ids=["back", "forward", "far forward"])
def step(request):
    return request.param


@pytest.fixture(params=["running", "stopped"])
def set_clock(request, net, step):
    def while_running():
        net.run(net.rig.set_machine_clock(step))

    def while_stopped():
        with net.bot_down():
            while_running()

    return while_running if request.param == "running" else while_stopped


def test_a_step_is_reported_and_delays_no_mayday(net, set_clock, step):
    team, admin = on_scene(net, 1), net.member("Ada Admin", "admin")
    set_clock()
    admin.expect("clock was set back by 1 h" if step < timedelta() else "clock was set forward by")
    for phone in net.phones:
        phone.expect_nothing()

    began_at = net.clock.now()
    team.members[0].say("MAYDAY")
    card = team.chief.expect("MAYDAY: Member 001")
    assert card.sent_at - began_at < timedelta(seconds=2) and " h " not in card.text.split("Sent")[1][:25]
    faults = [
        plain(text, Reader("en")) for sign, text in check_deployment(net.rig.bot.store) if sign == FAULT
    ]
    side = "behind" if step < timedelta() else "ahead of"
    assert faults == [f"The server's clock is {abs(step) // HOUR} h {side} Telegram's."]
    net.ignore(team.chief, *team.members)


def test_an_open_mayday_repeats_and_widens_on_time_and_its_air_does_not_run_out(net, set_clock):
    team = on_scene(net, 1)
    team.members[0].say("MAYDAY")
    net.look(lambda work: set_air(work, timedelta(minutes=10)))
    net.skip("5s")
    net.ignore(team.chief, *team.members)
    set_clock()
    net.skip("5s")
    team.chief.expect_nothing()
    net.skip("15s")
    assert len(team.chief.ignore("🆘 MAYDAY: Member 001\n")) == 1
    team.chief.press("Acknowledge")
    net.skip("9m")
    assert not team.chief.ignore("Air ran out")
    net.skip("1m")
    team.chief.expect("Air ran out")
    net.ignore(team.officer, team.chief, *team.members)


def set_air(work, length):
    mayday = work.first(Mayday)
    mayday.air_until = work.now + length
    distress.AIR.set(work, mayday, mayday.air_until)


def test_a_check_in_comes_after_a_real_hour_and_its_answer_buys_another(net, set_clock):
    team = setting_off(net)
    ana = team.members[0]
    net.skip("30m")
    set_clock()
    net.skip("28m")
    ana.expect_nothing()
    net.skip("3m")
    ana.expect("Check in now")
    ana.say("/ok")
    ana.expect("Checked in")
    net.skip("55m")
    ana.expect_nothing()
    assert not team.officer.ignore("Overdue")


def test_a_clock_that_is_put_right_again_leaves_no_trace_in_the_ages_of_messages(net, step):
    team = on_scene(net, 1)
    net.run(net.rig.set_machine_clock(step))
    team.members[0].say("/ok")
    net.run(net.rig.set_machine_clock(-step))
    with net.bot_down():
        team.members[0].say("MAYDAY")
        net.skip("8m")
    team.chief.expect("MAYDAY: Member 001", "8 min ago")
    net.ignore(team.chief, *team.members)


def test_a_clock_that_was_wrong_from_the_first_is_reported_once(net):
    admin = net.member("Ada Admin", "admin")
    net.rig.machine.step(HOUR)
    admin.say("/status")
    admin.expect("clock is 1 h ahead of Telegram's")
    net.restart()
    admin.say("/status")
    assert len(admin.ignore("Nothing waits")) == 2
