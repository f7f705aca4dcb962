"""Index responses by answer"""

from alembic import op

revision = "0006"
down_revision = "0005"


def upgrade() -> None:
    op.drop_index("ix_responses_operation_id_stage", "responses")
    op.create_index(
        "ix_responses_operation_id_stage_answer", "responses", ["operation_id", "stage", "answer"]
    )
