"""A roster file sent to the bot, and the invitations that follow."""

import asyncio
import csv
import re
from io import BytesIO

from pypdf import PdfReader

from bot.flows.people import import_preview
from bot.rules.people.details import details_of
from db.models import Member
from tests.harness.rosters import in_every_form, upload
from tests.harness.stories import on_scene


def send(phone, name, content, caption="", **claimed):
    phone.say(**upload(phone, name, content, caption, **claimed))
    phone.ignore("Nothing changes until you confirm")


def attached(phone, caption):
    return phone.network.world.files[phone.expect(caption).extra["document"]["file_id"]]


def names(net):
    return net.look(lambda work: [member.name for member in work.all(Member)])


def confirm(admin):
    admin.press("Import")
    return admin.expect("Roster imported").text


def test_every_form_of_a_file_is_previewed_then_imported_once(net, admin):
    for name, content in in_every_form().items():
        send(admin, name, content)
        admin.expect(name, "2 added", "Added: Maëlle Bérubé · Équipe Nord", "Added: Noël Sansœur · Vallée")
    assert names(net) == ["Ada Admin"]
    net.restart()
    admin.say("oui")
    admin.expect("Importing")
    admin.expect("Roster imported", "2 added", "2 members are not on Telegram yet")
    for name, content in in_every_form().items():
        send(admin, name, content)
        admin.expect(f"{name} changes nothing", "2 unchanged", "Columns not used")
    assert names(net) == ["Ada Admin", "Maëlle Bérubé", "Noël Sansœur"]


def test_a_file_that_cannot_be_imported_says_why(net, admin):
    member = net.member("Ana Member")
    send(member, "a.csv", "name,roles\nAna Member,admin\n")
    member.expect("Admin")
    send(admin, "<b>.csv", "name,roles\n" + "".join(f"Noa {n},wizard\n" for n in range(25)))
    admin.expect("Nothing was imported. Correct <b>.csv", "Row 2, column “roles”")
    assert "Row 26, column" in attached(admin, "<b>.csv").decode()
    admin.ignore("And 5 more faults")
    send(admin, "big.csv", "name\nNoa\n", file_size=11_000_000)
    admin.expect("over the limit of 10 MB")
    send(admin, "east.csv", "name\nОльга\n".encode("cp1251"), "here it is")
    admin.expect("encoding is unclear", "caption")
    send(admin, "east.csv", "name\nОльга\n".encode("cp1251"), "Windows-1251")
    admin.expect("Added: Ольга")
    send(admin, "no ending", "name\nNoa\n", "/roster")
    admin.press("Cancel")
    assert names(net) == ["Ada Admin", "Ana Member"]


def test_only_what_was_previewed_is_imported_and_only_by_an_admin(net, admin):
    other = net.member("Bo Admin", "admin")
    send(admin, "a.csv", "name,group\nNoa Neuf,Ridge\nIsa Ilse,Ridge\n")
    send(other, "b.csv", "name\nNoa Neuf\n")
    confirm(other)
    admin.press("Import")
    admin.expect("has changed since that preview")
    admin.expect("1 added, 1 changed", "Noa Neuf · group: none → Ridge")
    send(other, "c.csv", "name,roles\nAda Admin,\n")
    confirm(other)
    admin.expect("Taken away: Admin")
    assert "Admin" in admin.press("Import")
    assert names(net) == ["Ada Admin", "Bo Admin", "Noa Neuf"]


def test_a_mayday_passes_a_file_that_is_still_coming_and_a_restart_does_not_lose_it(net):
    team = on_scene(net, 1)
    admin, held = net.member("Ada Admin", "admin"), asyncio.Event()

    async def hold_the_file():
        held.set()
        await asyncio.Event().wait()

    async def meanwhile():
        net.world.say(admin.chat, **upload(admin, "a.csv", "name\nNoa Neuf\n"))
        await held.wait()
        net.world.say(team.members[0].chat, "MAYDAY")
        while not team.chief.ignore("MAYDAY"):  # noqa: ASYNC110
            await asyncio.sleep(0.01)
        hold.cancel()

    def intercept(method, parameters):
        nonlocal hold
        if method == "getfile" and not held.is_set():
            hold = asyncio.ensure_future(hold_the_file())
            return asyncio.wait([hold])
        return None

    hold, net.api.intercept = None, intercept
    net.run(meanwhile())
    net.restart()
    net.skip("31s")
    admin.expect("Added: Noa Neuf")
    net.ignore(team.chief, *team.members, admin)


