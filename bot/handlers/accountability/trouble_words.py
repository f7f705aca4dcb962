"""Sends to a person the words that may mean trouble without being a MAYDAY, and offers one tap."""

from bot.cards.accountability.words import SafetyTap
from bot.cards.callouts.words import HELP_KEY, MOVEMENT_KEYS, OK_KEY
from bot.conversation import runner
from bot.conversation.kinds import spellings
from bot.conversation.said import Said
from bot.engine import outbox
from bot.engine.card import Button, Card
from bot.engine.chase import waiting_on
from bot.engine.work import Priority, Work
from bot.flows.accountability import checkins, relays, reports
from bot.handlers.accountability import by_radio, distress, for_someone_else, real_emergency
from bot.handlers.registry import COMMANDS, ON_YES, split_command
from bot.parsing import trouble
from bot.parsing.assent import is_ok
from bot.parsing.distress import Distress, read_distress
from bot.parsing.replies import Meaning, State, read_reply
from bot.parsing.words import bare, is_yes
from bot.rules import accountability as rules
from bot.rules.operations import OUT, commander, helps_run, own_responses
from bot.rules.phrases import phrases_of
from bot.rules.question_kinds import Asked
from bot.wording import Text, _
from db.models import Question

ARE_YOU_OK = (Asked.PAR, Asked.CHECK_IN)
MOVEMENTS = ("enroute", "arrived", "leaving", "home")
ABOUT_THE_WORD = ("help", "drill", "start", "mayday")  # these may name a MAYDAY without calling one
NOT_COUNTED = _("You are not counted as OK. If all is well, send OK alone.")


def hear(work: Work, said: Said) -> bool:
    """Read a member's message before anything can take or refuse it. Return whether it needs nothing more."""
    if work.actor is None or work.origin is None or said.forwarded or not (said.text or said.file):
        return False
    if distress.reading(said.text, out=True) is not None:
        return False
    name, addressee, rest = split_command(said.text) or ("", "", "")
    if addressee not in ("", work.bot.username.lower()):
        return False
    command = COMMANDS[name].english if name in COMMANDS else ""
    if real_emergency.hear(work, said):
        return True
    if said.edited:
        if command and command != "ok":
            _offer_for_command(work, command, rest)
        return False
    words = f"{command} {rest}".strip() if command in ("yes", "no") else said.text
    if work.origin.private and by_radio.hear(work, words):
        return True
    mayday = rules.own_mayday(work, work.member)
    if mayday and not rules.leads(work, mayday, work.member):  # the MAYDAY passes on what they write
        if command and (mayday.exercise or mayday.subject is not work.actor):
            _offer_for_command(work, command, rest)
        return False
    if command and command not in ("yes", "no"):
        _hear_command(work, said, command, rest)
        return False
    if command and _offer_for_command(work, command, rest):
        return False
    return _hear_words(work, said, words)


def _asked_if_ok(work: Work) -> list[Question]:
    return [one for one in waiting_on(work, work.member) if one.kind in ARE_YOU_OK]


def _is_overdue(work: Work) -> bool:
    return any(crew.overdue_since for crew in checkins.crews_of(work, work.member))


def _has_a_later_question(work: Work, asked: list[Question]) -> bool:
    """Return whether a draft or a poll came after "are you OK?", and so is what the words answer."""
    others = [one.asked_at for one in waiting_on(work, work.member) if one.kind in (Asked.POLL, *ON_YES)]
    if draft := runner.front_draft(work):
        others.append(draft.touched_at)
    return any(not asked or moment >= max(one.asked_at for one in asked) for moment in others)


def is_yes_to_are_you_ok(work: Work, text: str) -> bool:
    """Return whether the text is a yes, and "are you OK?" is the only question that it can answer."""
    return is_yes(text) and bool(_asked_if_ok(work)) and not _has_a_later_question(work, [])


def is_all_well(work: Work, text: str) -> bool:
    """Return whether the words say that all is well, and nothing more."""
    if is_ok(text):
        return True
    zone = work.settings.timezone
    reply = read_reply(text, State.CHECK_IN, work.said_at, zone, phrases=phrases_of(work.settings))
    return (
        reply.meaning == Meaning.OK
        and not reply.remark
        and not trouble.reports_harm(text)
        and bool(_asked_if_ok(work))
    )


