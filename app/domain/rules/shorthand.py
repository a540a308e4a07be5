"""Whom a receiver means when it names a vehicle, and not its patients."""

from typing import Any

from app.domain.entry import Said
from app.domain.rules.custody import rides
from app.domain.rules.routing import own_stop
from app.domain.rules.timing import has_just_started, is_due, is_well_before_eta
from app.domain.state import Vehicle
from app.domain.world import World


def brought(world: World, vehicle: Vehicle, site: str, said: Said[Any]) -> list[str]:
    """Whom "M12 has arrived" means. It may be said late, or twice, when M12 is on its next trip."""
    earlier = _left_earlier(world, vehicle, site)
    been_here = site in vehicle.served or bool(earlier)
    if not vehicle.aboard:
        again = [p.key for p, _ in rides(world, vehicle.delivered) if p.site == site]
        strays = [d.tag for d in vehicle.owed if d.latest and not d.reported and not d.passed_over]
        return earlier or again or ([] if been_here else strays)
    legs = {p.key: ride for p, ride in rides(world, [rider.tag for rider in vehicle.aboard])}
    willing = [
        rider
        for rider in vehicle.aboard
        if rider.bound_for == site or not legs[rider.tag].refused_at(site)
    ]
    mine = [r.tag for r in willing if (r.bound_for or own_stop(vehicle, r, site)) == site]
    this_trip = [debt.tag for debt in vehicle.owed if debt.latest and debt.tag in earlier]
    if not mine:
        # Unless it has been here before, it was diverted and nobody said so.
        for_next_stop = [r.tag for r in willing if r.bound_for == vehicle.destination]
        return earlier if been_here else for_next_stop or [rider.tag for rider in willing]
    if vehicle.status == "arrived" and vehicle.destination in (None, site):
        return this_trip if vehicle.names_each else mine + this_trip
    if not earlier and any(ride.refused_at(site) for ride in legs.values()):
        return mine  # it has spoken of this very load
    if not (been_here or any(debt.destination is None for debt in vehicle.owed)):
        return mine
    return mine if _could_be_back(vehicle, site, said, unsettled=bool(earlier)) else earlier


def _could_be_back(vehicle: Vehicle, site: str, said: Said[Any], *, unsettled: bool) -> bool:
    """Whether the present trip, and not the last, is the likelier meaning."""
    if vehicle.status != "en_route" or vehicle.destination not in (None, site):
        return False
    if unsettled or vehicle.eta is None:
        return is_due(vehicle, said.at)
    soon = has_just_started(vehicle, said.at) and said.at < vehicle.eta
    return not (soon or is_well_before_eta(vehicle, said.at))


def _left_earlier(world: World, vehicle: Vehicle, site: str) -> list[str]:
    """Those no longer aboard whom it may have left at this facility."""
    debts = [
        debt
        for debt in vehicle.owed
        if not debt.passed_over
        and (debt.destination == site or (not debt.destination and (debt.reported or debt.latest)))
    ]
    # Of several trips that the crew never reported, one arrival vouches only for the last.
    debts = [debt for debt in debts if debt.reported or debt.cause == debts[-1].cause]
    found = [
        (p, ride) for p, ride in rides(world, [d.tag for d in debts]) if not ride.refused_at(site)
    ]
    plainly = [
        p.key for p, ride in found if (ride.destination or p.details.destination or site) == site
    ]
    return plainly or [patient.key for patient, _ in found]
