"""Which patients need a receiver's ventilator"""

import sqlalchemy as sa
from alembic import op

revision = "0007"
down_revision = "0006"


def upgrade() -> None:
    op.add_column("journeys", sa.Column("ventilated", sa.Boolean(), nullable=True))