def test_a_big_file_is_read_in_a_process_of_its_own(net, admin, monkeypatch):
    monkeypatch.setattr(import_preview, "read_file", None)  # which only this process would notice
    people = "".join(
        f"{number},Noa Neuf {number},Équipe {number % 7},dispatcher\n" for number in range(1, 601)
    )
    send(admin, "a.csv", f"id,name,group,roles\n{people}")
    assert attached(admin, "a.csv").decode().count("Added: ") == 600
    assert "600 added" in confirm(admin)
    last = net.look(lambda work: details_of(work.all(Member)[-1]))
    assert (last["id"], last["group"], last["roles"]) == ("600", "Équipe 5", {"dispatcher"})


def get_invitations(officer):
    officer.press("Make the invitations")
    listed = csv.DictReader(attached(officer, "The list, for a").decode("utf-8-sig").splitlines())
    sheet = PdfReader(BytesIO(attached(officer, "The QR codes")))
    return {row["Name"]: "/start " + row["Link"].partition("start=")[2] for row in listed}, sheet


def test_the_invitations_come_as_a_list_and_a_sheet_and_each_works_once(net, admin):
    people = "".join(f"Noa {number:02},Ridge,,fr\n" for number in range(20))
    send(admin, "a.csv", f"name,group,roles,language\n=Odile #[x] <b>,Valley,dispatcher,en\n{people}")
    attached(admin, "a.csv")
    confirm(admin)
    admin.press("Get their invitations", admin.sees("Roster imported"))
    links, sheet = get_invitations(admin)
    assert len(set(links.values())) == 21
    shown = "\n".join(message.text for message in admin.ignore("21 invitations"))
    assert {f"/start {one}" for one in re.findall(r"start=(\w+)", shown)} == set(links.values())
    first, *_others, last = (" ".join(page.extract_text().split()) for page in sheet.pages)
    assert len(sheet.pages) == 3
    assert "Noa 00 Ridge Pour vous inscrire à Rappel" in first
    assert "=Odile #[x] <b> Valley To join Rappel" in last

    noa, thief, odile = (net.stranger(name) for name in ("Noa", "Thief", "Odile"))
    noa.say(links["Noa 00"])
    noa.expect("Bienvenue dans Rappel, Noa 00")
    thief.say(links["Noa 00"])
    thief.expect("does not work")
    odile.say(links["'=Odile #[x] <b>"])
    admin.expect("Confirm their account")

    send(admin, "b.csv", "name,group\nIsa Late,Valley\n")
    confirm(admin)
    admin.press("Get their invitations")
    assert list(get_invitations(admin)[0]) == ["Isa Late"]
    admin.say("/invite")
    admin.press("Invite those not on Telegram (20)")
    admin.say("ridge")
    admin.expect("19 personal links", "19 earlier links stop working")
    renewed = get_invitations(admin)[0]
    thief.say(links["Noa 01"])
    thief.expect("does not work")
    thief.say(renewed["Noa 01"])
    thief.expect("Noa 01")
    net.ignore(admin, noa, thief, odile)


def test_a_group_dispatcher_gets_only_the_plain_members_of_their_group(net, admin):
    officer = net.member("Gus Group", "group_dispatcher", group="Ridge")
    for name, roles, group in (("Ana", "", "Ridge"), ("Cog", "cog", "Ridge"), ("Val", "", "Valley")):
        outsider = net.member(name, roles, group=group, linked=False)
    officer.say("/invite")
    officer.press("Invite those not on Telegram (1)")
    assert list(get_invitations(officer)[0]) == ["Ana"]
    officer.expect("1 invitation")
    assert "Only members" in outsider.forge("p.all")
    assert "Admin" in net.member("Pat Plain").forge("p.all")
