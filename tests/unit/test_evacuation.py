import re
from datetime import UTC, datetime, timedelta
from zoneinfo import ZoneInfo

import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

from bot.parsing.evacuation import Order, read_lockdown, read_order
from bot.rules.evacuation.files import load_plan, shipped_plan, shipped_text
from bot.rules.evacuation.plan import OWNERS, Plan, snapshot
from bot.rules.evacuation.plan_validation import read_plan
from bot.rules.evacuation.scenario import Outlook, next_shift
from bot.settings import BadSettings
from bot.wording import Reader, plain
from db.models import Phase

A, B, NOW = Phase.SCENARIO_A, Phase.SCENARIO_B, Phase.IMMEDIATE
MINUTE, TORONTO = timedelta(minutes=1), ZoneInfo("America/Toronto")
STEPS = [step for lists in shipped_plan().steps.values() for steps in lists.values() for step in steps]


def test_the_shipped_plan_has_every_task_of_every_role_in_every_phase():
    counts = {phase: [len(shipped_plan().checklist(phase, role)) for role in OWNERS] for phase in Phase}
    assert counts == {
        Phase.ALERT: [0, 3, 9, 11, 7, 3],
        A: [0, 2, 13, 16, 4, 3],
        B: [0, 2, 17, 17, 4, 3],
        NOW: [0, 2, 7, 6, 12, 2],
        Phase.SHOOTER: [8, 0, 0, 0, 0, 0],
        Phase.CRIME_OUTSIDE: [6, 2, 3, 4, 4, 3],
        Phase.HAZMAT: [7, 0, 0, 0, 0, 0],
        Phase.OWN_CRIMINAL: [9, 0, 0, 0, 0, 0],
        Phase.OWN_OTHER: [7, 0, 0, 0, 0, 0],
        Phase.CARRIER_LOSS: [0, 0, 5, 0, 0, 0],
        Phase.CANCELLATION: [0, 0, 6, 5, 4, 4],
        Phase.RETURN: [0, 1, 9, 6, 2, 2],
    }


def test_the_shipped_plan_is_bilingual_uses_all_it_lists_and_holds_no_number():
    plan = shipped_plan()
    assert all(step.en != step.fr and step.en[-1] == step.fr[-1] for step in STEPS)
    assert {key for step in STEPS for key in step.call} == set(plan.contacts)
    assert {step.wait for step in STEPS} == {None, *plan.gates}
    assert not re.search(r"\d{3}[ -]\d{4}", shipped_text())
    assert Plan.model_validate_json(snapshot(plan)) == plan


@pytest.mark.parametrize(
    ("exposure", "shift", "if_reached", "if_not"),
    [
        (0, 30, NOW, NOW),
        (60, 1, NOW, NOW),
        (61, 60, A, B),
        (61, 61, B, B),
        (119, 118, A, B),
        (119, 119, B, B),
        (119, 300, B, B),
        (120, 1, A, B),
        (120, 119, A, B),
        (120, 120, B, B),
        (600, 119, A, B),
        (179, 120, B, B),
        (180, 120, A, A),
        (300, 241, B, B),
        (300, 240, A, A),
        (120, 480, B, B),
    ],
)
def test_each_row_and_border_of_the_scenario_table(exposure, shift, if_reached, if_not):
    outlook = Outlook(exposure * MINUTE, shift * MINUTE)
    assert (outlook.recommended(True), outlook.recommended(False)) == (if_reached, if_not)
    assert outlook.depends_on_reach == (if_reached != if_not)


@given(st.integers(0, 900), st.integers(1, 900), st.booleans())
def test_scenario_a_is_never_advised_when_the_hazard_comes_first(exposure, shift, can_reach):
    advised = Outlook(exposure * MINUTE, shift * MINUTE).recommended(can_reach)
    assert (advised == NOW) == (exposure <= 60)
    assert advised != A or shift < exposure
    assert advised != A or Outlook((exposure + 1) * MINUTE, shift * MINUTE).recommended(can_reach) == A


@given(st.datetimes(datetime(2026, 1, 1), datetime(2028, 1, 1), timezones=st.just(UTC)))  # noqa: DTZ001
def test_the_next_shift_is_a_local_start_within_one_shift(now):
    start = next_shift(["19:00", "07:00"], now, TORONTO)
    assert now < start <= now + timedelta(hours=13)
    assert f"{start.astimezone(TORONTO):%H:%M}" in ("07:00", "19:00")


def faults_of(text, language="en"):
    with pytest.raises(BadSettings) as refusal:
        read_plan(text, "plan.toml")
    return [plain(fault, Reader(language)) for fault in refusal.value.faults]


