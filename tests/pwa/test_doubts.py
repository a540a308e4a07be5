"""The app marks as in doubt everyone whom the server does."""

import re
from pathlib import Path
from typing import get_args

from app.domain.state import Doubt, DoubtKind, Patient
from tests.cast import ADA, START

LIST = Path(__file__).parents[2] / "app/static/pwa/src/rules/doubts.ts"


def test_the_app_knows_every_doubt_about_where_a_patient_is():
    def questions_whereabouts(kind):
        return Patient(key=ADA, doubts=[Doubt(kind=kind, cause="x", at=START)]).is_in_doubt(None)

    kinds = set(get_args(DoubtKind))
    marked = set(re.findall(r'"(\w+)"', LIST.read_text("utf-8")))
    assert set(filter(questions_whereabouts, kinds)) <= marked <= kinds
