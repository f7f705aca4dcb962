"""Defines the invented network that both bots serve, by Telegram id."""

OFFICER = 1000  # opens the callout
COMMANDER = 1001  # the first of the members
PEOPLE = 1000  # in a callout that is timed
GROUP_SIZE = 40
TIMERS_FILE = "timers.txt"  # for the plain bot: an account and a Unix time on each line


def members(how_many: int) -> range:
    return range(COMMANDER, COMMANDER + how_many)


def name(account: int) -> str:
    return f"Member {account:05}"
