from types import SimpleNamespace

import pytest

from app.planning import planner
from app.planning.planner import plans
from app.services.plans import making


@pytest.fixture(autouse=True)
def unhurried(monkeypatch):
    """The search ends after its count of moves, so a slow machine finds the same plan."""
    monkeypatch.setattr(planner, "time", SimpleNamespace(monotonic=lambda: 0.0))


@pytest.fixture
def in_process(monkeypatch):
    """The same planner, without the second it takes to start one."""
    monkeypatch.setattr(making, "_plans", lambda gurney, problem, effort: plans(problem, effort))
