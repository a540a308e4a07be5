"""ARR: a crew reports arriving, or a facility confirms who has. Replies say who is not included."""

from app.domain.beds import INTENSIVE
from app.domain.rules.timing import is_well_before_eta
from app.domain.state import Vehicle
from app.domain.vocabulary import ADMIT_NAMES, Admit
from app.gateway.conversation import Conversation
from app.gateway.grammar import Instruction
from app.gateway.grammar.vocabulary import RECEIPTS
from app.gateway.reply import listed
from app.services.projections import beds_at


def arrived(talk: Conversation, said: Instruction) -> None:
    if talk.actor.role == "crew":
        crew_arrived(talk, said)
    elif said.facility not in (None, talk.actor.site):
        talk.reply.not_done(f"This phone confirms arrivals only at {talk.actor.site}")
    else:
        _facility_confirms(talk, said)


def crew_arrived(talk: Conversation, said: Instruction) -> None:
    if (callsign := talk.callsign(said)) is None:
        return
    before, given = talk.vehicle(callsign), talk.tags(said)
    named = [talk.key(tag) for tag in given]
    earlier = [debt.tag for debt in before.owed if debt.tag in named]
    fields = {"vehicle": callsign, "destination": said.facility}
    this_trip = not earlier or any(before.rider(tag) for tag in named)
    if said.verb == "UNLOAD" and before.delivered and not any(map(before.answers_for, named)):
        this_trip = False  # taking off a stranger says nothing of those whom it has brought
    rides = [it.ride for it in map(talk.patient, named) if it and it.confirmed and it.ride]
    on_its_way = before.status == "en_route" and not any(map(before.answers_for, named))
    if on_its_way and named and [it.vehicle for it in rides] == [callsign] * len(named):
        if kept := [tag for tag in given if talk.submit("vehicle.arrive", tag=tag, **fields)]:
            talk.reply.done(f"{listed(kept)}: delivered on an earlier trip, and already confirmed")
        talk.mention_doubts(kept)
        talk.reply.tell(f"{callsign} is STILL on the road. When this trip ends, text ARR")
        return
    if this_trip and not talk.submit("vehicle.arrive", **fields):
        return
    for tag in given:
        talk.submit("vehicle.arrive", tag=tag, **fields)
    vehicle = talk.vehicle(callsign)
    waiting = [debt.tag for debt in vehicle.owed if debt.reported]
    if this_trip and vehicle.status == "arrived":
        goal = vehicle.destination
        talk.reply.done(f"{callsign} arrived" + (f" at {talk.place(goal)}" if goal else ""))
        turned = (it for it in vehicle.doubted("diverted") if it not in before.doubts)
        if was := next((it.before for it in turned), None):
            talk.reply.tell(f"CHECK you were bound for {was}. If that is where you are, text UNDO")
        if vehicle.aboard and not goal:
            talk.reply.tell("Say where: ARR and the facility's code")
        if vehicle.aboard and is_well_before_eta(vehicle, talk.time):
            talk.reply.tell("CHECK that is well before your ETA. If not there yet, text a new ETA")
        here = [rider.tag for rider in vehicle.aboard if rider not in vehicle.onward]
        if vehicle.names_each and here:
            talk.reply.tell(f"Not named, so still aboard: {listed(here)}")
            here = []
        waiting = [debt.tag for debt in vehicle.left_here] + here
        for debt in vehicle.owed:
            if debt.reported and debt.latest and debt.destination not in (None, goal):
                talk.reply.tell(f"CHECK {debt.tag}: left at {debt.destination}. If not, LOAD again")
    elif waiting:
        _echo_earlier_trip(talk, vehicle, earlier or waiting)
    else:
        talk.reply.done(f"{callsign}'s ARR is kept, but it has no trip on record")
        talk.reply.tell("If you brought anyone, text LOAD, their tags, ARR and where")
    refused = [
        tag for tag in waiting if (it := talk.patient(tag)) and it.ride and it.ride.refused_by
    ]
    if refused:
        talk.reply.tell(f"CHECK {listed(refused)}: refused here. Ask command where to go")
    missing = [tag for tag in waiting if (it := talk.patient(tag)) and it.doubted("missing")]
    if missing:
        talk.reply.tell(f"CHECK {listed(missing)}: reported missing. If with you, LOAD again")
    if waiting := [tag for tag in waiting if tag not in (*refused, *missing)]:
        talk.reply.tell(f"Ask the receiver to confirm {listed(waiting)}")
    for each in (vehicle, *filter(None, (talk.patient(rider.tag) for rider in vehicle.aboard))):
        talk.mention_doubts_on(each)
    talk.mention_receivers(vehicle)
    mention_onward(talk, vehicle)
    for tag in named:
        if (patient := talk.patient(tag)) and patient.doubted("disputed"):
            talk.reply.not_done(f"{tag} is not recorded aboard: have the receiver text ARR {tag}")
        elif patient and said.verb == "UNLOAD" and tag in waiting:
            talk.reply.tell(f"If {tag} was never aboard, text MISSING {tag}")
        elif patient and patient.confirmed and said.verb == "UNLOAD":
            talk.reply.tell(
                f"{tag} is confirmed at {patient.site}. If not there, text MISSING {tag}"
            )
    talk.mention_unknown(said)


