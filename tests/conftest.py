import os
import shutil
from functools import cache
from pathlib import Path

import pytest
from hypothesis import HealthCheck, settings

from app.config import Config
from app.server import create_app
from app.services.core import Gurney
from app.services.verifying import differences
from tests import running
from tests.cast import PUBLIC_URL, TWILIO_TOKEN, Clock, Drill
from tests.servers import Postgres

settings.register_profile(
    "seeded",
    derandomize=True,
    database=None,
    deadline=None,
    suppress_health_check=[HealthCheck.too_slow],
)
settings.load_profile("seeded")

SHARED = Path(__file__).parent.parent.parent / "shared"


@pytest.hookimpl(wrapper=True)
def pytest_runtest_makereport():
    """CI installs every program, so a test that misses one there has found a fault in CI."""
    report = yield
    if os.environ.get("CI") and report.skipped and "missing program:" in str(report.longrepr):
        report.outcome, report.longrepr = "failed", report.longrepr[2]
    return report


@pytest.fixture
def shared():
    if not SHARED.is_dir():
        pytest.skip("the reference folder ../shared is absent")
    return SHARED


def pytest_addoption(parser):
    parser.addoption("--postgres", action="store_true", help="Use PostgreSQL in place of SQLite.")


@pytest.fixture(scope="session")
def postgres():
    with Postgres() as server:
        yield server


@pytest.fixture(scope="session", autouse=True)
def database_for(request):
    """The DATABASE_URL that goes with a data folder. It is empty for SQLite."""
    if request.config.getoption("--postgres"):
        server = request.getfixturevalue("postgres")
        running.database_for = cache(lambda data, like="template0": server.new_database(like))
    return running.database_for


@pytest.fixture
def sqlite_only(request):
    if request.config.getoption("--postgres"):
        pytest.skip("it is about SQLite's own files")


@pytest.fixture(scope="session")
def open_gurney(tmp_path_factory, database_for):
    """Opens a server on a copy of one migrated database, which is quicker than migrating each."""
    template = tmp_path_factory.mktemp("template")
    Gurney.open(Config(template, database_for(template))).db.close()

    def opener(**settings):
        data = shutil.copytree(template, tmp_path_factory.mktemp("data"), dirs_exist_ok=True)
        settings = {"public_url": PUBLIC_URL, "twilio_token": TWILIO_TOKEN, **settings}
        return Gurney.open(
            Config(data, database_for(data, database_for(template)), **settings), Clock()
        )

    return opener


@pytest.fixture
def gurney(open_gurney):
    service = open_gurney()
    yield service
    assert differences(service) == [], "whatever a test did, the state must follow from the journal"
    service.db.close()


@pytest.fixture
def app(gurney):
    return create_app(gurney)


@pytest.fixture
def client(app):
    return app.test_client()


@pytest.fixture
def drill(gurney, client):
    return Drill(gurney, client)
