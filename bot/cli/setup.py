"""Defines `rappel init` and `rappel doctor`."""

import asyncio
from importlib.resources import files

from telegram.error import InvalidToken, TelegramError

from bot.cards.common import went_to
from bot.cards.evacuation.words import centre_name
from bot.channels.proxy_detection import cause_in
from bot.channels.telegram import make_bot
from bot.cli.console import app, fail, language, opened_store, say, settings_or_fail, words
from bot.cli.evacuation import blanks, sound
from bot.cli.fallback import check_channels
from bot.cli.maintenance.checks import FAULT, SOUND, WARNING, Finding, check_deployment, check_webhook
from bot.cli.run import TOKEN_REJECTED, token_or_fail
from bot.engine.work import Work
from bot.parsing.words import fold
from bot.rules.desks import CENTRE_ROLES, PARTNER_ROLES, Desk, desk, groups_under, holders, members
from bot.rules.evacuation.files import load_plan, plan_file, plan_files
from bot.settings import BadSettings, Settings
from bot.settings.loading import config_path
from bot.wording import _, dotted
from db.models import District, Failure, Role

NETWORK_ROLES = (Role.ALERT_OFFICER, Role.DISPATCHER, Role.COMMANDER, Role.AREA_COMMAND, *PARTNER_ROLES)


@app.command(help=words(_("Write a commented rappel.toml.")))
def init() -> None:
    path = config_path()
    try:
        with path.open("x", encoding="utf-8") as file:
            file.write((files(__package__) / f"rappel.{language()}.toml").read_text("utf-8"))
    except FileExistsError:
        fail(_("{file} already exists, and was left as it is.", file=str(path)))
    except OSError as error:
        fail(_("Cannot write {file}: {cause}", file=str(path), cause=error.strerror))
    say(_("Wrote {file}. Every line is optional.", file=str(path)))


@app.command(help=words(_("Check the token, the database, the plans, vacant roles and unreachable members.")))
def doctor() -> None:
    settings = settings_or_fail()
    findings = asyncio.run(_check_token(settings, token_or_fail(settings)))
    with opened_store(settings) as store:
        findings += [(SOUND, _("The database opens and is up to date.")), *store.transact(_check_people)]
        findings += store.transact(_check_plans)
        findings += store.transact(check_channels)
        findings += check_deployment(store)
    say(*findings)
    if any(sign == FAULT for sign, _text in findings):
        fail()


async def _check_token(settings: Settings, token: str) -> list[Finding]:
    bot = make_bot(token, settings.telegram_api_url)
    try:
        await bot.initialize()
        about_updates = await check_webhook(settings, bot)
    except InvalidToken:
        return [(FAULT, TOKEN_REJECTED)]
    except TelegramError as error:
        return [(FAULT, _("Telegram does not answer ({cause}).", cause=cause_in(error)))]
    finally:
        await bot.shutdown()
    return [(SOUND, _("Telegram knows this token as @{name}.", name=bot.username)), *about_updates]


def _check_plans(work: Work) -> list[Finding]:
    findings: list[Finding] = []
    for path in plan_files(work.settings):
        try:
            plan = load_plan(path)
        except BadSettings as error:
            findings += [(FAULT, fault) for fault in error.faults]
            continue
        findings.append((SOUND, sound(path, plan)))
        if blank := blanks(plan):
            findings.append((WARNING, dotted(str(path), blank)))
    centres = dict.fromkeys(
        group for one in holders(work, *CENTRE_ROLES) for group in groups_under(one, *CENTRE_ROLES)
    )
    findings += [
        (
            WARNING,
            _(
                "{centre} has no plan of its own, so it has no numbers: rappel plan write",
                centre=centre_name(one),
            ),
        )
        for one in centres
        if plan_file(work.settings, one.name if one else None) is None
    ]
    findings += [
        (FAULT, _("[plans] names {name}, which is no group with centre staff.", name=name))
        for name in work.settings.plans
        if fold(name) not in {centre.key for centre in centres if centre}
    ]
    return findings


def _check_people(work: Work) -> list[Finding]:
    findings: list[Finding] = []
    if not any(admin.has_account for admin in holders(work, Role.ADMIN)):
        findings.append(
            (FAULT, _("There is no admin on Telegram. rappel run prints the link that makes one."))
        )
    desks: list[tuple[District | None, Desk]] = [(None, desk(work, role)) for role in NETWORK_ROLES]
    desks += [(one, desk(work, Role.COORDINATOR, district=one)) for one in work.all(District)]
    findings += [(WARNING, dotted(where, went_to(one))) for where, one in desks if one.role != one.wanted]
    known = {district.key for district in work.all(District)}
    named = {name for section in work.settings.districts.values() for name in section.neighbours}
    findings += [
        (WARNING, _("The neighbour {name} is not a district.", name=name))
        for name in sorted(named)
        if fold(name) not in known
    ]
    for member in members(work):
        if failure := member.unreachable or (None if member.has_account else Failure.NO_ACCOUNT):
            # An officer who had an account and cannot be reached is a hole in the chain.
            findings.append(
                (FAULT if member.roles and member.has_account else WARNING, dotted(member, failure))
            )
    return findings
