"""Mark the messages that were not understood"""

import sqlalchemy as sa
from alembic import op

revision = "0013"
down_revision = "0012"


def upgrade() -> None:
    op.add_column("inbox", sa.Column("unclear_in", sa.Text(), nullable=True))
