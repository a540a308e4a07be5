"""What an entry leaves in question, where its own rule cannot say so: an undone entry has no
effect, and a rule reads only the subjects that it names. These are entered after it."""

from collections.abc import Iterator
from datetime import datetime, timedelta
from hashlib import sha256
from itertools import permutations

from app.domain.audiences import Actor
from app.domain.commands import (
    ArriveVehicle,
    ConfirmArrival,
    DepartVehicle,
    DivertVehicle,
    EditPatient,
    LoadPatient,
    MergePatients,
    QuestionManifest,
    QuestionPatient,
    RegisterPatient,
    ReportOutcome,
    Undo,
    VehicleOutOfService,
)
from app.domain.details import PatientDetails
from app.domain.entry import Entry
from app.domain.fit import has_risen, needs_in_words
from app.domain.likeness import look_alike, name_words
from app.domain.rules.editing import edited
from app.domain.rules.timing import SAME_MOMENT, SLOWEST_TEXT
from app.domain.state import Patient, Vehicle
from app.services.reading import Reader

_IDENTITY = {"mrn", "family_name", "given_name", "birth_date"}
_AT_ONCE = timedelta(seconds=2)  # too soon for a text to be sent and undone


def of_load(before: Reader, undo: Entry, target: Entry, at: datetime) -> Iterator[QuestionPatient]:
    """If the vehicle had left with the patient by `at`, whoever undid the load could not see."""
    load = target.command
    if not isinstance(load, LoadPatient):
        return
    patient = before.subjects.patient(load.tag)
    if patient and _crew_still_says_so(before, patient, undo, load):
        yield QuestionPatient(id=f"denied-{undo.seq}", at=at, tag=load.tag)
    elif patient and (
        _had_left(before, patient, undo, target, at) or _was_taken_off(patient, load, target.at, at)
    ):
        yield QuestionPatient(
            id=f"gone-{undo.seq}", at=at, tag=load.tag, unloaded_from=load.vehicle
        )


def _crew_still_says_so(before: Reader, patient: Patient, undo: Entry, load: LoadPatient) -> bool:
    """The crew's own load stands, and keeps aboard someone whom the bay says is not."""
    vehicle = before.subjects.find(Vehicle, load.vehicle)
    rider = vehicle.rider(patient.key) if vehicle else None
    return undo.by.role == "loading" and rider is not None and rider.named_by_crew


def _had_left(before: Reader, patient: Patient, undo: Entry, target: Entry, at: datetime) -> bool:
    load = target.command
    assert isinstance(load, LoadPatient)
    if patient.ride and patient.ride.vehicle == load.vehicle and patient.ride.by_vehicle:
        return True  # the receiver's word on them goes with the load
    ride = patient.ride if patient.carrier == load.vehicle else None
    left = ride and (ride.departed_at or ride.reported_at)
    if not (ride and left and ride.loaded_at):
        return False
    vehicle = before.subjects.find(Vehicle, load.vehicle)
    overrules = vehicle is not None and vehicle.steered_by == "crew" and undo.by.role != "crew"
    overrules |= undo.by.role != target.by.role
    return at - max(left, ride.loaded_at) > SAME_MOMENT or (
        overrules and ride.loaded_at < left <= at
    )


def _was_taken_off(patient: Patient, load: LoadPatient, since: datetime, at: datetime) -> bool:
    """Taking someone off a vehicle that has left raises a doubt, which would go with the load."""
    broken_off = any(it.ended == "broken_off" and it.loaded_at == since for it in patient.past[-1:])
    return any(
        since < it.at <= at
        and (it.before == load.vehicle if it.kind == "two_places" else broken_off)
        for it in patient.unresolved("two_places", "missing")
    )


def of_bad_news(undo: Entry, target: Entry) -> Iterator[QuestionPatient]:
    """Whoever gave bad news of a patient has not said otherwise, because someone else undid it."""
    report = target.command
    bad = isinstance(report, ReportOutcome) and report.outcome != "discharged"
    # Someone may have acted on a death that stood a while.
    mourned = getattr(report, "outcome", None) == "died" and undo.at - target.at > SAME_MOMENT
    if bad and (mourned or undo.by.role != target.by.role):
        yield QuestionPatient(id=f"overrode-{undo.seq}", tag=report.tags[0])


def of_course(after: Reader, undo: Entry, target: Entry) -> Iterator[QuestionManifest]:
    """A crew goes where it said that it would, whoever else undoes that."""
    told = target.command
    if not isinstance(told, DepartVehicle | DivertVehicle | ArriveVehicle):
        return
    vehicle = after.subjects.find(Vehicle, told.vehicle)
    overruled = _overrules_crew(undo, target)
    if vehicle and overruled and told.destination not in (None, vehicle.destination):
        yield QuestionManifest(
            id=f"unsaid-{undo.seq}",
            vehicle=vehicle.key,
            ground="undone_course",
            place=told.destination,
        )


def of_breakdown(undo: Entry, target: Entry) -> Iterator[QuestionManifest]:
    """Only its crew can say that a vehicle runs again."""
    told = target.command
    if isinstance(told, VehicleOutOfService) and _overrules_crew(undo, target):
        yield QuestionManifest(
            id=f"unmended-{undo.seq}", vehicle=told.vehicle, ground="undone_fault"
        )


def _overrules_crew(undo: Entry, target: Entry) -> bool:
    return target.by.role in ("crew", "radio") and undo.by.role != target.by.role


