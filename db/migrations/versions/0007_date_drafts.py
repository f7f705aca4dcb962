"""Date drafts"""

import sqlalchemy as sa
from alembic import op

revision = "0007"
down_revision = "0006"


def upgrade() -> None:
    for name in ("said_at", "held_at", "repeated_at"):
        op.add_column("drafts", sa.Column(name, sa.DateTime(), nullable=True))
