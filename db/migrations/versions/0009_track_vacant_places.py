"""Track vacant places, and whom a preview named"""

import sqlalchemy as sa
from alembic import op

revision = "0009"
down_revision = "0008"


def upgrade() -> None:
    op.add_column("offers", sa.Column("covered", sa.Integer(), server_default="0", nullable=False))
    op.add_column("offers", sa.Column("passed_over", sa.Integer(), server_default="0", nullable=False))
    op.add_column("offers", sa.Column("gone_home", sa.JSON(), server_default="{}", nullable=False))
    op.add_column("drafts", sa.Column("shown", sa.JSON(), server_default="{}", nullable=False))
    # Those who are already told to go hold places, so that their withdrawal is noticed.
    op.execute(
        "UPDATE offers SET covered = (SELECT count(*) FROM responses WHERE responses.offer_id = offers.id"
        " AND responses.stage IN ('called', 'en_route', 'on_scene'))"
    )