def of_slow_copy(after: Reader, entry: Entry) -> Iterator[QuestionPatient]:
    """A confirmation made offline may come in after the same post has taken back its twin."""
    command, place = entry.command, entry.by.place
    if isinstance(command, ConfirmArrival) and place and entry.recorded_at - entry.at > _AT_ONCE:
        twins = after.journal.taken_back(place, f'"tag":"{command.tag}"', entry.at)
        if any(isinstance(each.command, ConfirmArrival) for each in twins):
            yield QuestionPatient(id=f"retracted-{entry.seq}", tag=command.tag)


def of_slow_departure(after: Reader, entry: Entry) -> Iterator[QuestionPatient]:
    """A load may have been undone by someone who could not know that the vehicle had left."""
    command, place = entry.command, entry.by.place
    late = entry.recorded_at - entry.at > _AT_ONCE
    if not (isinstance(command, DepartVehicle | ArriveVehicle) and place and late):
        return
    callsign = command.vehicle
    for each in after.journal.taken_back(
        place, f'"vehicle":"{callsign}"', entry.at, by_others=True
    ):
        this_trip = entry.at - SLOWEST_TEXT * 2 < each.at <= entry.at
        key = f"gone-before-{each.seq}"
        if isinstance(each.command, LoadPatient) and this_trip and not after.journal.find(key):
            yield QuestionPatient(id=key, tag=each.command.tag, unloaded_from=callsign)


def of_closing(reader: Reader, actor: Actor, report: ReportOutcome) -> Iterator[QuestionPatient]:
    """A closed incident takes no news, but its forms must not vouch against bad news."""
    closed_at, key = reader.subjects.this_incident().closed_at, _key("closed", report.id)
    patient = reader.subjects.patient(report.tag)
    if not (closed_at and patient) or report.outcome == "discharged" or reader.journal.find(key):
        return
    theirs = patient.ride and actor.source.place in (patient.ride.vehicle, patient.ride.destination)
    if theirs or reader.shows(actor.audience, patient.ref):
        yield QuestionPatient(id=key, at=closed_at, tag=report.tag)


def of_merge(after: Reader, undo: Entry, target: Entry) -> Iterator[QuestionPatient]:
    """While two records were one, every screen and text showed the kept tag. So a report that now
    falls to that record may have been about either person."""
    if not isinstance(merge := target.command, MergePatients):
        return
    kept = after.subjects.patient(merge.into)
    if kept and kept.since and kept.since > target.at:
        for tag, other in permutations((merge.tag, merge.into)):
            yield QuestionPatient(id=f"parted-{undo.seq}-{tag}", tag=tag, parted_from=other)


def of_refusal(reader: Reader, undo: Undo) -> Iterator[QuestionPatient]:
    """Whoever reported a load has tried to take it back, after a receiver had confirmed it."""
    target = reader.journal.find(undo.target)
    if target and not reader.journal.find(key := f"disowned-{target.seq}"):
        yield from (QuestionPatient(id=key, tag=tag) for tag in target.command.tags)


def of_naming(after: Reader, entry: Entry) -> Iterator[QuestionPatient]:
    """One person with two tags may be shown safe in two places. Imports do their own matching."""
    command = entry.command
    if not isinstance(command, RegisterPatient | EditPatient) or entry.by.channel == "import":
        return
    given = {field for field in _IDENTITY if getattr(command.details, field)}
    patient = after.subjects.patient(command.tag) if given else None
    if not (patient and patient.home):
        return
    details = patient.details
    tags = after.subjects.wearing(details.mrn) if details.mrn else []
    if details.birth_date and (words := name_words(details)):
        tags += after.subjects.called(patient.home, words)
    others = filter(None, map(after.subjects.patient, sorted({*tags})))
    if twin := next((it for it in others if look_alike(patient, it)), None):
        for one, other in permutations((patient, twin)):
            if not any(it.before == other.key for it in one.doubted("twice_listed")):
                key = f"alike-{entry.seq}-{one.key}"
                yield QuestionPatient(id=key, tag=one.key, same_as=other.key)


def of_unsaved(reader: Reader, edit: EditPatient) -> Iterator[QuestionPatient]:
    """Whoever said that a patient has got worse may not be looking when it is refused."""
    if (patient := reader.subjects.patient(edit.tag)) is None:
        return
    wanted = edited(patient.details, edit)
    yield from _lost_needs(_key("unsaved", edit.id), wanted, patient)


def before_undoing(reader: Reader, undo: Entry, target: Entry) -> Patient | None:
    """The patient whose needs this undo may take away, without their author's knowing."""
    told = target.command
    others = isinstance(told, EditPatient) and undo.by != target.by
    described = isinstance(told, RegisterPatient) or others
    return reader.subjects.patient(told.tags[0]) if described else None


def of_needs(after: Reader, undo: Entry, was: Patient) -> Iterator[QuestionPatient]:
    patient = after.subjects.patient(was.key)
    if patient and not was.doubted("tag_reused"):
        yield from _lost_needs(f"lowered-{undo.seq}", was.details, patient)


def _lost_needs(key: str, told: PatientDetails, patient: Patient) -> Iterator[QuestionPatient]:
    if has_risen(told, patient.details):
        needs = ", ".join(needs_in_words(told))[:120]
        yield QuestionPatient(id=key, tag=patient.key, unsaved=needs)


def _key(kind: str, command_id: str) -> str:
    return f"{kind}-{sha256(command_id.encode()).hexdigest()[:24]}"
