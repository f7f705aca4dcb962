"""Asks the alert officer's questions to the caller, and the urgency rating."""

from datetime import timedelta
from typing import Any

from pydantic import BaseModel, create_model

from bot.cards.callouts.board import Tool
from bot.cards.callouts.words import CalloutTap
from bot.cards.common import labelled, named, outside_number
from bot.conversation import runner
from bot.conversation.declaration import Ask, Choice, Context, Conversation
from bot.conversation.kinds import YES_OR_NO, Contact, OneOf, Where, Words
from bot.conversation.said import Said
from bot.engine import outbox
from bot.engine.card import Card, note
from bot.engine.work import Work
from bot.flows.callouts import opening, responsible_agent
from bot.handlers.registry import command
from bot.handlers.scope import helped, officer
from bot.rules.urgency import FACTORS, Factor, urgency
from bot.wording import ByMedium, Minutes, Text, _, dotted, spaced
from db.models import Operation, Place

PROMPTS_FOR_THE_AGENT = [
    _("Go over with the agent:"),
    _("• resources not yet alerted (dogs, police, another agency)"),
    _("• air transport, if it is urgent enough"),
    _("• containment"),
    _("• protecting the point last seen"),
    _("• the level of response they need"),
]


def if_not_requested(work: Work) -> Text:
    """Return the rule for a search that nobody has asked the network to join."""
    chair = outside_number(work, work.settings.contacts.get("chair"))
    rule = _(
        "If nobody asked the network to join, do not offer its help yourself. "
        "A commander or the chair contacts the agent; the chair or the operations officer calls {agency}.",
        agency=work.settings.home_agency or _("the home agency"),
    )
    return spaced(rule, labelled(_("Chair"), chair))


AGENT = Ask(
    "agent",
    _("Responsible agent"),
    _("Who is the responsible agent? Name, title and phone."),
    Contact(),
    ["contact", "responsable"],
    hint=lambda context: [if_not_requested(context.work)],
)
PLACE = Ask(
    "place",
    _("Place"),
    ByMedium(_("Where do people meet? Words, or a pin."), _("Where do people meet?"), names_a_key=True),
    Where(),
    ["lieu", "where", "base"],
)
REST = [
    Ask("caller", _("Caller"), _("Who called, if not the agent? Name, agency and phone."), Words()),
    Ask(
        "person", _("Missing person"), _("Age and sex of the missing person?"), Words(), ["subject", "sujet"]
    ),
    Ask("last_seen", _("Last seen"), _("Where did they go missing?"), Words()),
    Ask("since", _("Missing since"), _("How long have they been missing?"), Words()),
    Ask("weather", _("Weather"), _("What is the weather like there?"), Words()),
    Ask("terrain", _("Terrain"), _("What is the terrain like?"), Words()),
    Ask("equipped", _("Equipment"), _("What outdoor skill and gear do they have?"), Words()),
    Ask("history", _("History"), _("Any medical or social history that matters?"), Words()),
    Ask("done", _("Done so far"), _("What has been done so far?"), Words()),
    Ask("resources", _("Other resources"), _("Who else is on scene or on the way?"), Words()),
    Ask("directions", _("Directions"), _("Directions to base, and its phone number?"), Words()),
    Ask(
        "wanted",
        _("Response wanted"),
        _("Does the agent want us? What kind of response, and when?"),
        Words(),
        hint=lambda context: PROMPTS_FOR_THE_AGENT,
    ),
    Ask("outside", _("Outside our territory"), _("Is this outside the home territory?"), YES_OR_NO),
]
NOTES = Ask("notes", _("Notes"), _("Anything else that command should know?"), Words(4096), on_request=True)


class Intake(BaseModel):
    agent: str | None = None
    place: Place | None = None
    caller: str | None = None
    person: str | None = None
    last_seen: str | None = None
    since: str | None = None
    weather: str | None = None
    terrain: str | None = None
    equipped: str | None = None
    history: str | None = None
    done: str | None = None
    resources: str | None = None
    directions: str | None = None
    wanted: str | None = None
    outside: bool | None = None
    notes: str | None = None

    def texts(self) -> dict[str, Any]:
        return self.model_dump(include=set(Intake.model_fields) - {"place"}, exclude_none=True)


