"""Everything that can be said to the record.

A *report* describes the world. It is never refused for being late, early or surprising, and it
takes effect at the time it happened. A *decision* is checked against the present state, may be
refused, and takes effect when it is recorded.

`site` is always the facility where something happened. `roles` says who may send a command besides
the commanders, who may send any.
"""

from typing import Annotated

from pydantic import Field, TypeAdapter

from app.domain.commands.base import DESKS, FIELD_ROLES, TEXT_ROLES, BaseCommand, Decision, Report
from app.domain.commands.coordination import (
    AboutRequest,
    AboutTransfer,
    ApproveException,
    AskForTransport,
    AssignVehicle,
    Coordination,
    FillRequest,
    MoveLoan,
    NameTransfer,
    OpenRequest,
    OpenTransfer,
    RecordClinicians,
    ReportFigures,
    ReviewRequest,
    SendSurvey,
    StepRequest,
    StepSurvey,
    StepTransfer,
)
from app.domain.commands.incident import (
    AddArea,
    AddFacility,
    AskForHelp,
    CloseIncident,
    EditArea,
    EditFacility,
    EditIncident,
    OpenIncident,
    ReopenIncident,
    ResolveAlert,
    TakeAlert,
    TextFailed,
    Undo,
)
from app.domain.commands.paperwork import (
    AddEquipment,
    AddToLog,
    ApproveShelter,
    CheckOnShelter,
    EditLog,
    EditPeriod,
    EditShelter,
    HandOver,
    LookUp,
    MoveEquipment,
    Paperwork,
    StartChecklist,
    StartPeriod,
    TellFamily,
    TickChecklist,
)
from app.domain.commands.patients import (
    ConfirmArrival,
    EditPatient,
    LearnBands,
    LinkPatients,
    LoadPatient,
    MarkDistinct,
    MergePatients,
    MovePatient,
    OverrideMisfits,
    QuestionPatient,
    RegisterPatient,
    ReportOutcome,
    RereadPatient,
    SeePatient,
    UnlinkPatients,
    UnloadPatient,
)
from app.domain.commands.vehicles import (
    AddVehicle,
    ArriveVehicle,
    CallVehicle,
    CancelCall,
    DepartVehicle,
    DivertVehicle,
    EditVehicle,
    FreeVehicle,
    QuestionManifest,
    ReceiveVehicle,
    ReleaseVehicle,
    SendVehicle,
    StageVehicle,
    UpdateEta,
    VehicleAtBay,
    VehicleOutOfService,
    VehicleWentForward,
)

Edit = EditPatient | EditVehicle | EditIncident | EditFacility | EditArea
Pairing = MarkDistinct | LinkPatients | UnlinkPatients
Fieldwork = (
    RegisterPatient
    | MergePatients
    | Pairing
    | LearnBands
    | MovePatient
    | LoadPatient
    | UnloadPatient
    | OverrideMisfits
    | ConfirmArrival
    | ReportOutcome
    | QuestionPatient
    | SeePatient
    | RereadPatient
    | AddVehicle
    | StageVehicle
    | SendVehicle
    | VehicleWentForward
    | VehicleAtBay
    | DepartVehicle
    | UpdateEta
    | DivertVehicle
    | ArriveVehicle
    | ReceiveVehicle
    | FreeVehicle
    | VehicleOutOfService
    | ReleaseVehicle
    | QuestionManifest
    | CallVehicle
    | CancelCall
    | AskForHelp
    | TextFailed
    | OpenIncident
    | CloseIncident
    | ReopenIncident
    | AddFacility
    | AddArea
    | Edit
    | TakeAlert
    | ResolveAlert
    | Undo
)
Command = Fieldwork | Coordination | Paperwork
AnyCommand = Annotated[Command, Field(discriminator="type")]
COMMAND: TypeAdapter[Command] = TypeAdapter(AnyCommand)


def stored_form(command: Command) -> str:
    """The command as JSON. An edit must keep the difference between a null and a field left out."""
    explicit = command.model_copy(update={"type": command.type})
    return explicit.model_dump_json(exclude_unset=True)
