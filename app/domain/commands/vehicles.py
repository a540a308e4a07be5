"""Commands about vehicles, and calls for them."""

from typing import Annotated, Literal

from pydantic import Field

from app.domain.commands.base import Decision, Report
from app.domain.details import (
    VehicleDetails,
)
from app.domain.fields import Callsign, FacilityCode, Id, Minutes, Tag, Words
from app.domain.vocabulary import Admit, VehicleKind


class AddVehicle(Report):
    """This vehicle is part of the incident. A second report only fills in what is blank."""

    roles = ("staging", "loading", "transport")
    type: Literal["vehicle.add"] = "vehicle.add"
    vehicle: Callsign
    site: FacilityCode | None = None
    details: VehicleDetails = VehicleDetails()


class EditVehicle(Decision):
    """Change the fields named in `details`, unless one no longer has the value in `was`."""

    roles = ("staging", "loading", "crew", "transport")
    type: Literal["vehicle.edit"] = "vehicle.edit"
    vehicle: Callsign
    details: VehicleDetails
    was: VehicleDetails = VehicleDetails()


class StageVehicle(Report):
    """The vehicle is waiting at staging."""

    roles = ("staging", "loading", "crew")
    type: Literal["vehicle.stage"] = "vehicle.stage"
    vehicle: Callsign
    site: FacilityCode | None = None
    area: Id | None = None


class SendVehicle(Decision):
    """Send a waiting vehicle to a loading area, usually in answer to a call."""

    roles = ("staging",)
    type: Literal["vehicle.send"] = "vehicle.send"
    vehicle: Callsign
    site: FacilityCode
    area: Id
    call: Id | None = None


class VehicleWentForward(Report):
    """The vehicle was sent to a loading area while there was no network to check the decision."""

    roles = ("staging",)
    type: Literal["vehicle.forward"] = "vehicle.forward"
    vehicle: Callsign
    site: FacilityCode
    area: Id
    call: Id | None = None


class VehicleAtBay(Report):
    """The vehicle is at a loading area, ready to load."""

    roles = ("loading",)
    type: Literal["vehicle.bay"] = "vehicle.bay"
    vehicle: Callsign
    site: FacilityCode
    area: Id | None = None


class DepartVehicle(Report):
    """The vehicle has left with everyone aboard."""

    roles = ("loading", "crew")
    type: Literal["vehicle.depart"] = "vehicle.depart"
    vehicle: Callsign
    destination: FacilityCode | None = None
    eta_min: Minutes | None = None


class UpdateEta(Report):
    """The vehicle expects to arrive in this many minutes."""

    roles = ("loading", "crew")
    type: Literal["vehicle.eta"] = "vehicle.eta"
    vehicle: Callsign
    eta_min: Minutes


class DivertVehicle(Report):
    """The vehicle is now bound for this facility. Before departure, it sets the destination."""

    roles = ("loading", "crew")
    type: Literal["vehicle.divert"] = "vehicle.divert"
    vehicle: Callsign
    destination: FacilityCode
    eta_min: Minutes | None = None


class ArriveVehicle(Report):
    """The crew is at the destination. Only the receiver can confirm the patients."""

    roles = ("crew",)
    type: Literal["vehicle.arrive"] = "vehicle.arrive"
    vehicle: Callsign
    destination: FacilityCode | None = None
    tag: Tag | None = None
    """One patient who has been left there, on this trip or an earlier one."""


class ReceiveVehicle(Report):
    """The receiver has everyone this vehicle was bringing to it."""

    roles = ("receiver", "loading", "facility")
    type: Literal["vehicle.receive"] = "vehicle.receive"
    vehicle: Callsign
    site: FacilityCode
    admit: Admit | None = None
    listed: Annotated[list[Tag], Field(max_length=500)] = []
    """Whom the record had with the vehicle when this was said. Anyone whose load comes in later
    was not read back to the receiver, so needs their tag confirmed."""


class FreeVehicle(Report):
    """The vehicle is available again. One that broke down goes on with whoever is aboard."""

    roles = ("staging", "crew")
    type: Literal["vehicle.free"] = "vehicle.free"
    vehicle: Callsign


class VehicleOutOfService(Report):
    """The vehicle cannot work for now."""

    roles = ("staging", "loading", "crew")
    type: Literal["vehicle.out_of_service"] = "vehicle.out_of_service"
    vehicle: Callsign
    note: Words | None = None


class ReleaseVehicle(Report):
    """The vehicle has left the incident."""

    roles = ("staging",)
    type: Literal["vehicle.release"] = "vehicle.release"
    vehicle: Callsign


Ground = Literal[
    "unknown_band",  # a band that nobody is known by was scanned at its door
    "undone_fault",  # someone else undid its crew's word of a breakdown
    "undone_course",  # or of where it is going
    "unread_course",  # its crew named a place that could not be read
    "unsent_order",  # its crew named no place, and the text that diverted it has not gone
    "seen_back",  # it was seen with its riders at a facility that it had left
]


class QuestionManifest(Report):
    """Something was said of a vehicle's trip that is no report of it, such as a tag that was not
    read, or how many are aboard."""

    roles = ("loading", "crew", "staging")
    type: Literal["vehicle.question"] = "vehicle.question"
    vehicle: Callsign
    count: Annotated[int, Field(ge=0, le=999)] | None = None
    unread: Annotated[list[Annotated[str, Field(pattern=r"^[0-9]{6}$")]], Field(max_length=60)] = []
    """The tags as they were written."""
    ground: Ground | None = None
    """What happened, if it is neither of those."""
    place: FacilityCode | None = None
    """Where else it may be, or be going."""


class CallVehicle(Report):
    """A loading area asks staging for a kind of vehicle. The command's id names the call."""

    roles = ("loading",)
    type: Literal["call.open"] = "call.open"
    site: FacilityCode
    area: Id
    kind: VehicleKind


class CancelCall(Report):
    """The vehicle is no longer wanted."""

    roles = ("loading", "staging")
    type: Literal["call.cancel"] = "call.cancel"
    site: FacilityCode
    call: Id
