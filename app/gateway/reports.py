"""Texts that report something, turned into commands and echoed back."""

from collections.abc import Sequence

from app.domain.fit import MISFIT_WORDS, left_behind, open_misfits, unknowns
from app.domain.narration import VEHICLE_STATUS_NAMES
from app.domain.rules.custody import empty_trips_for
from app.domain.rules.timing import is_due
from app.domain.state import Patient, Vehicle
from app.domain.vocabulary import KIND_NAMES
from app.gateway.arrivals import crew_arrived, mention_onward, unconfirmed
from app.gateway.conversation import Conversation
from app.gateway.grammar import Instruction
from app.gateway.reply import listed


def staged(talk: Conversation, said: Instruction) -> None:
    site = talk.actor.site or said.facility
    if (callsign := talk.callsign(said)) and talk.submit(
        "vehicle.stage", vehicle=callsign, site=None if talk.actor.vehicle else site
    ):
        vehicle = talk.vehicle(callsign)
        talk.reply.done(f"{callsign} staged, {place_in_queue(talk, vehicle)}")
        talk.mention_doubts_on(vehicle)
        _mention_debts(talk, vehicle)


def place_in_queue(talk: Conversation, vehicle: Vehicle) -> str:
    kind = vehicle.details.kind
    queue = sorted(
        (other.since, other.key)
        for other in talk.record.subjects.every(Vehicle)
        if (other.status, other.site, other.details.kind) == ("staged", vehicle.site, kind)
    )
    number = queue.index((vehicle.since, vehicle.key)) + 1
    return f"number {number} in the {KIND_NAMES[kind] + ' ' if kind else ''}queue"


def load(talk: Conversation, said: Instruction) -> None:
    if callsign := talk.callsign(said):
        _load(talk, callsign, said)
        talk.mention_unknown(said)
        if not (said.tags or said.records or said.bad_tags):
            talk.reply.not_done("Give the tags after LOAD")


def _load(talk: Conversation, callsign: str, said: Instruction) -> None:
    tags = [
        tag
        for tag in talk.tags(said)
        if talk.submit("patient.load", tag=tag, vehicle=callsign, site=talk.actor.site)
    ]
    if not tags:
        return
    vehicle = talk.vehicle(callsign)
    talk.reply.done(f"{callsign} loaded {listed(tags)}")
    for patient in filter(None, map(talk.patient, tags)):
        rider = vehicle.rider(patient.key)
        for misfit in open_misfits(vehicle, rider) if rider else ():
            talk.reply.tell(f"CHECK {patient.key}: {MISFIT_WORDS[misfit]}")
        if blanks := rider and patient.registered and unknowns(vehicle, rider):
            talk.reply.tell(f"CHECK {patient.key}: {', '.join(blanks)}")
        if partners := rider and not vehicle.departed_at and left_behind(vehicle, rider):
            talk.reply.tell(f"CHECK {patient.key}: travels with {listed(partners)}")
        if patient.confirmed:
            talk.reply.tell(f"{patient.key} is already confirmed at {patient.site}")
    others = [rider.tag for rider in vehicle.aboard if vehicle.left_out_by_crew(rider.tag)]
    if others and talk.actor.vehicle and not vehicle.departed_at:
        talk.reply.tell(f"CHECK {listed(others)}: also recorded aboard. Text LOAD if so, or UNLOAD")
    talk.mention_doubts(tags)
    for empty in empty_trips_for(vehicle, talk.actor.source, talk.time):
        if aboard := [tag for tag in tags if vehicle.rider(talk.key(tag))]:
            talk.reply.tell(
                f"CHECK {listed(aboard)}: taken as a new trip. If already at "
                f"{empty.after or 'a receiver'}, have them text ARR and the tag"
            )
    if any(debt.since >= talk.time and not debt.reported for debt in vehicle.owed):
        _mention_debts(talk, vehicle)


