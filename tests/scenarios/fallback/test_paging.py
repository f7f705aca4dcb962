"""Pages that leave Telegram, against a real mail server and a real HTTP endpoint."""

import time

from bot.cli.fallback import check_channels
from bot.wording import plain
from db.models import ChannelList, Delivery, JournalEntry, OutboxRow, OutboxState
from tests.harness.stories import call_out, on_scene, small_team
from tests.scenarios.evacuation.steps import order
from tests.scenarios.fallback.services import LinkPage, forget, give_email


def test_the_blocked_the_unlinked_and_the_silent_are_paged_answer_and_are_counted(net, services):
    services.use(net, "sms", "email")
    team = small_team(net, 3)
    blocker, silent, prompt = team.members
    absent = net.member("Léa <b>Roy</b>", language="fr", group="Ridge", linked=False)
    give_email(net, blocker, silent, prompt, absent)
    blocker.say("/channels")
    blocker.press("E-mail first")
    blocker.sees("1. E-mail · a.member+", "2. SMS · +1418555")
    blocker.block()
    call_out(team.officer, "333 Lost <i>hiker</i> & dog")
    team.chief.press("Take command")
    team.chief.press("I am on my way")
    prompt.press("No")
    board = team.officer.sees("Board:")

    mail = services.expect(blocker, "email", "Lost <i>hiker</i> & dog. Can you go?", "Do not leave until")
    text = services.expect(absent, "sms", "Répondre : http")
    assert "Can you go?" in mail.title and not services.unread

    page, scanner = LinkPage(net), LinkPage(net)
    entries = net.look(lambda work: len(work.all(JournalEntry)))
    assert "Lost <i>hiker</i> & dog" in scanner.visit(mail.link) and "<i>" not in scanner.html
    assert "Yes Later No" in page.visit(mail.link)
    assert net.look(lambda work: len(work.all(JournalEntry))) == entries
    assert "Go now" in page.press("Yes")
    assert "Told to go 1" in board.text
    assert "You are en route" in page.press("I am on my way")
    assert "You are en route" in scanner.visit(mail.link) and "418-555" not in scanner.html
    assert "out of date" in page.submit(press="do:status")  # only what the card offers

    theirs = LinkPage(net)
    assert "Léa <b>Roy</b>" in theirs.visit(text.link)
    theirs.press("Plus tard")
    assert "n’importe quoi" in theirs.type("n’importe quoi")
    assert "Disponible à partir de 18 h 00" in theirs.type("18h")
    assert "En route 2" in board.text and "Later 1" in board.text

    net.skip("2m")
    assert not services.unread
    net.restart()
    net.skip("40s")
    first = services.expect(silent, "sms", "Can you go?")
    net.skip("3m")
    services.expect(silent, "email", "Can you go?")
    silent.press("No")
    assert "no longer waits" in LinkPage(net).visit(first.link)
    net.skip("20m")
    assert not services.unread

    # Each is paged next by the channel that they answered on.
    team.officer.say("/standdown found")
    team.officer.say("yes")
    page.visit(services.expect(blocker, "email", "Turn around").link)
    assert "You are homeward" in page.press("Turning around")
    assert "http" not in services.expect(absent, "sms", "Démobilisation").text
    events = net.look(
        lambda work: [one.event for one in work.all(JournalEntry, JournalEntry.operation_id == 1)]
    )
    assert events.count("fallback.sent") == 5 and events.count("fallback.answered") == 3
    net.ignore(team.officer, team.chief, silent, prompt)


def test_a_mayday_moves_on_when_it_widens_and_stops_on_an_acknowledgement(net, services):
    services.use(net, "push", "voice", "sms")
    team = on_scene(net, 1)
    chief, (ana,) = team.chief, team.members
    chief.say("/channels")
    chief.press("Set push")
    chief.say("elsewhere.example/topic")
    chief.expect("Send only the topic")
    chief.say(f"topic-{chief.chat.id}")
    ana.say("/channels")
    ana.press("Set push")
    ana.say("MAYDAY under a tree")  # which is no topic
    chief.press("I am OK")
    net.skip("45s")
    assert not services.unread
    net.skip("16s")
    siren = services.expect(chief, "siren", "MAYDAY: Member 001", "under a tree")
    call = services.expect(team.officer, "voice", "MAYDAY: Member 001")  # she has no topic
    assert call.text.startswith("MAYDAY") and "http" not in call.text and not services.unread
    net.skip("65s")
    services.expect(chief, "voice", "MAYDAY")
    services.expect(team.officer, "sms", "MAYDAY")

    chief.block()
    page = LinkPage(net)
    page.visit(siren.link)
    assert "Acknowledged by Chris Chief" in page.press("Acknowledge")
    ana.expect("Acknowledged by Chris Chief")
    services.unread.clear()
    net.skip("4m")
    assert not [one for one in services.unread if one.text.lstrip("🆘 ").startswith("MAYDAY")]
    net.ignore(team.officer, chief, ana)


