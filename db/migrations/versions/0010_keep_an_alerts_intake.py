"""Keep an alert's answers for the intake"""

import sqlalchemy as sa
from alembic import op

revision = "0010"
down_revision = "0009"


def upgrade() -> None:
    op.add_column("handed_alerts", sa.Column("intake", sa.JSON(), server_default="{}", nullable=False))
