"""A recording that a reader's privacy setting refuses goes as a file. One that is lost is reported."""

import re

import pytest

from bot.engine import outbox
from bot.engine.work import Priority
from bot.practice.simulator.api import MEGABYTE
from db.models import Member
from tests.harness.outages import proxy
from tests.harness.stories import on_scene


@pytest.fixture
def team(net):
    team = on_scene(net, 1)
    team.chief.chat.refuses_voice = True
    net.tolerated = re.compile(f"{net.tolerated.pattern}|VOICE_MESSAGES_FORBIDDEN|too big")
    return team


def documents(phone):
    return [one for one in phone.received if "document" in one.extra]


@pytest.mark.parametrize(("kind", "name"), [("voice", "voice.ogg"), ("video_note", "video.mp4")])
def test_a_callers_recording_reaches_a_commander_who_refuses_them(net, team, kind, name):
    team.members[0].say("MAYDAY")
    proxy(net, "download")
    team.members[0].send_file(kind)
    (sent,) = documents(team.chief)
    assert sent.extra["document"]["file_name"] == name and "MAYDAY, Member 001" in sent.text
    assert net.world.files[sent.extra["document"]["file_id"]] == b"invented"
    net.ignore(team.chief, *team.members)


def test_the_sender_of_a_file_that_cannot_be_delivered_is_told_for_whom_and_why(net, team):
    ana = team.members[0]
    net.world.files["long"] = bytes(20 * MEGABYTE + 1)
    team.officer.block()

    def pass_on(work):
        work.actor = work.get(Member, ana.member_id)
        officers = [work.get(Member, one.member_id) for one in (team.chief, team.officer)]
        outbox.send_file(work, officers, {"kind": "voice", "file_id": "long"}, None, Priority.NOTICE)

    net.look(pass_on)
    net.skip("1s")
    told = "\n".join(one.text for one in ana.ignore("Your file did not reach"))
    assert "Chris Chief: Telegram refused" in told and "Alex Officer: blocked the bot" in told
    assert not documents(team.chief)
