"""Holds text that is put into a language only when its reader is known."""

from bot.wording.media import ByMedium, Confidential, Instruction
from bot.wording.phrases import Localized, Phrase, _, ngettext, pgettext
from bot.wording.rendering import Medium, Reader, Shape, Text, html, label, labels, plain, strip_markup
from bot.wording.shapes import Bold, Figure, Hour, Joined, Link, Minutes, Spoken, Stopwatch, dotted, spaced

__all__ = [
    "Bold",
    "ByMedium",
    "Confidential",
    "Figure",
    "Hour",
    "Instruction",
    "Joined",
    "Link",
    "Localized",
    "Medium",
    "Minutes",
    "Phrase",
    "Reader",
    "Shape",
    "Spoken",
    "Stopwatch",
    "Text",
    "_",
    "dotted",
    "html",
    "label",
    "labels",
    "ngettext",
    "pgettext",
    "plain",
    "spaced",
    "strip_markup",
]
