"""Declares the labels of roles and of delivery failures. The settings can rename the roles."""

from bot.wording import _, labels
from db.models import Failure, Role

labels(
    Role,
    {
        Role.ADMIN: _("Admin"),
        Role.CSO: _("CSO"),
        Role.COG: _("COG"),
        Role.AQBRS: _("AQBRS officer"),
        Role.ALERT_OFFICER: _("Alert officer"),
        Role.DISPATCHER: _("Dispatcher"),
        Role.DISPATCH_SUPERVISOR: _("Dispatch supervisor"),
        Role.AREA_COMMAND: _("Area command"),
        Role.COMMANDER: _("Incident commander"),
        Role.INCIDENT_STAFF: _("Incident staff"),
        Role.COORDINATOR: _("Coordinator"),
        Role.GROUP_DISPATCHER: _("Group dispatcher"),
        Role.MANAGEMENT: _("Management"),
        Role.OPERATIONS_LEAD: _("Operations lead"),
        Role.RELOCATION_LEAD: _("Relocation lead"),
        Role.DEPUTY: _("Deputy"),
        Role.OPERATOR: _("Operator"),
    },
)
labels(
    Failure,
    {
        Failure.NO_ACCOUNT: _("not on Telegram yet"),
        Failure.BLOCKED: _("blocked the bot"),
        Failure.DEACTIVATED: _("Telegram account deleted"),
        Failure.NOT_STARTED: _("never opened the bot"),
        Failure.NO_RIGHTS: _("the bot may not write there"),
        Failure.REFUSED: _("Telegram refused the message"),
        Failure.NETWORK: _("Telegram does not answer; still trying"),
    },
)
