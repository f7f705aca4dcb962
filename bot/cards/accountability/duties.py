"""Draws the radio's part in the commander's checklist: steps that page nobody, and the other channel."""

from bot.cards.accountability.words import Duty, SafetyTap, in_trouble
from bot.cards.common import labelled, outside_number, with_phones
from bot.engine.card import Card
from bot.engine.work import Work
from bot.wording import _, dotted
from db.models import Mayday, Member, Role

RADIO_WORDS = {
    Duty.DISPATCH: _("“{unit} command to {dispatch}: MAYDAY for {name}. Start your MAYDAY procedure.”"),
    Duty.FAST: _("“{unit} command to the FAST team: MAYDAY for {name}. Go to the rescue.”"),
    Duty.OPERATIONS: _("“{unit} command to operations: MAYDAY for {name}. A rescue is under way.”"),
    Duty.SECOND_FAST: _("“{unit} command to {dispatch}: MAYDAY for {name}. Send a second FAST team.”"),
}


def by_radio_card(work: Work, officer: Member, mayday: Mayday, duty: Duty, unreached: list[Member]) -> Card:
    """Return the numbers to call and the words to say, with a button for when it is done."""
    settings = work.settings
    dispatch = settings.dispatch_name or _("dispatch")
    to_dispatch = duty in (Duty.DISPATCH, Duty.SECOND_FAST)
    number = outside_number(work, settings.contacts.get(Role.DISPATCHER.value)) if to_dispatch else None
    others = [one for one in unreached if one is not officer]
    words = RADIO_WORDS[duty].filled(
        unit=settings.unit_name or officer.group or officer, dispatch=dispatch, name=in_trouble(mayday)
    )
    lines = [
        labelled(_("Not reached"), with_phones(others) if others else None),
        labelled(_("Phone"), dotted(dispatch, number) if number else None),
        labelled(_("📻 Say on the radio"), words),
        _("Is it done?"),
    ]
    done = SafetyTap.DUTY_BY_RADIO.main(_("Done by radio or phone"), mayday, duty)
    return Card(_("⚠️ Nobody was paged: {duty}", duty=duty), lines, [done])


def channel_order(channel: str, *, stays: bool, leads_par: bool) -> Card:
    """Return what one person on scene is told about the alternate channel."""
    if leads_par:
        lines = [_("The rescue stays on the MAYDAY's channel.")]
        return Card(_("📻 Run the PAR on channel {channel}", channel=channel), lines)
    if stays:
        lines = [_("Those who have no part in the rescue go to {channel}.", channel=channel)]
        return Card(_("📻 Stay on the MAYDAY's channel"), lines)
    lines = [_("A MAYDAY is in progress. The PAR runs on that channel. Carry on unless ordered to stop.")]
    return Card(_("📻 Switch to channel {channel}", channel=channel), lines)
