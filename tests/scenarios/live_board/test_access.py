"""Who sees what of the board, and what other systems can do."""

import re

from bot.flows import live_board
from bot.web.site import site_app
from db.models import KeyKind, Member, WallKey
from tests.harness.browsing import Browser, link_in, serve_pages
from tests.scenarios.evacuation.steps import order
from tests.scenarios.fallback.services import read
from tests.scenarios.live_board.scenes import SECRETS, arrive, ask_for_relief, find_clue, search


def signed_in(net, phone):
    phone.say("/board")
    browser = Browser(net)
    browser.page = browser.sign_in(link_in(phone.expect("The live board, in a browser")))
    return browser


def new_key(net, kind, days=None):
    return net.look(lambda work: live_board.make_key(work, kind, "County dispatch", days))


def test_a_wall_and_the_api_show_no_confidential_field_and_a_dead_link_shows_nothing(net):
    serve_pages(net)
    cast = search(net)
    emilie, sam, rose, paul = cast.members
    arrive(emilie, 600, 400)
    paul.say("/enroute 15:00")
    paul.send_pin(45.5, -73.5)
    sam.say("/no Jane Doe is my niece")
    ask_for_relief(net).press("Attach to 2026-001")
    find_clue(net, 1, 400, 150)
    emilie.say("/log Saw Jane Doe's tracks")
    emilie.say("MAYDAY broken ankle")
    rose.say("/board")
    rose.expect("You cannot do this")

    officer, stranger = signed_in(net, cast.officer), Browser(net)
    for fragment in ("Lost child", "418-555", "broken ankle", "Jane Doe's tracks", "Paul Bolduc 101 km"):
        assert fragment in read(officer.page.text)
    assert "Who can: Admin" in officer.post("/board/keys", json={"kind": "api", "name": "x"}).text
    assert "365" in officer.post("/board/keys", json={"kind": "screen", "name": "x", "days": 366}).text
    kept, revoked = (
        officer.post("/board/keys", json={"kind": "screen", "name": name, "days": 1}).json()["secret"]
        for name in ("Hall", "Garage")
    )
    key = {"authorization": f"Bearer {new_key(net, KeyKind.API)}"}
    answer = stranger.get("/api/operations/2026-001", headers=key)
    for shown in (stranger.get(kept).text, stranger.get(f"{revoked}/live?lang=en").text, answer.text):
        assert "Émilie Côté" in shown and "Sam Patel" not in shown
        assert not [secret for secret in (*SECRETS, "-73.5", "101 km") if secret in shown]
    board = answer.json()
    assert [(one["name"], one["acknowledged_by"]) for one in board["maydays"]] == [("Émilie Côté", None)]
    assert [(one["name"], one["reason"]) for one in board["unaccounted"]] == [("Chris Morgan", "par_waiting")]
    assert [(one["kind"], one["needed"]) for one in board["needs"]] == [("FTL", 1), ("FTM", 4), ("foot", 12)]
    assert [one["kind"] for one in board["positions"]] == ["base", "mayday", "clue"]
    assert [one["step"] for one in board["requests"][0]["links"] if one["state"] == "waiting"] == ["answer"]
    assert stranger.get("/api/operations/2026-999", headers=key).status_code == 404
    cast.chief.say("/ack")

    officer.post("/board/keys/2/revoke")
    assert stranger.get(revoked).status_code == 401 and stranger.get(kept).status_code == 200
    net.look(lambda work: setattr(work.get(Member, cast.officer.member_id), "removed_at", work.now))
    expired = new_key(net, KeyKind.SCREEN, 1)
    net.look(lambda work: setattr(work.all(WallKey)[-1], "expires_at", work.now))
    # Every route there is, with no link, with a removed member's cookie, and with each dead link.
    paths = {
        (
            method,
            re.sub(r"\{(?!secret)[^}]+\}", "2026-001" if "operations" in route.path else "1", route.path),
        )
        for route in routes_of(net)
        for method in route.methods - {"HEAD"}
    }
    assert {("GET", "/board/live"), ("POST", "/desk"), ("GET", "/a/{secret}")} <= paths
    for method, path in sorted(paths):
        for secret in {one.rpartition("/")[2] if "{" in path else "" for one in (kept, revoked, expired)}:
            for browser in (stranger, officer):
                bearer = {"authorization": f"Bearer {kept.rpartition('/')[2]}"}
                refused = browser.request(method, path.format(secret=secret), json={}, headers=bearer)
                assert refused.status_code >= 400 or path in ("/healthz", "/readyz", "/metrics"), path
                assert not re.search("2026-001|Émilie|Karine|Lost", refused.text), path
    net.ignore(cast.officer, cast.chief, *cast.members, "Marie Tremblay")