def home_agency_reminder(work: Work) -> Text:
    return _(
        "📞 This is outside the home territory: inform {agency}.",
        agency=work.settings.home_agency or _("the home agency"),
    )


def _take(work: Work, intake: Intake, operation: Operation, field: str) -> None:
    if field == "place" and intake.place:
        opening.set_place(work, operation, intake.place)
        return
    opening.record_intake(work, operation, field, getattr(intake, field))
    if field == "agent":
        responsible_agent.watch(work, operation)
    if field == "outside" and intake.outside:
        outbox.reply(work, note(home_agency_reminder(work)))


def _summary(work: Work, intake: Intake | None, operation: Operation) -> None:
    known = opening.callout_of(operation).intake
    lines = [
        labelled(ask.label, known.get(ask.field)) for ask in (AGENT, *REST, NOTES) if ask.field != "outside"
    ]
    if responsible_agent.is_missing(operation):
        lines.insert(0, _("⚠️ The responsible agent's name and phone are still needed."))
    rate = CalloutTap.TOOL.button(_("Rate the urgency"), operation, Tool.URGENCY)
    outbox.reply(work, Card(_("Intake: {operation}", operation=named(operation)), lines, [rate]))


INTAKE = Conversation(
    "intake",
    lambda context: _("Intake: {operation}", operation=named(context.subject)),
    Intake,
    [AGENT, PLACE, *REST, NOTES],
    _summary,
    about=Operation,
    on_answer=_take,
    is_over=lambda work, operation: bool(operation.stood_down_at),
    optional=True,
    lapses_after=timedelta(minutes=25),  # its answers come from a phone call
)


def follow_up(work: Work, operation: Operation, text: str = "") -> None:
    """Start the intake, asking only for what is not yet known."""
    runner.start(
        work,
        INTAKE,
        operation,
        text,
        known={**opening.callout_of(operation).intake, "place": operation.place},
    )


@command("intake", "fiche", _("The caller's information"), listed=officer)
def intake(work: Work, said: Said) -> None:
    operation = helped(work, said)
    if (
        opening.callout_of(operation).intake
        and not said.text
        and len(opening.callout_of(operation).intake) < len(REST) + 1
    ):
        _summary(work, None, operation)
    follow_up(work, operation, said.text)


class Scale(OneOf):
    """The lines of ICS 202's table for one factor. The answer is the score, which several lines share."""

    def __init__(self, factor: Factor) -> None:
        choices = [Choice(label, score, words=[str(score)]) for score, label in factor.options]
        super().__init__(lambda context: choices)
        self.factor = factor

    def read(self, context: Context, said: Said) -> list[Any]:
        return list(dict.fromkeys(super().read(context, said)))

    def show(self, context: Context, value: Any) -> Text:
        return dotted(value, self.factor.answers[value - 1])


def _show_rating(work: Work, scores: BaseModel, operation: Operation) -> None:
    callout = opening.callout_of(operation)
    lines = [
        labelled(_("Missing since"), callout.intake.get("since")),
        _("Callout opened {length} ago.", length=Minutes(work.now - operation.opened_at)),
    ]
    outbox.reply(work, Card(labelled(_("Urgency"), urgency(callout.urgency) or _("unknown")), lines))


_SCORES: dict[str, Any] = dict.fromkeys(FACTORS, (int | None, None))
URGENCY = Conversation(
    "urgency",
    lambda context: _("Urgency: {operation}", operation=named(context.subject)),
    create_model("Scores", **_SCORES),
    [Ask(name, factor.name, factor.question, Scale(factor)) for name, factor in FACTORS.items()],
    _show_rating,
    about=Operation,
    on_answer=lambda work, scores, operation, name: opening.rate_urgency(
        work, operation, name, getattr(scores, name)
    ),
    optional=True,
)


@command("urgency", "urgence", _("Rate the urgency"), listed=officer)
def rate(work: Work, said: Said) -> None:
    operation = helped(work, said)
    opening.callout_of(operation)
    runner.start(work, URGENCY, operation, said.text)
