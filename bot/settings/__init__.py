"""Defines the settings of `rappel.toml`, which `RAPPEL_*` variables override."""

import re
from datetime import timedelta
from pathlib import Path
from typing import Annotated, Any, Literal
from zoneinfo import ZoneInfo

import phonenumbers
from pydantic import (
    BaseModel,
    BeforeValidator,
    ConfigDict,
    Field,
    SecretStr,
    ValidationInfo,
    field_validator,
)
from pydantic_settings import BaseSettings, SettingsConfigDict

from bot.parsing.fallback import Blank, blank_in
from bot.parsing.times import read_length
from bot.parsing.toml import decoded
from bot.parsing.words import fold
from bot.wording import Localized, Text, _
from db.models import Notation, Role

PREFIX = "RAPPEL_"


class BadSettings(Exception):
    def __init__(self, *faults: Text) -> None:
        self.faults = faults


def _length(value: object) -> timedelta:
    length = value if isinstance(value, timedelta) else None
    if isinstance(value, str) and not value.strip().isdigit():  # a bare number has no unit
        length = read_length(value)
    if not length:
        raise ValueError("length")
    return length


def _in_both_languages(value: object) -> object:
    words = {"fr": value, "en": value} if isinstance(value, str) else value
    if isinstance(words, dict) and any(not str(one).strip() for one in words.values()):
        raise ValueError("blank")
    return words


Length = Annotated[timedelta, BeforeValidator(_length)]
Words = Annotated[Localized, BeforeValidator(_in_both_languages)]


class Section(BaseModel):
    model_config = ConfigDict(extra="forbid", frozen=True)


class Timers(Section):
    mayday_repeat: Length = timedelta(seconds=20)
    mayday_widen: Length = timedelta(seconds=60)
    par_deadline: Length = timedelta(minutes=2)
    poll_reminder: Length = timedelta(minutes=5)
    step_reminder: Length = timedelta(minutes=5)
    travel_checkin: Length = timedelta(hours=1)
    field_checkin: Length = timedelta(hours=1)
    checkin_grace: Length = timedelta(minutes=10)
    base_contact: Length = timedelta(hours=6)
    follow_up: Length = timedelta(hours=1)
    invitation: Length = timedelta(days=7)


class Rates(Section):
    """The sending rates. They can be set because Telegram does not publish exact figures."""

    per_second: int = Field(30, ge=1)
    chat_burst: int = Field(3, ge=1)
    chat_per_second: float = Field(1, gt=0)
    group_per_minute: int = Field(20, ge=1)


class Retention(Section):
    updates: Length = timedelta(days=7)
    sent_messages: Length = timedelta(days=7)
    positions: Length = timedelta(days=30)


class Backups(Section):
    folder: Path | None = None
    keep: int = Field(7, ge=0)  # daily copies; 0 makes none


class FallbackChannel(Section):
    url: SecretStr  # Apprise's, with a blank for each member's address
    emergency_url: SecretStr | None = None  # instead of `url`, for a real emergency
    name: Words | None = None
    silent: bool = False  # it never makes a sound, and so may go to someone who is hiding
    spoken: bool = False  # a voice call, which carries no link
    details: bool = True  # else only the first line and the link
    longest: int | None = Field(None, ge=100)  # by default, the service's own limit
    at_once: int = Field(4, ge=1, le=32)

    @field_validator("url", "emergency_url")
    @classmethod
    def _has_its_blank(cls, url: SecretStr | None, earlier: ValidationInfo) -> SecretStr | None:
        urls = filter(None, (url, earlier.data.get("url")))
        if len({blank_in(one.get_secret_value()) for one in urls}) > 1:
            raise ValueError("blank")
        return url

    @property
    def blank(self) -> Blank:
        return blank_in(self.url.get_secret_value())


class DistrictSettings(Section):
    neighbours: list[str] = []


class SearcherKind(Section):
    fr: str
    en: str
    qualification: str | None = None  # needed to be counted as this kind

    @property
    def words(self) -> Localized:
        return Localized(self.fr, self.en)


SEARCHER_KINDS = {
    "foot": SearcherKind(fr="à pied", en="on foot"),
    "atv": SearcherKind(fr="VTT", en="ATV", qualification="ATV"),
    "dog": SearcherKind(fr="maître-chien", en="dog handler", qualification="DOG"),
    "snowmobile": SearcherKind(fr="motoneige", en="snowmobile", qualification="SNOWMOBILE"),
}


