"""Lists the story's chapters. Each starts from a fresh network, so that any can be played first."""

from bot.practice.room.story import callout, evacuation, mayday, own_words, requests

CHAPTERS = (
    requests.FIRST_LOOK,
    own_words.OWN_WORDS,
    requests.NEIGHBOURS,
    callout.CALLOUT,
    mayday.MAYDAY,
    evacuation.EVACUATION,
)
