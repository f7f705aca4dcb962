import os
from datetime import timedelta

import pytest

from bot.settings import BadSettings, read_text
from bot.settings.loading import load_settings
from bot.wording import Reader, plain

TOML = 'language = "en"\n[districts.Estrie]\nneighbours = ["Montérégie"]\n[timers]\npar_deadline = "3m"\n'


@pytest.fixture(autouse=True)
def folder(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    for name in [name for name in os.environ if name.startswith("RAPPEL_")]:
        monkeypatch.delenv(name)
    return tmp_path


@pytest.mark.parametrize("encoding", ["utf-8", "utf-8-sig", "utf-16", "cp1252"])
def test_the_file_loads_as_notepad_saves_it_and_the_environment_overrides_it(folder, monkeypatch, encoding):
    (folder / "rappel.toml").write_bytes(TOML.replace("\n", "\r\n").encode(encoding))
    monkeypatch.setenv("RAPPEL_TIMERS__MAYDAY_REPEAT", "5s")
    monkeypatch.setenv("RAPPEL_LANGUAGE", "fr")
    monkeypatch.setenv("RAPPEL_PORT", "tcp://set-by-the-host")
    settings = load_settings()
    assert (settings.timers.mayday_repeat, settings.timers.par_deadline) == (
        timedelta(seconds=5),
        timedelta(minutes=3),
    )
    assert settings.language == "fr" and settings.neighbours("monteregie") == {"estrie"}


def test_pasted_spaces_and_well_written_windows_paths_load(folder):
    toml = "region\u00a0=\u00a0'FR'\ndata_dir = 'C:\\rappel'\n" + '[backups]\nfolder = "D:\\\\temp"\n'
    (folder / "rappel.toml").write_text(toml, "utf-8")
    settings = load_settings()
    assert (settings.region, str(settings.data_dir)) == ("FR", "C:\\rappel")
    assert str(settings.backups.folder) == "D:\\temp"


def test_a_file_that_notepad_named_txt_is_not_passed_over(folder):
    (folder / "rappel.toml.txt").write_text(TOML)
    with pytest.raises(BadSettings) as refusal:
        load_settings()
    assert "Rename rappel.toml.txt to rappel.toml" in plain(list(refusal.value.faults), Reader("en"))


def test_the_token_comes_from_a_file_and_never_prints(folder, monkeypatch):
    (folder / "token").write_text("1:secret\r\n")
    monkeypatch.setenv("RAPPEL_TELEGRAM_TOKEN_FILE", "token")
    assert load_settings().token() == "1:secret"
    monkeypatch.setenv("RAPPEL_TELEGRAM_TOKEN", "2:hidden")
    assert load_settings().token() == "2:hidden" and "hidden" not in repr(load_settings())


@pytest.mark.parametrize(
    ("toml", "variables", "fault"),
    [
        ('langauge = "en"', {}, "Unknown setting: langauge"),
        ('[role_names]\nboss = "Chief"', {}, "Unknown setting: role_names.boss"),
        ("[timers]\npar_deadline = 120", {}, "timers.par_deadline must be a length of time"),
        ('timezone = "Mars/Olympus"', {}, "timezone must name a zone"),
        ('\ndata_dir = "C:\\rappel\\temp"', {}, "line 2: write this path with /"),
        ('[plans]\nNord = "plans\\nord.toml"', {}, "line 2: write this path with /"),
        ('[role_names]\ncog = " "', {}, "role_names.cog is empty"),
        ("language = ", {}, "rappel.toml is not valid TOML"),
        ("", {"RAPPEL_TELEGRAM_TOKN": "x"}, "Unknown setting: RAPPEL_TELEGRAM_TOKN"),
        ("", {"RAPPEL_TIMERS__MAYDAY_REPEAT": "0s"}, "timers.mayday_repeat must be"),
        ("", {"RAPPEL_HTTP_PORT": "eighty"}, "Setting http_port is wrong"),
        ("", {"RAPPEL_CONFIG": "absent.toml"}, "Cannot read absent.toml"),
    ],
)
def test_a_wrong_setting_is_named(folder, monkeypatch, toml, variables, fault):
    (folder / "rappel.toml").write_text(toml)
    for name, value in variables.items():
        monkeypatch.setenv(name, value)
    with pytest.raises(BadSettings) as refusal:
        load_settings()
    assert fault in plain(list(refusal.value.faults), Reader("en"))


def test_a_file_copied_with_its_code_fence_keeps_its_lines(tmp_path):
    path = tmp_path / "rappel.toml"
    path.write_bytes(b'```toml\r\nlanguage = "en"\r\n```\r\n')
    assert read_text(path) == '\nlanguage = "en"\n'
