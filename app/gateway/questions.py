"""Texts that ask something."""

from app.domain.narration import VEHICLE_STATUS_NAMES
from app.domain.state import Patient, Vehicle
from app.domain.vocabulary import STATUS_NAMES, WAITING, Role
from app.gateway.conversation import Conversation
from app.gateway.grammar import Instruction
from app.gateway.reply import listed
from app.gateway.reports import place_in_queue
from app.services.surroundings import is_in_doubt

_RECEIVING = (
    "ARR tags, ARR vehicle, REFUSE tag, MISSING tag, DIED tag, DISCHARGED tag, "
    "BEDS ICU 2 MS 10, ACCEPT number, DECLINE number"
)
MENUS: dict[Role, str] = {
    "crew": "STAGED, LOAD tags, DEP code, ETA min, DIVERT code, ARR, FREE, OOS, DIED tag",
    "receiver": _RECEIVING,
    "facility": _RECEIVING,
    "loading": "LOAD vehicle tags, UNLOAD vehicle tags, DEP vehicle code",
    "staging": "STAGED vehicle, FREE vehicle, OOS vehicle",
}


def menu(talk: Conversation, said: Instruction | None = None) -> None:
    own = [MENUS[talk.actor.role]] if talk.actor.role in MENUS else []
    talk.reply.tell("Text: " + ", ".join([*own, "WHERE tag, STATUS, NEED words, UNDO"]))


def where(talk: Conversation, said: Instruction) -> None:
    for tag in talk.tags(said):
        patient = talk.patient(tag)
        if patient and talk.concerns(tag):
            talk.reply.tell(f"{tag} is {whereabouts(talk, patient)}")
            if is_in_doubt(talk.record, patient) and patient.status not in (
                "deceased",
                "unaccounted",
            ):
                talk.reply.tell(f"CHECK {tag}: that is in doubt. Ask command")
        else:
            talk.reply.tell(f"{tag} is not one of your patients")
    for callsign in said.vehicles:
        visible = talk.record.shows(talk.actor.audience, f"vehicle/{callsign}")
        told = _vehicle_status(talk, talk.vehicle(callsign)) if visible else None
        talk.reply.tell(told or f"{callsign} is not one of your vehicles")
    if not (said.tags or said.records or said.bad_tags or said.vehicles):
        talk.reply.not_done("Give a known tag after WHERE")


def whereabouts(talk: Conversation, patient: Patient) -> str:
    ride = patient.ride
    since = f" since {talk.record.clock_time(patient.since)}" if patient.since else ""
    if ride and ride.refused_by and patient.status in ("aboard", "arrived"):
        with_whom = f"aboard {ride.vehicle}" if patient.status == "aboard" else "at its door"
        return f"refused by {talk.place(ride.refused_by)}, and {with_whom}"
    if patient.status == "aboard" and ride:
        stopped = talk.vehicle(ride.vehicle or "").status == "out_of_service"
        where = f"aboard {ride.vehicle} for {talk.place(ride.destination)}{since}"
        return f"{where}, but it is out of service" if stopped else where
    if patient.status == "arrived":
        proof = "confirmed" if patient.confirmed else "not yet confirmed"
        return f"at {talk.place(patient.site)}{since}, {proof}"
    if patient.status == "deceased":
        return "on record: phone command"  # not news for a text, or for an open radio channel
    place = f" ({patient.site})" if patient.site and patient.status != "unaccounted" else ""
    return f"{STATUS_NAMES[patient.status]}{place}{since}"


def status(talk: Conversation, said: Instruction) -> None:
    actor = talk.actor
    if said.vehicles or said.tags:
        where(talk, said)
    elif actor.vehicle:
        talk.reply.tell(_vehicle_status(talk, talk.vehicle(actor.vehicle)))
    elif talk.receives:
        vehicles = talk.record.subjects.every(Vehicle)
        coming = [
            f"{vehicle.key} with {len(mine)}{_how_near(talk, vehicle)}"
            + (f" ({listed(mine)})" if vehicle.status == "arrived" else "")
            for vehicle in vehicles
            if (mine := [rider.tag for rider in vehicle.aboard if rider.bound_for == actor.site])
        ]
        talk.reply.tell(f"For {actor.site}: {'; '.join(coming) or 'nobody is on the way'}")
        debts = (debt for it in vehicles for debt in it.owed)
        if left := [debt.tag for debt in debts if debt.destination == actor.site]:
            talk.reply.tell(f"CHECK {listed(left)}: brought to you, and NOT confirmed")
    elif actor.site:
        count = talk.record.subjects.tally(actor.site)
        inside = sum(count.counts[each] for each in WAITING)
        talk.reply.tell(
            f"{actor.site}: {inside} of {count.census} still to go, "
            f"{count.counts['aboard']} aboard, "
            f"{count.counts['arrived']} arrived ({count.confirmed} confirmed)"
        )


def _how_near(talk: Conversation, vehicle: Vehicle) -> str:
    if vehicle.destination != talk.actor.site:
        return ", after another stop"
    if vehicle.status == "en_route":
        return talk.eta(vehicle)
    return f", {VEHICLE_STATUS_NAMES[vehicle.status]}"


def _vehicle_status(talk: Conversation, vehicle: Vehicle) -> str:
    words = f"{vehicle.key} is {VEHICLE_STATUS_NAMES[vehicle.status]}"
    if vehicle.status == "staged":
        words += f", {place_in_queue(talk, vehicle)}"
    if vehicle.status in ("sent", "loading") and vehicle.area:
        words += f" ({talk.record.place_name(vehicle.area)})"
    if vehicle.destination:
        words += f", {talk.place(vehicle.destination)}"
    if vehicle.aboard:
        words += f", with {listed(rider.tag for rider in vehicle.aboard)}"
    return words + (talk.eta(vehicle) if vehicle.status == "en_route" else "")