def _hear_words(work: Work, said: Said, words: str) -> bool:
    keys = (OK_KEY, HELP_KEY, *MOVEMENT_KEYS.values())
    is_key = bool(bare(words)) and any(bare(words) in spellings(key.label) for key in keys)
    if not said.file and (is_all_well(work, words) or is_key or is_yes_to_are_you_ok(work, words)):
        return False
    is_private = bool(work.origin and work.origin.private)
    is_overdue = _is_overdue(work)
    worrying = trouble.is_worrying(words)
    if not (is_overdue or worrying):
        return False
    asked = _asked_if_ok(work)
    denies = trouble.is_plain_no(words) or trouble.says_not_ok(words)
    takes_back = denies and is_private and bool(reports.roll_calls_of(work, work.member))
    is_answer = worrying and bool(asked or takes_back) and not _has_a_later_question(work, asked)
    # In a group, a "but" or a "can't" is more likely talk among its members.
    is_answer = is_answer and (is_private or denies or trouble.reports_harm(words))
    if not (is_overdue or is_answer):
        return False
    report(work, said.text, worrying=worrying, file=said.file)
    if takes_back and is_answer:
        reports.uncount(work)
    return is_answer and not said.file


def _hear_command(work: Work, said: Said, command: str, rest: str) -> None:
    if command == "ok" and reports.operation_of(work, work.member):
        return  # it passes its own words on
    is_plain_movement = command in MOVEMENTS and not any(letter.isalpha() for letter in rest)
    if _offer_for_command(work, command, rest) or is_plain_movement:
        return
    worrying = trouble.reports_harm(rest)
    is_prompted = any(one.kind == Asked.CHECK_IN for one in _asked_if_ok(work))
    if _is_overdue(work) or (worrying and is_prompted):
        report(work, said.text, worrying=worrying, file=said.file)


def _offer_for_command(work: Work, command: str, text: str) -> bool:
    """Offer to declare when a command's words hold a call for help, and return whether they did."""
    if command in ABOUT_THE_WORD or read_distress(text.lstrip("/ ")) in (None, Distress.CANCELLATION):
        return False
    member = work.member
    is_out = bool(own_responses(work, member, *OUT))
    if not (is_out or command in ("radio", "log", "ok") or "mayday" in bare(text).replace(" ", "")):
        return False
    operation = reports.operation_of(work, member)
    is_logging = command in ("radio", "log") and operation is not None and helps_run(work, member, operation)
    passed = is_out and not is_logging and reports.pass_on(work, text, worrying=True, real=True)
    with work.about(None):
        buttons = [*for_someone_else.declare_buttons(work, text), distress.declare_button(work)]
        _tell(work, Card(distress.offer_title(passed=passed), buttons=buttons))
    return True


def hear_leftover(work: Work, said: Said) -> bool:
    """Pass on words that nothing took, in an emergency or when they report harm. Return whether they went."""
    member = work.member
    if reports.was_passed(work):
        return True
    if not said.text:
        return False
    operation = reports.operation_of(work, member)
    if operation is None:
        return False
    is_watched = _asked_if_ok(work) or reports.roll_calls_of(work, member)
    in_emergency = bool(is_watched or reports.maydays_around(work, member))
    worrying = trouble.reports_harm(said.text) and not said.forwarded
    if not (worrying or (in_emergency and member is not commander(operation))):
        return False
    report(work, said.text, worrying=worrying, file=said.file)
    return True


def report(
    work: Work, text: str, *, worrying: bool, file: dict[str, str] | None = None, outcome: Text = None
) -> None:
    """Pass the words on, tell their sender whether they went, and offer to declare a MAYDAY."""
    is_real = trouble.says_it_is_real(text) or read_distress(text) is not None
    passed = reports.pass_on(work, text, worrying=worrying, real=is_real, file=file)
    operation = reports.operation_of(work, work.member)
    asked = _asked_if_ok(work)
    waits = any(one.kind == Asked.PAR for one in asked)
    lines = [outcome or (NOT_COUNTED if asked and (worrying or waits) else None)]
    buttons: list[Button] = for_someone_else.declare_buttons(work, text) if worrying else []
    with work.about(None if is_real or worrying else operation):
        title = _("Your words went to command.") if passed else relays.NOT_PASSED
        _tell(work, Card(title, lines, [distress.declare_button(work), *buttons], bold=False))


def _tell(work: Work, card: Card) -> None:
    """Answer where the message was sent, since its buttons read it there. Names stay out of a group."""
    if work.origin and not work.origin.private:
        own = [
            one for one in card.buttons if isinstance(one, Button) and one.data.startswith(SafetyTap.DECLARE)
        ]
        card = Card(card.title, card.lines, own, bold=card.bold)
    outbox.reply(work, card, Priority.SAFETY)
