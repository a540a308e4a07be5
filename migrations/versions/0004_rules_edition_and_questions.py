"""The edition of the rules behind each incident's state, and questions asked back by text"""

import sqlalchemy as sa
from alembic import op

revision = "0004"
down_revision = "0003"


def upgrade() -> None:
    op.add_column("incidents", sa.Column("rules", sa.Integer(), server_default="1", nullable=False))
    op.add_column("messages", sa.Column("asked", sa.Text(), nullable=True))
