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
    # Until now enrolling a number took it from every other incident. The open ones get it back.
    op.execute(
        r"""UPDATE devices SET revoked_at = NULL
        WHERE EXISTS (SELECT 1 FROM devices taker WHERE taker.address = devices.address
            AND taker.incident <> devices.incident AND taker.created_at = devices.revoked_at)
        AND EXISTS (SELECT 1 FROM devices live WHERE live.address = devices.address
            AND live.revoked_at IS NULL)
        AND NOT EXISTS (SELECT 1 FROM devices later WHERE later.address = devices.address
            AND later.incident = devices.incident AND later.id <> devices.id
            AND later.created_at >= devices.created_at)
        AND EXISTS (SELECT 1 FROM subjects WHERE subjects.incident = devices.incident
            AND subjects.ref = 'incident/this' AND subjects.state LIKE '%"closed_at"\:null%')"""
    )
