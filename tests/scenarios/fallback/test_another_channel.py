"""A channel needs only a translator, and every row of the inbox says who sent it and by what."""

import json

import pytest

from bot.cards.accountability.words import SafetyTap
from bot.conversation.heard import Chat, Heard
from bot.conversation.said import Account, Said
from bot.engine import inbox
from bot.handlers import messages
from bot.handlers.channel_router import ChannelRouter
from bot.handlers.translators import TRANSLATORS
from db.models import Answer, InboxRow, InboxState, Mayday, Member, Response
from tests.harness.stories import call_out, small_team
from tests.scenarios.fallback.scenes import desk_link
from tests.scenarios.fallback.services import Desk


def from_a_text(raw, sender_id):
    said = Said(raw["body"], account=Account(sender_id, ""))
    return Heard("sms", Chat(sender_id), said, tap=raw.get("button"))


@pytest.fixture
def team(net, services, monkeypatch):
    """Lea has no Telegram, and has been polled by SMS."""
    monkeypatch.setitem(TRANSLATORS, "sms", from_a_text)
    services.use(net, "sms")
    team = small_team(net, 1)
    team.lea = net.member("Lea Roy", group="Ridge", linked=False)
    call_out(team.officer)
    net.ignore(team.officer, team.chief, *team.members)
    return team


def text(net, phone, *texts):
    """Store these as a provider's webhook would, and let the bot find them."""

    def store(work):
        inbox.store(work, ChannelRouter("sms", work.get(Member, phone.member_id).chat_id), list(texts))

    with net.bot_down():
        net.look(store)


def rows_of(net, phone):
    return net.look(lambda work: work.all(InboxRow, InboxRow.member_id == phone.member_id))


def test_a_text_answers_a_poll_once_though_delivered_twice(net, team):
    text(net, team.lea, {"id": 1, "body": "oui"})
    text(net, team.lea, {"body": "oui", "id": 1})
    hers = net.look(lambda work: work.first(Response, Response.member_id == team.lea.member_id).answer)
    assert hers == Answer.YES
    assert [(row.channel, row.state) for row in rows_of(net, team.lea)] == [("sms", InboxState.DONE)]


def test_a_texted_mayday_goes_first_and_one_that_cannot_be_read_blocks_nothing(net, team, faults):
    admin = net.member("Ada Admin", "admin")
    text(net, team.lea, {"id": 1}, {"id": 2, "body": "MAYDAY fell in the river"})
    team.officer.expect("MAYDAY: Lea Roy", "fell in the river")
    admin.expect("A message from Lea Roy was set aside")
    unread, mayday = rows_of(net, team.lea)
    assert unread.state == InboxState.SET_ASIDE and mayday.priority < unread.priority
    assert faults.seen.pop()
    team.chief.ignore()


def test_a_button_reads_back_the_words_that_another_channel_brought(net, team):
    text(net, team.lea, {"id": 1, "body": "we may need a mayday at the falls"})
    assert not net.look(lambda work: work.all(Mayday))
    text(
        net, team.lea, {"id": 2, "body": "", "button": f"{SafetyTap.DECLARE}:{rows_of(net, team.lea)[0].id}"}
    )
    team.officer.expect("MAYDAY: Lea Roy", "at the falls")
    team.chief.ignore()


def test_a_page_stores_its_own_words_and_no_telegram_update(net, team):
    page = Desk(net, desk_link(net, team.lea))
    page.do(text="we may need a mayday at the falls")
    page.press("Declare a MAYDAY")
    team.officer.expect("MAYDAY: Lea Roy", "at the falls")
    typed, pressed = rows_of(net, team.lea)
    assert (typed.channel, pressed.channel) == ("web", "web")
    assert json.loads(typed.payload) == {"text": "we may need a mayday at the falls"}
    team.chief.ignore()


def test_a_telegram_message_names_its_member_and_the_card_that_it_quotes(net, team, monkeypatch):
    ana = team.members[0]
    poll = ana.sees("Can you go?")
    quoted = []
    monkeypatch.setattr(
        messages, "hear", lambda work, said: quoted.append(work.origin.quoted_copy.message_id)
    )
    reply = {"message_id": 999, "date": 1, "chat": ana.chat.as_json(), "from": ana.chat.user, "text": "yes"}
    net.act(lambda world: world.push("message", reply | {"reply_to_message": world.as_json(poll)}))
    assert quoted == [poll.id]
    assert rows_of(net, ana)[-1].channel == "telegram"


def test_a_telegram_update_cannot_pass_for_a_member_who_has_no_account(net, team, faults):
    hers = net.look(lambda work: work.get(Member, team.lea.member_id).chat_id)
    sender = {"id": hers, "is_bot": False, "first_name": "Lea"}
    message = {"message_id": 1, "date": 1, "chat": {"id": hers, "type": "private"}, "from": sender}
    net.act(lambda world: world.push("message", message | {"text": "oui"}))
    assert not rows_of(net, team.lea)
    assert faults.seen.pop()
