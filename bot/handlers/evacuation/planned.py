"""Handles ordering a planned evacuation: the sum, the recommendation, and the lead's choice."""

from datetime import datetime, timedelta
from typing import Any

from pydantic import BaseModel

from bot.conversation.declaration import Ask, Choice, Context, Conversation, Kind, Preview
from bot.conversation.kinds import YES_OR_NO, OneOf, typed
from bot.conversation.said import Said
from bot.engine.work import Refusal, Work
from bot.flows.evacuation import phases
from bot.flows.evacuation.phases import Details
from bot.handlers.evacuation.asking import (
    ask_authority,
    ask_hazard,
    ask_site,
    must_not_be_overtaken,
    next_shift_line,
    reach,
    titled,
)
from bot.parsing.times import read_length, read_time
from bot.parsing.words import Unreadable, fold
from bot.rules.desks import centre_of
from bot.rules.evacuation import events
from bot.rules.evacuation.scenario import HOUR, Outlook, next_shift
from bot.wording import Hour, Minutes, Text, _, dotted
from db.models import Phase

MINUTE = timedelta(minutes=1)
LONGEST_NOTICE = timedelta(hours=12)  # beyond it, "16h30" is more likely a time of day
LABELS = {
    Phase.SCENARIO_A: _("A: the next shift opens the backup site"),
    Phase.SCENARIO_B: _("B: this shift splits in two"),
    Phase.IMMEDIATE: _("Immediate evacuation"),
}


class Exposure(BaseModel):
    """The time left. Both lengths count from the answer's minute, so that the sum on screen holds still."""

    minutes: int
    said_at: datetime
    shift_at: datetime

    @property
    def at(self) -> datetime:
        return self.said_at + self.minutes * MINUTE

    @property
    def outlook(self) -> Outlook:
        return Outlook(self.minutes * MINUTE, self.shift_at - self.said_at)


