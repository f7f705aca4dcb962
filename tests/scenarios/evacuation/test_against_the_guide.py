"""The first group, the backup site's team, a crime outside, the booklets, and what makes a sound."""

import pytest

from tests.scenarios.evacuation.steps import acknowledge, forged_tick, last_pdf, order, tick


def sounds(phone):
    """For each new message, whether it made a sound."""
    return {not message.silent for message in phone.ignore()}


@pytest.mark.parametrize("scenario", ["A", "B"])
def test_the_first_groups_operators_are_released_before_the_rest(net, on_shift, scenario):
    order(on_shift.lead, "/evacuation planned 90 min", scenario)
    tick(on_shift.lead, 3, 5)
    on_shift.ana.ignore()
    tick(on_shift.relocation, 4)
    card = on_shift.ana.expect("First group may leave", "First group only", "The others keep taking calls")
    assert "Those who stayed" not in card.text
    net.ignore(*on_shift.everyone, on_shift.noa)


def test_those_who_open_the_backup_site_in_a_lockdown_get_its_checklist(net, on_shift):
    noa = on_shift.noa
    order(on_shift.lead, "/evacuation lockdown shooter")
    on_shift.lead.press("Progress")
    on_shift.lead.sees("Backup site team · 0 of 9 done · nobody has said that they are coming")
    noa.press("I will be there")
    card = noa.expect("open the backup site", "9-1-1 carrier", "landline", "cell phone", "fax")
    assert not card.silent and "Block the doors" not in card.text
    net.restart()
    tick(noa, 1, 3)
    on_shift.lead.sees("Backup site team · 2 of 9 done · Noa Next")
    assert "Who can" in on_shift.ben.forge(noa.button("☐ 2.")[1])
    noa.press("Comment…")
    noa.say("2")
    noa.say("One radio is dead")
    on_shift.lead.say("/evacuation report")
    assert "One radio is dead · Noa Next" in last_pdf(on_shift.lead)
    noa.press("Not my shift")
    assert "Who can" in noa.forge("e.sitetick:1:2:1")
    net.ignore(*on_shift.everyone, noa)


def test_a_crime_outside_starts_the_alerts_steps_that_can_be_done_from_shelter(net, on_shift):
    order(on_shift.lead, "/evacuation lockdown outside")
    card = on_shift.deputy.expect("Hide and keep quiet", "Warn the backup site of the alert")
    assert card.text.index("Block the doors") < card.text.index("Warn the backup site of the alert")
    assert "Send visitors" not in card.text
    assert "main entrance" not in on_shift.relocation.expect("Check that police").text
    assert "✅" in forged_tick(on_shift.deputy, "deputy", 2)
    net.ignore(on_shift.manager, on_shift.lead, on_shift.ana, on_shift.ben, on_shift.noa)


def test_a_booklet_opens_with_the_decision_sheet_and_sends_nobody_out_past_a_shooter(net, centre):
    centre.ana.say("/evacuation booklet")
    text = last_pdf(centre.ana)
    opening = text[: text.index("Places and numbers")]
    assert "In danger, leave without waiting" not in opening
    assert "An attacker is in the building Lockdown: active shooter inside" in opening
    assert "Check that the fax is forwarded" in text


def test_which_messages_make_a_sound(net, on_shift):
    lead, ana, ben, noa = on_shift.lead, on_shift.ana, on_shift.ben, on_shift.noa
    order(ana, "/evacuation alert Smoke")
    assert (sounds(ben), sounds(noa)) == ({True}, set())
    acknowledge(*on_shift.everyone)
    tick(ana, 1)
    assert sounds(ben) == set()  # a colleague's tick is an edit

    lead.say("/evacuation lockdown shooter")
    preview = lead.expect("cannot silence calls or other apps")
    assert preview.silent
    lead.say("yes")
    assert ben.expect("Mute it too").silent
    net.skip("8m")
    assert (sounds(ben), sounds(lead), sounds(noa)) == ({False}, {False}, {True})
    ana.ignore()
    ana.press("I am not in the building")
    assert sounds(ana) == {True}

    order(lead, "/evacuation immediate", "police")
    assert sounds(ben) == {False}  # the order to leave is no all-clear
    order(lead, "/evacuation cancel")
    assert sounds(ben) == {True}
    net.ignore(on_shift.manager, lead, on_shift.relocation, on_shift.deputy, ana, noa)