def unload(talk: Conversation, said: Instruction) -> None:
    if (callsign := talk.callsign(said)) is None:
        return
    if talk.actor.vehicle and _is_delivering(talk, talk.vehicle(callsign), said):
        crew_arrived(talk, said)
        return
    for tag in talk.tags(said):
        before = talk.patient(tag)
        # It is sent even if it changes nothing now, since the load may have yet to come in.
        if not talk.submit("patient.unload", tag=tag, vehicle=callsign, site=talk.actor.site):
            continue
        after = talk.patient(tag)
        if talk.at and after and after.carrier == callsign:
            talk.overtaken(f"UNLOAD {tag}", [tag])
            continue
        if after is None or after == before or _was_on_another(before, callsign):
            talk.reply.not_done(f"{tag} is not recorded aboard {callsign}, so nothing has changed")
            # The slip may be in the callsign.
            elsewhere = after and after.status == "aboard" and not talk.actor.vehicle
            if (
                after
                and elsewhere
                and (after != before or talk.submit("patient.question", tag=tag))
            ):
                where = after.carrier if talk.concerns(tag) else "another vehicle"
                talk.reply.tell(f"CHECK {tag} is STILL aboard {where}. Command is alerted")
            continue
        talk.reply.done(f"{tag} is off {callsign}")
        if after.doubted("missing"):
            talk.reply.tell(f"CHECK {tag}: now unaccounted for. If delivered, ask for ARR {tag}")
        talk.mention_doubts([tag])
    talk.mention_unknown(said)
    if not (said.tags or said.records or said.bad_tags):
        talk.reply.not_done("Give the tags after UNLOAD")


def _was_on_another(patient: Patient | None, callsign: str) -> bool:
    if patient is None or patient.doubted("two_vehicles", "two_places"):
        return False
    return patient.carrier not in (None, callsign)


def _is_delivering(talk: Conversation, vehicle: Vehicle, said: Instruction) -> bool:
    """To a crew at a hospital's door, unloading is delivering."""
    named = {talk.key(tag) for tag in talk.tags(said)}
    doubted = vehicle.riders_doubted("carried_on")
    if named & doubted:
        return False
    if named and named <= {debt.tag for debt in vehicle.owed if debt.reported}:
        return True
    # An ETA from before a breakdown says nothing of where it is now.
    held_up = vehicle.since and vehicle.timed_from and vehicle.since > vehicle.timed_from
    due = vehicle.eta is not None and is_due(vehicle, talk.time) and not held_up
    at_door = due or said.facility not in (None, vehicle.site)
    return vehicle.status == "arrived" or (vehicle.status == "en_route" and at_door)


def depart(talk: Conversation, said: Instruction) -> None:
    if (callsign := talk.callsign(said)) is None:
        return
    _load(talk, callsign, said)
    # It has left whether or not we know where for, so the departure is recorded either way.
    trip = {"destination": said.facility, "eta_min": talk.minutes(said)}
    before = talk.vehicle(callsign)
    if not talk.submit("vehicle.depart", vehicle=callsign, **trip):
        return
    vehicle = talk.vehicle(callsign)
    if talk.at and vehicle.aboard and said.facility not in (None, vehicle.destination):
        talk.overtaken(f"DEP {said.facility}", unconfirmed(vehicle))
        return
    if vehicle.status != "en_route":
        talk.reply.done(f"{callsign}'s DEP is kept, but that trip is already over")
        return
    aboard = f" with {listed(r.tag for r in vehicle.aboard)}" if vehicle.aboard else ""
    where = f" for {talk.place(vehicle.destination)}" if vehicle.destination else ""
    talk.reply.done(f"{callsign} departed{where}{aboard}{talk.eta(vehicle)}")
    talk.mention_unknown(said)
    if vehicle.destination is None:
        talk.reply.tell("Text DIVERT and the facility's code")
    _mention_course(talk, before, vehicle)
    for rider in vehicle.aboard:
        found = open_misfits(vehicle, rider)
        if "split" in found:
            talk.reply.tell(
                f"CHECK {rider.tag}: left without {listed(left_behind(vehicle, rider))}"
            )
        if "destination" in found:
            talk.reply.tell(f"CHECK {rider.tag}: meant for {rider.destination}")


def _mention_course(talk: Conversation, before: Vehicle, vehicle: Vehicle) -> None:
    """Whom a new course leaves behind or takes further, and what is known against the receiver."""
    if vehicle.eta and talk.record.subjects.this_incident().details.too_late(vehicle.eta):
        talk.reply.tell("CHECK: that is after zero hour")
    if left := [debt.tag for debt in vehicle.owed if before.rider(debt.tag)]:
        talk.reply.tell(
            f"CHECK {listed(left)}: left at {vehicle.last_stop}. If still aboard, LOAD again"
        )
    elif vehicle.status == "en_route" and not (vehicle.aboard or vehicle.delivered):
        talk.reply.tell("Nobody is recorded aboard yet")
    mention_onward(talk, vehicle)
    talk.mention_doubts_on(vehicle)
    talk.mention_doubts(rider.tag for rider in vehicle.aboard)
    talk.mention_receivers(vehicle)


