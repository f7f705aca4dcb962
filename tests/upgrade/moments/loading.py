"""Puts a moment back as the release left it, on either database, with its chats in the simulator."""

import json
import lzma
import sqlite3
from contextlib import closing
from datetime import datetime
from pathlib import Path

import psycopg

from bot.engine.clock import MovableClock
from bot.practice.simulator.world import BOT
from db.connection import connect, migrate
from tests.harness import Network, Phone


def read(path):
    def with_bytes(value):
        return bytes.fromhex(value["hex"]) if value.keys() == {"hex"} else value

    return json.loads(lzma.decompress(path.read_bytes()), object_hook=with_bytes)


RELEASES = {path.name.removesuffix(".json.xz"): read(path) for path in Path(__file__).parent.glob("*.xz")}


class OldSqlite:
    def __init__(self, folder):
        self._path = folder / "earlier.sqlite"
        self._empty = {}

    def holding(self, release, rows):
        """Return the URL of a database with the release's tables and these rows."""
        if release not in self._empty:
            self._empty[release] = sqlite3.connect(":memory:")
            self._empty[release].executescript(";".join(RELEASES[release]["schema"]))
        self._path.unlink(missing_ok=True)
        with closing(sqlite3.connect(self._path)) as database, database:
            self._empty[release].backup(database)
            for table, values in sorted(rows.items(), key=lambda item: item[0] != "sqlite_sequence"):
                database.executemany(f"INSERT INTO {table} VALUES ({','.join('?' * len(values[0]))})", values)
        return f"sqlite:///{self._path}"


class OldPostgresql:
    """The release's migrations make its tables, and the rows are those that it wrote on SQLite."""

    def __init__(self, server):
        self._server = server
        self._columns = {}

    def _template(self, release, revision):
        name = f"revision_{revision}"
        if release not in self._columns:
            engine = connect(self._server.create(name))
            migrate(engine, revision)
            engine.dispose()
            self._columns[release] = _columns_of(release)
        return name

    def holding(self, release, rows):
        """Return the URL of a database with the release's tables and these rows."""
        url = self._server.create("earlier", template=self._template(release, rows["alembic_version"][0][0]))
        with psycopg.connect(url) as database, database.cursor() as cursor:
            cursor.execute("SET session_replication_role = replica")  # rows refer to each other in circles
            cursor.execute("SET timezone = 'UTC'")
            for table in rows.keys() - {"alembic_version", "sqlite_sequence"}:
                with cursor.copy(f"COPY {table} ({self._columns[release][table]}) FROM STDIN") as copy:
                    for row in rows[table]:
                        copy.write_row(row)
                cursor.execute(
                    f"SELECT setval(pg_get_serial_sequence('{table}', 'id'), max(id)) FROM {table}"
                )
        return url


def _columns_of(release):
    with closing(sqlite3.connect(":memory:")) as database:
        database.executescript(";".join(RELEASES[release]["schema"]))
        query = """
            SELECT tables.name, group_concat('"' || columns.name || '"')
            FROM sqlite_master tables, pragma_table_info(tables.name) columns GROUP BY tables.name
        """
        return dict(database.execute(query))


def reopen(moment, url, folder, services):
    """Return a network on that database, which today's code has migrated. The bot has not started."""
    settings = {**moment["settings"], "channels": services.settings(*moment["settings"]["channels"])}
    net = Network(folder, MovableClock(datetime.fromisoformat(moment["now"])), database_url=url, **settings)
    net.world.files.update(moment["files"])
    for chat_id, name, messages in moment["chats"]:
        chat = net.world.add_account(chat_id, name) if chat_id > 0 else net.world.add_group(chat_id, name)
        for _ in range(messages):
            net.world.post(chat, BOT, text="earlier")
        net.phones.append(Phone(net, chat))
        net.phones[-1].ignore()
    return net
