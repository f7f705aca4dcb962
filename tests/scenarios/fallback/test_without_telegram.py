"""With the simulator switched off."""

from bot.flows.personal_links import personal_link
from db.models import Mayday, Member, Operation
from tests.harness.stories import on_scene, small_team
from tests.scenarios.fallback.services import Desk, LinkPage


def desk_of(net, phone):
    return Desk(net, net.look(lambda work: personal_link(work, work.get(Member, phone.member_id), "/desk")))


def test_a_whole_callout_completes(net, services):
    services.use(net, "sms")
    team = small_team(net, 2)
    chief, (ana, ben) = team.chief, team.members
    pages = {phone: LinkPage(net) for phone in (chief, ana, ben)}

    def opens(phone, *fragments):
        pages[phone].visit(services.expect(phone, "sms", *fragments).link)
        return pages[phone]

    with net.telegram_down():
        net.restart()
        officer = desk_of(net, team.officer)
        officer.do(press="do:callout")
        assert "What is happening, and where?" in officer.shows()
        officer.do(text="/callout 333 Lost hiker, Mont Albert")
        assert "This pages 3 people" in officer.shows()
        officer.press("Send the callout")
        officer.press("Finish")
        assert not services.unread  # it may only be a hiccup
        net.skip("11s")

        assert "Stand by" in opens(ana, "Can you go?").press("Yes")
        assert "You said no" in opens(ben, "Can you go?").press("No")
        assert "Board: 2026-001" in opens(chief, "A commander is needed").press("Take command")
        assert "Stand down" not in pages[chief].html  # the link is no key to the whole operation
        opens(ana, "Go now").press("I am on my way")
        mission = {ana: pages[ana].link, chief: pages[chief].link}
        pages[chief].press("I am on my way")
        pages[chief].press("I have arrived")
        assert "En route 1 · On scene 1 · Unavailable 1" in officer.shows()

        net.skip("61m")
        assert "Checked in" in opens(ana, "Check in now").press("All is well")
        pages[ana].visit(mission[ana])
        pages[ana].press("I have arrived")
        commander = desk_of(net, chief)
        commander.do(text="/par")
        commander.press("I am OK")
        net.skip("3m")
        assert "Member 001 is unaccounted for" in commander.shows()
        assert "PAR over" in opens(ana, "PAR: are you OK?").press("I am OK")
        assert "PAR complete" in commander.shows()

        officer.do(text="/standdown found")
        officer.do(text="yes")
        services.expect(ben, "sms", "Stand down")
        for phone in (ana, chief):
            services.expect(phone, "sms", "Stand down", "say when you leave")
            pages[phone].visit(mission[phone])
            pages[phone].press("I am leaving")
            pages[phone].press("I am home")
        officer.press("Close the operation")
        assert net.look(lambda work: work.get(Operation, 1).closed_at)
        assert not any(phone.received for phone in net.phones)
    net.skip("1m")
    stale = [one.text for phone in net.phones for one in phone.ignore() if "?" in one.text.splitlines()[0]]
    assert not stale


def test_help_can_be_called_from_a_stale_page_and_a_dead_link_shows_nothing(net, services):
    services.use(net, "sms")
    team = on_scene(net, 2)
    ana, ben = team.members
    for phone in (ana, ben):
        phone.block()
    team.chief.say("/par")
    hers, his = LinkPage(net), LinkPage(net)
    hers.visit(services.expect(ana, "sms", "PAR").link)
    his.visit(services.expect(ben, "sms", "PAR").link)
    team.chief.press("Member 001 is OK")
    assert "MAYDAY: Member 001" in hers.press("Need help")
    hers.type("Under the second bridge")
    team.chief.expect("Location: Under the second bridge")
    team.chief.say("/ack")

    # Two people with no account are two callers.
    for phone in net.members(2, "Guest", linked=False):
        desk = desk_of(net, phone)
        desk.do(text="MAYDAY \x00 lost")
    assert len(net.look(lambda work: work.all(Mayday))) == 3
    assert "You cannot do this" in desk.do(text="/callout 333 x")
    assert "no longer works" in desk.do(press="c.board:1", on="card-1")
    assert "Write something" in desk.do(text=" ")
    assert desk.post("/desk", json={"text": "x" * 5000}).status_code == 422

    net.look(lambda work: setattr(work.get(Member, ben.member_id), "removed_at", work.now))
    net.stop()
    dead = [his.link, f"{hers.link}0"]
    net.start()
    for link in dead:
        assert "expired" in his.visit(link) and "Member" not in his.html
        assert "expired" in his.submit(press="m.declare:")
    assert hers.post(hers.link, data={"text": "x" * 300_000}).status_code == 413
    net.stop()
    net.skip("13h")
    net.start()
    assert "You are on scene" in hers.visit(hers.link)  # she is still out
    net.ignore(team.officer, team.chief)
