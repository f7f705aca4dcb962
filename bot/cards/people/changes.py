"""Words what a member is told when someone else changes their record."""

from collections.abc import Set

from bot.cards.common import labelled
from bot.engine.card import Card
from bot.parsing.people.columns import Column
from bot.wording import Text, _
from db.models import Role

ROLES_CHANGED = _("Your roles have changed")


def roles_card(title: Text, roles: Set[Role], before: Set[Role], by: Text, *, unconfirmed: bool) -> Card:
    held = [role for role in Role if role in roles]
    lines = [
        _("Your roles: {roles}", roles=held) if held else _("You are a member, with no other role."),
        labelled(_("Taken away"), [role for role in Role if role in before and role not in roles]),
        _("They start once an admin has confirmed this account.") if unconfirmed else None,
        labelled(_("By"), by),
        _("/help lists your commands."),
    ]
    return Card(title, lines)


def place_card(group: Text, district: Text, by: Text) -> Card:
    """Return the notice of a new group or district, which decides the callouts that page them."""
    lines = [
        labelled(Column.GROUP, group or _("No group")),
        labelled(Column.DISTRICT, district),
        labelled(_("By"), by),
    ]
    return Card(_("Your group or district has changed"), lines)
