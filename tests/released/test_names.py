"""Every name that a release defined can still be imported from where it was.

Each file here lists one release's modules, and the public names that each defined.
"""

import warnings
from importlib import import_module
from pathlib import Path

import pytest

RELEASES = sorted(Path(__file__).parent.glob("*-names.txt"))


@pytest.mark.parametrize("release", RELEASES, ids=lambda file: file.stem)
def test_what_a_release_offered_can_still_be_imported(release):
    lost = []
    with warnings.catch_warnings():
        warnings.simplefilter("ignore", DeprecationWarning)
        for module, *names in map(str.split, release.read_text(encoding="utf-8").splitlines()):
            found = import_module(module)
            lost += [f"{module}.{name}" for name in names if not hasattr(found, name)]
    assert lost == []


def test_an_old_name_gives_the_same_thing_and_says_where_it_is_now():
    with pytest.warns(DeprecationWarning, match=r"is now app\.domain\.state\.patient\.Patient\."):
        from app.domain.state.field import Patient
    assert Patient is import_module("app.domain.state").Patient


def test_a_name_that_never_was_is_still_an_error():
    with pytest.raises(ImportError):
        from app.domain.state.field import Nonesuch  # noqa: F401
