"""The schema, on SQLite and on a PostgreSQL server of the test's own."""

import pytest
from alembic.autogenerate import compare_metadata
from alembic.migration import MigrationContext
from sqlalchemy import text
from sqlalchemy.exc import DBAPIError

from db.connection import connect
from db.models import Row
from tests.harness import Network
from tests.harness.busy_night import busy_night


@pytest.mark.parametrize("kind", ["sqlite", "postgresql"])
def test_the_migrations_give_the_models_and_a_busy_night_runs_on_them(kind, request, tmp_path, faults):
    url = request.getfixturevalue("postgresql") if kind == "postgresql" else None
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
