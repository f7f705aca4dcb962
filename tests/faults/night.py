"""What people do, and what they are owed for it. It is judged from their phones and the journal."""

import asyncio
import json
from collections import Counter
from contextlib import suppress
from dataclasses import dataclass, field

from db.models import JournalEntry
from tests.harness.phone import shown

TIMERS = {"POLL_REMINDER": "3s", "PAR_DEADLINE": "3s", "MAYDAY_REPEAT": "4s", "MAYDAY_WIDEN": "12h"}
SEARCHERS = 3


@dataclass
class Ledger:
    actions: list = field(default_factory=list)  # who, the journal's event, and words that are in it
    messages: list = field(default_factory=list)  # whose phone must show which words
    timers: list = field(default_factory=list)  # likewise, for what only a timer sends

    def times_applied(self, work):
        entries = {}
        for entry in work.all(JournalEntry):
            entries.setdefault(entry.actor_id, []).append((entry.event, json.dumps(entry.facts)))
        return Counter(
            {
                (phone.name, event, words): sum(
                    name.startswith(event) and words in facts
                    for name, facts in entries.get(phone.member_id, [])
                )
                for phone, event, words in self.actions
            }
        )


def shows(phone, *fragments):
    return [one for one in phone.received if all(fragment in shown(one) for fragment in fragments)]


class Team:
    def __init__(self, net, number):
        self.name, group = f"T{number:03}", {"group": f"Group {number:03}"}
        self.desk = net.member(f"{self.name} Desk", "group_dispatcher", **group)
        self.chief = net.member(f"{self.name} Chief", "commander", **group)
        self.searchers = net.members(SEARCHERS, f"{self.name} Searcher", **group)
        self.declining = net.member(f"{self.name} Declining", **group)
        self.asleep = net.member(f"{self.name} Asleep", **group)


class Night:
    """Teams go out a few at a time. People wait for the bot's answer, and never say anything twice."""

    def __init__(self, net, at_once, teams, random):
        self._world, self._at_once, self._random = net.world, at_once, random
        self._teams = [Team(net, number) for number in range(teams)]
        self.ledger = Ledger()
        self.out = 0
        self.hushed = self.ending = False

    async def play(self):
        with suppress(asyncio.CancelledError):
            async with asyncio.TaskGroup() as tasks:
                for _ in range(self._at_once):
                    tasks.create_task(self._one_after_another())

    async def _one_after_another(self):
        while self._teams and not self.ending:
            self.out += 1
            await self._operation(self._teams.pop())

    async def _operation(self, team):
        desk, chief, title = team.desk, team.chief, f"Lost hiker {team.name}"
        victim, silent, *others = team.searchers
        await self._say(desk, f"/callout 333 {title}")
        await self._tap(desk, "Send the callout", "callout.opened", title)
        await self._tap(chief, "Take command", "callout.post_taken", '"commander"')
        await self._owed(team.declining, title)
        await self._say(team.declining, "/no", "callout.answered")
        await self._owed(team.asleep, title)
        await self._say(chief, "/arrived", "callout.moved", "on_scene")
        await asyncio.gather(*(self._search(team, one, title) for one in team.searchers))
        await self._owed(desk, "silent member", team.asleep.name, by_a_timer=True)

        await self._say(victim, f"MAYDAY trapped-{team.name}", "mayday.", f"trapped-{team.name}")
        await self._owed(chief, "MAYDAY", f"trapped-{team.name}")
        await self._tap(chief, "Acknowledge", "mayday.acknowledged", on=f"trapped-{team.name}")
        for searcher in others:
            await self._owed(searcher, "PAR: are you OK?")
            await self._say(searcher, "/ok", "par.answered")
        await self._owed(chief, "unaccounted for", silent.name, by_a_timer=True)

    async def _search(self, team, searcher, title):
        await self._owed(searcher, title, "Can you go?")
        await self._tap(searcher, "Yes", "callout.answered")
        await self._owed(searcher, "Go now")
        await self._say(searcher, "/arrived", "callout.moved", "on_scene")
        await self._owed(searcher, "on scene")
        for number in range(2):
            clue = f"clue-{searcher.member_id}-{number}."
            await self._say(searcher, f"/log {clue}", "callout.logged", clue)
            await self._owed(team.chief, clue)

    async def _hesitate(self):
        await asyncio.sleep(self._random.uniform(0, 0.3))
        while self.hushed:  # noqa: ASYNC110  (another thread sets it)
            await asyncio.sleep(0.1)

    async def _say(self, phone, text, event=None, words=""):
        await self._hesitate()
        self._world.say(phone.chat, text)
        if event:
            self.ledger.actions.append((phone, event, words))

    async def _tap(self, phone, label, event, words="", on=""):
        message, data = phone.button(label, await self._owed(phone, f"[{label}", on))
        await self._hesitate()
        self._world.tap(phone.chat, message, data)
        self.ledger.actions.append((phone, event, words))

    async def _owed(self, phone, *fragments, by_a_timer=False):
        """A card may be edited afterwards, so it is struck off as it is seen."""
        debt = {"who": phone.name, "words": fragments, "seen": False}
        (self.ledger.timers if by_a_timer else self.ledger.messages).append(debt)
        while not (found := shows(phone, *fragments)):  # noqa: ASYNC110  (a phone has no event)
            await asyncio.sleep(0.1)
        debt["seen"] = True
        return found[0]  # of a message that came twice, the copy that the bot never heard had arrived