def _echo_earlier_trip(talk: Conversation, vehicle: Vehicle, tags: list[str]) -> None:
    left = [it for it in map(talk.patient, tags) if it and not it.doubted("missing")]
    for site in dict.fromkeys(it.site for it in left):
        who = listed(it.key for it in left if it.site == site)
        talk.reply.done(f"{vehicle.key} delivered {who} on an earlier trip, to {talk.place(site)}")
    if not left:
        talk.reply.done(f"{vehicle.key}'s ARR is kept, but it delivers nobody")
    for patient in left:
        talk.mention_doubts_on(patient)


def mention_onward(talk: Conversation, vehicle: Vehicle) -> None:
    for site in dict.fromkeys(rider.bound_for for rider in vehicle.onward):
        tags = listed(rider.tag for rider in vehicle.onward if rider.bound_for == site)
        talk.reply.tell(f"{tags} rides on to {site}" if site else f"{tags} is still aboard")


def _facility_confirms(talk: Conversation, said: Instruction) -> None:
    site = talk.actor.site
    fields = {"site": site, "admit": said.admit}
    admit = f" {said.admit.upper()}" if said.admit else ""
    names_patients = bool(said.tags or said.records or said.bad_tags)
    tags = []
    for tag in talk.tags(said):
        if _may_confirm(talk, said, tag, f"ARR {tag}{admit}") and talk.submit(
            "patient.confirm", tag=tag, **fields
        ):
            tags.append(talk.key(tag))
    # "ARR M12 482135" says which of its patients came; an unreadable number may have said so too.
    received = []
    for callsign in () if names_patients or said.unknown else said.vehicles:
        before = talk.vehicle(callsign)
        # At a sender, "M12 arrived" is as likely to mean the bay.
        if not talk.receives and before.destination != site:
            talk.reply.not_done(f"{callsign} is not on the way to {site}")
        elif _is_premature(talk, said, before) and talk.asks_first(f"ARR {callsign}{admit}"):
            continue
        elif talk.submit(
            "vehicle.receive", vehicle=callsign, listed=unconfirmed(before)[:500], **fields
        ):
            tags += (handed_over := _handed_over(talk, before))
            if said.admit and not handed_over:
                _mention_wards(talk, before, said.admit)
            received.append((before, talk.vehicle(callsign)))
    _echo(talk, said, tags)
    for before, after in received:
        _mention_the_rest(talk, before, after)
        talk.mention_doubts_on(after)
        for patient in filter(None, (talk.patient(debt.tag) for debt in after.owed)):
            talk.mention_doubts_on(patient)
    talk.mention_doubts(tags)
    talk.mention_unknown(said)
    if not names_patients and (said.unknown or not said.vehicles):
        talk.reply.not_done("Give the tags or the vehicle after ARR")


def _may_confirm(talk: Conversation, said: Instruction, tag: str, proposal: str) -> bool:
    patient, site = talk.patient(tag), talk.actor.site
    ride = patient.ride if patient else None
    already_back = patient and (patient.status, patient.site) == ("loading", site) and patient.past
    if not (talk.receives or already_back or (ride and ride.destination == site)):
        # A sender may be passing on news of an arrival somewhere else.
        if not talk.asks_first(proposal, f"{tag} is not on the way to {site}"):
            return True
        if patient and patient.settled:  # no timer would notice if the yes never came
            talk.submit("patient.question", tag=tag)
        return False
    carrier = talk.vehicle(patient.carrier) if patient and patient.carrier else None
    acknowledges = said.spelling in RECEIPTS and carrier and carrier.rider(talk.key(tag))
    return not (
        carrier
        and acknowledges
        and _is_premature(talk, said, carrier)
        and talk.asks_first(proposal)
    )


def _is_premature(talk: Conversation, said: Instruction, vehicle: Vehicle) -> bool:
    """Whether loose wording is more likely to acknowledge a notice than to report an arrival."""
    if said.spelling == "ARR" or not vehicle.aboard or vehicle.status == "arrived":
        return False
    return said.spelling in RECEIPTS or is_well_before_eta(vehicle, talk.time)


