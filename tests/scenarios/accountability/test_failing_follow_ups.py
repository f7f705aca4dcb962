"""Whatever fails around a MAYDAY, the alarm leaves, repeats and can be acknowledged."""

import pytest

from db.models import Draft
from tests.scenarios.accountability.scenes import the_mayday


def broken(*_arguments, **_options):
    raise RuntimeError("broken on purpose")


def must_sound_until_acknowledged(net, scene):
    scene.chief.expect("🆘 MAYDAY: Ana Roy", "leg broken", "[Acknowledge]")
    net.skip("21s")
    scene.chief.press("Acknowledge", on=scene.chief.expect("🆘 MAYDAY: Ana Roy", "[Acknowledge]"))
    assert the_mayday(net).leader_id == scene.chief.member_id
    assert not scene.ana.ignore("could not handle")


@pytest.mark.parametrize(
    "step",
    [
        "bot.flows.operations.board.changed",
        "bot.flows.accountability.par.include_everyone",
        "bot.flows.accountability.mayday.recheck_all",
        "bot.flows.accountability.checkins.alarmed_about",
        "bot.flows.accountability.checkins.heard_from",
        "bot.engine.exercises.running_for",
        "bot.conversation.runner.open_drafts",
        "bot.handlers.accountability.distress.running_for",
        "bot.handlers.accountability.distress.position_in",
        "bot.handlers.accountability.for_someone_else.ask_who",
        "bot.cards.accountability.mayday._facts",
    ],
)
def test_a_step_that_raises_fails_alone_and_is_reported(net, scene, faults, monkeypatch, step):
    admin = net.member("Ada", "admin")
    monkeypatch.setattr(step, broken)
    scene.ana.say("MAYDAY leg broken")
    must_sound_until_acknowledged(net, scene)
    admin.expect("Fault in Rappel")
    net.stop()
    faults.seen.clear()
    net.ignore(scene.chief, scene.ana, scene.sam, scene.luc, admin)


def test_command_is_told_when_the_par_did_not_start_and_the_questions_still_come(
    net, scene, faults, monkeypatch
):
    monkeypatch.setattr("bot.flows.accountability.par.start_for_mayday", broken)
    scene.ana.say("MAYDAY leg broken")
    scene.chief.expect("The PAR did not start by itself")
    scene.ana.expect("Where?")
    must_sound_until_acknowledged(net, scene)
    faults.seen.clear()
    scene.ana.ignore()


def test_a_stored_draft_of_an_unknown_conversation_holds_nothing_back(net, scene, faults):
    draft = {"member_id": scene.ana.member_id, "conversation": "gone", "in_front_since": 0}
    net.look(lambda work: work.add(Draft(**draft, touched_at=work.now)))
    scene.ana.say("MAYDAY leg broken")
    must_sound_until_acknowledged(net, scene)
    faults.seen.clear()
    net.ignore(scene.chief, scene.ana, scene.sam, scene.luc)
