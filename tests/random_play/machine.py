"""The state machine through which Hypothesis plays nights."""

from collections import Counter
from dataclasses import dataclass, field
from random import Random

from hypothesis import HealthCheck, Phase, seed, settings
from hypothesis import strategies as st
from hypothesis.stateful import RuleBasedStateMachine, initialize, rule, run_state_machine_as_test

from tests.random_play.cast import OPENINGS
from tests.random_play.night import Night


@dataclass
class Played:
    nights: int = 0
    steps: int = 0  # the random ones, without the openings
    events: Counter = field(default_factory=Counter)


def play(database, played, *, number, openings=tuple(OPENINGS), nights=1, steps=100):
    """Play seeded nights, adding to `played`. A failure prints the night's steps."""

    class Network(RuleBasedStateMachine):
        night = None
        steps = 0

        @initialize(opening=st.sampled_from(openings))
        def begin(self, opening):
            self.night = Night(database)
            self.night.play(OPENINGS[opening])
            played.nights += 1

        @rule(roll=st.integers(0, 2**32))
        def someone_acts_or_time_passes(self, roll):
            # Hypothesis favours small and repeated numbers, which alone would repeat one action.
            self.night.act_at_random(Random(f"{number} {self.steps} {roll}"))
            self.steps += 1
            played.steps += 1

        def teardown(self):
            if self.night:
                self.night.close()
                played.events += self.night.events

    # Shrinking would replay a night hundreds of times.
    chosen = settings(
        max_examples=nights,
        stateful_step_count=steps + 1,  # the opening counts as one
        phases=[Phase.generate],
        deadline=None,
        database=None,
        suppress_health_check=list(HealthCheck),
    )
    run_state_machine_as_test(seed(number)(Network), settings=chosen)
