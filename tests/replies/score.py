"""Scores the reader on labelled replies: python -m tests.replies.score [--quiet] FILE..."""

import argparse
import csv
import sys
from dataclasses import dataclass, field
from datetime import datetime, timedelta
from pathlib import Path
from zoneinfo import ZoneInfo

from bot.parsing.replies import Meaning, State, read_reply

ZONE = ZoneInfo("America/Toronto")
NOW = datetime(2026, 12, 21, 14, 0, tzinfo=ZONE)
ASKED_FOR = datetime(2026, 12, 22, 7, 0, tzinfo=ZONE)  # the request that a coordinator answers
NAMES = {"enroute": "en_route", "returning": "homeward"}
SETS = sorted(Path(__file__).parent.glob("*.tsv"))


@dataclass
class Score:
    taken: list = field(default_factory=list)
    missed: list = field(default_factory=list)
    misread: list = field(default_factory=list)
    left_alone: list = field(default_factory=list)
    clear: int = 0

    @property
    def share_taken(self):
        return len(self.taken) / max(self.clear, 1)


def rows_of(path):
    with path.open(encoding="utf-8", newline="") as file:
        return list(csv.DictReader(file, delimiter="\t", quoting=csv.QUOTE_NONE, restval=""))


def state_of(row):
    return State(NAMES.get(row["state"], row["state"]))


def read(text, state, **options):
    return read_reply(
        text, state, NOW, ZONE, asked_for=ASKED_FOR if state is State.COORDINATOR else None, **options
    )


def shown(moment):
    local = moment.astimezone(ZONE)
    days = (local.date() - NOW.date()).days
    return f"+{days} {local:%H:%M}" if days else f"{local:%H:%M}"


def has_the_time(reply, label):
    if reply.meaning is Meaning.LATER:
        return label.endswith("?") if reply.since is None else label == shown(reply.since)
    if reply.meaning is Meaning.ETA:
        return label == (
            f"+{reply.late_by // timedelta(minutes=1)}" if reply.late_by else shown(reply.arrives_at)
        )
    if reply.meaning is Meaning.OFFER:
        count, _space, hour = label.partition(" ")
        given = shown(reply.arrives_at or ASKED_FOR)
        return int(count) == reply.count and given in (hour, f"+1 {hour or f'{ASKED_FOR:%H:%M}'}")
    return not label or (reply.arrives_at is not None and label == shown(reply.arrives_at))


def score(rows):
    found = Score()
    for row in rows:
        reply = read(row["text"], state_of(row))
        label = NAMES.get(row["meaning"], row["meaning"])
        found.clear += label != "unsure"
        if label == "unsure":
            # Neither a time of arrival nor thanks changes an answer or a stage.
            outcome = (
                found.left_alone if reply.meaning in (None, Meaning.ETA, Meaning.THANKS) else found.misread
            )
        elif reply.meaning == label:
            outcome = found.taken if has_the_time(reply, row["time"]) else found.misread
        else:
            outcome = found.missed if reply.meaning in (None, Meaning.THANKS) else found.misread
        outcome.append((row, reply))
    return found


def line(row, reply):
    times = [shown(one) for one in (reply.since, reply.arrives_at) if one]
    got = " ".join(str(part) for part in (reply.meaning, reply.count, *times, reply.late_by) if part)
    return (
        f"{row['state']}: {row['text']} [{row['meaning']} {row['time']}".rstrip() + f"] {got} ({reply.why})"
    )


def main():
    parser = argparse.ArgumentParser(description="Scores the reader of everyday replies.")
    parser.add_argument("files", nargs="*", type=Path, default=SETS)
    parser.add_argument("--quiet", action="store_true", help="print the totals without the rows")
    options = parser.parse_args()
    any_misread = False
    for path in options.files:
        rows = rows_of(path)
        found = score(rows)
        for name, outcomes in () if options.quiet else (("missed", found.missed), ("MISREAD", found.misread)):
            for outcome in outcomes:
                print(f"  {name} {line(*outcome)}")
        print(
            f"{path.name}: {len(rows)} replies, {found.clear} clear; taken {len(found.taken)}"
            f" ({found.share_taken:.1%}), missed {len(found.missed)}, misread {len(found.misread)}"
        )
        any_misread |= bool(found.misread)
    sys.exit(any_misread)


if __name__ == "__main__":
    main()
