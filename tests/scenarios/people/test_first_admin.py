import logging
import re

import pytest

from bot.cli.run import _announce
from db.models import District, Invitation, Member


@pytest.fixture
def start(net, capsys):
    """Starts the bot as `rappel run` does, and gives what following its printed link sends."""

    def run():
        net.stop()
        net.start(_announce)
        link = re.search(r"https://t\.me/rappel_practice_bot\?start=(\w+)", capsys.readouterr().out)
        return link and f"/start {link[1]}"

    return run


def test_the_printed_link_makes_one_admin_and_is_neither_stored_nor_logged(net, start, caplog):
    caplog.set_level(logging.INFO)
    link, ada, late = start(), net.stranger("Ada Admin"), net.stranger("Late Comer")
    secret = link.split()[1]
    assert secret not in net.look(lambda work: work.all(Invitation)[0].secret_digest)
    ada.say(link)
    ada.expect("Welcome to Rappel, Ada Admin", "Roles: Admin", "[Invite people]")
    ada.expect("What is your phone number?")
    ada.press("Skip")
    ada.expect("You are all set")
    assert {"invite", "roster", "test", "me"} <= set(ada.menu)
    late.say(link)
    late.expect("This link does not work")
    assert secret not in caplog.text
    assert start() is None


def test_a_new_start_replaces_the_link(net, start):
    earlier, later, ada = start(), start(), net.stranger("Ada Admin")
    ada.say(earlier)
    ada.expect("This link does not work")
    ada.say(later)
    ada.expect("Roles: Admin")
    ada.expect("phone number")


def test_the_link_dies_once_an_admin_exists_by_other_means(net, start):
    link, visitor = start(), net.stranger("Vic Visitor")
    net.member("Ada Admin", "admin")
    visitor.say(link)
    visitor.expect("This link does not work")


@pytest.mark.parametrize("linked", [True, False])
def test_someone_already_on_the_roster_is_not_added_twice(net, start, linked):
    net.member("Off Line", "admin", linked=False)
    cora = net.member("Cora Côté", "coordinator", linked=linked)
    cora.say(start())
    cora.expect("Roles: Admin, Coordinator")
    cora.expect("phone number", cora.number)
    assert net.look(lambda work: len(work.all(Member))) == 2


def test_the_districts_of_the_settings_exist_once_started(net, start):
    net.configure(districts={"Estrie": {"neighbours": ["Montérégie"]}, "monteregie": {}, "Beauce": {}})
    start()
    start()
    assert net.look(lambda work: [one.key for one in work.all(District)]) == [
        "estrie",
        "monteregie",
        "beauce",
    ]
