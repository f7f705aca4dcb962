"""An evacuation's steps, signals and log, for staff whom only an SMS reaches."""

from tests.scenarios.evacuation.conftest import enrolled
from tests.scenarios.evacuation.steps import acknowledge, order
from tests.scenarios.evacuation.test_what_is_true import log


def on_shift(net, services):
    services.use(net, "sms")
    staff = enrolled(net)
    for phone in staff.everyone:
        phone.say("/shift on")
    net.ignore_all()
    return staff


def texted(services, phone):
    """Return, as one text, the messages that the phone got since this was last asked."""
    parts = services.of(phone)
    assert all(len(one.text) <= 320 for one in parts)
    services.unread = [one for one in services.unread if one not in parts]
    return " ".join(" ".join(one.text for one in parts).split())


def test_no_hazard_and_no_step_is_cut_from_an_sms(net, services):
    staff = on_shift(net, services)
    order(staff.ana, "/evacuation alert Smoke in the basement")
    order(staff.ana, "/evacuation alert Flames on the stairs")
    staff.deputy.say("/shift off")  # so that Ray's two lists run over a page of the chat
    net.skip("70s")
    got = texted(services, staff.relocation)
    assert "Flames on the stairs" in got and "Smoke in the basement" in got
    assert got.count("☐") == 11 + 7 and "Stay in touch with the relocation lead throughout." in got
    net.ignore_all()


def test_the_log_and_the_lists_say_what_each_sms_carried_and_whether_it_left(net, services):
    staff = on_shift(net, services)
    net.member("Zoe Operator", "operator", group="North", linked=False)
    order(staff.lead, "/evacuation immediate")
    acknowledge(*staff.everyone)
    services.broken.add("sms")
    staff.lead.say("/evacuation roll call")
    staff.lead.sees("not accounted for", "Zoe Operator", "not on Telegram yet · failed: SMS")
    rows = log(net)
    assert "Zoe Operator paged by SMS: Immediate evacuation" in rows
    assert "SMS failed for Zoe Operator: roll call" in rows
    net.ignore_all()
