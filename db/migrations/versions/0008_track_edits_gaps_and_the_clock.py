"""Track edits, gaps and the clock"""

import sqlalchemy as sa
from alembic import op

revision = "0008"
down_revision = "0007"


def upgrade() -> None:
    op.create_table(
        "gaps",
        sa.Column("id", sa.Integer(), nullable=False),
        sa.Column("since", sa.DateTime(), nullable=False),
        sa.Column("until", sa.DateTime(), nullable=True),
        sa.Column("restored", sa.Boolean(), nullable=False),
        sa.PrimaryKeyConstraint("id", name=op.f("pk_gaps")),
    )
    with op.batch_alter_table("heartbeat", schema=None) as batch_op:
        batch_op.add_column(sa.Column("running_at", sa.DateTime(), nullable=True))
        batch_op.add_column(sa.Column("clock_ahead", sa.Integer(), nullable=True))
        batch_op.add_column(sa.Column("clock_stepped_at", sa.DateTime(), nullable=True))

    with op.batch_alter_table("inbox", schema=None) as batch_op:
        batch_op.add_column(sa.Column("message_key", sa.BigInteger(), nullable=True))
        batch_op.add_column(sa.Column("content_sum", sa.Integer(), nullable=True))
        batch_op.create_index(batch_op.f("ix_inbox_message_key"), ["message_key"], unique=False)

    with op.batch_alter_table("linked_chats", schema=None) as batch_op:
        batch_op.add_column(sa.Column("muted_at", sa.DateTime(), nullable=True))
