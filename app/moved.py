"""The old names of whatever has moved or been renamed since a release.

Importing one still works, with a `DeprecationWarning` that gives the new name. `install` runs when
`app` is first imported.
"""

import sys
import warnings
from collections.abc import Sequence
from functools import partial
from importlib import import_module
from importlib.abc import Loader, MetaPathFinder
from importlib.machinery import ModuleSpec, PathFinder, SourceFileLoader
from types import ModuleType
from typing import Any

# A module that is gone, and where what it held is now.
MODULES: dict[str, str] = {}

# By a module's released name, what has left it: `new.module`, or `new.module:NewName`.
NAMES: dict[str, dict[str, str]] = {
    "app.domain.rules.custody": {
        "USUAL_TRIP": "app.domain.rules.timing",
        **dict.fromkeys(("D", "with_changes", "with_blanks_filled"), "app.domain.rules.editing"),
    },
    "app.domain.rules.patients": dict.fromkeys(
        ("load", "unload", "override"), "app.domain.rules.loading"
    ),
    "app.domain.rules.table": {"apply": "app.domain.rules"},
    "app.domain.rules.trips": {
        "arrive": "app.domain.rules.delivering",
        **dict.fromkeys(("confirm", "receive"), "app.domain.rules.arrivals"),
    },
    "app.domain.state.field": {
        **dict.fromkeys(("Doubt", "DoubtKind"), "app.domain.state.subject"),
        **dict.fromkeys(
            ("Filled", "Handover", "Papers", "Patient", "Ride"), "app.domain.state.patient"
        ),
        **dict.fromkeys(("Assignment", "Debt", "Rider", "Vehicle"), "app.domain.state.vehicle"),
    },
    "app.gateway.reports": {"arrived": "app.gateway.arrivals"},
}


def install() -> None:
    sys.meta_path.insert(0, _Finder())


def _look_up(old_module: str, name: str) -> Any:
    """A module's `__getattr__`, which Python calls only for a name that it lacks."""
    target = NAMES.get(old_module, {}).get(name) or MODULES.get(old_module)
    if target is None or name.startswith("__"):
        raise AttributeError(f"module {old_module!r} has no attribute {name!r}")
    module, _, renamed = target.partition(":")
    found = getattr(import_module(module), renamed or name)
    message = f"{old_module}.{name} is now {module}.{renamed or name}."
    warnings.warn(message, DeprecationWarning, stacklevel=2)
    return found


class _Finder(MetaPathFinder):
    def find_spec(
        self, name: str, path: Sequence[str] | None, target: ModuleType | None = None
    ) -> ModuleSpec | None:
        if name in MODULES:
            return ModuleSpec(name, _GoneLoader())
        spec = PathFinder.find_spec(name, path) if name in NAMES else None
        if spec and spec.origin:
            spec.loader = _ChangedLoader(name, spec.origin)
        return spec


class _GoneLoader(Loader):
    def exec_module(self, module: ModuleType) -> None:
        vars(module)["__getattr__"] = partial(_look_up, module.__name__)


class _ChangedLoader(SourceFileLoader):
    def exec_module(self, module: ModuleType) -> None:
        super().exec_module(module)
        vars(module)["__getattr__"] = partial(_look_up, module.__name__)
