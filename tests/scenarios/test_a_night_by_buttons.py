"""Each seat plays its part in each language. Nobody types a command but /start, which is Telegram's own."""

import re

import pytest

from bot.cli.run import _announce
from bot.handlers.home import NEED_NO_BUTTON
from bot.handlers.registry import COMMANDS
from locales import translations
from tests.harness.phone import labels, words


@pytest.fixture(params=["fr", "en"])
def language(request):
    return request.param


@pytest.fixture
def said(language):
    """The start of an English label or sentence, as this night's people read it."""
    return lambda english: words(translations(language).gettext(english)).split("{")[0]


@pytest.fixture
def tap(said):
    return lambda phone, *buttons: [phone.press(said(label)) for label in buttons][-1]


def test_from_the_first_link_to_a_test_page(net, language, said, tap, capsys):
    net.start(_announce)
    ada, ben = net.stranger("Ada Admin", language), net.stranger("Ben Roy", language)
    ada.say("/start " + re.search(r"start=(\w+)", capsys.readouterr().out)[1])
    tap(ada, "Skip", "Invite people", "Make a group link", "Make the link")
    ben.say("/start " + re.search(r"start=(\w+)", ada.sees("?start=").text)[1])
    tap(ada, "Approve as a new member", "Test who can be reached", "Send the test")
    ben.press(labels(ben.received[-1])[0])
    ben.sees("✅")

    ada.say("/start")
    assert len(labels(ada.received[-1])) <= 8
    tap(ada, "Something else…")
    reachable = set()
    for topic in labels(topics := ada.received[-1]):
        ada.press(topic, topics)
        reachable |= {row[0]["callback_data"].removeprefix("do:") for row in ada.received[-1].buttons}
    assert reachable == {COMMANDS[name].english for name in ada.menu} - NEED_NO_BUTTON
    net.ignore(ada, ben)


def test_a_request_takes_the_cog_one_tap_each_way(net, language, said, tap):
    cso, cog = (net.member(role, role, language=language) for role in ("cso", "cog"))
    coordinator = net.member("Cora", "coordinator", language=language, district="Estrie")
    volunteers = net.members(4, language=language, group="Nord", district="Estrie")

    def ask():
        cso.say("/start")
        tap(cso, "Ask for volunteers", "relief")
        for position in (0, 0, 1):  # on foot, 4, in an hour
            cso.press(labels(cso.received[-1])[position])

    ask()
    cso.say("Sgt Roy 418 555-0142")
    cso.send_pin(45.3, -72.2)
    tap(cso, "Send the request")
    tap(cog, "Relay as {number}")
    tap(coordinator, "Poll the district")
    for volunteer in volunteers:
        tap(volunteer, "Yes")
    tap(coordinator, "Answer {count}")
    while said("Send the answer") not in labels(coordinator.received[-1]):
        coordinator.press(labels(coordinator.received[-1])[0])
    tap(coordinator, "Send the answer")
    tap(cog, "Confirm to {role}")
    tap(cso, "Acknowledge")
    for volunteer in volunteers:
        volunteer.sees(said("✅ You are confirmed: {what}, {time}"))

    ask()
    assert "Sgt Roy 418 555-0142" in labels(cso.received[-1])
    net.ignore(cso, coordinator, *volunteers)


def test_a_search_from_the_page_to_the_closing(net, language, said, tap):
    officer, dispatcher = (
        net.member(role, role, language=language) for role in ("alert_officer", "dispatcher")
    )
    chief = net.member("Chris", "commander", language=language, group="Nord")
    ana, ben = (net.member(name, language=language, group="Nord") for name in ("Ana", "Ben"))
    officer.say("/start")
    tap(officer, "Open a callout")
    officer.say("Mont Albert")
    officer.say("Sgt Roy 418 555-0142")
    tap(officer, "After the page", "333", "Skip", "Send the callout", "Finish")
    tap(dispatcher, "I take it")
    dispatcher.sees(said("✅ Your group has acknowledged."))
    tap(dispatcher, "No")
    tap(chief, "Take command")
    for member in (ana, ben):
        assert tap(member, "Yes") == said("✅ Go now: {what}") + "Mont Albert"

    net.ignore(officer, dispatcher, chief)
    for phone in (chief, ana, ben):
        tap(phone, "I am on my way")
    officer.sees({"fr": "voiture d’Ana", "en": "Ana's car"}[language])
    for phone in (chief, ana, ben):
        tap(phone, "I have arrived")
    net.skip("11m")
    assert dispatcher.unread and all(message.silent for message in dispatcher.unread)

    tap(chief, "More…", "Form a team", "Team {number}", "Ana")
    assert "Ana" not in labels(chief.received[-1])
    tap(chief, "Ben", "Done", "Skip", "No", "Form the team")
    tap(ana, "Report a clue")
    ana.expect(said("What did you find?"))
    ana.say("Gant rouge")
    tap(ana, "Skip")
    ana.send_pin(48.9, -66.1)
    chief.sees("C1", "Gant rouge", "48.90000")

    ben.say(ben.keys[-1])
    tap(chief, "Acknowledge", "I am OK")
    tap(ana, "I am OK")
    tap(chief, "Cancel the MAYDAY", "Seen out and safe", "I attest: end the MAYDAY")
    tap(chief, "Stand down", "Found", "Turn everyone around")
    for phone in (ana, ben, chief):
        tap(phone, "I am leaving", "I am home")
    tap(dispatcher, "Close the operation")
    tap(ana, "Note the distance I drove")
    ana.say("84")
    ana.sees("✅ 84 km")
    net.ignore(officer, dispatcher, chief, ana, ben)


def test_a_centre_from_the_alert_to_the_roll_call(net, language, said, tap):
    lead, operator = (
        net.member(role, role, language=language, group="Centre") for role in ("operations_lead", "operator")
    )
    operator.say("/start")
    tap(operator, "Evacuation or lockdown", "Raise an alert…", "Fire or smoke", "Raise the alert")
    lead.expect("🚨", said("Fire or smoke"))
    lead.say("/start")
    tap(lead, "Evacuation or lockdown", "Immediate evacuation…", "Order the evacuation")
    for phone in (operator, lead):
        tap(phone, "Leave now", "I am out and safe")
    lead.sees(said("✅ Roll call complete, {centre}: everyone is accounted for"))
    net.ignore(lead, operator)
