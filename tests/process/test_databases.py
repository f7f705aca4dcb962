"""The schema, on SQLite and on a PostgreSQL server of the test's own."""

import os
import shutil
import subprocess
import tempfile
from pathlib import Path

import pytest
from alembic.autogenerate import compare_metadata
from alembic.migration import MigrationContext
from sqlalchemy import text
from sqlalchemy.exc import DBAPIError

from db.connection import connect
from db.models import Row
from tests.harness import Network
from tests.harness.busy_night import busy_night


@pytest.fixture
def postgresql():
    found = shutil.which("initdb") or max(Path("/usr/lib/postgresql").glob("*/bin/initdb"), default=None)
    if not found:
        pytest.skip("PostgreSQL's server programs are not installed")
    user = {"user": "nobody"} if os.geteuid() == 0 else {}  # it refuses to run as root
    with tempfile.TemporaryDirectory() as folder:
        if user:
            shutil.chown(folder, "nobody")

        def run(program, *arguments):
            command = [Path(found).resolve().with_name(program), "-D", f"{folder}/data", *arguments]
            subprocess.run(command, check=True, cwd=folder, stdout=subprocess.DEVNULL, **user)

        run("initdb", "--username=rappel", "--auth=trust", "--no-sync", "--encoding=UTF8", "--locale=C")
        run("pg_ctl", "-l", f"{folder}/log", "-o", f"-k {folder} -c listen_addresses='' -F", "-w", "start")
        yield f"postgresql://rappel@/postgres?host={folder}"
        run("pg_ctl", "-m", "immediate", "stop")


@pytest.mark.parametrize("database", ["sqlite", "postgresql"])
def test_the_migrations_give_the_models_and_a_busy_night_runs_on_them(database, request, tmp_path, faults):
    url = request.getfixturevalue("postgresql") if database == "postgresql" else None
    net = Network(tmp_path, database_url=url)
    try:
        night = busy_night(net)
        night["searcher"].say("/log nul \x00 and 🌲")
        net.restart()
        net.skip("130s")
        night["chief"].expect("nul \ufffd and 🌲")
        night["chief"].expect("are unaccounted for")
    finally:
        net.close()

    engine = connect(net.rig.settings.database)
    with engine.connect() as connection:
        assert compare_metadata(MigrationContext.configure(connection), Row.metadata) == []
    for statement in ("update journal set event = 'rewritten'", "delete from journal"):
        with pytest.raises(DBAPIError, match="append-only"), engine.begin() as connection:
            connection.execute(text(statement))
    engine.dispose()
