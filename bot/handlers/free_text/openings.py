"""Opens a request, a callout or a stand-down at its preview, from a sentence or an e-mail."""

from dataclasses import replace
from typing import Any

from bot.cards.common import short
from bot.conversation import runner
from bot.conversation.declaration import CONVERSATIONS, Conversation
from bot.conversation.pasted import split_pasted
from bot.conversation.said import Said
from bot.engine.work import Work
from bot.handlers.callouts import opening
from bot.handlers.disambiguation import run_command
from bot.handlers.requests import asking
from bot.handlers.scope import running
from bot.parsing.openings import sentences
from bot.parsing.openings.emails import Email, split_email
from bot.parsing.openings.sentences import Answers
from bot.rules.callouts import may_open
from bot.rules.operations import OUT, own_responses
from bot.rules.requests import DEAD, is_live, may_ask, may_withdraw
from db.models import Draft, Request

FEWEST_WORDS = 2
LONGEST_REASON = 300


def hear(work: Work, said: Said, draft: Draft | None) -> bool:
    """Open what the text asks for, if its sender may, and return whether it did. Nothing is paged yet."""
    member = work.member
    if (
        said.file
        or len(said.text.split()) < FEWEST_WORDS
        or not member.roles
        or not _is_free(draft, said.text)
    ):
        return False
    email = split_email(said.text)
    is_out = bool(own_responses(work, member, *OUT))
    if may_open(work, member) and sentences.names_a_callout(email):
        _open_callout(work, said, email)
    elif (
        not said.forwarded
        and (outcome := sentences.read_stand_down(said.text)) is not None
        and running(work, member)
    ):
        run_command(work, "standdown", Said(outcome))
    elif not said.forwarded and sentences.withdraws_a_request(said.text) and (request := _own_request(work)):
        runner.start(work, asking.WITHDRAW, request, texts={"reason": short(said.text, LONGEST_REASON)})
    elif (
        may_ask(work, member)
        and (answers := _request_in(work, said, email))
        and ("when" in answers or not is_out)
    ):
        runner.start(
            work, asking.ASK, known=asking.sole_district(work), texts=answers, sent_at=said.first_sent_at
        )
    elif may_open(work, member) and _is_a_new_search(work, said, email):
        _open_callout(work, said, email)
    else:
        return False
    return True


def _own_request(work: Work) -> Request | None:
    """Return the request that the actor can withdraw, if there is only one."""
    asked = work.all(Request, Request.step.not_in(DEAD), asked_by_id=work.member.id)
    live = [one for one in asked if is_live(one) and may_withdraw(work, work.member, one)]
    return live[0] if len(live) == 1 else None


def _is_a_new_search(work: Work, said: Said, email: Email) -> bool:
    if email.is_email or said.forwarded:
        return sentences.reports_someone_missing(email)
    # During a search, such a sentence is more likely about the person who is being looked for.
    is_busy = running(work, work.member) or own_responses(work, work.member)
    return not is_busy and sentences.begins_with_someone_missing(said.text)


def _is_free(draft: Draft | None, text: str) -> bool:
    """Return whether no open conversation has a better claim to the text."""
    if draft is None:
        return True
    conversation = CONVERSATIONS[draft.conversation]
    unlabelled, labelled = split_pasted(conversation, text)
    if labelled and not unlabelled:
        return False
    if conversation.optional:
        return True
    if draft.field is None:
        return conversation not in (asking.ASK, asking.AMEND, opening.OPEN)
    # A sentence at the first question of a new request says all the rest too.
    return (
        conversation is asking.ASK and draft.subject_id is None and draft.field == conversation.asks[0].field
    )


def _labelled(conversation: Conversation[Any], email: Email) -> tuple[Email, Answers]:
    """Take out the lines that name their own field, such as "Place: the arena"."""
    lines = [split_pasted(conversation, line) for line in email.body.splitlines()]
    answers = {field: text for _rest, texts in lines for field, text in texts.items()}
    return replace(email, body="\n".join(rest for rest, _texts in lines if rest)), answers


def _request_in(work: Work, said: Said, email: Email) -> Answers | None:
    rest, labelled = _labelled(asking.ASK, email)
    found = sentences.read_request(
        rest,
        asking.setting(work, said.first_sent_at),
        is_announced={"number", "when"} <= labelled.keys(),
        hour=labelled.get("when"),
    )
    labelled.pop("when", None)  # it comes back with its day
    return None if found is None else found | labelled


def _open_callout(work: Work, said: Said, email: Email) -> None:
    rest, labelled = _labelled(opening.OPEN, email)
    answers = sentences.read_callout(rest, opening.setting(work))
    runner.start(work, opening.OPEN, known={"one_line": True}, texts=answers | labelled)
