import os
from zipfile import ZipFile

from typer.testing import CliRunner

from bot.cli import with_every_command
from tests.harness.papers import text_of
from tests.harness.stories import on_scene


def test_forms_and_the_record_are_written_to_files_and_mistakes_are_named(net, tmp_path, monkeypatch):
    on_scene(net, 3)
    monkeypatch.chdir(tmp_path)
    environment = {name: None for name in os.environ if name.startswith("RAPPEL_")}
    environment |= {"RAPPEL_DATABASE_URL": net.rig.settings.database, "RAPPEL_LANGUAGE": "en"}

    def rappel(line):
        return CliRunner().invoke(with_every_command(), line, env=environment, catch_exceptions=False)

    def form(line):
        assert rappel(f"form 2026-001 {line} --out form.pdf").exit_code == 0
        return text_of((tmp_path / "form.pdf").read_bytes())

    assert "Member 003" in form("211")
    assert "Member 003" not in form("211 --blank")
    assert "Fiche de suivi d’indice" in form("204c --language fr")
    assert "ICS 302" in form("plan")
    assert "ICS 302 Lost" not in form("plan --for searchers")
    for line, cause in {
        "form 2026-001 999": "no form 999",
        "form 2026-009 211": "no operation 2026-009",
        "form 2026-001 211 --period 2": "no sheet or period 2",
        "form 2026-001 302 --for searchers": "You cannot do this",
        "form 2026-001 211 --for public": "--for takes",
        "export 2026-001 --out absent/record.zip": "Cannot write",
    }.items():
        result = rappel(line)
        assert result.exit_code == 1 and cause in result.stderr, line

    assert rappel("export 2026-001 --out record.zip").exit_code == 0
    names = set(ZipFile(tmp_path / "record.zip").namelist())
    assert {"forms/ICS-211-1.pdf", "journal.json", "journal.csv", "volunteers.xlsx", "map.gpx"} <= names
