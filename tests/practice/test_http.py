"""What the room's server accepts and refuses, and how the guide takes free play."""

import re

import httpx
import pytest

from bot.practice.room.cast import COG, CSO, OFFICER, SAM


@pytest.fixture(scope="module")
def room(demo):
    with httpx.Client(base_url=demo.url, trust_env=False, timeout=120) as client:
        yield client


def guide(room):
    return room.get("/api/state").json()["guide"]


def write(room, person, text):
    room.post(f"/api/phones/{person.id}/write", json={"text": text}).raise_for_status()


def play(room, action="play"):
    room.post(f"/api/guide/{action}", json={"position": guide(room)["position"]}).raise_for_status()


@pytest.mark.parametrize(
    "headers",
    [
        {"Host": "elsewhere.example"},
        {"Host": "127.0.0.1.elsewhere.example:8080"},
        {"Host": "localhost:80@elsewhere.example"},
        {"Origin": "http://elsewhere.example"},
        {"Origin": "http://127.0.0.1:1"},
        {"Origin": "null"},
    ],
)
def test_a_foreign_host_or_origin_is_refused(room, headers):
    assert room.get("/api/state", headers=headers).status_code == 403
    assert room.post("/api/skip", json={"seconds": 60}, headers=headers).status_code == 403


def test_localhost_is_as_good_as_its_address(room):
    page = room.get("/", headers={"Host": "localhost:9000", "Origin": "http://localhost:9000"})
    assert page.status_code == 200
    assert "default-src 'self'" in page.headers["content-security-policy"]


def test_the_page_follows_the_browser_unless_a_language_is_chosen(room):
    french = {"Accept-Language": "de,fr-CA;q=0.9,en;q=0.8"}
    assert "Salle d’exercice" in room.get("/", headers=french).text
    assert "Practice room" in room.get("/?lang=en", headers=french).text
    assert "Practice room" in room.get("/?lang=xx").text


@pytest.mark.parametrize(
    ("path", "body", "status"),
    [
        ("phones/999/write", '{"text": "hello"}', 404),
        ("phones/121/write", '{"text": "an extra has no phone on the page"}', 404),
        ("phones/101/write", '{"text": "  "}', 422),
        pytest.param("phones/101/write", f'{{"text": "{"🆘" * 2049}"}}', 422, id="too long in UTF-16"),
        ("phones/101/write", "{not json", 422),
        ("phones/101/press", '{"message": 9999, "data": "do:help"}', 404),
        ("phones/101/press", '{"message": 2, "data": "\\ud83d"}', 422),
        ("phones/101/pin", '{"latitude": 91, "longitude": 0}', 422),
        ("phones/101/pin", '{"latitude": NaN, "longitude": 0}', 422),
        ("phones/101/position", '{"text": "45,31"}', 422),
        ("phones/101/position", '{"text": "95,31 -272,24"}', 422),
        ("phones/101/photo", "<svg/>", 415),
        ("skip", '{"seconds": -1}', 422),
        ("skip", '{"seconds": 86400}', 422),
        ("chapter", '{"chapter": 99}', 422),
        ("guide/dance", '{"position": 0}', 422),
    ],
)
def test_bad_input_is_refused_with_a_reason_and_changes_nothing(room, path, body, status):
    before = room.get("/api/state").json()["revision"]
    answer = room.post(f"/api/{path}", content=body, headers={"Content-Type": "application/json"})
    assert answer.status_code == status
    assert answer.json()["error"]
    assert "phones" not in room.get("/api/state", params={"known": before}).json()


def test_a_phone_that_blocked_the_bot_cannot_write_until_it_unblocks(room):
    room.post(f"/api/phones/{SAM.id}/block", json={"blocking": True})
    refusal = room.post(f"/api/phones/{SAM.id}/write?lang=fr", json={"text": "/help"})
    assert refusal.json() == {"error": "Débloquez d’abord le robot."}
    room.post(f"/api/phones/{SAM.id}/block", json={"blocking": False})
    write(room, SAM, "/help")


def test_the_guide_follows_free_play_and_can_always_go_on(room):
    room.post("/api/chapter", json={"chapter": 0})
    write(room, CSO, "/language fr")
    assert guide(room)["cue"]["text"].startswith("/demande")
    for _double_click in range(2):
        room.post("/api/guide/play", json={"position": 0})
    assert guide(room)["position"] == 1

    write(room, COG, "yes")  # instead of the button that the guide points at
    assert guide(room)["position"] == 2

    cso = room.get("/api/state").json()["phones"][0]
    card = cso["messages"][-1]
    withdraw = {"message": card["id"], "data": card["buttons"][-1][-1]["callback_data"]}
    room.post(f"/api/phones/{CSO.id}/press", json=withdraw)
    write(room, CSO, "Personne retrouvée")
    write(room, CSO, "oui")
    play(room)
    assert guide(room)["adrift"]
    play(room, "pass")
    assert guide(room)["position"] == 3

    room.post("/api/chapter", json={"chapter": 0})
    assert (guide(room)["position"], guide(room)["adrift"]) == (0, False)


def test_the_room_links_to_a_board_that_follows_it_and_personal_links_open_there(room):
    wall = re.search(r'href="(/wall/[^"]+)"', room.get("/").text)[1]
    assert "333 Full callout" not in room.get(wall).text
    for text in ("/callout 333 Lost hiker", "yes", "/board"):
        write(room, OFFICER, text)
    assert "333 Full callout" in room.get(wall).text
    assert room.get("/static/wall/board.js").status_code == 200
    link = re.search(rf"{room.base_url}/link/\w+", room.get("/api/state").text)[0]
    assert "Lost hiker" in room.post(link, follow_redirects=True).text
