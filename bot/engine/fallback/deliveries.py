"""Runs the two transactions around a message by another channel: what leaves, and what became of it."""

import hashlib
import secrets
from dataclasses import dataclass
from datetime import timedelta

from bot.engine import receipts
from bot.engine.card import LIVE_CARDS, Card, note, pages
from bot.engine.chase import CHASES
from bot.engine.contacts import may_answer_by_link
from bot.engine.exercises import join
from bot.engine.fallback import next_channel
from bot.engine.fallback.channel_order import HAS_A_PAGE, channel_name, is_hiding, usable_ways
from bot.engine.faults import log_fault
from bot.engine.journal import Event
from bot.engine.store import DATABASE_TROUBLE
from bot.engine.work import Priority, Work
from bot.forms.document import EXERCISE_MARK
from bot.wording import Medium, _, plain, strip_markup
from bot.wording.media import KEPT, QUOTED
from db.models import AnswerLink, CardCopy, Detour, DetourState, Failure, OutboxRow, OutboxState

LINK_PATH = "/a/"  # short, for an SMS
LINK_LASTS = timedelta(hours=12)
LINK_BYTES = 12
SENT = Event("fallback.sent", _("{member} paged by {channel}"))
FAILED = Event("fallback.failed", _("{channel} failed for {member}"))


@dataclass(frozen=True)
class Letter:
    row_id: int
    channel: str
    address: str
    emergency: bool
    title: str
    how_to_answer: str  # never cut
    details: str
    instructions: tuple[str, ...] = ()  # the lines of the details that are never cut
    quoted: tuple[str, ...] = ()  # people's words in the title, which may be shortened
    mark: str = ""  # an exercise's, which starts the title and any further message


def link_digest(secret: str) -> str:
    return hashlib.sha256(f"answer:{secret}".encode()).hexdigest()


def card_of(work: Work, copy: CardCopy) -> Card | None:
    """Draw the copy's card as it reads now."""
    live = LIVE_CARDS[copy.kind]
    with work.about(copy):
        return live.render(work, copy.member, work.get(live.model, copy.subject_id))


def claim(work: Work, row: OutboxRow) -> Letter | None:
    """Mark the row as sending and return its letter, or None if there is nothing to send after all."""
    row.state = OutboxState.WITHDRAWN
    row.finished_at = work.now
    if not row.content:  # its member was forgotten
        return None
    detour = work.get(Detour, row.content["detour"])
    member = detour.member
    question = detour.question
    if question and question.closed_at:
        return None
    way = next((way for way in usable_ways(work, member) if way.key == detour.channel), None)
    hiding = is_hiding(work, member)
    if way is None or way.address is None or (hiding and not way.channel.silent):
        next_channel.divert(work, _call(row, detour))
        return None
    text = _text(work, detour) if detour.card else row.content["text"]
    if not text:
        return None
    reader = work.reader_for(member)
    title, _break, details = text.partition("\n")
    details = details if way.channel.details else ""
    mark = f"{plain(EXERCISE_MARK, reader)} · " if row.exercise else ""
    if way.channel.spoken:
        how = _("Answer in Telegram or by your link, or call dispatch.") if question else None
    elif detour.card or any(has_one(work, member) for has_one in HAS_A_PAGE):
        how = (_("Answer: {link}") if question else _("Open: {link}")).filled(link=new_link(work, detour))
    else:
        how = None
    row.state = OutboxState.SENDING
    row.finished_at = None
    row.attempts += 1
    return Letter(
        row.id,
        way.key,
        way.address,
        emergency=row.priority == Priority.EMERGENCY and not hiding,
        title=mark + strip_markup(title),
        how_to_answer=plain(how, reader),
        details=strip_markup(details).strip(),
        instructions=_instructions(details),
        quoted=tuple(map(strip_markup, QUOTED.findall(title))),
        mark=mark,
    )


def _instructions(markup: str) -> tuple[str, ...]:
    """Return the lines that are marked as kept. One mark may run over several lines."""
    lines = []
    depth = 0
    for line in markup.split("\n"):
        if depth or KEPT in line:
            lines.append(strip_markup(line))
        depth += line.count(KEPT) - line.count("</span>")
    return tuple(filter(None, lines))


def _written(work: Work, card: Card, detour: Detour) -> str:
    """Return the whole card, which the chat may cut into pages that each repeat its title."""
    first, *others = (str(one["text"]) for one in pages(card, work.reader_for(detour.member, Medium.LINK)))
    title = first.partition("\n")[0]
    return "\n".join([first, *(text.removeprefix(f"{title}\n") for text in others)])


def _text(work: Work, detour: Detour) -> str:
    try:
        card = card_of(work, detour.card) if detour.card else None
        return _written(work, card, detour) if card else ""
    except DATABASE_TROUBLE:
        raise
    except Exception as error:
        log_fault(error)
        card = note(_("Rappel has a message for you that it cannot show. Contact your dispatcher."))
        return _written(work, card, detour)


def new_link(work: Work, detour: Detour) -> str:
    secret = secrets.token_hex(LINK_BYTES)  # no sign that a phone would take for the end of the link
    link = AnswerLink(detour=detour, secret_digest=link_digest(secret), expires_at=work.now + LINK_LASTS)
    link.account_id = detour.member.chat_id if detour.member.has_account else None
    work.add(link)
    return f"{work.settings.site_url}{LINK_PATH}{secret}"


def _call(row: OutboxRow, detour: Detour, *just_failed: str) -> next_channel.Call:
    failed = [] if detour.question else [*row.content["failed"], *just_failed]
    return next_channel.Call(
        detour.member, row.priority, row.exercise, detour.card, detour.question, row.content["text"], failed
    )


def record(work: Work, row_id: int, *, accepted: bool) -> None:
    """Record whether the service accepted it. That does not prove it arrived, so officers still phone."""
    row = work.get(OutboxRow, row_id)
    row.finished_at = work.now
    if not row.content:
        return
    detour = work.get(Detour, row.content["detour"])
    question = detour.question
    name = channel_name(work, detour.channel)
    if accepted:
        row.state = OutboxState.SENT
        detour.state = DetourState.SENT
        detour.sent_at = work.now
        next_channel.record(work, SENT, detour, channel=name)
        if row.exercise:
            join(work, row.exercise, detour.member).reached = True
        if question and not question.closed_at and question.waiting_since is None:
            with work.about(question):  # Telegram has not even tried yet, and the deadline must run
                CHASES[question.kind].attempted(work, question, Failure.NETWORK)
    else:
        was_awaited = question is not None and may_answer_by_link(work, question)
        row.state = OutboxState.FAILED
        row.failure = Failure.NETWORK
        detour.state = DetourState.FAILED
        next_channel.record(work, FAILED, detour, channel=name)
        paused = row.exercise and (row.exercise.paused_at or row.exercise.ended_at)
        if not (paused or (question and question.closed_at)):
            next_channel.divert(work, _call(row, detour, detour.channel))
        if question and was_awaited and not may_answer_by_link(work, question):
            receipts.link_failed(work, question)
    receipts.reach_changed(work, [question] if question else [])
