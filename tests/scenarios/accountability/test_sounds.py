"""Whatever needs action comes as a new message with a sound. The rest is an edit, or is silent."""

from tests.harness.stories import call_out, small_team


def sounds(phone):
    """Read the new messages, and return the first line of each one that made a sound."""
    return [one.text.splitlines()[0] for one in phone.ignore() if not one.silent]


def test_a_mayday_sounds_for_command_until_acknowledged_and_its_par_for_everyone(net, scene):
    scene.ana.say("MAYDAY")
    assert sounds(scene.chief) == ["🆘 MAYDAY: Ana Roy", "⚠️ PAR: are you OK? Answer now."]
    assert sounds(scene.sam) == ["⚠️ PAR: are you OK? Answer now."]
    assert sounds(scene.officer) == []
    net.skip("21s")
    assert sounds(scene.chief) == ["🆘 MAYDAY: Ana Roy"]
    scene.chief.press("Acknowledge")
    scene.chief.press("I am OK")
    net.ignore(scene.chief, scene.ana, scene.luc)
    scene.sam.press("I am OK")
    net.skip("45s")
    assert [sounds(one) for one in (scene.chief, scene.sam, scene.ana)] == [[], [], []]
    assert sounds(scene.luc) == ["⚠️ PAR: are you OK? Answer now."]
    net.skip("1m")
    assert sounds(scene.chief) == ["⛔ PAR: Luc Gagnon is unaccounted for. 2 of 4 accounted for"]


def test_a_check_in_sounds_for_the_team_and_for_command_only_when_overdue(net, teams):
    net.skip("61m")
    assert sounds(teams.ana) == sounds(teams.luc) == ["⏰ Check in now: are you OK?"]
    teams.ana.press("All is well")
    assert sounds(teams.chief) == []
    net.skip("10m")
    assert sounds(teams.luc) == []
    assert sounds(teams.chief) == ["⛔ Overdue: Team 2 (Sam Patel). Try to reach them."]
    teams.sam.ignore()


def test_a_callout_sounds_for_those_paged_and_answers_and_movements_do_not_for_dispatch(net):
    team = small_team(net, 1)
    (member,) = team.members
    call_out(team.officer)
    assert len(sounds(member)) == 1
    team.chief.press("Take command")
    net.ignore(team.officer, team.chief)
    member.press("Yes")
    member.say("/enroute")
    assert team.officer.unread
    assert sounds(team.officer) == sounds(team.chief) == []
    member.ignore()
