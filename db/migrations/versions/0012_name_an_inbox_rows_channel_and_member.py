"""Name an inbox row's channel and member"""

import sqlalchemy as sa
from alembic import op

revision = "0012"
down_revision = "0011"

PAST_TELEGRAM_IDS = 2**60


def upgrade() -> None:
    # Every row so far has the shape of a Telegram update, even one that a page wrote.
    with op.batch_alter_table("inbox") as inbox:
        inbox.add_column(sa.Column("channel", sa.Text(), nullable=False, server_default="telegram"))
        inbox.add_column(sa.Column("member_id", sa.Integer(), nullable=True))
        inbox.add_column(sa.Column("is_move", sa.Boolean(), nullable=False, server_default=sa.false()))
        inbox.create_foreign_key(op.f("fk_inbox_member_id"), "members", ["member_id"], ["id"])
    op.execute(
        "UPDATE inbox SET member_id = (SELECT id FROM members WHERE members.telegram_id = inbox.sender_id"
        f" OR members.id = inbox.sender_id - {PAST_TELEGRAM_IDS}) WHERE sender_id > 0"
    )
    op.execute(
        "UPDATE inbox SET is_move = true WHERE state = 'waiting'"
        """ AND payload LIKE '%"edited_message": {%' AND payload LIKE '%"location": {%'"""
    )
