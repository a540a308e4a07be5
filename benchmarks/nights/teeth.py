"""Ways to take one safeguard out of Gurney, to show that the nights notice its absence.

This is the only module here that knows of `app/domain`, and no ordinary night runs any of it.
"""

from collections.abc import Callable, Iterator
from contextlib import ExitStack, contextmanager
from pkgutil import resolve_name
from typing import Any
from unittest.mock import patch

Wrapper = Callable[[Any], Any]
"""Given the real thing, it gives what stands in its place."""


def _instead(stand_in: Any) -> Wrapper:
    return lambda real: stand_in


def _without_alerts(*kinds: str) -> dict[str, Wrapper]:
    def wrap(real: Any) -> Any:
        return lambda *given: [alert for alert in real(*given) if alert.kind not in kinds]

    return {"app.domain.alerts.field_alerts": wrap}


def _prints_intentions(real: Any) -> Any:
    def went_to(dossier: Any, patient: Any) -> Any:
        meant = patient.details.destination
        return real(dossier, patient) if patient.ride or not meant else dossier.place(meant)

    return went_to


def _frees_on_crews_word(real: Any) -> Any:
    def settle(site: str, figures: Any, transfers: Any, travellers: Any) -> Any:
        return real(
            site, figures, transfers, [it._replace(confirmed_at=it.arrived_at) for it in travellers]
        )

    return settle


def _obeys_the_file(real: Any) -> Any:
    def apply(world: Any, entry: Any) -> None:
        if entry.by.channel == "import" and entry.command.type == "patient.move":
            patient = world.at(f"patient/{entry.command.tag}")
            if patient and patient.status != "unit":
                patient.status = entry.command.to
                return
        real(world, entry)

    return apply


def _ignores(outcome: str) -> dict[str, Wrapper]:
    def wrap(real: Any) -> Any:
        def apply(world: Any, entry: Any) -> None:
            if getattr(entry.command, "outcome", None) != outcome:
                real(world, entry)

        return apply

    return _around_every_rule(wrap)


def _around_every_rule(wrap: Wrapper) -> dict[str, Wrapper]:
    return {"app.store.timeline.apply": wrap, "app.domain.rules.apply": wrap}


SAFEGUARDS: dict[str, dict[str, Wrapper]] = {
    "coming-back": {
        "app.domain.state.Patient.is_back_at": _instead(lambda patient, site: False),
        **_without_alerts("not_evacuated"),
    },
    "early-confirmation": _without_alerts("early", "crew_silent", "contradicted"),
    "repeat-for-last-trip": {
        "app.domain.rules.shorthand._could_be_back": _instead(lambda *given, **more: True),
        # A repeat that got past its own safeguard would be caught as early.
        "app.domain.rules.arrivals.is_early": lambda real: (
            lambda vehicle, patient, said: (
                said.command.site not in vehicle.served and real(vehicle, patient, said)
            )
        ),
    },
    "own-stop": {
        "app.domain.rules.routing.meant_for": _instead(lambda vehicle, rider: None),
        "app.domain.rules.arrivals._meant_elsewhere": _instead(lambda vehicle, site: {}),
    },
    "left-at-the-door": {"app.domain.rules.delivering._deliver": _instead(lambda *given: None)},
    "refusal": _ignores("refused"),
    "timers": _without_alerts("not_departed", "long_wait", "stalled"),
    "intention-on-forms": {"app.forms.filling.hics255.went_to": _prints_intentions},
    "death": _ignores("died"),
    "blank-level-of-care": {
        "app.domain.fit._known_care": _instead(lambda category, tal, care, needs: care or "none")
    },
    "discharge-by-file": _around_every_rule(_obeys_the_file),
    "bed-held-at-the-door": {"app.services.projections.settle": _frees_on_crews_word},
    "other-kinds-of-bed": {"app.domain.beds._kinds_for": _instead(lambda category: [category])},
    "closed-receiver": _without_alerts("cannot_receive"),
}


@contextmanager
def without(safeguard: str | None) -> Iterator[None]:
    with ExitStack() as patches:
        for target, wrap in SAFEGUARDS[safeguard].items() if safeguard else ():
            patches.enter_context(patch(target, wrap(resolve_name(target))))
        yield
