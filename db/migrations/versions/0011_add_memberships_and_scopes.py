"""Add memberships, and name each role's scope"""

import sqlalchemy as sa
from alembic import op

revision = "0011"
down_revision = "0010"


def upgrade() -> None:
    op.create_table(
        "memberships",
        sa.Column("id", sa.Integer(), nullable=False),
        sa.Column("member_id", sa.Integer(), nullable=False),
        sa.Column("group_id", sa.Integer(), nullable=False),
        sa.ForeignKeyConstraint(["group_id"], ["groups.id"], name=op.f("fk_memberships_group_id")),
        sa.ForeignKeyConstraint(["member_id"], ["members.id"], name=op.f("fk_memberships_member_id")),
        sa.PrimaryKeyConstraint("id", name=op.f("pk_memberships")),
        sa.UniqueConstraint("member_id", "group_id", name=op.f("uq_memberships_member_id_group_id")),
    )
    op.create_index(op.f("ix_memberships_group_id"), "memberships", ["group_id"])
    with op.batch_alter_table("role_grants") as grants:
        grants.add_column(sa.Column("district_id", sa.Integer(), nullable=True))
        grants.add_column(sa.Column("group_id", sa.Integer(), nullable=True))
        grants.drop_constraint(op.f("uq_role_grants_member_id_role"), type_="unique")
        grants.create_index(op.f("ix_role_grants_member_id_role"), ["member_id", "role"])
        grants.create_foreign_key(op.f("fk_role_grants_group_id"), "groups", ["group_id"], ["id"])
        grants.create_foreign_key(op.f("fk_role_grants_district_id"), "districts", ["district_id"], ["id"])
    # Until now a local role applied to its holder's own group or district.
    op.execute(
        "UPDATE role_grants SET group_id = (SELECT group_id FROM members WHERE members.id = member_id)"
        " WHERE role IN"
        " ('group_dispatcher', 'management', 'operations_lead', 'relocation_lead', 'deputy', 'operator')"
    )
    op.execute(
        "UPDATE role_grants SET district_id = (SELECT coalesce(members.district_id, groups.district_id)"
        " FROM members LEFT JOIN groups ON groups.id = members.group_id WHERE members.id = member_id)"
        " WHERE role = 'coordinator'"
    )
