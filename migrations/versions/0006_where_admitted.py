"""Where in a receiver each patient was admitted, which decides the bed that they fill or await"""

import sqlalchemy as sa
from alembic import op

revision = "0006"
down_revision = "0005"


def upgrade() -> None:
    op.add_column("journeys", sa.Column("admit", sa.Text(), nullable=True))
