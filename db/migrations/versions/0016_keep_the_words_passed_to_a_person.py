"""Keep the words passed to a person"""

import sqlalchemy as sa
from alembic import op

revision = "0016"
down_revision = "0015"


def upgrade() -> None:
    op.create_table(
        "passed_words",
        sa.Column("id", sa.Integer(), nullable=False),
        sa.Column("operation_id", sa.Integer(), nullable=True),
        sa.Column("writer_id", sa.Integer(), nullable=False),
        sa.Column("answered_id", sa.Integer(), nullable=True),
        sa.Column("text", sa.Text(), nullable=False),
        sa.Column("sent_at", sa.DateTime(), nullable=False),
        sa.Column("exercise_id", sa.Integer(), nullable=True),
        sa.ForeignKeyConstraint(["answered_id"], ["members.id"], name=op.f("fk_passed_words_answered_id")),
        sa.ForeignKeyConstraint(["exercise_id"], ["exercises.id"], name=op.f("fk_passed_words_exercise_id")),
        sa.ForeignKeyConstraint(
            ["operation_id"], ["operations.id"], name=op.f("fk_passed_words_operation_id")
        ),
        sa.ForeignKeyConstraint(["writer_id"], ["members.id"], name=op.f("fk_passed_words_writer_id")),
        sa.PrimaryKeyConstraint("id", name=op.f("pk_passed_words")),
    )
    for column in ("answered_id", "writer_id"):
        op.create_index(op.f(f"ix_passed_words_{column}"), "passed_words", [column])
