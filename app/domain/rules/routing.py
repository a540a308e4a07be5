"""Where each rider is bound, given what is said of the vehicle.

A vehicle has only a next stop. A rider who is meant for somewhere else stays bound for there as
long as another rider gives the vehicle a reason to make that stop.
"""

from app.domain.state import Ride, Rider, Vehicle


def bind(vehicle: Vehicle, rider: Rider, ride: Ride, site: str | None) -> None:
    ride.destination = rider.bound_for = site
    ride.eta = vehicle.eta if site == vehicle.destination else None


def meant_for(vehicle: Vehicle, rider: Rider) -> str | None:
    """A companion goes where their patient does."""
    partners = (vehicle.rider(tag) for tag in rider.linked)
    return rider.destination or next((p.destination for p in partners if p and p.destination), None)


def own_stop(vehicle: Vehicle, rider: Rider, stop: str | None) -> str | None:
    """Where a rider is bound if the vehicle's first stop is `stop`."""
    meant = meant_for(vehicle, rider)
    if stop is None or meant in (None, stop):
        return stop
    others = (other for other in vehicle.aboard if other is not rider)
    on_the_road = vehicle.departed_at is not None
    shared = any(
        meant_for(vehicle, other) in (None, stop) or (on_the_road and other.bound_for == stop)
        for other in others
    )
    return meant if shared else stop


def redirected(vehicle: Vehicle, goal: str) -> list[Rider]:
    """The riders who are bound for `goal` once a vehicle on the road turns for it.

    If someone is bound there already, only the order of the stops has changed.
    """
    undecided = [rider for rider in vehicle.aboard if rider.bound_for is None]
    if any(rider.bound_for == goal for rider in vehicle.aboard):
        return undecided
    for_last_stop = [r for r in vehicle.aboard if r.bound_for in (None, vehicle.destination)]
    return for_last_stop or list(vehicle.aboard)


def next_stop(vehicle: Vehicle) -> str | None:
    """Where a vehicle goes on to if nobody says: the one place that its riders are bound for."""
    stops = {rider.bound_for for rider in vehicle.aboard}
    return stops.pop() if len(stops) == 1 else None
