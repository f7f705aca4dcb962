"""Handles the paperwork that is done so often that it has a command of its own."""

from dataclasses import replace
from typing import Any

from pydantic import BaseModel

from bot.cards.common import named
from bot.cards.paperwork.words import FormTap
from bot.conversation import choices, runner
from bot.conversation.declaration import Ask, Choice, Context, Conversation, Nothing, Preview
from bot.conversation.fields import Decimal
from bot.conversation.kinds import OneOf, Phone, Words
from bot.conversation.said import Said
from bot.engine.work import Refusal, Work
from bot.flows.operations import stored_files
from bot.flows.paperwork import attachments, attendance, editing, periods
from bot.flows.paperwork.editing import Cell
from bot.forms.definitions import forms
from bot.handlers.disambiguation import which_operation
from bot.handlers.paperwork.browsing import FIRST_ASKED, lately_closed, taking_part
from bot.handlers.paperwork.filling import ask_for
from bot.handlers.registry import command, on_tap, unknown_button
from bot.handlers.scope import helped, officer, responds
from bot.rules.operations import OUT, holds, open_operations, own_responses, response_of
from bot.rules.paperwork.access import Standing
from bot.rules.paperwork.periods import spans
from bot.wording import _
from db.models import Attachment, Member, Operation, Sheet, Stage

NOT_TAKING_PART = _("You are in no operation.")
SOMEONE_ELSE = 0


def _on_scene(work: Work, member: Member) -> bool:
    return bool(own_responses(work, member, Stage.ON_SCENE))


def _present_operation(work: Work, said: Said) -> Operation:
    """Return the operation that the actor is out in, before any that they could run from home."""
    out = [] if said.picked else [one.operation for one in own_responses(work, work.member, *OUT)]
    return which_operation(
        work, said, out or taking_part(work, work.member, Standing.SEARCHER), NOT_TAKING_PART
    )


def _report(work: Work, sheet: Sheet, words: str, photo: dict[str, str] | Attachment | None) -> None:
    section = forms()[sheet.form].sections[0].key
    asked = FIRST_ASKED[sheet.form]
    described, pictured = (Cell.at(sheet, section, None, key) for key in asked[:2])
    if words.strip():
        editing.write(work, described, words.strip())
    if isinstance(photo, Attachment):
        attachments.place_in(work, pictured, photo)
    elif photo and photo["kind"] == "photo":
        attachments.add_photo(work, pictured, photo)
    ask_for(work, sheet, section, None, asked)


@command("clue", "indice", _("Report a clue"), listed=responds, now=_on_scene, example=_("[what it is]"))
def clue(work: Work, said: Said) -> None:
    _report(work, editing.begin(work, _present_operation(work, said), forms()["204C"]), said.text, said.file)


@command("track", "trace", _("Report a track"), listed=responds, example=_("[what it is]"))
def track(work: Work, said: Said) -> None:
    _report(work, editing.begin(work, _present_operation(work, said), forms()["204T"]), said.text, said.file)


@on_tap(FormTap.AS_CLUE)
def photo_is_a_clue(work: Work, photo: Attachment) -> None:
    if photo.member is not work.actor or photo.sheet or photo.kind != "photo":
        raise unknown_button()
    work.said_at = photo.sent_at
    _report(work, editing.begin(work, photo.operation, forms()["204C"]), photo.caption, photo)


def hear_file(work: Work, said: Said) -> bool:
    """Keep a photo or voice note that answers no question. Return whether it had an operation to go to."""
    member = work.member
    out = sorted(
        own_responses(work, member, *OUT), key=lambda one: (not one.operation.exercise, one.stage_since)
    )
    posted = [one for one in open_operations(work) if holds(one, member)]
    operation = out[-1].operation if out else posted[0] if len(posted) == 1 else None
    if not (operation and said.file and said.file["kind"] in stored_files.KEPT_KINDS):
        return False
    work.turn_to(operation)
    attachments.take_unasked(work, operation, said.file, said.text)
    return True