class Settings(BaseSettings):
    model_config = SettingsConfigDict(
        env_prefix=PREFIX, env_nested_delimiter="__", env_ignore_empty=True, extra="forbid", frozen=True
    )

    telegram_token: SecretStr | None = None
    telegram_token_file: Path | None = None
    telegram_api_url: str = Field("https://api.telegram.org", pattern=r"^https?://\S+$")
    data_dir: Path = Path("data")
    database_url: str | None = Field(None, pattern=r"^(sqlite|postgres(ql)?)(\+\w+)?://", repr=False)
    language: Literal["fr", "en"] = "fr"
    timezone: ZoneInfo = ZoneInfo("America/Toronto")
    region: str = "CA"
    paper: Literal["letter", "a4"] = "letter"
    positions: Notation = Notation.DEGREES  # as they are shown to those who have not chosen
    http_host: str = "127.0.0.1"
    http_port: int = Field(8080, ge=0, le=65535)
    public_url: str | None = Field(None, pattern=r"^https?://[^/\s]+/?$")
    webhook: bool = False
    webhook_secret: SecretStr | None = None  # by default it is worked out from the token
    heartbeat_url: str | None = Field(None, pattern=r"^https?://\S+$", repr=False)
    metrics_token: SecretStr | None = None
    unit_name: str | None = None  # with `dispatch_name`, for the words read out on the radio
    dispatch_name: str | None = None
    home_agency: str | None = None  # informed of a response outside the home territory
    qualifications: list[str] = ["FTL", "FTM", "CQ"]  # highest first; each includes those after it
    searcher_kinds: dict[str, SearcherKind] = Field(SEARCHER_KINDS, min_length=1)
    role_names: dict[Role, Words] = {}
    contacts: dict[str, str] = {}  # outside phone numbers, by role or by any name
    plan: Path | None = None  # the evacuation plan of every centre that `plans` does not name
    plans: dict[str, Path] = {}  # by centre
    phrases: Path | None = None  # the network's own everyday phrases
    districts: dict[str, DistrictSettings] = {}
    channels: dict[Annotated[str, Field(pattern=r"^[a-z0-9_]{1,20}$")], FallbackChannel] = {}  # in order
    map_tiles: str | None = Field(
        None, pattern=r"^https?://[\w.:-]+/\S*\{[xyz]\}\S*\{[xyz]\}\S*\{[xyz]\}\S*$"
    )
    map_credit: str | None = None
    timers: Timers = Timers()
    rates: Rates = Rates()
    retention: Retention = Retention()
    backups: Backups = Backups()

    @classmethod
    def settings_customise_sources(cls, *_args: Any, **sources: Any) -> Any:
        # Only `load_settings` reads the environment: the practice room must never see a real token.
        return (sources["init_settings"],)

    @field_validator("language", "paper", "positions", mode="before")
    @classmethod
    def _in_any_case(cls, word: object) -> object:
        return word.lower() if isinstance(word, str) else word

    @field_validator("region")
    @classmethod
    def _known_region(cls, region: str) -> str:
        if region.upper() not in phonenumbers.SUPPORTED_REGIONS:
            raise ValueError("region")
        return region.upper()

    @field_validator("webhook")
    @classmethod
    def _has_an_address(cls, webhook: bool, earlier: ValidationInfo) -> bool:
        if webhook and not earlier.data.get("public_url"):
            raise ValueError("webhook")
        return webhook

    @field_validator("webhook_secret")
    @classmethod
    def _as_telegram_takes_it(cls, secret: SecretStr | None) -> SecretStr | None:
        if secret and not re.fullmatch(r"[A-Za-z0-9_-]{16,256}", secret.get_secret_value()):
            raise ValueError("webhook_secret")
        return secret

    @property
    def backup_folder(self) -> Path:
        return self.backups.folder or self.data_dir / "backups"

    @property
    def phrase_file(self) -> Path:
        return self.phrases or self.data_dir / "phrases.toml"

    @property
    def database(self) -> str:
        return self.database_url or f"sqlite:///{self.data_dir / 'rappel.sqlite'}"

    @property
    def site_url(self) -> str:
        """Return the address with which links to the pages begin."""
        host = "127.0.0.1" if self.http_host in ("0.0.0.0", "::") else self.http_host
        local = f"http://{f'[{host}]' if ':' in host else host}:{self.http_port}"
        return self.public_url.rstrip("/") if self.public_url else local

    def neighbours(self, district: str) -> set[str]:
        """Return the folded names of a district's neighbours. Being neighbours holds both ways."""
        pairs = [{fold(a), fold(b)} for a, section in self.districts.items() for b in section.neighbours]
        return {name for pair in pairs if fold(district) in pair for name in pair} - {fold(district)}

    def token(self) -> str | None:
        token = self.telegram_token.get_secret_value().strip() if self.telegram_token else None
        if not token and self.telegram_token_file:
            token = read_text(self.telegram_token_file).strip()
        if token and not re.fullmatch(r"[A-Za-z0-9_:-]+", token):
            raise BadSettings(_("The Telegram token has a stray character. It looks like 123456:ABC-def."))
        return token or None


def read_text(path: Path) -> str:
    """Read a settings or plan file in any encoding that Notepad saves. Raises BadSettings."""
    try:
        raw = path.read_bytes()
    except OSError as error:
        raise BadSettings(_("Cannot read {file}: {cause}", file=str(path), cause=error.strerror)) from None
    return decoded(raw)