@pytest.mark.parametrize(
    ("old", "new", "fault"),
    [
        ('fr = "Tenez le COG au courant."', 'fr = " "', "The French text (fr) is missing"),
        ('en = "Deputy", ', "", "The English text (en) is missing"),
        ("[[steps.alert.deputy]]", "[[steps.alert.cook]]", "Unknown role “cook”"),
        ("[[steps.return.deputy]]", "[[steps.lunch.deputy]]", "Unknown phase “lunch”"),
        ('call_roles = ["deputy"]', 'call_roles = ["admin"]', "Unknown role “admin”"),
        ('call = ["cog"]', 'call = ["plumber"]', "“plumber” is not listed under [contacts]"),
        ('call = ["cog"]', 'cal = ["cog"]', "“cal” means nothing here"),
        ('call = ["cog"]', 'wait = "mirror"', "Nobody can open the gate “mirror” in alert"),
        ('call = ["cog"]', 'wait = "go"\nopens = "go"', "Nobody can open the gate “go”"),
        ('call = ["cog"]', 'wait = "shift_near"', "Nobody can open the gate “shift_near”"),
        ('call = ["cog"]', 'starts = "roll_call"', "Only an evacuation has a roll call"),
        ('wait = "go"', 'wait = "gone"', "“gone” is not listed under [gates]"),
        ('version = ""', "version = “2”", "straight quotes"),
        ('"08:00"', '"25:00"', "Write the shifts as times"),
        ('delay = "30m"', "delay = 30", "must be a length of time"),
    ],
)
def test_a_fault_is_refused_with_its_line(old, new, fault):
    text = shipped_text()
    line = text[: text.index(old)].count("\n") + 1
    [said] = faults_of(text.replace(old, new, 1))
    assert said.startswith(f"plan.toml, line {line}: ") and fault in said


def test_gates_that_wait_on_each_other_are_refused():
    text = shipped_text().replace('opens = "go"', 'opens = "go"\nwait = "team_leaves"')
    assert any("Personne ne peut donner le signal" in fault for fault in faults_of(text, "fr"))


FRENCH_LINES = [at for at, line in enumerate(shipped_text().split("\n")) if line.startswith("fr = ")]


@settings(max_examples=25)
@given(st.sampled_from(FRENCH_LINES))
def test_a_missing_translation_is_placed_at_its_step(at):
    lines = shipped_text().split("\n")
    del lines[at]
    assert faults_of("\n".join(lines)) == [f"plan.toml, line {at - 1}: The French text (fr) is missing."]


@settings(max_examples=50)
@given(st.integers(0, shipped_text().count("\n")), st.text("[]{}=\"'., aen1\n", max_size=12))
def test_any_spoilt_line_gives_a_plan_or_a_placed_fault(at, junk):
    lines = shipped_text().split("\n")
    lines[at] = junk
    try:
        assert read_plan("\n".join(lines), "p").steps.keys() == shipped_plan().steps.keys()
    except BadSettings as refusal:
        assert all(re.match(r"p, line \d+: ", plain(one, Reader("en"))) for one in refusal.faults)


@pytest.mark.parametrize("encoding", ["utf-8-sig", "utf-16", "utf-16-be", "cp1252"])
def test_a_plan_loads_as_notepad_saves_it(tmp_path, encoding):
    path = tmp_path / "plan.toml"
    path.write_text(shipped_text().replace('"08:00"', '"8 h"'), encoding, newline="\r\n")
    assert load_plan(path) == shipped_plan()


def test_a_pasted_line_garbles_nothing(tmp_path):
    pasted = 'assembly_point\u00a0=\u00a0"Aréna"'.encode("cp1252")
    path = tmp_path / "plan.toml"
    path.write_bytes(shipped_text().encode().replace(b'assembly_point = ""', pasted))
    assert load_plan(path) == shipped_plan().model_copy(update={"assembly_point": "Aréna"})


@pytest.mark.parametrize(
    ("text", "kind"),
    [
        ("Tireur actif au 2e", Phase.SHOOTER),
        ("shooter outside", None),
        ("other", Phase.OWN_OTHER),
        ("other side, a man with a gun", None),
    ],
)
def test_a_lockdowns_cause_is_asked_unless_it_is_plain(text, kind):
    assert read_lockdown(text)[0] == kind


@pytest.mark.parametrize(
    ("text", "order", "rest"),
    [
        ("", None, ""),
        ("ALERTE : Fumée\nau sous-sol", Order.ALERT, "Fumée\nau sous-sol"),
        ("alerte annulée", Order.CANCEL, ""),
        ("Annuler", Order.CANCEL, ""),
        ("imme\u0301diate feu", Order.IMMEDIATE, "feu"),
        ("lock down!", Order.LOCKDOWN, ""),
        ("close", Order.CLOSE, ""),
        ("close to the door, a parcel", None, "close to the door, a parcel"),
        ("alerted by a neighbour", None, "alerted by a neighbour"),
        ("report of smoke", None, "report of smoke"),
        ("Retour", Order.RETURN, ""),
        ("🔥", None, "🔥"),
    ],
)
def test_the_first_word_is_the_order_and_the_rest_stays_as_typed(text, order, rest):
    assert read_order(text) == (order, rest)
