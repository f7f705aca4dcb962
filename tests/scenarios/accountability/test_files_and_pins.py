"""Voice notes, video, albums, pins and live positions, with and without a MAYDAY."""

import pytest

from bot.practice.simulator.errors import bad_request
from tests.harness.noise import FORWARDED
from tests.scenarios.accountability.scenes import ALARM, position_of, the_mayday

HERE, THERE = (46.8139, -71.208), (46.83, -71.25)


@pytest.mark.parametrize("kind", ["voice", "video", "video_note", "audio", "document"])
def test_each_kind_of_file_reaches_command_and_the_caller_is_told_once_it_has(net, scene, kind):
    scene.ana.say("MAYDAY")
    net.ignore(scene.chief, scene.ana, scene.sam, scene.luc)
    scene.ana.send_file(kind)
    assert [one for one in scene.chief.ignore() if kind in one.extra]
    assert len(scene.ana.ignore("Passed to command")) == 1
    scene.ana.ignore()


def test_an_album_declares_by_its_caption_and_arrives_whole(net, scene):
    scene.ana.send_album(["photo", "video", "photo"], "MAYDAY roof collapsed")
    scene.chief.expect(ALARM, "roof collapsed")
    assert len(scene.chief.ignore("from Ana Roy")) == 3
    assert len(scene.ana.ignore("Passed to command")) == 1
    assert the_mayday(net).location is None
    net.ignore(scene.chief, scene.ana, scene.sam, scene.luc)


def test_a_voice_note_that_cannot_be_delivered_is_not_called_passed(net, scene):
    def refuse(method, _parameters):
        if method in ("sendvoice", "senddocument"):
            raise bad_request("wrong file identifier/HTTP URL specified")

    scene.ana.say("MAYDAY")
    net.ignore(scene.chief, scene.ana, scene.sam, scene.luc)
    net.api.intercept = refuse
    scene.ana.send_file("voice")
    scene.ana.expect("Your file did not reach command")
    scene.chief.expect("A file could not be delivered", "from Ana Roy")
    assert not scene.ana.ignore("Passed")
    net.api.refused.clear()
    scene.ana.ignore()


def test_a_video_from_the_field_goes_to_base_and_a_file_that_goes_nowhere_is_said_to(net, scene):
    scene.ana.send_file("video", "tracks by the creek")
    assert "video" in scene.chief.expect("Ana Roy", "tracks by the creek").extra
    scene.ana.expect("Passed to command")
    scene.ana.send_file("photo", "/status")
    scene.ana.expect("The file went to nobody")
    scene.ana.send_file("photo", "/clue a glove")
    assert not scene.ana.ignore("went to nobody")
    scene.sam.say("MAYDAY")
    scene.sam.say(dice={"emoji": "🎲", "value": 3})
    scene.sam.expect("cannot pass that on")
    scene.sam.say("/jambe cassée")
    scene.chief.expect("Sam Patel: /jambe cassée")
    net.ignore(scene.chief, scene.ana, scene.sam, scene.luc)


def test_a_pin_of_somewhere_else_is_not_a_position(net, scene):
    ana = scene.ana
    ana.send_pin(*HERE, accuracy=12)
    ana.send_venue("Chalet du lac", *THERE)
    ana.expect("passed it to nobody", "[Send it to base]")
    ana.send_pin(*THERE, **FORWARDED)
    ana.send_pin(*THERE)
    ana.expect("not taken as your position", "Your phone placed you elsewhere")
    ana.say("/clue a glove")
    ana.send_pin(*THERE, accuracy=5)
    assert position_of(net, ana) == HERE
    net.skip("7m")
    ana.say("MAYDAY")
    scene.chief.expect(ALARM, "Last known position: 46.81390, -71.20800 · ±12 m · 14:00 · 7 min ago")
    net.ignore(scene.chief, ana, scene.sam, scene.luc)


def test_one_tap_corrects_either_reading_of_a_pin(net, scene):
    scene.ana.send_pin(*HERE)
    net.skip("1m")
    scene.ana.send_pin(*THERE)
    scene.ana.press("That is not where I am")
    assert position_of(net, scene.ana) == HERE
    scene.sam.send_pin(*HERE, accuracy=8)
    scene.sam.send_pin(*THERE)
    scene.sam.press("That is where I am")
    assert position_of(net, scene.sam) == THERE
    net.ignore(scene.ana, scene.sam)


def test_a_witnesss_pin_places_the_casualty_and_a_venue_moves_nobody(net, scene):
    scene.ana.say("Mayday pour Sam")
    scene.ana.press("It is for Sam")
    scene.ana.send_pin(*HERE)
    scene.sam.send_venue("Landing zone", *THERE)
    scene.chief.expect("Sam Patel points to Landing zone")
    assert (the_mayday(net).location.latitude, position_of(net, scene.ana)) == (HERE[0], None)
    net.ignore(scene.chief, scene.ana, scene.sam, scene.luc)


def test_a_live_position_follows_the_casualty_without_a_new_message(net, scene):
    shared = scene.ana.share_position(*HERE, accuracy=30)
    scene.ana.say("MAYDAY")
    scene.chief.say("/ack")
    net.ignore(scene.chief, scene.ana, scene.sam, scene.luc)
    scene.ana.move(shared, *THERE, accuracy=6)
    scene.chief.sees(ALARM, "46.83000, -71.25000 · ±6 m")
