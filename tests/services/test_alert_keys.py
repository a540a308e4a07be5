from app.domain.alerts import alerts_of
from app.domain.state import Doubt, Vehicle
from app.services.reading import Reader
from app.services.surroundings import setting_of
from tests.cast import ADA, BO, START


def test_two_alerts_of_one_kind_from_one_report_are_both_kept(drill):
    doubts = [Doubt(kind="crew_silent", cause="one", at=START, tags=[tag]) for tag in (ADA, BO)]
    with drill.gurney.db.read() as session:
        setting = setting_of(Reader(session, drill.command.incident))
        found = {it.key: it.tags for it in alerts_of(Vehicle(key="M1", doubts=doubts), setting)}
    assert list(found.values()) == [[ADA], [BO]]
