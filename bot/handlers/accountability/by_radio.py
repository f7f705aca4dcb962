"""Takes a typed yes or no to "Is it done?", asked when a step of the MAYDAY checklist paged nobody."""

from datetime import timedelta

from bot.cards.accountability.words import Duty, SafetyTap
from bot.conversation import runner
from bot.conversation.prompt import draft_card
from bot.engine import outbox
from bot.engine.card import note
from bot.engine.chase import waiting_on
from bot.engine.work import Priority, Work
from bot.flows.accountability import duties
from bot.parsing.words import is_no, is_yes
from bot.rules import accountability as rules
from bot.rules.question_kinds import Asked
from bot.wording import _
from db.models import Delivery, Mayday, OutboxRow

ANSWERED_WITHIN = timedelta(minutes=15)


def hear(work: Work, text: str) -> bool:
    """Take a yes or a no as the answer, if that was the last question put. Return whether it was."""
    asked = _last_question(work) if is_yes(text) or is_no(text) else None
    if asked is None:
        return False
    mayday, duty = asked
    with work.about(mayday):
        if is_yes(text):
            duties.done_by_radio(work, mayday, duty)
        else:
            done = SafetyTap.DUTY_BY_RADIO.main(_("Done by radio or phone"), mayday, duty)
            outbox.reply(work, note(_("This step stays open: {duty}", duty=duty), done), Priority.EMERGENCY)
    return True


def _last_question(work: Work) -> tuple[Mayday, Duty] | None:
    member = work.member
    recent = (
        OutboxRow.member_id == member.id,
        OutboxRow.delivery == Delivery.MESSAGE,
        OutboxRow.created_at > work.now - ANSWERED_WITHIN,
    )
    rows = work.all(OutboxRow, *recent, OutboxRow.topic.startswith(f"{duties.BY_RADIO}:"))
    if not rows or rows[-1].created_at.replace(microsecond=0) > work.said_at:
        return None
    row = rows[-1]
    drafts = runner.open_drafts(work, member)
    cards = [one.card_id for one in waiting_on(work, member) if one.kind != Asked.MAYDAY]
    cards += [copy.id for draft in drafts for copy in outbox.copies(work, draft_card, draft, member)]
    if work.exists(OutboxRow, *recent, OutboxRow.id > row.id, OutboxRow.card_id.in_(cards)):
        return None
    if any(draft.touched_at > row.created_at for draft in drafts):
        return None
    _topic, mayday_id, step = (row.topic or "").split(":")
    mayday = work.get(Mayday, int(mayday_id))
    duty = Duty(step)
    is_open = mayday.ended_at is None and not duties.is_done(work, mayday, duty)
    is_paused = mayday.exercise and mayday.exercise.paused_at
    return (mayday, duty) if is_open and not is_paused and rules.leads(work, mayday, member) else None
