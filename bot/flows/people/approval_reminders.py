"""Chases the admins until one of them has decided about an account."""

from datetime import timedelta

from sqlalchemy import ColumnElement

from bot.cards.common import with_phones
from bot.cards.people.joining import applicant_card
from bot.engine import outbox
from bot.engine.card import Card
from bot.engine.chase import Chase, Rung
from bot.engine.work import Priority, Work
from bot.rules.people.authority import admins, is_admin
from bot.rules.people.question_kinds import PeopleAsked
from bot.wording import _
from db.models import Applicant, Question

IS_PENDING = Applicant.approved.is_(None)
LATER_REMINDERS = timedelta(days=1)


def _tell_inviter(work: Work, applicant: Applicant, silent: list[Question]) -> None:
    """Give whoever made the link the admins' numbers to phone, since nobody is above the admins."""
    inviter = applicant.invitation.created_by
    if not is_admin(inviter):
        title = _("📞 {name} still waits for an admin's approval", name=applicant.member or applicant.name)
        numbers = with_phones(question.member for question in silent)
        outbox.tell(work, inviter, Card(title, [_("Please phone: {numbers}", numbers=numbers)]))


APPROVAL = Chase(
    PeopleAsked.APPROVAL,
    Applicant,
    applicant_card,
    Priority.NOTICE,
    [
        Rung(lambda timers: timers.follow_up),
        Rung(lambda timers: timers.follow_up, _tell_inviter),
        Rung(lambda timers: LATER_REMINDERS, repeats=True),
    ],
    is_event=False,
)


def close(work: Work, applicant: Applicant, *, approved: bool) -> None:
    applicant.approved = approved
    APPROVAL.close(work, applicant)
    outbox.refresh(work, applicant_card, applicant)


def lapse(work: Work, which: ColumnElement[bool]) -> None:
    """Close the pending requests that meet the condition, because they are no longer needed."""
    for applicant in work.all(Applicant, IS_PENDING, which):
        close(work, applicant, approved=False)


def follow_admins(work: Work) -> None:
    """Put each pending request to those who are admins now, and withdraw it from the others."""
    for applicant in work.all(Applicant, IS_PENDING):
        asked = [question.member for question in APPROVAL.waiting(work, applicant)]
        APPROVAL.close(work, applicant, [one for one in asked if not is_admin(one)])
        APPROVAL.ask(work, applicant, admins(work))
        outbox.refresh(work, applicant_card, applicant)
