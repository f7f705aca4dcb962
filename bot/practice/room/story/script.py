"""Defines what a chapter is made of, and the facts by which a step is known to be done."""

from collections.abc import Callable, Sequence
from dataclasses import dataclass
from typing import TypeVar

from bot.engine.work import Work
from bot.practice.room.cast import Person
from bot.practice.room.cues import Cue, Press
from bot.wording import Text
from db.models import Answer, Question, Response, Row, Stage

Fact = Callable[[Work], bool]
AnyRow = TypeVar("AnyRow", bound=Row)


@dataclass(frozen=True)
class Beat:
    """One step. It is done when its fact is true in the database, however the visitor got there."""

    title: Text
    why: Text
    cues: Sequence[Cue]
    done: Fact | None = None  # None for a skip, which is done once that much time was skipped
    # Other phones to bring into view. A Press stands for the card that has that button.
    watch: Sequence[Person | Press] = ()


@dataclass(frozen=True)
class Chapter:
    title: Text
    people: Sequence[Person]  # those in view at the end, and where a step leaves room
    beats: Sequence[Beat]
    moral: Text
    prelude: Sequence[Beat] = ()  # played before the visitor sees anything


def some(model: type[AnyRow], test: Callable[[AnyRow], object] = lambda row: True) -> Fact:
    return lambda work: any(test(row) for row in work.all(model))


def all_of(*facts: Fact) -> Fact:
    return lambda work: all(fact(work) for fact in facts)


def said_yes(person: Person) -> Fact:
    return some(Response, lambda one: one.member.chat_id == person.id and one.answer == Answer.YES)


def has_reached(person: Person, stage: Stage) -> Fact:
    journey = (Stage.EN_ROUTE, Stage.ON_SCENE, Stage.HOMEWARD, Stage.HOME)
    onward = journey[journey.index(stage) :]
    return some(Response, lambda one: one.member.chat_id == person.id and one.stage in onward)


def no_longer_asked(person: Person, kind: str) -> Fact:
    def fact(work: Work) -> bool:
        asked = work.all(Question, kind=kind)
        return all(one.closed_at for one in asked if one.member.chat_id == person.id)

    return fact