def routes_of(net):
    def walk(routes):
        for route in routes:
            inner = getattr(route, "original_router", None)
            yield from walk(inner.routes) if inner else [route] if hasattr(route, "methods") else []

    return [one for one in walk(site_app(net.rig.bot.engine).routes) if one.path != "/openapi.json"]


def test_a_centre_sees_its_own_progress_and_a_wall_shows_nobody_in_a_lockdown(net):
    serve_pages(net)
    lead = net.member("Lee Lead", "operations_lead", group="North")
    ana = net.member("Ana Operator", "operator", group="North")
    other = net.member("Sue South", "operator", group="South")
    order(lead, "/evacuation immediate Smoke")
    lead.press("☐ 1.")
    screen, wall_link = Browser(net), f"{new_key(net, KeyKind.SCREEN, 1)}?lang=en"
    assert re.search(r"Operations lead Lee Lead 1 / \d", read(screen.get(wall_link).text))
    assert "No operation is open" in signed_in(net, other).page.text

    lead.say("/evacuation lockdown")
    lead.press("Active shooter inside")
    lead.press("Order the lockdown")
    ana.say("MAYDAY in the server room")
    shown = read(screen.get(wall_link).text)
    assert "MAYDAY" in shown and "No details are shown" in shown
    assert not re.search("Ana|Lee|server room", shown)
    assert "server room" in signed_in(net, lead).page.text
    net.ignore(lead, ana)


def test_a_dispatch_system_hands_in_an_alert_once(net):
    serve_pages(net)
    net.start()
    system = Browser(net)
    system.headers["authorization"] = f"Bearer {new_key(net, KeyKind.API)}"
    alert = {
        "text": "Overdue <b>paddler</b>",
        "latitude": 45.3,
        "longitude": -72.2,
        "callback": "418 555-0142",
    }

    def hand_in(key, **body):
        response = system.post("/api/callouts", json=body, headers={"idempotency-key": key} if key else {})
        net.settle()
        return response

    assert hand_in("a", **alert).status_code == 503
    officer, above = net.member("Alex Officer", "alert_officer"), net.member("Ari Area", "area_command")
    first = hand_in("a", **alert)
    officer.expect("Overdue <b>paddler</b> · 45.30000, -72.20000 · 418 555-0142 (County dispatch)")
    net.restart()
    again = hand_in("a", **alert)
    assert (first.status_code, again.status_code) == (201, 200)
    assert again.json() == {**first.json(), "reached": 1}
    assert hand_in("a", text="Something else").status_code == 409
    assert "Idempotency-Key" in hand_in(None, **alert).json()["error"]
    for wrong in ({"text": " "}, {"latitude": 91}, {"longitude": None}, {"level": 5}, {"colour": "red"}):
        assert hand_in("b", **alert | wrong).status_code == 422, wrong
    assert hand_in("b", text="x" * 300_000).status_code == 413
    chunks = (b" " * 100_000 for _chunk in range(4))
    assert system.post("/api/callouts", content=chunks, headers={"idempotency-key": "b"}).status_code == 413
    officer.expect_nothing()

    net.skip("11m")
    above.expect("Overdue <b>paddler</b>")
    officer.press("I take it")
    assert system.get(f"/api/callouts/{first.json()['id']}").json()["taken_by"] == "Alex Officer"
    assert [hand_in(f"loop {n}", text="Again\x00").status_code for n in range(11)] == [201] * 10 + [429]

    described = system.get("/openapi.json").json()
    assert {"/api/callouts", "/api/operations/{number}"} <= set(described["paths"])
    assert all(path.startswith("/api/") for path in described["paths"])
    assert "confidential" not in described["components"]["schemas"]["Board"]["properties"]
    net.look(lambda work: live_board.revoke(work, work.get(WallKey, 1)))
    assert hand_in("c", **alert).status_code == 401
    net.ignore(officer, above)
