import pytest
from pydantic import ValidationError

from bot.reading.evacuation import Order, read_order
from bot.rules.desks import CENTRE_ROLES
from bot.rules.evacuation.plan import Plan, shipped_plan
from db.models import Phase


def test_the_shipped_plan_has_every_task_of_every_role_in_every_phase():
    counts = {phase: [len(shipped_plan().steps(phase, role)) for role in CENTRE_ROLES] for phase in Phase}
    assert counts == {Phase.ALERT: [3, 9, 11, 7, 3], Phase.CANCELLATION: [0, 6, 5, 4, 4]}


def test_every_step_is_written_in_both_languages_and_every_contact_is_called():
    plan = shipped_plan()
    assert all(step.en != step.fr and step.en[-1] == step.fr[-1] == "." for step in plan.all_steps())
    assert {key for step in plan.all_steps() for key in step.call} == set(plan.contacts)


@pytest.mark.parametrize(
    ("spoil", "fault"),
    [
        (lambda lists: lists.pop("deputy"), "one checklist for each"),
        (lambda lists: lists["deputy"][0].pop("fr"), "Field required"),
        (lambda lists: lists["deputy"][0].update(en=" "), "at least 1 character"),
        (lambda lists: lists["deputy"][0].update(call=["plumber"]), "unknown: plumber"),
        (lambda lists: lists["deputy"][0].update(call_roles=["admin"]), "unknown: admin"),
        (lambda lists: lists["deputy"][0].update(cal=["police"]), "Extra inputs"),
    ],
)
def test_a_faulty_plan_is_refused(spoil, fault):
    plan = shipped_plan().model_dump(mode="json")
    spoil(plan["phases"]["alert"]["checklists"])
    with pytest.raises(ValidationError, match=fault):
        Plan.model_validate(plan)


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
        ("🔥", None, "🔥"),
    ],
)
def test_the_first_word_is_the_order_and_the_rest_stays_as_typed(text, order, rest):
    assert read_order(text) == (order, rest)
