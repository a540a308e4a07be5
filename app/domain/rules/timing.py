"""What the time of a report says about what it can mean.

These are fixed, unlike the incident's alert times: a rule that read the incident would tie every
report to every other.
"""

from datetime import datetime, timedelta

from app.domain.state import Vehicle
from app.domain.vocabulary import CHECKED_IN

# Reports this close together describe one moment at the bay, whichever was made first.
SAME_MOMENT = timedelta(minutes=5)
PULLING_AWAY = timedelta(minutes=2)  # after this, nobody at the bay can put anyone aboard
USUAL_TRIP = timedelta(minutes=20)  # for one with no ETA
SHORT_TRIP = timedelta(minutes=10)
# An arrival may beat its ETA by this, or by a quarter of the trip, and surprise nobody.
ETA_SLACK = timedelta(minutes=10)
# A vehicle that sets off sooner than this after arriving is leaving that door, not the bay.
AT_THE_DOOR = timedelta(minutes=20)
# A vehicle may have been there and back in this time without a word.
ROUND_TRIP = timedelta(minutes=30)
# How long the crew's own word may trail a receiver's that came as a surprise.
CREWS_WORD = timedelta(minutes=3)
# A text that seems later than this is about something else.
SLOWEST_TEXT = timedelta(minutes=60)
UNTIMED = ("sms", "radio")  # the channels whose reports are dated only when they come in


def expected_at(vehicle: Vehicle, now: datetime) -> datetime:
    return vehicle.eta or (vehicle.departed_at or now) + USUAL_TRIP


def is_due(vehicle: Vehicle, now: datetime) -> bool:
    """Whether a vehicle on the road should be at its next stop about now."""
    left = vehicle.departed_at or now
    return now >= max(left + SAME_MOMENT, expected_at(vehicle, now) - SAME_MOMENT)


def may_have_slipped_away(vehicle: Vehicle, now: datetime) -> bool:
    """Whether a vehicle that seems to be idle has had time for a trip that nobody reported."""
    if vehicle.aboard or vehicle.since is None or vehicle.status == "en_route":
        return False
    return now - vehicle.since > (SHORT_TRIP if vehicle.status in CHECKED_IN else SLOWEST_TEXT)


def earliest_return(vehicle: Vehicle, now: datetime) -> datetime:
    """When a vehicle that is out with riders could be back, if it drove twice as fast home."""
    if vehicle.status == "out_of_service":
        return now + SAME_MOMENT
    there = (vehicle.since if vehicle.status == "arrived" else None) or expected_at(vehicle, now)
    return there + (there - (vehicle.departed_at or there)) / 2


def could_have_arrived(vehicle: Vehicle, now: datetime) -> bool:
    began = vehicle.departed_at or vehicle.began_at or now
    return now >= (vehicle.eta or began + ROUND_TRIP)


def is_well_before_eta(vehicle: Vehicle, now: datetime) -> bool:
    if vehicle.eta is None or vehicle.departed_at is None:
        return False
    began = vehicle.timed_from or vehicle.departed_at
    return is_too_quick(now - began, vehicle.eta - began)


def may_not_be_there(vehicle: Vehicle, now: datetime) -> bool:
    """Whether the arrival of a vehicle with riders is in doubt, so that it may be on the road."""
    hasty = any(it.before == it.after for it in vehicle.unresolved("other_door"))
    left, there = vehicle.departed_at, vehicle.since
    hasty |= bool(vehicle.out_of_turn and left and there and there - left < SAME_MOMENT)
    at_door = vehicle.status == "arrived" and bool(vehicle.aboard)
    return at_door and (hasty or is_well_before_eta(vehicle, now))


def is_too_quick(taken: timedelta, expected: timedelta) -> bool:
    return expected - taken > max(ETA_SLACK, expected / 4)


def is_back_too_soon(out: timedelta, back: timedelta) -> bool:
    """Whether a vehicle cannot have come back in this time, even if it drove twice as fast."""
    return out - 2 * back > max(CREWS_WORD, out / 4)


def has_just_started(vehicle: Vehicle, now: datetime) -> bool:
    """Whether it has had no time to get anywhere, going by everything but an ETA."""
    loaded = vehicle.aboard[-1].loaded_at if vehicle.aboard else None
    began = (vehicle.departed_at and (vehicle.timed_from or vehicle.departed_at)) or loaded
    return began is not None and now - began < SAME_MOMENT
