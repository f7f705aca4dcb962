"""The manual names every command and setting, and names nothing that does not exist."""

import re
import tomllib

import pytest
from typer.main import get_command

from bot.cli import with_every_command
from bot.handlers.catalogue import load_handlers
from bot.handlers.registry import COMMANDS
from bot.settings import Backups, FallbackChannel, Rates, Retention, Settings, Timers
from locales import translations
from locales.extract import ROOT, source_strings

PAGES = {
    path.relative_to(ROOT).as_posix(): path.read_text("utf-8")
    for path in (*ROOT.glob("README*.md"), *ROOT.glob("docs/**/*.md"))
}
MANUAL = "\n".join(PAGES.values())
NOT_OURS = {"newbot", "revoke", "healthz", "readyz", "metrics", "data", "config"}  # BotFather's, and paths


def chat_commands(text):
    return set(re.findall(r"`/([a-z]+)[ `]", text))


def keys_under(header, text):
    """The names in the first column of the table with that header."""
    table = text[text.index(f"| {header} |") :].split("\n\n")[0]
    cells = " ".join(row.split("|")[1] for row in table.splitlines()[2:])
    return set(re.findall(r"`\[?([a-z_]+)", cells))


def test_chat_commands():
    load_handlers()
    assert chat_commands(PAGES["docs/chat.md"]) == set(COMMANDS)
    assert chat_commands(MANUAL) - NOT_OURS == set(COMMANDS)


def test_command_line():
    commands = {}
    for name, command in get_command(with_every_command()).commands.items():
        inner = getattr(command, "commands", None)
        commands |= {f"{name} {word}": one for word, one in inner.items()} if inner else {name: command}

    def uses(text):
        for line in re.findall(r"(?m)(?:`|^ *|\$\()rappel ([a-z][^`\n]*)", text):
            yield next((name for name in commands if f"{line} ".startswith(f"{name} ")), line), line

    assert {name for name, _line in uses(PAGES["docs/running.md"])} == set(commands)
    for name, line in uses(MANUAL):
        options = {option for parameter in commands[name].params for option in parameter.opts}
        assert set(re.findall(r"--[a-z-]+", line)) <= options, line


@pytest.mark.parametrize(
    ("model", "page", "header", "besides"),
    [
        (Settings, "running", "Key", {"timers"}),
        (Timers, "running", "`[timers]`", set()),
        (Retention, "privacy", "`[retention]`", set()),
        (FallbackChannel, "fallback", "Key", set()),
    ],
)
def test_settings(model, page, header, besides):
    assert keys_under(header, PAGES[f"docs/{page}.md"]) - {"neighbours"} | besides == set(model.model_fields)


def test_settings_that_share_a_row_and_those_in_examples():
    for name, model in (("rates", Rates), ("backups", Backups)):
        (row,) = re.findall(rf"\| `\[{name}\]` \|([^|]*)", PAGES["docs/running.md"])
        assert set(re.findall(r"`([a-z_]+)`", row)) == set(model.model_fields)
    variables = {name.lower() for name in re.findall(r"RAPPEL_([A-Z]+(?:_[A-Z]+)*)", MANUAL)}
    assert variables - {"config"} <= set(Settings.model_fields)
    examples = re.findall(r"(?s)```toml\n(.*?)```", MANUAL)
    assert examples and all(Settings(**tomllib.loads(example)) for example in examples)


@pytest.mark.parametrize("language", ["en", "fr"])
def test_the_guides_name_real_buttons(language):
    strings = (key.text for keys in source_strings().values() for key in keys if isinstance(key.text, str))
    known = set(map(translations(language).gettext, strings))
    guides = " ".join(text for name, text in PAGES.items() if f"guides/{language}/" in name)
    named = set(re.findall(r"\*\*(.+?)\*\*", guides))
    assert named and not named - known


def test_links_lead_somewhere():
    for name, text in PAGES.items():
        for target, anchor in re.findall(r"\]\((?!http)([^)#]*)#?([^)]*)\)", text):
            path = (ROOT / name).parent / target if target else ROOT / name
            assert path.exists(), (name, target)
            if anchor:
                headings = re.findall(r"(?m)^#+ (.*)", path.read_text("utf-8"))
                assert anchor in [one.lower().replace(" ", "-") for one in headings], (name, anchor)
