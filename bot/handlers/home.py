"""Handles /start, /help, /language and /status."""

import re

from bot.cards.callouts.words import keys_of
from bot.cards.common import with_phone
from bot.cards.people.words import LANGUAGE_NAMES as LANGUAGE_NAMES
from bot.cards.reached import fate
from bot.cards.taps import CommonTap, in_rows
from bot.conversation import runner
from bot.conversation.prompt import draft_card
from bot.conversation.said import Said
from bot.engine import outbox
from bot.engine.card import Button, Card, Entry, note
from bot.engine.chase import waiting_on
from bot.engine.fallback import reached
from bot.engine.work import Priority, Work
from bot.flows.callouts import group_chats
from bot.handlers.menus import TOPICS, listed_for, sync_menu
from bot.handlers.registry import COMMANDS, ON_STATUS, command, on_tap, unknown_button
from bot.parsing.words import bare
from bot.parts import in_order
from bot.wording import Bold, Joined, Text, _, dotted, ngettext
from db.models import Group, Role

LANGUAGE_WORDS = {"fr": ("fr", "francais", "french"), "en": ("en", "english", "anglais")}
# What may stand on the home card, the most pressing first. The rest is under "Something else…".
HOME_ORDER = (
    *("command", "enroute", "arrived", "home", "ok", "evacuation", "shift", "par", "clue", "board", "form"),
    *("standdown", "leaving", "callout", "request", "invite", "roster", "test", "page"),
)
MOST_AT_HOME = 5
# What Telegram writes after /start in a group that the bot joined by the link that /link gave.
ADDED_BY_LINK = re.compile(group_chats.START_PARAMETER + "([0-9]{0,9})")
NEED_NO_BUTTON = {
    "start",
    "status",
    "language",
    "cancel",
    "back",
    "skip",
    "ack",
    "yes",
    "later",
    "no",
    "link",
    "unlink",
}


def _button(name: str) -> Button:
    return CommonTap.COMMAND.button(COMMANDS[name].does, name)


@command("start", "start", _("What I can do now"))
def home(work: Work, said: Said) -> None:
    added = ADDED_BY_LINK.fullmatch(said.text)
    if added and work.origin and work.origin.chat_id < 0:
        work.origin.private = False
        group_chats.link(work, said.chat_name, work.get(Group, int(added[1])) if added[1] else None)
        return
    member = work.member
    sync_menu(work, member, thoroughly=True)
    waiting = len({question.card_id for question in waiting_on(work, member)})
    status = ngettext("{count} thing waits on you", "{count} things wait on you", waiting)
    buttons = [_button(name) for name in HOME_ORDER if COMMANDS[name].now(work, member)][:MOST_AT_HOME]
    always = [CommonTap.TOPICS.button(_("Something else…")), _button("language")]
    first = CommonTap.COMMAND.main(status, "status") if waiting else _button("status")
    lines: list[Entry | Text] = [
        dotted(member.group, [role for role in Role if role in member.roles])
        if member.group or member.roles
        else None,
        _("In danger, write MAYDAY. Rappel only backs up the radio and 9-1-1."),
    ]
    outbox.reply(work, Card(_("Hello, {name}", name=member), lines, [first, *buttons, always]))


def _offered(work: Work) -> dict[int, list[str]]:
    """Return, by topic, each of the member's commands that means something with no question on screen."""
    listed = {one.english for one in listed_for(work, work.member)} - NEED_NO_BUTTON
    found = {
        at: [name for name in names.split() if name in listed] for at, (_title, names) in enumerate(TOPICS)
    }
    return {at: names for at, names in found.items() if names}


@on_tap(CommonTap.TOPICS)
def show_topics(work: Work) -> None:
    buttons = [CommonTap.TOPIC.button(TOPICS[at][0], at) for at in _offered(work)]
    outbox.reply(work, Card(_("What is it about?"), buttons=list(in_rows(buttons, 2))))


@on_tap(CommonTap.TOPIC)
def show_topic(work: Work, at: int) -> None:
    if not (names := _offered(work).get(at)):
        raise unknown_button()
    outbox.reply(work, Card(TOPICS[at][0], buttons=[_button(name) for name in names]))


@command("help", "aide", _("Help"))
def help_for_my_roles(work: Work, said: Said) -> None:
    language = work.member.language
    listed = listed_for(work, work.member)
    lines: list[Entry | Text] = []
    for heading, names in TOPICS:
        commands = [one for one in listed if one.english in names.split()]
        rows = [dotted((f"/{one.name(language)}", one.example), one.does) for one in commands]
        lines += ["", Joined("\n", [Bold(heading), *rows])] if rows else []
    lines += ["", _("A conversation also takes all its answers in one message, one “label: answer” a line.")]
    outbox.reply(work, Card(_("Your commands"), lines))


@command("language", "langue", "Français / English")
def choose_language(work: Work, said: Said) -> None:
    named = [code for code, words in LANGUAGE_WORDS.items() if bare(said.text) in words]
    if named:
        set_language(work, named[0])
    else:
        buttons = [CommonTap.LANGUAGE.button(name, code) for code, name in LANGUAGE_NAMES.items()]
        outbox.reply(work, Card("Langue / Language", buttons=[buttons]))


@on_tap(CommonTap.LANGUAGE)
def set_language(work: Work, code: str) -> None:
    if code not in LANGUAGE_NAMES:
        raise unknown_button()
    work.member.language = code
    outbox.reply(
        work, Card(_("I will write to you in English."), keys=keys_of(work, work.member) or None, bold=False)
    )


@command("status", "etat", _("What is going on"))
def status(work: Work, said: Said) -> None:
    """Show what waits on the actor and what is open. A card shown twice here leaves as one message."""
    member = work.member
    waiting = list(dict.fromkeys(question.card for question in waiting_on(work, member)))
    outbox.resend(work, waiting, Priority.REPLY, only_while_asked=False)
    shown = len(waiting) + sum(show(work) for show in in_order(ON_STATUS))
    _report_reach(work)
    for draft in runner.open_drafts(work, member)[:1]:
        shown += len(outbox.show(work, member, draft_card, draft, Priority.REPLY))
    if not shown:
        outbox.reply(work, note(_("Nothing waits on you.")))


def _report_reach(work: Work) -> None:
    """Tell the member which of their recent messages reached nobody, and which left by another channel."""
    fates = reached.beyond_telegram(work, work.member)
    titles = {
        True: _("⚠️ Your messages of the last 24 hours did not reach"),
        False: _("Your messages of the last 24 hours went by another channel to"),
    }
    for is_missed, title in titles.items():
        if some := [one for one in fates if one.is_missed == is_missed]:
            outbox.reply(work, Card(title, [dotted(with_phone(one.member), fate(work, one)) for one in some]))
