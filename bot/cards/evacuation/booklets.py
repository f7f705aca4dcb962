"""Builds the role booklets, which are printed for when phones fail."""

from bot.cards.common import labelled
from bot.forms.document import Band, Box, Document, Heading, Paragraph, Table
from bot.rules.desks import CENTRE_ROLES
from bot.rules.evacuation.plan import BACKUP_TEAM, SCENARIOS, Plan, Step
from bot.rules.evacuation.state import LOCKDOWNS
from bot.wording import Joined, Text, _, dotted, spaced
from db.models import Phase, Role

Block = Heading | Paragraph | Table
BLANK = "______________"
SAFETY_FIRST = _(
    "Your safety comes first. From fire, smoke or gas inside, get out without waiting for a signal. "
    "From an attacker, or a danger outside, take shelter: "
    "in a lockdown, leave only when police or fire say so."
)


def booklet(plan: Plan, centre: Text, role: Role) -> Document:
    title = _("Evacuation booklet: {role}", role=plan.name(role))
    return Document(title, _subtitle(plan, centre), _pages(plan, role))


def all_booklets(plan: Plan, centre: Text) -> Document:
    blocks: list[Block] = []
    for role in CENTRE_ROLES:
        cover = Heading(_("Evacuation booklet: {role}", role=plan.name(role)), new_page=bool(blocks))
        blocks += [cover, *_pages(plan, role)]
    return Document(_("Evacuation booklets"), _subtitle(plan, centre), blocks)


def _subtitle(plan: Plan, centre: Text) -> Text:
    return dotted(centre, labelled(_("Plan version"), plan.version))


def _pages(plan: Plan, role: Role) -> list[Block]:
    places: list[list[Text]] = [
        [_("Assembly point"), plan.assembly_point],
        [_("Backup site's address"), Joined("\n", plan.sites)],
        [_("Shift changes"), list(plan.shifts)],
    ]
    for contact in plan.contacts.values():
        places.append([contact.words, contact.number])
    blocks: list[Block] = [
        Paragraph(SAFETY_FIRST, boxed=True),
        *_deciding(),
        Heading(_("Places and numbers"), new_page=True),
        Table([_("Place or contact"), ""], places, [1, 1]),
    ]
    for phase in Phase:
        lists = [steps for owner in (None, role) if (steps := plan.checklist(phase, owner))]
        if phase == SCENARIOS[0] and role == Role.OPERATIONS_LEAD:
            blocks += _choosing()
        if lists:
            blocks.append(Heading(dotted(phase, plan.name(role)), new_page=True))
            if notice := plan.notice(phase):
                blocks.append(Paragraph(notice, boxed=phase in LOCKDOWNS))
            if phase == Phase.IMMEDIATE:
                leave = _("Your safety comes first. In danger, leave without waiting for any signal.")
                blocks.append(Paragraph(leave, boxed=True))
            blocks += [_table(plan, steps) for steps in lists]
            if at_the_site := plan.checklist(phase, BACKUP_TEAM):
                blocks += [Heading(_("If you are off site and called to the backup site"), level=2)]
                blocks += [_table(plan, at_the_site)]
            signature = [_("Filled in by"), _("Date, start and end"), _("Signature"), _("Handed to")]
            blocks.append(Table(signature, [[" \n "] * 4], [1] * 4))
    return blocks


def _table(plan: Plan, steps: list[Step]) -> Table:
    rows: list[list[Text | Box | Band]] = []
    for number, step in enumerate(steps, start=1):
        if step.wait:
            rows.append([Band(_("Wait for: {gate}", gate=plan.gates[step.wait].words))])
        calls = [labelled(plan.contacts[key].words, plan.contacts[key].number or BLANK) for key in step.call]
        signal = _("Then announce: {gate}", gate=plan.gates[step.opens].words) if step.opens else None
        more_to_come = any(later.opens == step.opens for later in steps[number:])
        if step.opens and (more_to_come or plan.gates[step.opens].delay):
            signal = None
        rows.append(
            [
                Box(),
                number,
                Joined("\n", [step.words, dotted(*calls), spaced("→", signal) if signal else None]),
                "",
            ]
        )
    return Table(["", "", _("Step"), _("Time, comment")], rows, [0, 0, 4, 1])


def _deciding() -> list[Block]:
    """Return the decision sheet, which leads from a hazard to the page that deals with it."""
    first = _(
        "On finding a hazard, tell the operators to follow their alert steps, and tell the person in charge. "
        "If there is an attacker, do it quietly. Then take the first line that fits."
    )
    rows: list[list[Text]] = [
        [_("An attacker is in the building"), Phase.SHOOTER],
        [_("Police or fire order you out"), Phase.IMMEDIATE],
        [_("A crime is under way outside"), Phase.CRIME_OUTSIDE],
        [_("A spill or a toxic cloud is outside"), Phase.HAZMAT],
        [_("You suspect a crime, and have no order yet"), Phase.OWN_CRIMINAL],
        [_("Another danger makes it safer to stay in"), Phase.OWN_OTHER],
        [_("The hazard reaches the centre within the hour"), Phase.IMMEDIATE],
        [_("It reaches the centre in more than an hour"), _("Planned evacuation")],
        [_("9-1-1 calls no longer come in"), Phase.CARRIER_LOSS],
        [_("You do not know yet"), Phase.ALERT],
        [_("The danger is over, and the lines have not moved"), Phase.CANCELLATION],
        [_("The danger is over, and the lines have moved"), Phase.RETURN],
    ]
    return [
        Heading(_("Decision sheet")),
        Paragraph(first),
        Table([_("Situation"), _("Turn to")], rows, [1, 1]),
    ]


def _choosing() -> list[Block]:
    rows: list[list[Text]] = [
        [_("60 min or less"), "", Phase.IMMEDIATE],
        [
            _("Over 60 min, under 2 h"),
            "",
            _("A if S is less than E and the next shift can be reached in time; else B"),
        ],
        [_("2 h or more"), _("Under 2 h"), _("A if the next shift can be reached in time; else B")],
        [_("2 h or more"), _("2 h or more"), _("A if E − S is 60 min or more; else B")],
    ]
    return [
        Heading(_("Choosing the scenario"), new_page=True),
        Table(
            [_("Time until exposure (E)"), _("Time until the next shift (S)"), _("Recommended")],
            rows,
            [1, 1, 2],
        ),
        Paragraph(_("E {blank} − S {blank} = {blank}", blank=BLANK)),
    ]
