"""What is typed in a form's page is not lost, and is saved only in its writer's name."""

from playwright.sync_api import expect

from db.models import Member, Sheet

INTERVIEW, MEDICAL, OBJECTIVES = "/forms/1/302/1", "/forms/1/206/1", "/forms/1/202/1"


def box(page, field):
    return page.locator(f"[data-field={field}] :is(input, textarea)")


def says(page, words):
    expect(page.locator("#saving")).to_contain_text(words)


def saved(net, form, field):
    """Return the stored answer and the name of its writer."""

    def read(work):
        sheet = work.first(Sheet, Sheet.form == form)
        if sheet is None or field not in sheet.answers:
            return None
        return sheet.answers[field], work.get(Member, sheet.authors[field]).name

    return net.look(read)


def type_offline(laptop, page, field, text):
    says(page, "All saved")
    laptop.context.set_offline(True)
    box(page, field).fill(text)
    box(page, field).blur()
    says(page, "kept on this device")


def finish(net):
    net.settle()
    net.ignore("Alex Officer", "Chris Chief", "Member 001", "Member 002", "Member 003")


def test_a_form_keeps_saving_after_a_second_link_and_after_an_expired_sign_in(net, team, device):
    laptop = device()
    first = laptop.open(team.chief, INTERVIEW)
    second = laptop.open(team.chief, MEDICAL)
    laptop.open(team.chief, "/board")
    for page, field in ((first, box(first, "circumstances")), (second, second.get_by_label("What to do"))):
        field.fill("Left at noon")
        says(page, "All saved")
    assert saved(net, "302", "circumstances") == ("Left at noon", "Chris Chief")

    net.skip("13h")
    box(first, "circumstances").fill("Left at noon, alone")
    says(first, "no longer signed in")
    second.reload()
    expect(second.get_by_text("kept on this device")).to_be_visible()
    laptop.open(team.chief, "/board")
    says(first, "All saved")
    assert saved(net, "302", "circumstances") == ("Left at noon, alone", "Chris Chief")
    assert "noon" not in laptop.stored
    finish(net)


def test_what_is_typed_with_no_signal_outlives_the_tab_and_is_sent_from_any_form(net, team, device):
    phone = device()
    for text, way_back in (("Left at noon", INTERVIEW), ("Left at one", "/forms/1")):
        page = phone.open(team.chief, INTERVIEW)
        type_offline(phone, page, "circumstances", text)
        page.close()
        net.restart()
        phone.context.set_offline(False)
        with phone.context.expect_event("response", lambda answer: answer.url.endswith("/answer")):
            page = phone.open(team.chief, way_back)
        page.wait_for_function("() => localStorage.length === 0")
        assert saved(net, "302", "circumstances") == (text, "Chris Chief")
        page.close()
    finish(net)


def test_a_refused_answer_outlives_a_reload_and_a_lost_receipt_is_no_clash(net, team, device):
    page = device().open(team.chief, INTERVIEW)
    box(page, "seen_at").fill("some time after lunch")
    box(page, "seen_at").blur()
    says(page, "not saved")
    page.reload()
    expect(box(page, "seen_at")).to_have_value("some time after lunch")
    page.get_by_role("button", name="Discard it").click()
    expect(box(page, "seen_at")).to_have_value("")

    page.route("**/answer", lambda route: (route.fetch(), route.abort()))
    box(page, "circumstances").fill("Left")
    says(page, "No connection")
    assert saved(net, "302", "circumstances")[0] == "Left"
    box(page, "circumstances").fill("Left at noon")
    page.unroute_all(behavior="wait")
    says(page, "All saved")
    assert saved(net, "302", "circumstances")[0] == "Left at noon"
    finish(net)


def test_nothing_is_sent_under_someone_elses_sign_in(net, team, device):
    team.chief.say("/post planning officer, Member 001")
    shared = device()
    chiefs = shared.open(team.chief, INTERVIEW)
    says(chiefs, "All saved")
    planners = shared.open(team.members[0], INTERVIEW)
    says(chiefs, "Someone else is now signed in")
    with chiefs.expect_response("**/session") as renewal:
        box(chiefs, "circumstances").fill("Left at noon")
    assert renewal.value.status == 401
    chiefs.close()
    planners.reload()
    says(planners, "All saved")
    assert "noon" not in planners.inner_text("body") + box(planners, "circumstances").input_value()
    assert saved(net, "302", "circumstances") is None

    says(shared.open(team.chief, INTERVIEW), "All saved")
    assert saved(net, "302", "circumstances") == ("Left at noon", "Chris Chief")
    finish(net)


def test_what_can_no_longer_be_saved_is_shown_to_its_writer(net, team, device):
    team.chief.say("/post planning officer, Member 001")
    phone = device()
    page = phone.open(team.members[0], INTERVIEW)
    type_offline(phone, page, "circumstances", "Left at noon")
    page.close()
    team.chief.say("/post planning officer, Member 002")
    phone.context.set_offline(False)
    page = phone.open(team.members[0], "/forms/1")
    expect(page.locator("#unsent")).to_contain_text("Left at noon")
    page.get_by_role("button", name="Discard it").click()
    expect(page.locator("#unsent")).to_be_hidden()
    assert "noon" not in phone.stored and saved(net, "302", "circumstances") is None
    finish(net)


def test_signing_out_asks_then_erases_the_device_in_every_tab_even_with_no_signal(net, team, device):
    shared = device()
    form, board = shared.open(team.chief, INTERVIEW), shared.open(team.chief, "/board")
    board.evaluate("localStorage.setItem('rappel:desk', 'at noon'), localStorage.setItem('other', 'stays')")
    type_offline(shared, form, "circumstances", "Left at noon")
    shared.agrees = False
    with shared.context.expect_event("dialog"):
        board.click("#sign-out")
    assert "not sent yet" in shared.questions[0] and "Left at noon" in shared.stored

    shared.agrees = True
    board.click("#sign-out")
    expect(board.locator("body")).to_contain_text("is erased")
    expect(box(form, "circumstances")).to_be_hidden()
    shared.context.set_offline(False)
    for page in (board, form):
        expect(page.locator("body")).to_contain_text("You are not signed in")
    assert "noon" not in shared.stored and "stays" in shared.stored
    assert saved(net, "302", "circumstances") is None
    finish(net)


def test_one_officer_on_two_devices_chooses_and_two_sets_of_ticks_merge(net, team, device):
    phone, laptop = device(), device({"width": 1280, "height": 800})
    small, large = phone.open(team.chief, OBJECTIVES), laptop.open(team.chief, OBJECTIVES)
    says(small, "All saved")
    phone.context.set_offline(True)
    for page, text, tick in ((small, "Drones", 0), (large, "Dogs", 1)):
        page.get_by_label("Other means").fill(text)
        page.locator("[data-field=methods] input").nth(tick).check()
    says(large, "All saved")
    phone.context.set_offline(False)
    expect(small.get_by_text("You changed this meanwhile on another device")).to_have_count(2)
    small.reload()
    expect(small.get_by_role("button", name="Keep both")).to_have_count(2)
    for left in (1, 0):
        small.get_by_role("button", name="Keep both").first.click()
        expect(small.get_by_role("button", name="Keep both")).to_have_count(left)
    says(small, "All saved")
    expect(large.get_by_label("Other means")).to_have_value("Dogs\nDrones")
    expect(large.locator("[data-field=methods] input:checked")).to_have_count(2)
    assert small.evaluate("document.documentElement.scrollWidth") == 390
    finish(net)
