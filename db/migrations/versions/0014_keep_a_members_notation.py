"""Keep a member's notation for positions"""

import sqlalchemy as sa
from alembic import op

revision = "0014"
down_revision = "0013"


def upgrade() -> None:
    op.add_column("members", sa.Column("notation", sa.String(32), nullable=True))