def _echo(talk: Conversation, said: Instruction, tags: list[str]) -> None:
    back = [tag for tag in tags if (it := talk.patient(tag)) and it.is_back_at(talk.actor.site)]
    if back:
        talk.reply.done(f"{listed(back)} is back at {talk.actor.site}, and waiting to leave again")
    if confirmed := [tag for tag in tags if tag not in back]:
        admit = f", {ADMIT_NAMES[said.admit]}" if said.admit else ""
        talk.reply.done(f"{listed(confirmed)} confirmed at {talk.place(talk.actor.site)}{admit}")
    patients = list(filter(None, map(talk.patient, confirmed)))
    if dead := [it.key for it in patients if it.died_at]:
        talk.reply.tell(f"CHECK {listed(dead)}: STILL recorded as dead. If alive, ring command")
    if any(it.details.tal == "1v" for it in patients):
        lacking = beds_at(talk.record, talk.actor.site or "")[0].unventilated
        if unventilated := [tag for tag in confirmed if tag in lacking]:
            talk.reply.tell(f"CHECK {listed(unventilated)}: your count has no ventilator for them")
    ill = [it.key for it in patients if it.details.category in INTENSIVE]
    if ill and said.admit == "floor":
        talk.reply.tell(
            f"CHECK {listed(ill)}: sent for intensive care, and no ICU bed is now held. "
            f"If one is needed, text ARR {ill[0]} ICU"
        )


def _handed_over(talk: Conversation, before: Vehicle) -> list[str]:
    after, site = talk.vehicle(before.key), talk.actor.site
    still = unconfirmed(after)
    tags = [tag for tag in unconfirmed(before) if tag not in still]
    legs = (it.ride for it in map(talk.patient, still) if it)
    turned_away = any(ride and ride.refused_at(site) for ride in legs)
    if tags:
        talk.reply.done(f"{before.key} arrived")
    elif not (turned_away or after.doubts != before.doubts) and _has_delivered(talk, before):
        talk.reply.done(f"Taken as a repeat: {before.key}'s last trip here is already confirmed")
    elif after.aboard or after.owed or after.delivered:
        talk.reply.done(f"{before.key}'s arrival is kept, but it confirms nobody")
    else:
        talk.reply.done(f"{before.key} arrived, with nobody recorded aboard yet")
    return tags


def _mention_wards(talk: Conversation, vehicle: Vehicle, admit: Admit) -> None:
    """A repeat that names a ward moves only those who were confirmed with the vehicle."""
    brought = filter(None, map(talk.patient, vehicle.delivered + vehicle.delivered_before))
    here = [it for it in brought if it.confirmed and it.site == talk.actor.site]
    if moved := [it.key for it in here if it.ride and it.ride.admit == admit]:
        talk.reply.tell(f"{listed(moved)}: recorded in {ADMIT_NAMES[admit]}")
    if len(moved) < len(here) or not here:
        talk.reply.tell(
            f"CHECK to change anyone else's ward, text ARR, the tag and {admit.upper()}"
        )


def _has_delivered(talk: Conversation, vehicle: Vehicle) -> bool:
    """Whether this receiver has ever confirmed someone from it."""
    site = talk.actor.site or ""
    if site not in vehicle.served:
        return False
    confirmed = (it.tag for it in talk.record.subjects.travellers(site) if it.confirmed_at)
    legs = (leg for it in map(talk.patient, confirmed) if it for leg in it.legs)
    return any((leg.vehicle, leg.destination) == (vehicle.key, site) for leg in legs)


def _mention_the_rest(talk: Conversation, before: Vehicle, after: Vehicle) -> None:
    site = talk.actor.site
    unsure = [it for it in after.doubted("crew_silent") if it not in before.doubts]
    for doubt in unsure:
        talk.reply.tell(
            f"CHECK {listed(doubt.tags)}: {after.key} has not reported arriving. "
            "If they are not with you, text UNDO"
        )
    if before.status == "en_route":  # so its crew has not said that it is there
        waiting = (it for it in talk.record.subjects.travellers(site or "") if it.arrived_at)
        patients = (talk.patient(it.tag) for it in waiting if not it.confirmed_at)
        if others := sorted({it.carrier for it in patients if it and it.carrier} - {after.key}):
            talk.reply.tell(f"CHECK {others[0]} is at your door. If you meant that one, text UNDO")
    due = talk.eta(after) if after.status == "en_route" else ""
    if mine := [rider.tag for rider in after.aboard if rider.bound_for == site]:
        talk.reply.tell(f"CHECK {listed(mine)}: NOT confirmed{due}")
    if earlier := [debt.tag for debt in after.owed if debt.destination == site]:
        talk.reply.tell(f"CHECK {listed(earlier)}: brought earlier, and NOT confirmed")
    riding_on = [rider for rider in after.aboard if rider.bound_for != site]
    if refused := [rider.tag for rider in riding_on if site in rider.refused_at]:
        talk.reply.tell(
            f"CHECK {listed(refused)}: STILL refused. To take them, text ARR and the tag"
        )
    if others := [rider.tag for rider in riding_on if rider.tag not in refused]:
        talk.reply.tell(f"{listed(others)} is still aboard, and not for you")
    if unconfirmed(after) or not unconfirmed(before):
        talk.reply.tell("For anyone else who is with you, text ARR and their tags")


def unconfirmed(vehicle: Vehicle) -> list[str]:
    return [rider.tag for rider in vehicle.aboard] + [debt.tag for debt in vehicle.owed]
