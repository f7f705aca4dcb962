"""Defines the invented network. Any likeness to a real person is chance; the numbers are fictional."""

from dataclasses import dataclass
from typing import Any, TypeVar

from bot.engine.work import Work
from bot.parsing.words import fold
from bot.wording import Text, _, dotted
from db.models import District, Group, Member, Qualification, Role, RoleGrant

ESTRIE = "Estrie"
BEAUCE = "Beauce"
MONTEREGIE = "Montérégie"
TEAMS = {ESTRIE: "Équipe Orford", BEAUCE: "Équipe Chaudière", MONTEREGIE: "Équipe Richelieu"}
CENTRE = "Centre Val-Fictif"
ASSEMBLY_POINT = "Parc des Érables"
BACKUP_SITE = "Caserne 2, 40 rue Fictive"
CONTACTS = {"cog": "418 555-0181"}
Unit = TypeVar("Unit", District, Group)


@dataclass(frozen=True)
class Person:
    id: int  # of their Telegram account, and the end of their phone number
    name: str
    role: Role | None = None
    district: str | None = None
    group: str | None = None
    qualification: str | None = None
    language: str | None = None  # None follows the visitor's

    @property
    def title(self) -> Text:
        if self is NEWCOMER:
            return _("Newcomer, to invite")
        if self.role is None:
            return dotted(self.district, _("Volunteer"))
        return dotted(self.district if self.role == Role.COORDINATOR else None, self.role)


@dataclass(frozen=True)
class Extra(Person):
    """A volunteer with no phone on the page, who answers by themselves."""

    takes_requests: bool = True
    takes_callouts: bool = False


CSO = Person(101, "Marie Tremblay", Role.CSO)
COG = Person(102, "Daniel Roy", Role.COG)
AQBRS = Person(103, "Nadia Haddad", Role.AQBRS)
COORDINATOR = Person(104, "Luc Gagnon", Role.COORDINATOR, ESTRIE, TEAMS[ESTRIE])
GIVING_NEIGHBOUR = Person(105, "Josée Poulin", Role.COORDINATOR, BEAUCE, TEAMS[BEAUCE], language="fr")
OTHER_NEIGHBOUR = Person(106, "Tom Wallace", Role.COORDINATOR, MONTEREGIE, TEAMS[MONTEREGIE], language="en")
OFFICER = Person(107, "Karine Bouchard", Role.ALERT_OFFICER)
COMMANDER = Person(108, "Chris Morgan", Role.COMMANDER, ESTRIE, TEAMS[ESTRIE])
EMILIE = Person(109, "Émilie Côté", None, ESTRIE, TEAMS[ESTRIE], "FTL", "fr")
SAM = Person(110, "Sam Patel", None, ESTRIE, TEAMS[ESTRIE], "FTM", "en")
OPERATOR = Person(111, "Léa Fortin", Role.OPERATOR, group=CENTRE)
OPERATIONS_LEAD = Person(112, "Marc Ouellet", Role.OPERATIONS_LEAD, group=CENTRE)
RELOCATION_LEAD = Person(113, "Grace Chen", Role.RELOCATION_LEAD, group=CENTRE, language="en")
DEPUTY = Person(114, "Omar Diallo", Role.DEPUTY, group=CENTRE)
MANAGER = Person(115, "Hélène Dubé", Role.MANAGEMENT, group=CENTRE, language="fr")
# The story leaves these two to free play.
DISPATCHER = Person(116, "Yves Caron", Role.DISPATCHER)
ADMIN = Person(117, "Anne Lavoie", Role.ADMIN)
NEWCOMER = Person(118, "Noé Gauthier")  # not on the roster, until they follow an invitation

# In the order of the chain, which is the order of the phones on the page.
ON_SCREEN = (
    *(CSO, COG, AQBRS, COORDINATOR, GIVING_NEIGHBOUR, OTHER_NEIGHBOUR),
    *(OFFICER, DISPATCHER, COMMANDER, EMILIE, SAM),
    *(OPERATOR, OPERATIONS_LEAD, RELOCATION_LEAD, DEPUTY, MANAGER),
    *(ADMIN, NEWCOMER),
)


def _extra(account: int, name: str, district: str, qualification: str = "FTM", **habits: bool) -> Extra:
    return Extra(account, name, None, district, TEAMS[district], qualification, None, **habits)


# The story counts on exactly four of Estrie's taking a request.
EXTRAS = (
    _extra(121, "Alain Bergeron", ESTRIE, takes_callouts=True),
    _extra(122, "Fatima Benali", ESTRIE, "FTL", takes_callouts=True),
    _extra(123, "Olivier Caron", ESTRIE, "CQ"),
    _extra(124, "Rose Lavoie", ESTRIE),
    _extra(131, "Benoît Veilleux", BEAUCE, "FTL", takes_callouts=True),
    _extra(132, "Chantal Rodrigue", BEAUCE),
    _extra(133, "Éric Giguère", BEAUCE),
    _extra(134, "Maude Lessard", BEAUCE, "CQ"),
    _extra(135, "Paul Bolduc", BEAUCE),
    _extra(136, "Sofia Reyes", BEAUCE),
    _extra(137, "Yves Cloutier", BEAUCE, "CQ"),
    _extra(141, "Anne Leduc", MONTEREGIE, "FTL", takes_callouts=True),
    _extra(142, "Kevin Nguyen", MONTEREGIE),
    _extra(143, "Julie Ménard", MONTEREGIE, takes_requests=False),
)
EVERYONE = (*ON_SCREEN, *EXTRAS)


def enrol(work: Work, visitors_language: str) -> None:
    for person in EVERYONE:
        if person is NEWCOMER:
            continue
        member = Member(
            name=person.name,
            language=person.language or visitors_language,
            phone=f"+1 418-555-0{person.id}",
            telegram_id=person.id,
        )
        district = _unit(work, District, person.district)
        group = _unit(work, Group, person.group, district=district)
        member.district = district
        member.group = group
        member.grants = [RoleGrant(role=person.role)] if person.role else []
        member.qualifications = [Qualification(code=person.qualification)] if person.qualification else []
        work.add(member)


def _unit(work: Work, model: type[Unit], name: str | None, **columns: Any) -> Unit | None:
    if name is None:
        return None
    return work.first(model, model.key == fold(name)) or work.add(model(name=name, key=fold(name), **columns))