@command("message", "message", _("Message with a read receipt"), listed=responds, example=_("[text]"))
def message(work: Work, said: Said) -> None:
    sheet = editing.begin(work, _present_operation(work, said), forms()["213"])
    if said.text.strip():
        editing.write(work, Cell.at(sheet, "message", None, "text"), said.text.strip())
    ask_for(work, sheet, "message", None, FIRST_ASKED["213"])


PERIOD = Conversation(
    "period",
    _("New operational period"),
    Nothing,
    [],
    lambda work, nothing, operation: periods.begin(work, operation),
    about=Operation,
    check=periods.must_be_able_to_begin,
    preview=lambda context, nothing: Preview(
        _("Begin period {number}", number=len(spans(context.work, context.subject)) + 1),
        [named(context.subject), _("The plans carry forward as drafts. This cannot be undone.")],
    ),
)


@command("period", "periode", _("New operational period"), listed=officer)
def period(work: Work, said: Said) -> None:
    runner.start(work, PERIOD, helped(work, said))


class Volunteer(BaseModel):
    name: str
    member: int | None = None  # the member whom the name stands for, or SOMEONE_ELSE
    phone: str | None = None
    address: str | None = None
    next_of_kin: str | None = None
    agency: str | None = None


def _namesakes(context: Context) -> list[Member]:
    name = context.answers.get("name")
    return attendance.members_named(context.work, context.subject, name) if name else []


def _whom(context: Context) -> list[Choice]:
    return [*choices.people(_namesakes(context)), Choice(_("Someone else with that name"), SOMEONE_ELSE)]


def _is_a_walk_in(context: Context) -> bool:
    return not (context.answers.get("member") and _namesakes(context))


def _check_in(work: Work, person: Volunteer, operation: Operation) -> None:
    if person.member:
        attendance.check_in_member(work, operation, work.get(Member, person.member))
    else:
        attendance.check_in(work, operation, attendance.WalkIn(**person.model_dump(exclude={"member"})))


DETAILS = [
    Ask("phone", _("Phone"), _("Their mobile number?"), Phone()),
    Ask("address", _("Address"), _("Their address?"), Words(200)),
    Ask("next_of_kin", _("Next of kin"), _("Whom to call if they are hurt? Name and phone."), Words(200)),
    Ask("agency", _("Organisation"), _("Their organisation, if any?"), Words(100)),
]
WALK_IN = Conversation(
    "walkin",
    _("Walk-in volunteer"),
    Volunteer,
    [
        Ask("name", _("Name"), _("What is the volunteer's name?"), Words(100)),
        Ask(
            "member",
            _("Member"),
            _("⚠️ A member of the network already has that name. Who is checking in?"),
            OneOf(_whom),
            when=lambda context: bool(_namesakes(context)),
            required=True,
        ),
        *(replace(ask, when=_is_a_walk_in) for ask in DETAILS),
    ],
    _check_in,
    about=Operation,
    check=attendance.must_be_able_to_check_in,
)


@command("walkin", "benevole", _("Check in a walk-in volunteer"), listed=officer, example=_("[name]"))
def walk_in(work: Work, said: Said) -> None:
    runner.start(work, WALK_IN, helped(work, said), said.text)


class Distance(BaseModel):
    km: float


DISTANCE: Conversation[Any] = Conversation(
    "km",
    lambda context: named(context.subject),
    Distance,
    [Ask("km", _("Distance"), _("How many km did you drive, there and back?"), Decimal("km"))],
    lambda work, distance, operation: attendance.note_distance(work, operation, distance.km),
    about=Operation,
    check=attendance.own_visit,
)


@command("km", "km", _("Note the distance I drove"), listed=responds, example="120")
def distance(work: Work, said: Said) -> None:
    """Note the distance that the actor drove, for the operation in which they moved last."""
    found = (response_of(work, one, work.member) for one in (*open_operations(work), *lately_closed(work)))
    went = [one for one in found if one and one.stage in (*OUT, Stage.HOME)]
    if not went:
        raise Refusal(NOT_TAKING_PART)
    runner.start(work, DISTANCE, max(went, key=lambda one: one.stage_since).operation, said.text)


@on_tap(FormTap.DISTANCE)
def note_distance(work: Work, operation: Operation) -> None:
    runner.start(work, DISTANCE, operation)