class TimeLeft(Kind):
    def choices(self, context: Context) -> list[Choice]:
        return [Choice(Minutes(count * MINUTE), typed=f"{count} min") for count in (60, 90, 120, 180, 240)]

    def read(self, context: Context, said: Said) -> list[Any]:
        work = context.work
        text = typed(said)
        now = work.said_at.replace(second=0, microsecond=0)
        zone = work.settings.timezone
        length = read_length(text.removeprefix("+"))
        lengths = [] if length is None else [length]
        if length is None or (length > LONGEST_NOTICE and not fold(text).endswith(("min", "j", "d"))):
            try:
                lengths += [max(moment - now, timedelta()) for moment in read_time(text, now, zone)]
            except Unreadable:
                if not lengths:
                    raise Unreadable(
                        _("Give a length such as 90 min or 3 h, or a time such as 16:30.")
                    ) from None
        shift_at = next_shift(phases.plan_in_force(work, centre_of(context.member)).shifts, now, zone)
        return [
            Exposure(minutes=one // MINUTE, said_at=now, shift_at=shift_at).model_dump(mode="json")
            for one in dict.fromkeys(lengths)
        ]

    def show(self, context: Context, value: Any) -> Text:
        exposure = Exposure.model_validate(value)
        return dotted(Minutes(exposure.outlook.exposure), Hour(exposure.at))


class Planned(BaseModel):
    exposure: Exposure
    can_reach: bool | None = None
    scenario: Phase
    hazard: str | None = None
    authority: str | None = None
    site: str | None = None
    drafted_in: str = ""


def _exposure(context: Context) -> Exposure | None:
    given = context.answers.get("exposure")
    return Exposure.model_validate(given) if given else None


def _recommended(context: Context) -> Phase | None:
    exposure = _exposure(context)
    return exposure.outlook.recommended(bool(context.answers.get("can_reach"))) if exposure else None


def _sum(context: Context) -> list[Text]:
    exposure = _exposure(context)
    if exposure is None:
        return []
    outlook = exposure.outlook
    return [
        _(
            "Exposure in {exposure} min − next shift ({time}) in {shift} min = {margin} min.",
            exposure=exposure.minutes,
            time=Hour(exposure.shift_at),
            shift=outlook.shift // MINUTE,
            margin=outlook.margin // MINUTE,
        )
    ]


def _advice(context: Context) -> list[Text]:
    exposure = _exposure(context)
    recommended = _recommended(context)
    if exposure is None or recommended is None:
        return []
    lines = [*_sum(context), _("Recommended: {scenario}.", scenario=recommended)]
    margin = exposure.outlook.margin
    if Phase.SCENARIO_A in (recommended, context.answers.get("scenario")) and margin < HOUR:
        lines.append(
            _("⚠️ Scenario A leaves a margin of only {margin} min.", margin=margin // MINUTE)
            if margin > timedelta()
            else _("⚠️ With scenario A, the hazard arrives before the next shift can take over.")
        )
    return lines


def _scenarios(context: Context) -> list[Choice]:
    words = {Phase.SCENARIO_A: ["a", "scenario a"], Phase.SCENARIO_B: ["b", "scenario b"]}
    recommended = _recommended(context)
    ordered = sorted(LABELS, key=lambda phase: phase != recommended)
    return [Choice(LABELS[phase], phase.value, words=words.get(phase, ())) for phase in ordered]


def _one_line(context: Context, line: str) -> dict[str, str]:
    """Split "3h river rising" into the time left, which needs its unit, and the hazard."""
    words = line.split()
    for count in (4, 3, 2, 1):
        start = " ".join(words[:count]).rstrip(",")
        if read_length(start) is not None and (len(words) == 1 or not start.isdigit()):
            return {"exposure": start, "hazard": " ".join(words[count:])}
    return {"hazard": line}


def _preview(context: Context, planned: Planned) -> Preview:
    lines = [*_advice(context), *reach(context, planned.scenario)]
    return Preview(_("Order the evacuation"), [*lines, next_shift_line(context, planned.scenario)])


def _order(work: Work, planned: Planned, subject: None) -> None:
    exposure = planned.exposure
    if planned.scenario != Phase.IMMEDIATE or planned.authority:
        must_not_be_overtaken(work, planned.drafted_in, planned.scenario)
    if planned.scenario == Phase.SCENARIO_A and exposure.shift_at <= work.now:
        raise Refusal(_("That shift has started since. Give the time until exposure again, under Change."))
    details = Details(planned.hazard, planned.authority, None, planned.site, exposure.at, exposure.shift_at)
    event = phases.order(work, planned.scenario, details)
    events.ADVISED.record(
        work,
        event.operation,
        event,
        exposure=exposure.minutes,
        shift=exposure.outlook.shift // MINUTE,
        recommended=exposure.outlook.recommended(bool(planned.can_reach)),
        chosen=planned.scenario,
    )


def _depends_on_reach(context: Context) -> bool:
    exposure = _exposure(context)
    return exposure is not None and exposure.outlook.depends_on_reach


PLANNED = Conversation(
    "evacuation_planned",
    titled(_("Planned evacuation")),
    Planned,
    [
        Ask(
            "exposure",
            _("Time until exposure"),
            _("How long until the hazard reaches the centre?"),
            TimeLeft(),
            ["exposure", "exposition", "delai"],
        ),
        Ask(
            "can_reach",
            _("Next shift reachable"),
            _("Can most of the next shift be reached, and get to the backup site in time?"),
            YES_OR_NO,
            when=_depends_on_reach,
            hint=_sum,
            required=True,
        ),
        Ask("scenario", _("Scenario"), _("Which scenario do you choose?"), OneOf(_scenarios), hint=_advice),
        ask_hazard(on_request=True),
        ask_authority(Phase.SCENARIO_A),
        ask_site(urgent=False),
    ],
    _order,
    check=lambda work, subject: phases.must_be_able_to_order(work, Phase.SCENARIO_A),
    preview=_preview,
    one_line=_one_line,
    carried=["drafted_in"],
)
