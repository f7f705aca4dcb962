"""The database under a worker's scenarios. Its address stays the same, to keep the compiled statements."""

import shutil
import sqlite3
from contextlib import closing
from itertools import count

import psycopg

from db.connection import connect, migrate

# Scenarios forge buttons that name these rows by number. A preview adds rows and undoes them, and PostgreSQL
# would not give their numbers back. Every other table keeps its gaps, as it does in production.
NUMBERED_WITHOUT_GAPS = (
    "operations",
    "responses",
    "requests",
    "offers",
    "summonses",
    "bulletins",
    "centre_events",
    "centre_phases",
)


class Database:
    url = None

    def __init__(self, data_dir):
        self.data_dir = data_dir

    def _migrate(self, url):
        engine = connect(url)
        migrate(engine)
        engine.dispose()

    def reset(self):
        shutil.rmtree(self.data_dir)
        self.data_dir.mkdir()
        self.restore(self._empty)


class Sqlite(Database):
    def __init__(self, data_dir):
        super().__init__(data_dir)
        self._path = data_dir / "rappel.sqlite"
        self._migrate(f"sqlite:///{self._path}")
        self._empty = self.copy()

    def copy(self):
        copy = sqlite3.connect(":memory:")
        with closing(sqlite3.connect(self._path)) as source:
            source.backup(copy)
        return copy

    def restore(self, copy):
        with closing(sqlite3.connect(self._path)) as target:
            copy.backup(target)


class Postgresql(Database):
    """It can be copied only while the bot is stopped."""

    def __init__(self, data_dir, server):
        super().__init__(data_dir)
        self._server, self._numbers = server, count()
        self.url = server.create("scenario")
        self._migrate(self.url)
        with psycopg.connect(self.url) as connection:
            for table in NUMBERED_WITHOUT_GAPS:
                connection.execute(
                    f"CREATE FUNCTION next_of_{table}() RETURNS integer VOLATILE LANGUAGE sql"
                    f" AS 'SELECT coalesce(max(id), 0) + 1 FROM {table}';"
                    f"ALTER TABLE {table} ALTER id SET DEFAULT next_of_{table}()"
                )
        self._empty = self.copy()

    def copy(self):
        connect(self.url).dispose()
        name = f"copy_{next(self._numbers)}"
        self._server.create(name, template="scenario")
        return name

    def restore(self, copy):
        connect(self.url).dispose()
        self._server.create("scenario", template=copy)
