"""A button in a page acts once, on what its reader saw, and asks first where it does harm."""

import re

from playwright.sync_api import expect

from bot.flows.paperwork import events
from db.models import Approval, Crew, CrewKind, JournalEntry, Response, Sheet, WallKey
from tests.scenarios.web.test_typed_work import MEDICAL, box, finish, says

SEND = "Approve, and send it to the team"


def entries(net, event):
    return net.look(lambda work: work.count(JournalEntry, JournalEntry.event == event.name))


def teams(net):
    def read(work):
        crews = work.all(Crew, Crew.kind == CrewKind.TEAM)
        return {
            crew.name: [one.member.name for one in work.all(Response) if one.team is crew] for crew in crews
        }

    return net.look(read)


def assignment(laptop, phone, name, leader):
    page = laptop.open(phone, "/forms/1")
    page.locator("[data-begin$='/204']").dblclick()
    page.get_by_label("Assignment name").fill("North creek")
    box(page, "team").fill(name)
    page.get_by_label("Team leader", exact=True).select_option(leader)
    return page


def test_approve_straight_after_typing_saves_then_approves(net, team, device):
    page = device().open(team.chief, MEDICAL)
    page.get_by_label("What to do").fill("Radio base")
    says(page, "All saved")
    page.get_by_label("What to do").fill("Radio base, then 9-1-1")
    page.get_by_role("button", name="Mark as reviewed").dblclick()
    expect(page.locator("#signatures")).to_contain_text("Reviewed by the safety officer · Chris Chief")
    says(page, "All saved")
    expect(page.locator("#trouble")).to_be_hidden()
    (approved,) = net.look(lambda work: [one.answers for one in work.all(Approval)])
    assert "Radio base, then 9-1-1" in approved.values()

    page.locator("#part-hospitals").get_by_role("button", name="Add a row").dblclick()
    expect(page.locator("#part-hospitals [data-field=name] input")).to_be_focused()
    assert not net.look(lambda work: "hospitals.+2" in work.first(Sheet, Sheet.form == "206").answers)
    finish(net)


def test_saving_first_does_not_approve_what_someone_else_wrote_meanwhile(net, team, device):
    mine, theirs = (device().open(phone, "/forms/1/202/1") for phone in (team.chief, team.officer))
    says(mine, "All saved")
    mine.route(re.compile(r"stamp=\w"), lambda route: route.fulfill(status=204))  # it has not looked yet
    theirs.locator("[data-field=methods] input").first.check()
    says(theirs, "All saved")
    mine.get_by_label("Other means").fill("Drones")
    mine.get_by_role("button", name="Approve the plan").click()
    expect(mine.locator("#trouble")).to_contain_text("changed since you saw it")
    assert net.look(lambda work: work.count(Approval)) == 0
    finish(net)


def test_an_assignment_is_sent_once_shows_its_unsent_revision_and_warns_of_a_move(net, team, device):
    laptop = device()
    first = assignment(laptop, team.chief, "Alpha", "Member 001")
    first.get_by_role("checkbox", name="Member 002").check()
    says(first, "All saved")
    with first.expect_request("**/deed") as sending:
        first.get_by_role("button", name=SEND).dblclick()
    expect(first.get_by_role("button", name="We are starting")).to_be_visible()
    repeat = first.request.fetch(sending.value)
    assert repeat.status == 409 and "just been sent" in repeat.json()["error"]
    assert (entries(net, events.ASSIGNED), entries(net, events.STARTED)) == (1, 0)

    first.get_by_role("checkbox", name="Member 003").check()
    expect(first.locator("#revision")).to_contain_text(re.compile("not sent yet.*Member 002", re.DOTALL))
    assert teams(net) == {"Alpha": ["Member 001", "Member 002"]}
    first.get_by_role("button", name=SEND).click()
    expect(first.locator("#revision")).to_be_hidden()

    second = assignment(laptop, team.chief, "Bravo", "Member 002")
    laptop.agrees = False
    with laptop.context.expect_event("dialog"), second.expect_response(lambda answer: answer.status == 409):
        second.get_by_role("button", name=SEND).click()
    assert "Taken from Alpha: Member 002" in laptop.questions[0]
    assert teams(net) == {"Alpha": ["Member 001", "Member 002", "Member 003"]}
    laptop.agrees = True
    second.reload()
    second.get_by_role("button", name=SEND).click()
    expect(second.get_by_role("button", name="We are starting")).to_be_visible()
    expect(first.locator("#revision")).to_contain_text(
        "Changed since it was sent. Members: Member 001, Member 003"
    )
    assert teams(net) == {"Alpha": ["Member 001", "Member 003"], "Bravo": ["Member 002"]}
    finish(net)


def test_a_double_click_makes_one_key_and_revoking_it_is_confirmed(net, team, device):
    phone = device()
    page = phone.open(team.officer, "/board/keys")
    page.fill("[name=name]", "Hall")
    with page.expect_request(lambda request: request.method == "POST") as making:
        page.dblclick("text=Make it")
    expect(page.locator("code")).to_contain_text("/wall/")
    assert "just made one" in page.request.fetch(making.value).json()["error"]
    assert net.look(lambda work: work.count(WallKey)) == 1

    phone.agrees = False
    page.click("text=Revoke")
    assert "Revoke “Hall”?" in phone.questions[0]
    assert page.request.get(page.inner_text("code")).status == 200
    phone.agrees = True
    page.click("text=Revoke")
    expect(page.locator("#screen-keys li")).to_have_count(0)
    assert page.request.get(page.inner_text("code")).status == 401


def test_a_row_added_to_the_check_in_list_for_someone_on_scene_is_queried(net, team, device):
    page = device().open(team.chief, "/forms/1/211/1")
    page.get_by_role("button", name="Add a row").click()
    page.locator("[data-field=name] input:focus").fill("member 001")
    expect(page.get_by_text("Member 001 is already checked in")).to_be_visible()
    page.get_by_role("button", name="member 001").click()
    says(page, "All saved")
    finish(net)


def test_an_unlikely_distance_in_the_check_in_list_is_queried(net, team, device):
    page = device().open(team.chief, "/forms/1/211/1")
    distance = box(page, "km").first
    distance.fill("99999")
    distance.blur()
    expect(page.get_by_text("far more than usual")).to_be_visible()
    page.get_by_role("button", name="Discard it").click()
    expect(distance).to_have_value("")
    finish(net)
