"""Word of who is aboard that names nobody: a head count, or a tag that could not be read."""

from typing import Any

from app.domain.commands import QuestionManifest
from app.domain.entry import Said
from app.domain.rules.custody import rides
from app.domain.rules.doubting import doubt, doubt_door, doubt_riders
from app.domain.rules.hindsight import contradict
from app.domain.rules.table import rule
from app.domain.rules.timing import CREWS_WORD, SAME_MOMENT
from app.domain.state import Doubt, Vehicle
from app.domain.tags import is_slip_for
from app.domain.world import World


@rule(QuestionManifest)
def question_manifest(world: World, said: Said[QuestionManifest]) -> None:
    if (vehicle := world.find(Vehicle, said.command.vehicle)) is None:
        return
    if said.command.ground == "undone_fault":
        vehicle.faulted_by = "crew"
        doubt(vehicle, "unmended", said)
        vehicle.doubts[-1].tags = [rider.tag for rider in vehicle.aboard]
        return
    if said.command.ground not in (None, "unknown_band"):
        tags = (rider.tag for rider in vehicle.aboard)
        other = said.command.place
        doubt_riders(vehicle, "two_courses", said, tags, before=vehicle.destination, after=other)
        if said.command.ground == "seen_back":  # whoever saw it may not have heard of an arrival
            contradict(world, vehicle, vehicle.delivered + vehicle.delivered_before, said)
            for patient, ride in rides(world, [it.tag for it in vehicle.owed if it.latest]):
                doubt_door(patient, said, maybe=other, recorded=ride.destination)
        return
    if said.command.ground == "unknown_band":
        doubt(vehicle, "unknown_band", said)
    elif (count := said.command.count) is None:
        doubt(vehicle, "unread_tag", said, before=" ".join(said.command.unread) or None)
        vehicle.doubts[-1].tags = [rider.tag for rider in vehicle.aboard]
    elif count != len(vehicle.aboard):
        doubt(vehicle, "miscounted", said, before=str(len(vehicle.aboard)), after=str(count))
    else:
        vehicle.explain("miscounted")
        return
    vehicle.doubts[-1].at += CREWS_WORD  # the sender has been told, and may put it right


def note_named(vehicle: Vehicle | None, said: Said[Any]) -> None:
    """A patient has just been named on or off this vehicle, which may be what was lacking."""
    if vehicle is None:
        return
    for each in vehicle.doubted("unread_tag", "miscounted"):
        if each.kind == "miscounted":
            this_trip = vehicle.began_at is not None and vehicle.began_at <= each.at + SAME_MOMENT
            mended = this_trip and each.after == str(len(vehicle.aboard))
        else:
            mended = said.at - each.at <= SAME_MOMENT and _strike_out(each, said.command.tags[0])
        if mended:
            vehicle.doubts.remove(each)


def _strike_out(unread: Doubt, tag: str) -> bool:
    """Take this tag for one that was not read, if it is like one. True when none is left."""
    written = (unread.before or "").split()
    if like := [each for each in written if is_slip_for(each, tag)]:
        written.remove(like[0])
    unread.before = " ".join(written) or None
    return not written
