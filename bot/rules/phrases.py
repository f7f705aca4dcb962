"""Gives the phrases in force: Rappel's own, with the network's file as it is on disk now."""

from functools import lru_cache
from pathlib import Path

from bot.parsing.replies import BadPhrases, Phrases, load_phrases
from bot.settings import Settings
from bot.wording import Text


def phrases_of(settings: Settings) -> Phrases:
    return _current(settings)[0]


def fault_in_phrases(settings: Settings) -> Text:
    """Return why the network's file is not in use, if it has one that cannot be read."""
    return _current(settings)[1]


def _current(settings: Settings) -> tuple[Phrases, Text]:
    try:
        found = settings.phrase_file.stat()
    except OSError:
        return _load(settings.phrases, None)  # only a file that the settings name is missed
    return _load(settings.phrase_file, (found.st_mtime_ns, found.st_size))


@lru_cache(maxsize=1)
def _load(path: Path | None, version: tuple[int, int] | None) -> tuple[Phrases, Text]:
    """Read the file once for each version of it. A bad one must not stop replies from being read."""
    try:
        return load_phrases(path), None
    except BadPhrases as fault:
        return load_phrases(None), fault.why
