"""Writes a migration from the models' changes: `python -m db.revise 0003 "Add shifts"`."""

import sys

from alembic import command

from db.connection import connect, migrate
from db.upgrading import alembic_config

if __name__ == "__main__":
    number, message = sys.argv[1:]
    engine = connect("sqlite://")
    migrate(engine)
    with engine.begin() as connection:
        command.revision(alembic_config(connection), message, autogenerate=True, rev_id=number)
