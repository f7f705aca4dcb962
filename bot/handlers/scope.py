"""Decides whom a command is listed for, and which operation it is about."""

from collections.abc import Callable

from bot.conversation.said import Said
from bot.engine.work import Work
from bot.handlers.disambiguation import which_operation
from bot.rules.desks import is_officer, only
from bot.rules.operations import helps_run, holds, open_operations, runs
from bot.rules.strength import is_responder
from bot.wording import Text, _
from db.models import Member, Operation, Role


def officer(work: Work, member: Member) -> bool:
    return is_officer(member) or any(holds(operation, member) for operation in open_operations(work))


def running(work: Work, member: Member) -> bool:
    return any(runs(work, member, one) and not one.stood_down_at for one in open_operations(work))


def allowed(
    work: Work, said: Said, may: Callable[[Work, Member, Operation], bool], *who: Text, active: bool = False
) -> Operation:
    """Return the open operation in which `may` allows the actor. `active` prefers those not stood down."""
    operations = open_operations(work)
    mine = [operation for operation in operations if may(work, work.member, operation)]
    only(bool(mine) or not operations, *who)
    if active and not said.picked:
        mine = [operation for operation in mine if not operation.stood_down_at] or mine
    return which_operation(work, said, mine, _("No operation is open."))


def run_by_me(work: Work, said: Said, *, active: bool = True) -> Operation:
    return allowed(
        work,
        said,
        runs,
        _("the operation's commander, alert officer or dispatcher"),
        Role.AREA_COMMAND,
        active=active,
    )


def helped(work: Work, said: Said) -> Operation:
    return allowed(work, said, helps_run, _("the operation's officers"))


def responds(work: Work, member: Member) -> bool:
    return is_responder(member)
