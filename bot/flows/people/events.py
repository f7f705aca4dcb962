"""Declares the roster's journal events. None holds a phone or an address, which could not be erased."""

from bot.cards.people import words as words  # says how the columns named in an entry read
from bot.engine.journal import Event
from bot.wording import _

FIRST_ADMIN_LINK = Event("people.first_admin_link", _("A link for the first admin was printed"))
INVITED = Event("people.invited", _("Invitation made for {member}"))
GROUP_INVITED = Event("people.group_invited", _("Group link made {group}"))
REVOKED = Event("people.revoked", _("Invitation revoked {who}"))
APPLIED = Event("people.applied", _("Someone asked to join {group}"))
APPROVED = Event("people.approved", _("Account approved for {member}"))
REFUSED = Event("people.refused", _("Account refused {member}"))
ADDED = Event("people.added", _("Added to the roster: {members}"))
LINKED = Event("people.linked", _("Telegram account linked: {members}"))
UNLINKED = Event("people.unlinked", _("Telegram account unlinked: {member}"))
REMOVED = Event("people.removed", _("Removed from the roster: {member}"))
ROLES_GIVEN = Event("people.roles_given", _("Roles given to {member}: {roles}"))
ROLES_TAKEN = Event("people.roles_taken", _("Roles taken from {member}: {roles}"))
PLACED = Event("people.placed", _("Group and district of {member}: {place}"))
QUALIFIED = Event("people.qualified", _("Qualifications of {member}: {codes}"))
DETAILS_CHANGED = Event("people.details", _("Changed for {member}: {columns}"))
GROUP_CREATED = Event("people.group_created", _("Group created: {group}"))
DISTRICT_CREATED = Event("people.district_created", _("District created: {district}"))
GROUP_MOVED = Event("people.group_moved", _("District of the group {group}: {district}"))
IMPORTED = Event("people.imported", _("Roster imported: {added} added, {changed} changed"))
TEST_SENT = Event("people.test_sent", _("Reach test sent; recipients: {count}"))
TEST_RECEIVED = Event("people.test_received", _("Reach test acknowledged"))
TEST_ENDED = Event("people.test_ended", _("Reach test ended; without an answer: {count}"))

# After any other event about people, an import that was worked out earlier must be worked out again.
LEAVE_THE_ROSTER_ALONE = (
    *(FIRST_ADMIN_LINK, INVITED, GROUP_INVITED, REVOKED, APPLIED),
    *(TEST_SENT, TEST_RECEIVED, TEST_ENDED),
)