def test_a_failing_channel_gives_way_is_tried_again_and_shows_in_the_test_results(net, services):
    services.use(net, "sms", "email")
    services.broken.add("sms")
    admin = net.member("Ada Admin", "admin")
    quick, mailed, stranded = net.member("Quick"), *net.members(2, linked=False)
    give_email(net, mailed)
    admin.say("/test")
    admin.expect("This pages 3 people")
    admin.say("yes")
    quick.press("Acknowledge")
    link = services.expect(mailed, "email", "Test, not an emergency").link
    assert len(services.refused) == 2
    admin.sees("Test: 1 of 3", f"{stranded.number} · not on Telegram yet · failed: SMS")
    net.skip("25s")
    assert len(services.refused) == 3
    services.broken.clear()
    net.restart()
    net.skip("45s")
    services.expect(stranded, "sms", "Test, not an emergency")
    page = LinkPage(net)
    page.visit(link)
    assert "Test acknowledged" in page.press("Acknowledge")
    admin.sees("No answer: 1", "sent by SMS", "Member 001 · E-mail · 0:01:1", "Quick · Telegram · 0:00:0")

    # An admin manages anyone's list; a member only their own.
    assert "You cannot do this" in quick.forge(f"ch.switch:{mailed.member_id}:sms:0")
    admin.forge(f"p.open:{mailed.member_id}")
    admin.press("Other channels")
    admin.press("Switch off SMS")
    admin.sees("Other channels: Member 001", "1. SMS · switched off")
    assert "no longer has that channel" in admin.forge(f"ch.first:{mailed.member_id}:fax")
    assert net.look(lambda work: [plain(one, work.reader("en")) for one in check_channels(work)]) == [
        "✓ Channel sms has an address for 3 of 4 members.",
        "✓ Channel email has an address for 1 of 4 members.",
        "✗ Without public_url, the links sent by other channels open on no phone.",
    ]
    forget(net, mailed)
    assert not net.look(lambda work: work.all(ChannelList))
    admin.ignore()


def test_an_emergency_overtakes_pages_that_wait_on_a_slow_service_and_a_crash_loses_none(net, services):
    services.use(net, "sms", at_once=1)
    officer, ana = net.member("Alex Officer", "alert_officer"), net.member("Ana")
    waiting = net.members(4, linked=False)
    officer.say("/callout 333 Lost hiker")
    services.open.clear()
    message, data = officer.button("Send the callout")

    async def act(action):
        action()

    def until(count):
        deadline = time.monotonic() + 120  # against a hang
        while len(services.unread) < count and time.monotonic() < deadline:
            time.sleep(0.01)

    net.run(act(lambda: net.world.tap(officer.chat, message, data)))
    until(1)
    net.run(act(lambda: net.world.set_bot_status(officer.chat, "kicked", officer.chat)))
    net.run(act(lambda: net.world.say(ana.chat, "MAYDAY")))
    until(2)
    assert ["MAYDAY" in one.text for one in services.unread] == [False, True]
    net.stop()
    forget(net, waiting[3])
    services.open.set()
    net.start()
    assert [len(services.of(one)) for one in waiting] == [2, 1, 1, 0]  # the first was in flight
    unsent = (OutboxRow.delivery == Delivery.FALLBACK, OutboxRow.state == OutboxState.WAITING)
    assert not net.look(lambda work: work.all(OutboxRow, *unsent))
    net.ignore(officer, ana)


def test_nothing_that_sounds_goes_to_someone_who_may_be_hiding(net, services):
    services.use(net, "voice", "sms", "mute")
    lead = net.member("Lee Lead", "operations_lead", group="North")
    ana = net.member("Ana Operator", "operator", group="North")
    absent = net.member("Ben Operator", "operator", group="North", linked=False)
    manager = net.member("Max Manager", "management", group="North")
    manager.say("/shift off")
    manager.block()
    ana.say("/channels")
    ana.press("Switch off mute")
    lead.say("/evacuation lockdown")
    lead.press("Active shooter inside")
    lead.press("Order the lockdown")
    services.expect(absent, "mute", "Hide and keep quiet")
    net.skip("5m")
    assert {one.channel for phone in (lead, absent) for one in services.of(phone)} == {"mute"}
    assert not services.of(ana)
    services.expect(manager, "voice", "Stay away")
    assert net.look(lambda work: work.first(JournalEntry, JournalEntry.event == "fallback.withheld"))
    net.ignore(lead, ana, manager)


def test_an_exercise_is_marked_never_uses_the_siren_and_stops_in_a_pause(net, services):
    services.use(net, "push", "sms")
    lead = net.member("Lee Lead", "operations_lead admin", group="North")
    ana = net.member("Ana Operator", "operator", group="North")
    ana.say("/channels")
    ana.press("Set push")
    ana.say(f"topic-{ana.chat.id}")
    ana.block()
    lead.say("/drill\nname: Winter drill\ndirector: me\ndegree: really move\noutside calls: no")
    lead.press("Start the exercise")
    order(lead, "/drill evacuation immediate Smoke")
    push = services.expect(ana, "push", "Smoke")
    assert push.title.startswith("EXERCISE / EXERCICE") and push.text.startswith("EXERCISE / EXERCICE")
    assert "EXERCISE / EXERCICE" in LinkPage(net).visit(push.link)
    lead.say("/drill pause")
    services.unread.clear()
    net.skip("10m")
    assert not services.unread
    net.ignore(lead, ana)
