import ast
from pathlib import Path

import pytest

import benchmarks.nights
from benchmarks.nights.night import run_night


@pytest.mark.slow
def test_a_seed_replays_exactly():
    first = run_night(3)
    assert first.slips > 0
    assert first == run_night(3)


def test_the_simulator_shares_no_rule_with_gurney():
    imported = {
        node.module if isinstance(node, ast.ImportFrom) else node.names[0].name
        for file in Path(benchmarks.nights.__file__).parent.rglob("*.py")
        for node in ast.walk(ast.parse(file.read_text()))
        if isinstance(node, ast.Import | ast.ImportFrom)
    }
    assert "app.server" in imported
    assert not [module for module in imported if module.startswith("app.domain")]
