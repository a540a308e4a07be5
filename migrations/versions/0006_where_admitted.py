"""Where in a receiver each patient was admitted, and when, which decides the bed that they take"""

import sqlalchemy as sa
from alembic import op

revision = "0006"
down_revision = "0005"


def upgrade() -> None:
    op.add_column("journeys", sa.Column("admit", sa.Text(), nullable=True))
    op.add_column("journeys", sa.Column("placed_at", sa.BigInteger(), nullable=True))
