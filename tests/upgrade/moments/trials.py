"""Tries each stored kind once and says what came of it. Every trial is rolled back.

The release's code runs these when the fixture is made, and today's code runs them in the tests, so this
module uses only what both have.
"""

from contextlib import contextmanager, suppress

from sqlalchemy import text

from bot.conversation.declaration import CONVERSATIONS
from bot.conversation.prompt import choice_key, context_of, digest, offered
from bot.conversation.runner import open_drafts
from bot.conversation.said import Account, Said
from bot.engine import timers
from bot.engine.card import LIVE_CARDS, pages
from bot.engine.work import Refusal
from bot.handlers import actions
from db.models import CardCopy, Draft, DraftState, InboxRow, TimerRow

try:
    from bot.parsing.words import Unreadable
except ImportError:
    from bot.reading.words import Unreadable

SAMPLES = ("Sgt Roy 418 555-0142", "in 45", "3", "2d", "418 555-0142", "46.81, -71.21", "4 FTM", "Ridge")
MOST_STEPS = 25
RUNGS_TRIED = 3
# For each table that an action adds to, how its new rows read as effects.
EFFECTS = {
    "journal": "SELECT 'records ' || event FROM journal WHERE id > :last",
    "drafts": "SELECT 'opens ' || conversation FROM drafts WHERE id > :last",
    "errands": "SELECT 'orders ' || kind FROM errands WHERE id > :last",
    "questions": "SELECT 'asks ' || kind FROM questions WHERE id > :last",
    "outbox": "SELECT 'tells ' || chat_id FROM outbox WHERE id > :last AND delivery IN ('message', 'file')",
}
LAST_IDS = text("SELECT " + ", ".join(f"(SELECT coalesce(max(id), 0) FROM {table})" for table in EFFECTS))
ANSWERED = text("SELECT id, kind FROM questions WHERE answered_by_id IS NOT NULL")
# What an action changes in place.
STATES = {
    "moves a draft": text(
        "SELECT id, state, field, choosing_field, CAST(answers AS text), CAST(unread AS text) FROM drafts"
    ),
    "turns a page": text("SELECT id, page FROM card_copies WHERE page > 0"),
}


@contextmanager
def watching(work):
    """Yield a set, and fill it with the effects of the block."""
    effects = set()
    last_ids = work.session.execute(LAST_IDS).one()
    answered = set(work.session.execute(ANSWERED))
    states = {name: set(work.session.execute(query)) for name, query in STATES.items()}
    yield effects
    work.session.flush()
    effects.update(name for name, query in STATES.items() if set(work.session.execute(query)) != states[name])
    for query, last in zip(EFFECTS.values(), last_ids, strict=True):
        effects.update(filter(None, work.session.scalars(text(query), {"last": last})))
    effects.update(f"answers {kind}" for _id, kind in set(work.session.execute(ANSWERED)) - answered)


def _heard(work):
    work.actor = work.origin = work.toast = None
    return InboxRow(id=10**6, received_at=work.now)


def press(work, account, data, message_id=0, chat_id=None):
    chat = actions.Chat(chat_id or account)
    tapped = actions.Tapped("1", data, message_id)
    with watching(work) as effects:
        feedback = actions.on_tap(chat, Account(account, "Someone"), tapped, work, _heard(work))
    return {f"refuses: {feedback.text}"} if feedback.alert else effects


def say(work, account, words):
    said = Said(words, account=Account(account, "Someone"))
    with watching(work) as effects:
        actions.on_message(actions.Chat(account), said, work.now, work, _heard(work))
    return effects


def draw(work, copy_id):
    copy = work.get(CardCopy, copy_id)
    kind = LIVE_CARDS[copy.kind]
    card = kind.render(work, copy.member, work.get(kind.model, copy.subject_id))
    if card is None:
        return set()
    french, english = (pages(card, work.reader(language)) for language in ("fr", "en"))
    return {"is drawn"} if french[0]["text"].strip("…") and english[0]["text"].strip("…") else set()


def fire(work, kind, subject_id):
    """Fire a timer when it is due, and again if it was set again: a chase goes up a rung each time."""
    effects = set()
    for turn in range(1, RUNGS_TRIED + 1):
        timer = work.first(TimerRow, TimerRow.kind == kind, TimerRow.subject_id == subject_id)
        if timer is None or timer.held:
            break
        work.now = work.said_at = max(work.now, timer.due_at)
        with watching(work) as of_this_turn:
            timers.fire(work, timer.id)
        effects |= {f"{turn}: {effect}" for effect in of_this_turn}
    return effects


def next_step(work, draft):
    """Return a way to go on with a draft: a button's data or words to type. None if it can find none."""
    if draft.field is None:
        return ["press", f"d.confirm:{draft.id}:{digest(draft.answers)}"]
    conversation = CONVERSATIONS[draft.conversation]
    context = context_of(work, draft)
    ask = conversation.ask(draft.field)
    skip = ["press", f"d.skip:{draft.id}:{ask.field}"]
    if draft.unread.get(ask.field, {}).get("picked"):
        return skip
    for choice in offered(context, draft, ask)[1]:
        if choice.typed or choice.value != draft.answers.get(ask.field):
            return ["press", f"d.choose:{draft.id}:{ask.field}:{choice_key(choice)}"]
    for words in SAMPLES:
        with suppress(Unreadable, Refusal):
            if ask.kind.read(context, Said(words)):
                return ["say", words]
    return None if conversation.requires(ask) else skip


def go_on(work, draft_id, first_step):
    """Take the step that the release offered, then answer to the end. A form stops at one answer."""
    draft = work.get(Draft, draft_id)
    account = context_of(work, draft).member.telegram_id
    if draft.field and open_drafts(work, context_of(work, draft).member)[0] is not draft:
        press(work, account, f"d.edit:{draft.id}:{draft.field}")  # typed words go to the draft in front
    effects = set()
    step = first_step
    for _ in range(MOST_STEPS):
        before = (draft.field, dict(draft.answers), dict(draft.unread), draft.state)
        how, what = step
        effects |= {"press": press, "say": say}[how](work, account, what)
        if before == (draft.field, draft.answers, draft.unread, draft.state):
            break
        if draft.state != DraftState.CANCELLED:
            effects.add("goes on")
        if draft.state == DraftState.DONE:
            effects.add("finishes")
        is_enough = draft.conversation.startswith("form.") and "records paperwork.edited" in effects
        if draft.state != DraftState.OPEN or is_enough or not (step := next_step(work, draft)):
            break
    return effects


def run(store, name, *arguments):
    """Return the effects of the trial of that name."""

    def rolled_back(work):
        effects = TRIALS[name](work, *arguments)
        work.session.rollback()
        return effects

    return store.transact(rolled_back)


TRIALS = {trial.__name__: trial for trial in (press, draw, fire, go_on)}
