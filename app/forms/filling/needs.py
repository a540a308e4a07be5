"""HE 401 and HE 402: the patients still to move by category, and the transports they need."""

from collections import Counter, defaultdict
from collections.abc import Iterator
from math import ceil
from typing import NamedTuple

from app.domain.fit import Least, least_needed
from app.domain.vocabulary import BUILDS, WAITING, Category
from app.forms.document import Block, Cell, Filled, Table
from app.forms.dossier import Dossier
from app.forms.filling import standing
from app.forms.filling.heading import form, heading, signed
from app.forms.journeys import Counted
from app.forms.wording import CATEGORY_NAMES

_VAN, _BUS = BUILDS["van"].seats, BUILDS["bus"].seats
_AMBULANCE, _AMBULETTE = BUILDS["bls"].stretchers, BUILDS["ambulette"].wheelchairs


class Travel(NamedTuple):
    by: str
    escort: str = ""
    fewest: int = 1
    """Patients in one transport. With none, they travel in somebody else's."""
    most: int = 1


_ANY = "ALS, BLS, van or bus"
_INTENSIVE = Travel("Air or ALS", "ICU nurse")
_UNSAID = Travel("By TAL and care", most=_BUS)
_INFANTS = Travel("With the mother", fewest=0, most=0)
_TRAVEL: dict[Category, Travel] = {
    "icu": _INTENSIVE,
    "medsurg": Travel(_ANY, fewest=2, most=3),
    "burn": _INTENSIVE,
    "picu": _INTENSIVE,
    "peds": Travel(_ANY, fewest=2, most=3),
    "nicu": Travel("Air or ALS", "NICU nurse"),
    "ob": Travel(_ANY, most=_BUS),
    "psych": Travel("ALS, BLS, van, bus or law", "Sitter"),
    "isolation": Travel("ALS or BLS"),
    "decon": Travel("ALS or BLS, after gross decontamination", fewest=2, most=3),
    "incarcerated": Travel(_ANY, "Correctional officer", most=_BUS),
    "ed_immediate": Travel("Air or ALS"),
    "ed_delayed": Travel("ALS or BLS", fewest=2, most=3),
    # The printed HE 402 has air and ALS here, where HE 401 rightly has van or bus.
    "ed_minor": Travel("Van or bus", fewest=_VAN, most=_BUS),
}


def _groups(dossier: Dossier) -> Iterator[tuple[str, Travel, list[Counted]]]:
    """Every patient is in exactly one. Those the printed form lacks appear only when needed."""
    found: dict[Category | None, list[Counted]] = defaultdict(list)
    for patient in dossier.census:
        found[patient.category].append(patient)
    for category, name in CATEGORY_NAMES.items():
        patients = found[category]
        if category == "ob":
            yield f"{name}, adults", _TRAVEL[category], [it for it in patients if not it.infant]
            yield f"{name}, infants", _INFANTS, [it for it in patients if it.infant]
        elif patients or category in _TRAVEL:
            yield name, _TRAVEL.get(category, _UNSAID), patients
    if found[None]:
        yield "No category yet", _UNSAID, found[None]


def he401(dossier: Dossier) -> Filled:
    rows: list[list[Cell]] = [
        [name, travel.by, travel.escort, sum(it.status in WAITING for it in group), len(group)]
        for name, travel, group in _groups(dossier)
    ]
    table = Table(
        "Patients by category",
        ["Category", "Transport", "Escort", "Still to Move", "In the Census"],
        rows,
        totalled=True,
        note="Still to move means on the unit, in holding or at loading.",
    )
    blocks: list[Block] = [
        heading(dossier),
        table,
        standing.to_move(dossier),
        signed(dossier, "Completed by"),
    ]
    return form(dossier, blocks)


def he402(dossier: Dossier) -> Filled:
    rows = [_transports(*group) for group in _groups(dossier)]
    columns = ["Category", "Transport", "Still to Move", "Of Whom Ride Alone", "Per Transport"]
    table = Table(
        "Transports needed",
        [*columns, "Transports at Fewest", "Transports at Most"],
        rows,
        totalled=True,
        note="Transports are patients divided by patients per transport, rounded up. Ventilator "
        f"and bariatric patients ride alone. Where the number depends on the vehicle, it takes "
        f"{_AMBULANCE} stretchers, {_AMBULETTE} wheelchairs or up to {_BUS} who walk. No TAL "
        "counts as a stretcher. One vehicle can make several transports.",
    )
    signature = signed(dossier, "Completed by", "Transportation supervisor")
    return form(dossier, [heading(dossier), table, standing.fleet(dossier), signature])


def _transports(name: str, travel: Travel, group: list[Counted]) -> list[Cell]:
    left = (it for it in group if it.status in WAITING)
    waiting = [least_needed(it.category, it.tal, it.care, it.needs) for it in left]
    sharing = [it for it in waiting if travel.most != 1 and not it.alone]
    alone = len(waiting) - len(sharing)
    loads = [
        Counter(_per_transport(travel, each, it) for it in sharing)
        for each in (travel.most, travel.fewest)
    ]
    needed = [alone + sum(ceil(n / each) for each, n in load.items() if each) for load in loads]
    sizes = {size for load in loads for size in load} or {travel.fewest, travel.most}
    each = " to ".join(str(count) for count in sorted({min(sizes), max(sizes)}) if count)
    return [name, travel.by, len(waiting), alone, each, *needed]


def _per_transport(travel: Travel, printed: int, least: Least) -> int:
    """The form's own figure, but where that fills a bus, only with those who can sit in one."""
    if travel.most != _BUS:
        return printed
    if least.care != "none" or least.tal[0] == "1":
        return min(printed, _AMBULANCE)
    return min(printed, _AMBULETTE) if least.tal == "2" else printed
