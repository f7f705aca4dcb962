"""Times the reader of everyday replies, and exits with 1 if it misses its target.

python -m benchmarks.replies
"""

import sys
import time
from collections.abc import Callable, Iterable
from statistics import median, quantiles

from bot.parsing.replies import State, load_phrases
from bot.parsing.replies.reading import LONGEST_TEXT, MOST_WORDS
from tests.replies.score import SETS, read, rows_of, state_of

MOST_SECONDS = 0.005
LONGEST_MESSAGE = 4096
RUNS = 20
FILLINGS = (
    "oui ",
    "i am on my way ",
    "je suis rendu ",
    "a",
    "18h ",
    "qzxwv ",
    "qwertyuiopasdfghjk ",
    "j'",
    "👍",
    "ok, ",
)
FILLINGS += ("demain ", "not today ", "é\u0301", "yes x. ")


def worst_texts() -> list[str]:
    """Return repetitive texts as long as a message can be, and as long as the reader takes apart."""
    texts = []
    for filling in FILLINGS:
        longest = (filling * LONGEST_MESSAGE)[:LONGEST_MESSAGE]
        texts += [longest, " ".join(longest[:LONGEST_TEXT].split()[:MOST_WORDS])]
    return texts


def seconds_for(replies: Iterable[tuple[str, State]], clock: Callable[[], float]) -> list[float]:
    took = []
    for text, state in replies:
        read("", state)  # the reader remembers the last text
        start = clock()
        read(text, state)
        took.append(clock() - start)
    return took


def main() -> None:
    start = time.perf_counter()
    load_phrases(None)
    print(f"Loading the phrases, once: {(time.perf_counter() - start) * 1000:.0f} ms")
    labelled = [(row["text"], state_of(row)) for path in SETS for row in rows_of(path)]
    worst = [(text, state) for text in worst_texts() for state in State] * RUNS
    missed = False
    for name, replies in (("Labelled replies", labelled), ("Worst cases, up to 4,096 characters", worst)):
        took = seconds_for(replies, time.perf_counter)
        p99 = quantiles(took, n=100)[-1]
        of_processor = quantiles(seconds_for(replies, time.thread_time), n=100)[-1]
        missed |= p99 > MOST_SECONDS
        print(
            f"{name}: median {median(took) * 1000:.2f} ms, p99 {p99 * 1000:.2f} ms against a target of 5"
            f" ({of_processor * 1000:.2f} ms of processor)"
        )
    sys.exit(missed)


if __name__ == "__main__":
    main()
