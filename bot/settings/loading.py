"""Reads rappel.toml and the environment, and names what is wrong with them."""

import logging
import os
import tomllib
from difflib import get_close_matches
from pathlib import Path
from typing import Any

from pydantic import (
    ValidationError,
)
from pydantic_settings import EnvSettingsSource, SettingsError

from bot.parsing.fallback import Blank
from bot.parsing.toml import line_of_a_windows_path, with_plain_spaces
from bot.settings import PREFIX, BadSettings, Settings, read_text
from bot.wording import Text, _
from db.models import Notation

log = logging.getLogger(__name__)


def config_path() -> Path:
    return Path(os.environ.get("RAPPEL_CONFIG") or "rappel.toml")


def load_settings() -> Settings:
    values = _in_the_file(config_path())
    _check_variable_names()
    try:
        values = _overridden(values, EnvSettingsSource(Settings)())
    except SettingsError as error:
        raise BadSettings(
            _("A list or table in the environment must be JSON: {cause}", cause=str(error))
        ) from None
    # BaseSettings would take a key such as `_env_file` as an option of its own.
    if unknown := [name for name in values if name not in Settings.model_fields]:
        raise BadSettings(*(_unknown(name) for name in unknown))
    try:
        return Settings(**values)
    except ValidationError as error:
        raise BadSettings(*(_fault(dict(fault)) for fault in error.errors())) from None


def _in_the_file(path: Path) -> dict[str, Any]:
    misnamed = Path(f"{path}.txt")  # Notepad's default, which Windows hides
    if not path.exists() and misnamed.exists():
        raise BadSettings(_("Rename {file} to {name}, or delete it.", file=str(misnamed), name=path.name))
    if not (os.environ.get("RAPPEL_CONFIG") or path.exists()):
        return {}
    text = with_plain_spaces(read_text(path))
    if line := line_of_a_windows_path(text):
        why = _("{file}, line {line}: write this path with / instead of \\, or between single quotes.")
        raise BadSettings(why.filled(file=str(path), line=line))
    try:
        return tomllib.loads(text)
    except tomllib.TOMLDecodeError as error:
        raise BadSettings(_("{file} is not valid TOML: {cause}", file=str(path), cause=str(error))) from None


def _overridden(value: Any, other: Any) -> Any:
    if not (isinstance(value, dict) and isinstance(other, dict)):
        return other
    return value | {name: _overridden(value.get(name), inner) for name, inner in other.items()}


def _check_variable_names() -> None:
    """Refuse a variable that is nearly a setting. Others may be the host's: Kubernetes sets RAPPEL_PORT."""
    known = [*Settings.model_fields, "config"]
    for variable in os.environ:
        name = variable.upper().removeprefix(PREFIX).lower()
        if not variable.upper().startswith(PREFIX) or name.split("__")[0] in known:
            continue
        if get_close_matches(name.split("__")[0], known, cutoff=0.8) or name.startswith(
            ("timers_", "rates_", "retention_", "backups_")
        ):
            raise BadSettings(_unknown(variable))
        log.warning("%s is not a setting and is ignored", variable)


def _unknown(name: str) -> Text:
    return _("Unknown setting: {name}", name=name)


def _fault(fault: dict[str, Any]) -> Text:
    name = ".".join(str(part) for part in fault["loc"] if part != "[key]")
    if fault["loc"][0] == "channels" and "[key]" in fault["loc"]:
        return _("Setting {name}: name a channel with up to 20 small letters, digits or _.", name=name)
    if fault["type"] in ("extra_forbidden", "unexpected_keyword_argument") or "[key]" in fault["loc"]:
        return _unknown(name)
    if str(fault.get("ctx", {}).get("error")) == "blank" and not name.endswith("url"):
        return _("Setting {name} is empty. Give it a value, or remove it.", name=name)
    if fault["loc"][0] in ("timers", "retention") and len(fault["loc"]) > 1:
        return _('Setting {name} must be a length of time, such as "20s", "5m" or "1h".', name=name)
    if fault["loc"][0] == "channels" and name.endswith("url") and fault["type"] == "value_error":
        return _(
            "Setting {name} must be an Apprise URL with one of {blanks} where the recipient goes, after the "
            "server. Both URLs of a channel take the same.",
            name=name,
            blanks=[blank.value for blank in Blank],
        )
    if name == "map_tiles":
        example = "https://tiles.example.org/{z}/{x}/{y}.png"
        return _("Setting map_tiles must be an address such as {example}", example=example)
    if name == "webhook" and fault["type"] == "value_error":
        return _("Setting webhook needs public_url, the https address at which Telegram can reach Rappel.")
    if name == "webhook_secret":
        return _("Setting webhook_secret must be 16 to 256 letters, digits, _ or -.")
    if name == "positions":
        return _("Setting positions must be one of: {choices}.", choices=[one.value for one in Notation])
    if name == "region":
        return _("Setting region must be a two-letter country code, such as CA.")
    if name == "timezone":
        return _("Setting timezone must name a zone, such as America/Toronto.")
    return _("Setting {name} is wrong: {cause}", name=name, cause=fault["msg"])
