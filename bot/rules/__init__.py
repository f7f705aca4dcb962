"""Holds the read-only rules that flows enforce and cards reflect: who may, who is next, who goes."""

from bot.rules import role_labels as role_labels
