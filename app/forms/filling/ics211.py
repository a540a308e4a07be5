"""ICS 211: the vehicles, in the order in which they checked in."""

from collections import Counter

from app.domain.narration import VEHICLE_STATUS_NAMES
from app.domain.vocabulary import CHECKED_IN
from app.forms.archive import Spell
from app.forms.document import Cell, Field, Filled, Table
from app.forms.dossier import Dossier
from app.forms.filling.heading import form, heading, signed
from app.forms.journeys import left_at, trips
from app.forms.wording import kind_name, listed

_COLUMNS = [
    *("Vehicle", "Kind", "Company", "Checked In", "Place", "Leader", "Personnel"),
    *("Contact", "Trips", "Patients", "Status", "Released"),
]


def _check_in(spells: list[Spell]) -> Spell | None:
    return next((spell for spell in spells if spell.status in CHECKED_IN), None)


def fill(dossier: Dossier) -> Filled:
    here = {vehicle.key: vehicle for vehicle in dossier.vehicles}
    carried = Counter(ride.vehicle for it in dossier.census for ride in it.rides if left_at(ride))
    lines = [line for line in dossier.lines if line.holder.role == "crew"]
    arrivals = {callsign: _check_in(spells) for callsign, spells in dossier.visits.items()}

    def row(callsign: str, arrival: Spell | None) -> list[Cell]:
        details, vehicle = dossier.described(callsign), here.get(callsign)
        status = VEHICLE_STATUS_NAMES[vehicle.status] if vehicle else "at another facility"
        return [
            details.label or callsign,
            kind_name(details.kind),
            details.company or "",
            dossier.time(arrival.start) if arrival else "",
            dossier.place(arrival.site) if arrival else "",
            "",
            "",
            listed(*(line.address for line in lines if line.holder.place == callsign)),
            len(list(trips(dossier.visits[callsign]))),
            carried[callsign],
            status.capitalize(),
            dossier.time(vehicle.since) if vehicle and vehicle.status == "released" else "",
        ]

    in_order = sorted(
        arrivals.items(), key=lambda it: (not it[1], it[1].start if it[1] else dossier.now)
    )
    top = heading(
        dossier,
        Field("Incident opened", dossier.time(dossier.incident.opened_at)),
        Field("Vehicles listed", len(arrivals)),
        Field("Of which checked in", sum(map(bool, arrivals.values()))),
    )
    table = Table("Vehicles", _COLUMNS, [row(*each) for each in in_order], blank_rows=3)
    signature = signed(dossier, "Prepared by", "Staging manager")
    return form(dossier, [top, table, signature], landscape=True)