def eta(talk: Conversation, said: Instruction) -> None:
    minutes = talk.minutes(said)
    if minutes is None:
        talk.reply.not_done("Give the minutes: ETA 10")
    elif (callsign := talk.callsign(said)) and talk.submit(
        "vehicle.eta", vehicle=callsign, eta_min=minutes
    ):
        vehicle = talk.vehicle(callsign)
        if vehicle.status == "en_route":
            talk.reply.done(f"{callsign} due in {minutes} min{talk.eta(vehicle)}")
            if vehicle.is_under_orders:
                talk.reply.tell(f"You are expected at {talk.place(vehicle.destination)}")
            talk.mention_receivers(vehicle)
        else:
            first = "FREE" if vehicle.status == "out_of_service" else "DEP"
            talk.reply.not_done(
                f"{callsign} is {VEHICLE_STATUS_NAMES[vehicle.status]}, so it has no ETA. "
                f"If it is on its way, text {first} ETA {minutes}"
            )
        talk.mention_doubts_on(vehicle)
        if said.facility not in (None, vehicle.destination):
            talk.reply.not_done(f"To change destination text DIVERT {said.facility}")


def divert(talk: Conversation, said: Instruction) -> None:
    if said.facility is None:
        talk.mention_unknown(said)
        talk.reply.not_done("Give a known facility's code after DIVERT")
        return
    if (callsign := talk.callsign(said)) is None:
        return
    before, minutes = talk.vehicle(callsign), talk.minutes(said)
    if talk.submit("vehicle.divert", vehicle=callsign, destination=said.facility, eta_min=minutes):
        vehicle = talk.vehicle(callsign)
        if talk.at and vehicle.destination != said.facility:
            talk.overtaken(f"DIVERT {said.facility}", unconfirmed(vehicle))
            return
        if vehicle.status == "arrived":
            talk.reply.done(f"{callsign} is already at {talk.place(said.facility)}")
            return
        eta = talk.eta(vehicle) if vehicle.status == "en_route" else ""
        talk.reply.done(f"{callsign} diverted to {talk.place(said.facility)}{eta}")
        _mention_course(talk, before, vehicle)


def as_meant(talk: Conversation, instructions: Sequence[Instruction]) -> Sequence[Instruction]:
    """From a crew on the road with riders, "back in service, ETA 10" does not end the trip."""
    vehicle = talk.vehicle(talk.actor.vehicle or "")
    under_way = vehicle.status == "en_route" and vehicle.aboard
    verbs = [said.verb for said in instructions]
    return instructions[1:] if under_way and verbs == ["FREE", "ETA"] else instructions


def free(talk: Conversation, said: Instruction) -> None:
    if (callsign := talk.callsign(said)) and talk.submit("vehicle.free", vehicle=callsign):
        vehicle = talk.vehicle(callsign)
        if vehicle.aboard:
            aboard = listed(rider.tag for rider in vehicle.aboard)
            talk.reply.done(f"{callsign} back in service, with {aboard} still aboard")
            talk.reply.tell("If not, text UNLOAD and their tags")
        elif vehicle.status == "staged":
            talk.reply.done(f"{callsign} free, and still {place_in_queue(talk, vehicle)}")
        else:
            talk.reply.done(
                f"{callsign} {'free' if vehicle.status == 'free' else 'back in service'}"
            )
        _mention_debts(talk, vehicle)
        talk.mention_receivers(vehicle)


def _mention_debts(talk: Conversation, vehicle: Vehicle) -> None:
    if silent := [debt.tag for debt in vehicle.owed if not debt.reported]:
        # From the hospital's own phone, ARR would mean that they had come back.
        step = f"text ARR {silent[0]}" if talk.actor.vehicle else "the crew or receiver says so"
        talk.reply.tell(f"No arrival for {listed(silent)}: if delivered, {step}")
        if talk.actor.vehicle and vehicle.status == "free":
            talk.reply.tell("If still aboard, text UNDO")


def out_of_service(talk: Conversation, said: Instruction) -> None:
    if (callsign := talk.callsign(said)) and talk.submit(
        "vehicle.out_of_service", vehicle=callsign, note=said.words[:500] or None
    ):
        vehicle = talk.vehicle(callsign)
        aboard = [rider.tag for rider in vehicle.aboard]
        if vehicle.status != "out_of_service":
            talk.overtaken("OOS", aboard)
            return
        talk.reply.done(f"{callsign} out of service")
        if aboard:
            talk.reply.tell(f"Command is alerted that you have {listed(aboard)} aboard")
        talk.mention_doubts_on(vehicle)


def need(talk: Conversation, said: Instruction) -> None:
    if not said.words.strip():
        talk.reply.not_done("Say what you need after NEED")
    elif talk.submit("help.ask", words=said.words[:500]):
        talk.reply.done("Command has your request")
