"""Whether a patient was admitted to the floor, which decides the kind of bed that they fill"""

import sqlalchemy as sa
from alembic import op

revision = "0006"
down_revision = "0005"


def upgrade() -> None:
    op.add_column(
        "journeys", sa.Column("on_floor", sa.Boolean(), server_default=sa.false(), nullable=False)
    )
