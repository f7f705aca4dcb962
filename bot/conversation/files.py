"""Attaches photos and other files to a message that a conversation sends."""

from collections.abc import Callable
from dataclasses import replace
from typing import Any

from pydantic import BaseModel

from bot.conversation.declaration import Ask, Context, Kind
from bot.conversation.said import Said
from bot.parsing.words import Unreadable
from bot.wording import Text, _, ngettext

FIELD = "files"
# A voice note or a sticker may be meant as the answer, and is told that words are needed.
KINDS = ("photo", "video", "document")
MOST_FILES = 10  # as in one album


class Files(Kind):
    """Files as an answer. Its value is every file sent so far."""

    def read(self, context: Context, said: Said) -> list[Any]:
        if not said.file or said.file["kind"] not in KINDS:
            raise Unreadable(_("That is not a photo, a video or a document."))
        earlier = context.answers.get(FIELD) or []
        if len(earlier) >= MOST_FILES:
            raise Unreadable(_("The most is {most}.", most=MOST_FILES))
        return [[*earlier, said.file]]

    def show(self, context: Context, value: Any) -> Text:
        return ngettext("{count} file", "{count} files", len(value))


ATTACHED = Ask(FIELD, _("Attached"), _("Send a photo or another file."), Files(), on_request=True)


def attach_with_caption(field: str) -> Callable[[Context, str, Said], dict[str, Said] | None]:
    """Return a conversation's `sort`, which attaches a file sent at any point.

    Its caption answers the question that is asked, or is added to `field` when none is.
    """

    def sort(context: Context, asked: str, said: Said) -> dict[str, Said] | None:
        if not said.file or said.file["kind"] not in KINDS:
            return None
        caption = said.text.strip()
        words = replace(said, file=None)
        if not caption:
            return {FIELD: said}
        if asked in ("", FIELD):
            whole = "\n".join(filter(None, (context.answers.get(field), caption)))
            return {FIELD: said, field: replace(words, text=whole)}
        return {FIELD: said, asked: words}

    return sort


def already_attached(said: Said) -> dict[str, Any]:
    """Return the answers that a command brings when it is a file's caption."""
    return {FIELD: [said.file]} if said.file else {}


class Written(BaseModel):
    text: str


class Illustrated(Written):
    files: list[dict[str, str]] = []
