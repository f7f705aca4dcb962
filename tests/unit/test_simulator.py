"""The simulator is as strict as Telegram, seen over HTTP."""

import httpx
import pytest

from bot.practice.rig import TOKEN


@pytest.fixture
def call(net):
    net.stop()
    net.check = lambda: None  # these tests play the bot, and ask for what is refused
    with httpx.Client(base_url=f"{net.url}/bot{TOKEN}/") as client:
        yield lambda method, **parameters: client.post(method, json=parameters).json()


def lone(**button):
    return {"inline_keyboard": [[{"text": "x", **button}]]}


def keyboard(*rows):
    return {"inline_keyboard": [[{"text": "x", "callback_data": data} for data in row] for row in rows]}


@pytest.mark.parametrize(
    ("parameters", "description"),
    [
        ({"text": "🌲" * 2049}, "message is too long"),
        ({"text": " "}, "message text is empty"),
        ({"text": "a < b", "parse_mode": "HTML"}, "can't parse entities"),
        ({"text": "<b>a", "parse_mode": "HTML"}, "can't parse entities"),
        ({"text": "<b>a</b>" * 101, "parse_mode": "HTML"}, "ENTITIES_TOO_LONG"),
        ({"text": "a", "reply_markup": keyboard(["é" * 33])}, "BUTTON_DATA_INVALID"),
        ({"text": "a", "reply_markup": keyboard("123456789")}, "reply markup is too long"),
        ({"text": "a", "reply_markup": lone(copy_text={"text": "x" * 257})}, "BUTTON_COPY_TEXT_INVALID"),
        ({"text": "a", "reply_markup": lone(url="nowhere")}, "BUTTON_URL_INVALID"),
        ({"text": "a", "chat_id": 5}, "chat not found"),
        ({"text": "a", "message_thread_id": 5}, "message thread not found"),
    ],
)
def test_what_it_refuses_to_send(net, call, parameters, description):
    answer = call("sendMessage", **{"chat_id": net.stranger("Ana").chat.id, **parameters})
    assert answer["error_code"] == 400 and description in answer["description"]


def test_what_it_refuses_of_positions_pins_and_descriptions(net, call):
    group = net.group_chat("Chat").chat.id
    key = {"keyboard": [[{"text": "x", "request_location": True}]]}
    answers = {
        "private chats only": call("sendMessage", chat_id=group, text="a", reply_markup=key),
        "wrong venue location": call("sendVenue", chat_id=group, latitude=91, longitude=0),
        "not enough rights": call("unpinChatMessage", chat_id=group, message_id=1),
        "BOT_DESC_INVALID": call("setMyDescription", description="x" * 513),
        "BOT_SHARETEXT_INVALID": call("setMyShortDescription", short_description="x" * 121),
    }
    assert not [why for why, answer in answers.items() if why not in answer.get("description", "")]


def test_reactions_come_only_to_a_bot_that_names_them(net, call):
    ana = net.stranger("Ana")
    message = ana.say("first")
    for allowed, expected in (([], False), (["message_reaction"], True)):
        call("getUpdates", allowed_updates=allowed)
        ana.set_reaction(message, "👍" if expected else "👎")
        assert any("message_reaction" in update for update in call("getUpdates")["result"]) == expected


def test_rates_overall_by_chat_and_by_group(net, call):
    def accepted(chats, pause=None):
        results = []
        for chat in chats:
            results.append(call("sendMessage", chat_id=chat.chat.id, text="a"))
            net.skip(pause) if pause else None
        assert all(one["ok"] or one["parameters"]["retry_after"] >= 1 for one in results)
        net.skip("2m")
        return sum(one["ok"] for one in results)

    assert accepted([net.stranger("Ana")] * 5) == 3
    assert accepted([net.stranger(f"Person {number}") for number in range(35)]) == 30
    assert accepted([net.group_chat("Chat")] * 25, "1s") == 20


def test_offsets_confirm_updates_and_taps_expire_long_before_messages(net, call):
    ana = net.stranger("Ana")
    ana.say("first")
    ana.forge("tap")
    first, tap = call("getUpdates")["result"]
    assert call("getUpdates", offset=first["update_id"])["result"] == [first, tap]
    net.skip("151s")
    assert call("getUpdates")["result"] == [first]
    assert (
        "query is too old"
        in call("answerCallbackQuery", callback_query_id=tap["callback_query"]["id"])["description"]
    )
    assert (
        call("getUpdates", offset=first["update_id"] + 1, allowed_updates=["callback_query"])["result"] == []
    )
    ana.say("second")
    assert call("getUpdates")["result"] == [], "it remembers the last allowed_updates"


def test_edits_blocks_and_tokens(net, call):
    ana = net.stranger("Ana")
    sent = {
        "chat_id": ana.chat.id,
        "message_id": call("sendMessage", chat_id=ana.chat.id, text="a")["result"]["message_id"],
    }
    assert "message is not modified" in call("editMessageText", **sent, text="a")["description"]
    assert (
        "message to edit not found"
        in call("editMessageText", **{**sent, "message_id": 9}, text="b")["description"]
    )
    ana.block()
    assert call("sendMessage", chat_id=ana.chat.id, text="a") == {
        "ok": False,
        "error_code": 403,
        "description": "Forbidden: bot was blocked by the user",
    }
    assert httpx.get(f"{net.url}/bot1:other/getMe").status_code == 401
