"""Whether an action is an exercise's follows from its subject, and is set in one place."""

import ast

import pytest

from bot.flows.operations.events import LOGGED
from db.models import Exercise, Member, Operation, OperationKind
from locales.extract import ROOT


def settings_of_the_mark(source):
    """Return the lines that give a `Work` its exercise, by assignment or through a copy."""
    tree = ast.parse(source)
    nodes = list(ast.walk(tree))
    typed = [node for node in nodes if isinstance(node, ast.arg) and node.annotation]
    works = {"work", *(one.arg for one in typed if ast.unparse(one.annotation) == "Work")}
    found = []
    for node in nodes:
        match node:
            case ast.Assign(
                targets=[ast.Name(name)], value=ast.Call(ast.Name("replace"), [ast.Name("work")])
            ):
                works.add(name)
    for node in nodes:
        match node:
            case ast.Attribute(ast.Name(owner) | ast.Attribute(attr=owner), "exercise", ast.Store()):
                found += [node.lineno] * (owner in works)
            case ast.Call(ast.Name("replace"), [ast.Name("work")]) | ast.Call(ast.Name("Work")):
                found += [node.lineno for keyword in node.keywords if keyword.arg == "exercise"]
    return found


def test_only_turn_to_sets_it():
    paths = (ROOT / "bot").rglob("*.py")
    found = [(path.name, line) for path in paths for line in settings_of_the_mark(path.read_text("utf-8"))]
    assert not found, "Call work.turn_to(subject), or use `with work.about(subject)`."


@pytest.mark.parametrize(
    "source",
    [
        "work.exercise = None",
        "context.work.exercise, said = None, said",
        "def send(later: Work): later.exercise = None",
        "trial = replace(work, origin=None); trial.exercise = None",
        "replace(work, exercise=None)",
    ],
)
def test_the_rule_sees_each_way_of_setting_it(source):
    assert settings_of_the_mark(source) == [1]


def test_an_entry_about_a_real_operation_is_real_whatever_the_action_was_about(net):
    director = net.member("Dana")

    def log_in_both(work):
        work.actor = work.get(Member, director.member_id)
        drill = work.add(
            Exercise(name="Drill", director=work.actor, calls_outside=False, started_at=work.now)
        )
        common = {"kind": OperationKind.RESPONSE, "title": "Lost hiker", "opened_at": work.now}
        real = work.add(Operation(number="1", **common))
        simulated = work.add(Operation(number="EX-1", exercise=drill, **common))
        work.turn_to(simulated)
        return [LOGGED.record(work, one, text="Clue").exercise is drill for one in (simulated, real)]

    assert net.look(log_in_both) == [True, False]
