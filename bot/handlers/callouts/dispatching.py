"""Handles pages to officers, bulletins, the press, and linked group chats."""

from dataclasses import asdict
from typing import Any

from bot.cards.callouts.words import CalloutTap
from bot.cards.common import named, told, went_to
from bot.cards.reached import prospect_lines
from bot.conversation import choices, runner
from bot.conversation.declaration import Ask, Choice, Context, Conversation, Preview
from bot.conversation.files import ATTACHED, Illustrated, Written, already_attached, attach_with_caption
from bot.conversation.kinds import Where, Words, matching, one_of
from bot.conversation.said import Said
from bot.engine.work import Refusal, Work
from bot.flows.callouts import dispatch, group_chats, notices
from bot.flows.forecast import forecast
from bot.flows.operations import desk_pages
from bot.flows.paperwork import press_releases, press_statements
from bot.handlers.registry import ON_ACK, ON_YES, command, on_tap
from bot.handlers.scope import allowed, helped, officer
from bot.parsing.numbers import has_phone
from bot.parsing.places import read_place
from bot.rules.callouts import may_open
from bot.rules.operations import must_help_run
from bot.rules.positions import warning_about
from bot.rules.question_kinds import Asked
from bot.rules.strength import is_responder
from bot.wording import Text, _, dotted, plain
from db.models import (
    BulletinKind,
    Group,
    Member,
    Operation,
    Place,
    Response,
    Role,
    Statement,
    Summons,
    SummonsKind,
)


@on_tap(CalloutTap.TAKE_SUMMONS)
def take(work: Work, page: Summons) -> None:
    """Take a page. Whoever takes a post in an operation has had its notice, so that is acknowledged too."""
    desk_pages.take(work, page)
    if page.operation and page.kind in desk_pages.FILLS_POST:
        notices.acknowledge_for_group(work, page.operation)


on_tap(CalloutTap.END_SUMMONS)(desk_pages.finish)
on_tap(CalloutTap.BULLETIN_READ)(dispatch.acknowledge_bulletin)
on_tap(CalloutTap.BASE_CALLED)(dispatch.base_called)
ON_ACK[Asked.SUMMONS] = ON_YES[Asked.SUMMONS] = take
ON_ACK[Asked.BULLETIN] = dispatch.acknowledge_bulletin
ON_ACK[Asked.BASE_CONTACT] = dispatch.base_called


def _paging(work: Work, members: list[Member]) -> list[Text]:
    return [told(len(members)), *prospect_lines(work, members)]


class Page(Illustrated):
    kind: SummonsKind


def _my_number(context: Context) -> list[Choice]:
    phone = context.member.phone
    return (
        [Choice(phone, phone)] if phone and context.answers.get("kind") == SummonsKind.ALERT_OFFICER else []
    )


def _preview_page(context: Context, page: Page) -> Preview:
    paged = desk_pages.recipients(context.work, page.kind, context.subject)
    callable_back = has_phone(page.text) or context.member.phone
    lines = [
        *_paging(context.work, paged.members),
        went_to(paged),
        None if callable_back else _("⚠️ There is no number to call you back on."),
    ]
    return Preview(_("Send the page"), lines)


PAGE = Conversation(
    "page",
    lambda context: dotted(SummonsKind(context.answers["kind"]), context.subject and named(context.subject)),
    Page,
    [
        Ask(
            "text",
            _("Message"),
            _("What do you need, and what number should they call back?"),
            Words(500, _my_number),
        ),
        ATTACHED,
    ],
    lambda work, page, operation: desk_pages.page(work, page.kind, operation, page.text, page.files),
    about=Operation,
    preview=_preview_page,
    sort=attach_with_caption("text"),
    carried=["kind"],
)


def _page_about(work: Work, said: Said, kind: SummonsKind) -> None:
    operation = allowed(
        work,
        said,
        lambda work, member, one: desk_pages.may_page(work, member, kind, one),
        _("the operation's officers"),
    )
    runner.start(work, PAGE, operation, said.text, known={"kind": kind, **already_attached(said)})


def _plain_responder(work: Work, member: Member) -> bool:
    return is_responder(member) and not may_open(work, member)


@command(
    "page",
    "alerter",
    _("Page the alert officers (100)"),
    now=_plain_responder,
    example=_("[call-back number]"),
)
def page(work: Work, said: Said) -> None:
    runner.start(
        work, PAGE, text=said.text, known={"kind": SummonsKind.ALERT_OFFICER, **already_attached(said)}
    )


@command("supervisor", "superviseur", _("Page the dispatch supervisors (106)"), listed=officer)
def page_supervisors(work: Work, said: Said) -> None:
    _page_about(work, said, SummonsKind.DISPATCH_PROBLEM)


@command("conflict", "conflit", _("Page area command: two operations compete (103)"), listed=officer)
def page_area_command(work: Work, said: Said) -> None:
    _page_about(work, said, SummonsKind.CONFLICT)


