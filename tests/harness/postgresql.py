"""A PostgreSQL server of one's own, in a temporary folder, reached through a socket there."""

import os
import shutil
import subprocess
import tempfile
from contextlib import contextmanager
from pathlib import Path

import psycopg

INITDB = shutil.which("initdb") or max(Path("/usr/lib/postgresql").glob("*/bin/initdb"), default=None)
AS_USER = {"user": "nobody"} if os.geteuid() == 0 else {}  # it refuses to run as root


class Server:
    def __init__(self, folder):
        self.folder = folder

    def run(self, program, *arguments):
        command = [Path(INITDB).resolve().with_name(program), "-D", f"{self.folder}/data", *arguments]
        subprocess.run(command, check=True, cwd=self.folder, stdout=subprocess.DEVNULL, **AS_USER)

    def start(self):
        options = f"-k {self.folder} -c listen_addresses='' -F"
        self.run("pg_ctl", "-l", f"{self.folder}/log", "-o", options, "-w", "start")

    def stop(self):
        """As a crash would."""
        self.run("pg_ctl", "-m", "immediate", "stop")

    def url(self, name="postgres"):
        return f"postgresql://rappel@/{name}?host={self.folder}"

    def create(self, name, template="template0"):
        """In place of any database of that name. Gives its URL."""
        with psycopg.connect(self.url(), autocommit=True) as connection:
            connection.execute(f"DROP DATABASE IF EXISTS {name} WITH (FORCE)")
            connection.execute(f"CREATE DATABASE {name} TEMPLATE {template}")
        return self.url(name)


@contextmanager
def running_server():
    with tempfile.TemporaryDirectory() as folder:
        if AS_USER:
            shutil.chown(folder, "nobody")
        server = Server(folder)
        server.run(
            "initdb", "--username=rappel", "--auth=trust", "--no-sync", "--encoding=UTF8", "--locale=C"
        )
        server.start()
        try:
            yield server
        finally:
            server.stop()
