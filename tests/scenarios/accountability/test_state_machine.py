"""Actions, duplicate updates, clock jumps and restarts, in any order."""

from hypothesis import HealthCheck, Phase, settings
from hypothesis import strategies as st
from hypothesis.stateful import RuleBasedStateMachine, invariant, rule, run_state_machine_as_test

from bot.rules.accountability import count as count_par
from bot.rules.accountability import leader, open_maydays
from bot.rules.operations import NOT_HOME, responses
from db.models import JournalEntry, Operation, RollCall, TimerRow
from tests.harness import Network
from tests.harness.stories import on_scene

WORDS = [
    "MAYDAY",
    "✅ OK",
    "/ack",
    "/par",
    "/par every 5",
    "/arrived",
    "/enroute",
    "/leaving",
    "/home",
    "yes",
]
WORDS += ["mayday cancelled", "/command", "Member 002", "/status", "/post incident commander, dale"]
PEOPLE = st.integers(0, 4)


class Night(RuleBasedStateMachine):
    def __init__(self, net, faults, reached):
        super().__init__()
        self.net, self.faults, self.reached = net, faults, reached
        team = on_scene(self.net, 2)
        self.chief, self.officer = team.chief, team.officer
        self.phones = [team.chief, team.officer, *team.members, self.net.member("Dale", "commander")]
        self.vouched_for = set()  # kept apart from the bot's own record

    def teardown(self):
        self.net.close()

    @rule(who=PEOPLE, words=st.sampled_from(WORDS))
    def say(self, who, words):
        if words == "✅ OK":
            self.vouched_for.add(self.phones[who].member_id)
        self.phones[who].say(words)

    @rule(who=PEOPLE)
    def declare(self, who):
        self.phones[who].say("MAYDAY")

    @rule(answering=st.sets(PEOPLE, min_size=1, max_size=3))
    def call_the_roll(self, answering):
        self.chief.say("/par")
        for who in sorted(answering):
            self.say(who, "✅ OK")

    @rule(who=PEOPLE, which=st.integers(0, 11))
    def press_any_recent_button(self, who, which):
        phone = self.phones[who]
        buttons = [
            (one, button)
            for one in reversed(phone.received)
            for row in one.buttons
            for button in row
            if "callback_data" in button
        ]
        if buttons:
            message, button = buttons[which % len(buttons)]
            if button["callback_data"].startswith("m.ok:"):
                self.vouched_for.add(int(button["callback_data"].split(":")[2]))
            phone.forge(button["callback_data"], message)

    @rule(who=PEOPLE)
    def try_to_cancel(self, who):
        for words in ("mayday cancelled", "seen out and safe", "yes"):
            self.phones[who].say(words)

    @rule(home=st.sets(PEOPLE, min_size=3))
    def try_to_close(self, home):
        self.officer.say("/standdown found")
        self.officer.say("yes")
        for who in sorted(home):
            self.phones[who].say("/home")
        self.officer.forge("c.close:1")

    @rule(who=PEOPLE, words=st.sampled_from(["MAYDAY", "/par", "/arrived", "/ack"]))
    def deliver_twice(self, who, words):
        with self.net.bot_down():
            self.phones[who].say(words)
            update = self.net.world.pending[-1][0]
        before = self.net.look(lambda work: len(work.all(JournalEntry)))
        with self.net.holding_time():
            self.net.stop()
            self.net.act(lambda world: world.deliver(update))
            self.net.start()
            assert self.net.look(lambda work: len(work.all(JournalEntry))) == before

    @rule(length=st.sampled_from(["7s", "25s", "70s", "3m"]))
    def wait(self, length):
        self.net.skip(length)

    @rule(length=st.sampled_from(["1s", "10m", "3h"]))
    def crash_for(self, length):
        with self.net.bot_down():
            self.net.skip(length)

    @invariant()
    def holds(self):
        assert not self.faults.seen, self.faults.seen[0]
        self.net.look(self._check)

    def _check(self, work):
        timers = {(timer.kind, timer.subject_id) for timer in work.all(TimerRow)}
        for mayday in open_maydays(work):
            if leader(work, mayday) is None:
                self.reached.add("unacknowledged")
                assert {("chase:mayday", mayday.id), ("mayday_widen", mayday.id)} & timers
        attested = {
            entry.facts["name"]["row"][1]
            for entry in work.all(JournalEntry, JournalEntry.event == "mayday.cancelled")
            if isinstance(entry.facts["name"], dict)
        }
        for roll_call in work.all(RollCall):
            tally = count_par(work, roll_call)
            self.reached.update(["counted"] if tally.safe else [])
            assert {question.member_id for question in tally.safe} <= self.vouched_for | attested
            assert not (roll_call.ended_at and tally.silent and not roll_call.reason)
        for operation in work.all(Operation, Operation.closed_at.is_not(None)):
            self.reached.add("closed")
            assert not responses(work, operation, *NOT_HOME) and not open_maydays(work, operation)


def test_whatever_happens_no_mayday_goes_quiet_and_nobody_is_assumed_safe(database, faults):
    reached = set()

    def fresh_night():
        return Night(Network.afresh(database), faults, reached)

    # One scripted night first, so that each invariant has had something to check whatever is drawn.
    night = fresh_night()
    for step in (
        lambda: night.declare(2),
        lambda: night.call_the_roll({0, 3}),
        lambda: night.try_to_cancel(0),
        lambda: night.try_to_close({0, 2, 3}),
    ):
        step()
        night.holds()
    night.teardown()
    assert reached == {"unacknowledged", "counted", "closed"}

    budget = settings(
        max_examples=10,
        stateful_step_count=20,
        phases=[Phase.generate],
        suppress_health_check=list(HealthCheck),
    )
    run_state_machine_as_test(fresh_night, settings=budget)
