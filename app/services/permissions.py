"""Who may say what. These checks are about the speaker, never about how likely the report is."""

from app.domain import commands as c
from app.domain.audiences import Actor
from app.domain.errors import Delivered, Forbidden, Invalid, NotFound
from app.domain.state import Facility, Patient, Transfer, Vehicle
from app.domain.templates import check_values
from app.services.reading import Reader
from app.services.titles import has_title
from app.store.feed import Slot

# These speak for whichever facility is on the phone to them.
REGIONAL = ("command", "coordinator", "transport")
# A command's field, and the kind of subject that it refers to.
_REFERENCES = {
    "transfer": "transfer",
    "request": "request",
    "survey": "survey",
    "entry": "log",
    "checklist": "checklist",
    "period": "period",
}


def check(actor: Actor, command: c.Command) -> None:
    """The role allows the command, and the command names no post but the actor's own."""
    if actor.role != "command" and actor.role not in command.roles:
        raise Forbidden(f"The {actor.role} role cannot send {command.type}.", "type")
    if actor.role in REGIONAL:
        return
    site = (
        command.to
        if isinstance(command, c.OpenTransfer) and command.homecoming
        else getattr(command, "site", None)
    )
    # A facility's paperwork that named no facility would be the whole incident's.
    unowned = site is None and actor.role == "facility" and "site" in type(command).model_fields
    if unowned or site not in (None, actor.site):
        own = f"only for {actor.site}" if actor.site else "for no facility"
        raise Forbidden(f"This device speaks {own}.", "site")
    if actor.vehicle and getattr(command, "vehicle", actor.vehicle) != actor.vehicle:
        raise Forbidden(f"This device speaks only for {actor.vehicle}.", "vehicle")
    if isinstance(command, c.AddFacility) and command.details.role != "receiving":
        raise Forbidden("Only command can add a sending facility.", "details.role")


def check_reach(reader: Reader, actor: Actor, command: c.Command) -> None:
    """What the command refers to exists, and is the actor's business."""
    _check_facilities(reader, actor, command)
    seen = {field: noun for field, noun in _REFERENCES.items() if getattr(command, field, None)}
    seen |= {"vehicle": "vehicle"} if isinstance(command, c.EditVehicle) else {}
    for field, noun in seen.items():
        key = getattr(command, field)
        if not reader.shows(actor.audience, f"{noun}/{key}"):
            raise NotFound(f"There is no {noun} {key} here.", field)
    for tag in command.tags if isinstance(command, c.Decision | c.HandOver) else ():
        if actor.role in ("coordinator", "transport"):
            raise NotFound("tag: this desk is shown no patients. The sender names them.", "tag")
        patient = reader.subjects.patient(tag)
        if patient is None or not reader.shows(actor.audience, patient.ref):
            raise NotFound(f"tag: there is no patient {tag} here.", "tag")
    match command:
        case (
            c.EditPatient()
            | c.MergePatients()
            | c.MarkDistinct()
            | c.LinkPatients()
            | c.UnlinkPatients()
        ):
            for patient in filter(None, map(reader.subjects.patient, command.tags)):
                if not _is_theirs(reader, actor, patient):
                    raise Forbidden(
                        f"{patient.key} is another facility's patient, and was not sent to you. "
                        "Ask command to change it.",
                        "tag",
                    )
        case c.EditVehicle():
            _check_riders(reader, actor, command.vehicle)
        case c.ReportFigures():
            check_values("survey", command.form, command.values)
        case c.SendSurvey():
            check_values("survey", command.form, {})
        case c.OpenRequest():
            check_values("request", command.form, command.values)
        case c.HandOver():
            check_values("handover", command.form, command.values)
            _check_end(reader, actor, command)
        case c.StepTransfer() | c.AskForTransport() | c.NameTransfer():
            _check_side(reader, actor, command)
        case c.TellFamily() if actor.role == "family" and not _looked_up(reader, command.tag):
            raise NotFound("Look the person up first.", "tag")
        case c.TakeAlert() | c.ResolveAlert():
            _check_alert(reader, actor, command.alert)
        case c.Undo():
            target = reader.journal.find(command.target)
            if target is None:
                raise NotFound("target: no command has this id.", "target")
            if not actor.answers_for(target.by):
                raise Forbidden("Only command can undo another post's step.", "target")
            if actor.role != "command" and isinstance(target.command, c.LoadPatient):
                _check_not_delivered(reader, target.command)


