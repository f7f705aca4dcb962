"""Sets up the districts and the first admin's link each time the bot starts."""

from bot.engine.work import Work
from bot.flows.people import events, groups_and_districts, invitations
from bot.parsing.people.values import tidy
from bot.rules.people.authority import admins
from bot.wording import _
from db.models import Invitation, InvitationKind

NO_ADMIN_YET = _("There is no admin yet. Open this link in Telegram to become one. It works once:")


def prepare(work: Work) -> str | None:
    """Create the settings' districts. While there is no admin, return a new link that makes one."""
    districts = work.settings.districts
    for name in [*districts, *(name for section in districts.values() for name in section.neighbours)]:
        groups_and_districts.district_named(work, tidy(name))
    invitations.revoke_all(work, Invitation.kind == InvitationKind.FIRST_ADMIN)
    if admins(work):
        return None
    invitation, link = invitations.issue(work, InvitationKind.FIRST_ADMIN)
    events.FIRST_ADMIN_LINK.record(work, None, invitation)
    return link
