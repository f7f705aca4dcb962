"""Defines a conversation, which is a pydantic model and its questions."""

from collections.abc import Callable, Sequence
from dataclasses import dataclass
from datetime import timedelta
from typing import Any, Generic, TypeVar

from pydantic import BaseModel

from bot.conversation.said import Said
from bot.engine.work import Priority, Work
from bot.wording import Text
from db.models import Member, Row

Model = TypeVar("Model", bound=BaseModel)
CONVERSATIONS: dict[str, "Conversation[Any]"] = {}


class Nothing(BaseModel):
    """The answers of a conversation that only asks for confirmation."""


@dataclass(frozen=True)
class Context:
    """What a question knows: who answers, about what, and the answers so far."""

    work: Work
    member: Member
    subject: Any  # a row of the conversation's `about`, if it has one
    answers: dict[str, Any]  # as stored: JSON
    given: frozenset[str] = frozenset()  # the fields answered, and those whose text was not understood


@dataclass(frozen=True)
class Choice:
    label: Text
    value: Any = None
    typed: str | None = None  # pressing it is the same as typing this
    words: Sequence[str] = ()  # other ways to type it


class Kind:
    """A kind of answer. Values are JSON, and the model gives them their types at the end."""

    several = False

    def choices(self, context: Context) -> list[Choice]:
        return []

    def read(self, context: Context, said: Said) -> list[Any]:
        """Return each reading of what was said. Raises Unreadable when there is none."""
        raise NotImplementedError

    def doubt(self, context: Context, readings: list[Any]) -> Text:
        """Return why even a single reading must be confirmed, or None."""
        return None

    def label(self, context: Context, value: Any) -> Text:
        """Return the label of the button that picks this reading among others."""
        return self.show(context, value)

    def show(self, context: Context, value: Any) -> Text:
        return str(value)


@dataclass(frozen=True)
class Ask:
    """One question of a conversation, which fills one field of its model."""

    field: str
    label: Text
    prompt: Text
    kind: Kind
    aliases: Sequence[str] = ()  # other labels in a pasted form, folded
    when: Callable[[Context], bool] = lambda context: True
    hint: Callable[[Context], Sequence[Text]] = lambda context: ()
    on_request: bool = False  # only when pasted, or picked on the preview
    required: bool = False  # whenever it is asked, though the model allows it to be absent


@dataclass(frozen=True)
class Preview:
    """The summary that is shown before a conversation is confirmed."""

    confirm: Text
    lines: Sequence[Text] = ()
    can_confirm: bool = True
    # Those whom it names as turned around. A confirmation that would turn anyone else is asked for again.
    turned: Sequence[Member] | None = None


@dataclass(frozen=True)
class Conversation(Generic[Model]):
    """A series of questions, and the function that acts on the answers. Its name is stored."""

    name: str
    title: Callable[[Context], Text] | Text
    model: type[Model]
    asks: Sequence[Ask]
    finish: Callable[[Work, Model, Any], object]
    about: type[Row] | None = None
    # Raises a Refusal. Run at the start, to spare someone questions that lead nowhere.
    check: Callable[[Work, Any], object] = lambda work, subject: None
    preview: Callable[[Context, Model], Preview] | None = None
    # Splits what follows the command into texts by field. By default it answers the first question.
    one_line: Callable[[Context, str], dict[str, str]] | None = None
    # Takes each answer as it comes, so that leaving halfway loses nothing.
    on_answer: Callable[[Work, Model, Any, str], object] | None = None
    # Shares a message among the fields, given the one asked. With None, the message answers that one.
    sort: Callable[[Context, str, Said], dict[str, Said] | None] = lambda context, asked, said: None
    on_leave: Callable[[Work, Any], object] = lambda work, subject: None
    is_over: Callable[[Work, Any], bool] = lambda work, subject: False
    priority: Priority = Priority.REPLY
    carried: Sequence[str] = ()  # fields that the caller fills and nobody is asked
    optional: bool = False  # follow-up questions, dropped when another begins, unless for an emergency
    # What still holds when someone backs out or the draft lapses, such as "The MAYDAY stays open."
    # Give it to every conversation that cancels, ends or removes. It is not shown once `is_over`.
    left: Callable[[Context], Text] | Text = None
    # A warning for the preview, if someone has already given this order. One's own repeats are found anyway.
    repeats: Callable[[Context, Model], Text] = lambda context, answers: None
    lapses_after: timedelta = timedelta(minutes=15)  # if optional: later messages are not its answers

    def __post_init__(self) -> None:
        if CONVERSATIONS.setdefault(self.name, self) is not self:
            raise ValueError(f"two conversations are named {self.name}")
        if {*self.carried, *(ask.field for ask in self.asks)} != set(self.model.model_fields):
            raise ValueError(f"{self.name}: the questions and the model's fields differ")

    def ask(self, field: str) -> Ask:
        return next(ask for ask in self.asks if ask.field == field)

    def requires(self, ask: Ask) -> bool:
        return ask.required or self.model.model_fields[ask.field].is_required()

    def applicable(self, context: Context) -> list[Ask]:
        return [ask for ask in self.asks if ask.when(context)]

    def validated(self, context: Context) -> Model:
        fields = [*self.carried, *(ask.field for ask in self.applicable(context))]
        given = {field: context.answers.get(field) for field in fields}
        return self.model.model_validate(
            {field: value for field, value in given.items() if value is not None}
        )
