import re
import tomllib

import pytest

from bot.settings import Settings
from db.models import Failure, Member


def test_with_no_token_it_fails_and_says_how_to_get_one(outside):
    result = outside.rappel("run", RAPPEL_TELEGRAM_TOKEN="")
    assert result.returncode == 1 and "@BotFather" in result.stderr


def test_a_token_that_telegram_rejects_stops_it_and_is_never_shown(outside):
    result = outside.rappel("run", RAPPEL_TELEGRAM_TOKEN="1:wrong-secret", RAPPEL_LANGUAGE="fr")
    assert result.returncode == 1 and "Telegram refuse ce jeton" in result.stderr
    assert "wrong-secret" not in result.stdout + result.stderr and "Traceback" not in result.stderr


def test_an_unknown_key_stops_start_up_with_its_name(outside):
    (outside.folder / "rappel.toml").write_text('[timers]\nmayday_repaet = "20s"')
    result = outside.rappel("run")
    assert (result.returncode, result.stderr) == (1, "Unknown setting: timers.mayday_repaet\n")


def test_a_damaged_database_is_named_and_left_alone(outside):
    (outside.folder / "other.sqlite").write_text("not a database " * 100)
    result = outside.rappel("operations", RAPPEL_DATABASE_URL="sqlite:///other.sqlite")
    assert result.returncode == 1 and "Cannot open the database: file is not a database" in result.stderr
    assert (outside.folder / "other.sqlite").read_text() == "not a database " * 100


@pytest.mark.parametrize("language", ["en", "fr"])
def test_init_writes_settings_whose_every_line_is_valid_and_never_overwrites(outside, language):
    assert outside.rappel("init", RAPPEL_LANGUAGE=language).returncode == 0
    path = outside.folder / "rappel.toml"
    everything = re.sub(r"(?m)^# ", "", path.read_text())
    settings = Settings(**tomllib.loads(everything))
    assert (settings.timers, settings.rates) == (Settings().timers, Settings().rates)
    path.write_text(everything)
    assert outside.rappel("init").returncode == 1 and path.read_text() == everything


def test_doctor_fails_on_an_unreachable_officer_and_only_warns_of_a_vacant_role(outside):
    outside.member("Ada", "admin")
    officer = outside.member("Alex", "alert_officer")
    healthy = outside.rappel("doctor")
    assert healthy.returncode == 0 and "! Alert officer: Alex (COG is vacant)" in healthy.stdout
    outside.look(lambda work: setattr(work.get(Member, officer.member_id), "unreachable", Failure.BLOCKED))
    ailing = outside.rappel("doctor")
    assert ailing.returncode == 1 and "✗ Alex · blocked the bot" in ailing.stdout
