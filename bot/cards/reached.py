"""Words who was reached, and by which channel."""

from collections import defaultdict
from collections.abc import Iterable, Sequence

from bot.cards.common import labelled
from bot.engine.fallback.channel_order import channel_name
from bot.engine.fallback.reached import Reach, is_telegram_down, prospects
from bot.engine.work import Work
from bot.wording import Text, _, dotted, ngettext, spaced
from db.models import Member

MOST_NAMED = 15


def channel_names(work: Work, keys: Iterable[str]) -> list[Text]:
    return [channel_name(work, key) for key in keys]


def fate(work: Work, reach: Reach) -> Text:
    """Return why Telegram failed and what the other channels did. Nothing, if Telegram alone served."""
    has_none = reach.is_hopeless and work.settings.channels and not (reach.failed or reach.withheld)
    return dotted(
        reach.failure,
        _("sent by {channels}", channels=channel_names(work, reach.sent)) if reach.sent else None,
        _("failed: {channels}", channels=channel_names(work, reach.failed)) if reach.failed else None,
        _("trying {channel}", channel=channel_name(work, reach.to_try[0])) if reach.to_try else None,
        _("other channels held back: may be hiding") if reach.withheld else None,
        _("sent by no other channel") if has_none else None,
    )


def flagged_fate(work: Work, reach: Reach) -> Text:
    """Return the member's `fate`, with a warning sign if nothing has reached them."""
    return spaced("⚠️" if reach.is_missed else None, fate(work, reach))


def _some(members: Sequence[Member]) -> Text:
    return [*members[:MOST_NAMED], "…" if members[MOST_NAMED:] else None]


def detour_lines(work: Work, expected: Sequence[Reach]) -> list[Text]:
    """Return a preview's lines for those whom another channel will reach in place of Telegram."""
    by_channel: dict[str, list[Member]] = defaultdict(list)
    for reach in expected:
        if reach.to_try:
            by_channel[reach.to_try[0]].append(reach.member)
    return [
        _("⚠️ Telegram does not answer.") if expected and is_telegram_down(work) else None,
        *(
            labelled(_("{count} by {channel}", count=len(some), channel=channel_name(work, key)), _some(some))
            for key, some in by_channel.items()
        ),
    ]


def prospect_lines(work: Work, members: Iterable[Member]) -> list[Text]:
    """Return a preview's lines for whoever Telegram will not reach: by what else, or by nothing."""
    expected = prospects(work, members)
    lost = [reach.member for reach in expected if reach.is_hopeless]
    heading = ngettext("⚠️ {count} cannot be reached", "⚠️ {count} cannot be reached", len(lost))
    return [*detour_lines(work, expected), labelled(heading, _some(lost)) if lost else None]