def _is_theirs(reader: Reader, actor: Actor, patient: Patient) -> bool:
    """Reporting that a patient is here puts them on a facility's screens, and does no more."""
    if actor.site is None or patient.home in (None, actor.site):
        return True
    bound_here = any(leg and leg.destination == actor.site for leg in (*patient.past, patient.ride))
    return bound_here and has_title(reader, f"facility/{actor.site}", patient)


def _check_riders(reader: Reader, actor: Actor, callsign: str) -> None:
    """Vehicles go from one facility to the next, but not while they carry the first's patients."""
    vehicle = reader.subjects.find(Vehicle, callsign)
    riders = [reader.subjects.patient(rider.tag) for rider in vehicle.aboard] if vehicle else []
    if riders and not any(it is None or _is_theirs(reader, actor, it) for it in riders):
        raise Forbidden(f"{callsign} is carrying another facility's patients.", "vehicle")


def _check_not_delivered(reader: Reader, load: c.LoadPatient) -> None:
    """A receiver who confirmed a whole vehicle has seen the patient, which outweighs an undo."""
    patient = reader.subjects.patient(load.tag)
    if patient and patient.confirmed and patient.ride and patient.ride.vehicle == load.vehicle:
        raise Delivered(
            f"{patient.site} has confirmed {patient.key}, so only command can undo that load.",
            "target",
        )


def _check_facilities(reader: Reader, actor: Actor, command: c.Command) -> None:
    named = [("site", getattr(command, "site", None))]
    named += [("sites", code) for code in getattr(command, "sites", ())]
    named += [("to", command.to)] if isinstance(command, c.OpenTransfer) else []
    for field, code in named:
        if code and code != actor.site and reader.subjects.find(Facility, code) is None:
            raise Invalid(f"{field}: no facility has the code {code}.", field)


def _check_side(reader: Reader, actor: Actor, command: c.AboutTransfer) -> None:
    """The receiver answers, and the sender does the rest."""
    transfer = reader.subjects.find(Transfer, str(command.transfer))
    step = getattr(command, "step", None)
    if transfer is None or step == "comment" or actor.role in ("command", "coordinator"):
        return
    answers = step in ("accept", "decline")
    if actor.role == "transport":
        allowed = step == "complete"
    else:
        own = {transfer.to} if answers else {transfer.site, transfer.homecoming and transfer.to}
        allowed = actor.site in own and (answers or actor.role == "facility")
    if not allowed:
        raise Forbidden(f"That is for the transfer's {'receiver' if answers else 'sender'}.")


def _check_end(reader: Reader, actor: Actor, handover: c.HandOver) -> None:
    patient = reader.subjects.patient(handover.tag)
    receives = patient and patient.ride and patient.ride.destination == actor.site
    if actor.role != "command" and handover.form != (
        "received" if receives and actor.role != "unit" else "sent"
    ):
        raise Forbidden("Each end fills in its own half of the handover.", "form")


def _looked_up(reader: Reader, tag: str) -> bool:
    return any(tag in entry.command.tags for entry in reader.journal.latest(None, role="family"))


def _check_alert(reader: Reader, actor: Actor, key: str) -> None:
    # An alert that has closed meanwhile still counts, so that a slow device is not scolded.
    shown = reader.feed.shown(key.rsplit("/", 2)[0])
    if Slot(actor.audience, "alert", key) not in shown:
        raise NotFound("alert: there is no such alert here.", "alert")
    if key.split("/")[2] == "claims" and actor.role != "command":
        raise Forbidden("That alert is for command.", "alert")
