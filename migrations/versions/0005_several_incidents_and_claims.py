"""Issued tags, shared facilities, claims and releases"""

import sqlalchemy as sa
from alembic import op

revision = "0005"
down_revision = "0004"


def upgrade() -> None:
    op.create_table(
        "claims",
        sa.Column("incident", sa.Text(), nullable=False),
        sa.Column("tag", sa.Text(), nullable=False),
        sa.Column("post", sa.Text(), nullable=False),
        sa.Column("seq", sa.Integer(), nullable=False),
        sa.Column("at", sa.BigInteger(), nullable=False),
        sa.Column("shown", sa.Boolean(), nullable=False),
        sa.Column("allowed_by", sa.Text(), nullable=True),
        sa.ForeignKeyConstraint(["incident"], ["incidents.id"], name=op.f("fk_claims_incident")),
        sa.PrimaryKeyConstraint("incident", "tag", "post", name=op.f("pk_claims")),
    )
    op.create_index("ix_claims_incident_post", "claims", ["incident", "post"])

    op.create_table(
        "issued_tags",
        sa.Column("incident", sa.Text(), nullable=False),
        sa.Column("serial", sa.Integer(), nullable=False),
        sa.ForeignKeyConstraint(
            ["incident"], ["incidents.id"], name=op.f("fk_issued_tags_incident")
        ),
        sa.PrimaryKeyConstraint("incident", "serial", name=op.f("pk_issued_tags")),
    )
    op.create_table(
        "releases",
        sa.Column("incident", sa.Text(), nullable=False),
        sa.Column("vehicle", sa.Text(), nullable=False),
        sa.Column("at", sa.BigInteger(), nullable=False),
        sa.ForeignKeyConstraint(["incident"], ["incidents.id"], name=op.f("fk_releases_incident")),
        sa.PrimaryKeyConstraint("incident", "vehicle", name=op.f("pk_releases")),
    )
    op.create_table(
        "shared_facilities",
        sa.Column("incident", sa.Text(), nullable=False),
        sa.Column("code", sa.Text(), nullable=False),
        sa.Column("other", sa.Text(), nullable=False),
        sa.Column("other_code", sa.Text(), nullable=False),
        sa.Column("since", sa.BigInteger(), nullable=False),
        sa.Column("ended", sa.Boolean(), nullable=False),
        sa.ForeignKeyConstraint(
            ["incident"], ["incidents.id"], name=op.f("fk_shared_facilities_incident")
        ),
        sa.PrimaryKeyConstraint(
            "incident", "code", "other", "other_code", name=op.f("pk_shared_facilities")
        ),
    )
    op.add_column("messages", sa.Column("choice", sa.Integer(), nullable=True))
    op.create_index("ix_messages_sender", "messages", ["sender"])
    # Until now each incident counted up from the same serial.
    op.execute(
        "WITH RECURSIVE series (incident, serial, beyond) AS ("
        "SELECT id, 50000, next_serial FROM incidents WHERE next_serial > 50000 "
        "UNION ALL SELECT incident, serial + 1, beyond FROM series WHERE serial + 1 < beyond) "
        "INSERT INTO issued_tags (incident, serial) SELECT incident, serial FROM series"
    )