@command("equipment", "materiel", _("Ask for equipment"), listed=officer)
def ask_for_equipment(work: Work, said: Said) -> None:
    _page_about(work, said, SummonsKind.EQUIPMENT)


class News(Illustrated):
    kind: BulletinKind


KINDS = one_of(BulletinKind)


class Message(Words):
    """A bulletin's text. A new base is queried as a place, but stays a text whose figures read back alike."""

    def read(self, context: Context, said: Said) -> list[Any]:
        if context.answers.get("kind") != BulletinKind.BASE:
            return super().read(context, said)
        places = Where(self.longest).read(context, said)
        return [plain(Place(**place), context.work.reader()) for place in places]

    def doubt(self, context: Context, readings: list[Any]) -> Text:
        is_base = context.answers.get("kind") == BulletinKind.BASE
        return Where().doubt(context, [asdict(read_place(readings[-1]))]) if is_base else None


def _kind_then_text(context: Context, line: str) -> dict[str, str]:
    first, _space, rest = line.partition(" ")
    return (
        {"kind": first, "text": rest} if len(matching(KINDS.choices(context), first)) == 1 else {"text": line}
    )


def _preview_bulletin(context: Context, news: News) -> Preview:
    work = context.work
    operation = context.subject
    effects = forecast(
        work, operation, lambda trial: dispatch.send_bulletin(trial, operation, news.kind, news.text)
    )
    # The text may have come before its kind, and so have gone unquestioned.
    return Preview(
        _("Send the bulletin"), [warning_about(work, read_place(news.text), operation), *effects.lines()]
    )


BULLETIN = Conversation(
    "bulletin",
    lambda context: dotted(_("Bulletin"), named(context.subject)),
    News,
    [
        Ask("kind", _("Kind"), _("What kind of bulletin?"), KINDS),
        Ask("text", _("Message"), _("What is the message?"), Message()),
        ATTACHED,
    ],
    lambda work, news, operation: dispatch.send_bulletin(work, operation, news.kind, news.text, news.files),
    about=Operation,
    preview=_preview_bulletin,
    one_line=_kind_then_text,
    sort=attach_with_caption("text"),
)


@command("bulletin", "bulletin", _("Send a change of weather, base or directions"), listed=officer)
def bulletin(work: Work, said: Said) -> None:
    runner.start(work, BULLETIN, helped(work, said), said.text, known=already_attached(said))


PRESS = Conversation(
    "press",
    _("Press statement"),
    Written,
    [Ask("text", _("Statement"), _("What should the statement say?"), Words(3000))],
    lambda work, written, operation: press_releases.write(work, operation, written.text),
    about=Operation,
    preview=lambda context, written: Preview(
        _("Send for approval"), [_("It is held until the commander has approved it.")]
    ),
)
APPROVAL = Conversation(
    "approval",
    _("Press statement"),
    Written,
    [Ask("text", _("Approved by"), _("Who approved it for the police or lead agency?"), Words(200))],
    lambda work, written, statement: press_releases.approve(work, statement, written.text),
    about=Statement,
    check=press_statements.must_decide,
)


@command("press", "presse", _("Press statement"), listed=officer)
def press(work: Work, said: Said) -> None:
    runner.start(work, PRESS, helped(work, said), said.text)


@on_tap(CalloutTap.DECIDE_STATEMENT)
def decide_statement(work: Work, statement: Statement, approved: bool) -> None:
    if approved:
        runner.start(work, APPROVAL, statement)
    else:
        press_statements.decide_statement(work, statement, None)


RIDE_HOME = Conversation(
    "ride_home",
    lambda context: _("Ride home for {name}", name=context.subject.member),
    Written,
    [Ask("text", _("Ride"), _("How do they get home?"), Words(300))],
    lambda work, written, response: dispatch.record_ride_home(work, response, written.text),
    about=Response,
    check=lambda work, response: must_help_run(work, response.operation),
)


@on_tap(CalloutTap.RIDE_HOME)
def record_ride_home(work: Work, response: Response) -> None:
    runner.start(work, RIDE_HOME, response)


@command("link", "lier", _("Link a Telegram group"), listed=group_chats.may_link, example=_("[group]"))
def link(work: Work, said: Said) -> None:
    """Link this chat to the named group. With no name, it is the network for an admin, or one's own group."""
    group = None if Role.ADMIN in work.member.roles else work.member.group
    if said.text and group_chats.may_link(work, work.member):
        found = matching(choices.by_name(work.all(Group)), said.text)
        if len(found) != 1:
            raise Refusal(_("“{name}” does not name one of the choices.", name=said.text[:60]))
        group = work.get(Group, found[0].value)
    if work.origin and work.origin.chat_id > 0:
        group_chats.offer_to_join(work, group)
    else:
        group_chats.link(work, said.chat_name, group)


@command("unlink", "delier", _("Unlink a Telegram group"), listed=group_chats.may_link)
def unlink(work: Work, said: Said) -> None:
    group_chats.unlink(work)
