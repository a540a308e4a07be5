"""The parts of a row that depend on many subjects, worked out afresh when one changes."""

from collections.abc import Iterable
from datetime import datetime
from functools import cache

from app.domain.audiences import COMMAND
from app.domain.beds import has_strayed, settle, when_closed
from app.domain.shelter import assess
from app.domain.state import Beds, Facility, Figures, Shelter, Subject, Survey, Transfer
from app.domain.surveys import current_round
from app.services import sharing
from app.services.reading import Reader


def beds_at(reader: Reader, site: str) -> tuple[Beds, list[Transfer]]:
    subjects = reader.subjects
    figures = subjects.find(Figures, f"{site}:beds")
    transfers = subjects.placed(Transfer, site)
    travellers, waiting = subjects.travellers(site), cache(subjects.waiting)
    here = {traveller.tag for traveller in travellers if not traveller.moved_on}
    beds, settled = settle(site, figures, transfers, travellers)
    for transfer in settled:
        progress = transfer.progress
        if progress and progress.waiting and transfer.reserved_at and not transfer.ended:
            # Reading every patient would cost more than all the rest of a command.
            elsewhere = set(transfer.patients) - here - waiting(transfer.site)
            named = filter(None, map(subjects.patient, sorted(elsewhere)))
            progress.strayed = [patient.key for patient in named if has_strayed(patient, transfer)]
    beds, facility = sharing.with_others(reader, beds), subjects.find(Facility, site)
    if facility:
        beds.taken, beds.resolved = facility.taken, facility.resolved
    shut = facility and (not facility.details.open or sharing.is_in_question(reader, facility))
    return when_closed(beds) if shut else beds, settled


def with_progress(reader: Reader, transfer: Transfer) -> Transfer:
    return next(each for each in beds_at(reader, transfer.to)[1] if each.key == transfer.key)


def with_assessment(reader: Reader, shelter: Shelter) -> Shelter:
    facility = reader.subjects.find(Facility, shelter.key)
    arrangements = facility.details.arrangements if facility else []
    partners = filter(None, (reader.subjects.find(Facility, each.to) for each in arrangements))
    taking = {it.key for it in partners if it.details.open and it.details.role == "receiving"}
    assessment = assess(shelter.details, arrangements, taking - {shelter.key})
    return shelter.model_copy(update={"assessment": assessment})


def _with_round(reader: Reader, survey: Survey, now: datetime) -> Survey:
    answered = {each.site: each.since for each in reader.subjects.placed(Figures, survey.form)}
    return survey.model_copy(update={"round": current_round(survey, answered, now)})


def project(
    reader: Reader, changed: dict[str, Subject | None], receivers: Iterable[str], now: datetime
) -> dict[str, Subject | None]:
    """The changed subjects, and those that depend on them, with their derived fields filled in."""
    subjects, shown, sites = reader.subjects, dict(changed), set(receivers)
    for ref, subject in changed.items():
        noun, _, key = ref.partition("/")
        if noun == Figures.noun:
            site, _, form = key.partition(":")
            sites |= {site} if form == "beds" else set()
            shown |= {s.ref: s for s in subjects.placed(Survey, form) if not s.ended}
        elif noun in (Beds.noun, Facility.noun):
            sites.add(key)
        elif isinstance(subject, Transfer):
            sites.add(subject.to)
    if any(ref.startswith(f"{Facility.noun}/") for ref in changed):
        shown |= {shelter.ref: shelter for shelter in subjects.every(Shelter)}
    for ref, subject in shown.items():
        if isinstance(subject, Survey):
            shown[ref] = _with_round(reader, subject, now)
        elif isinstance(subject, Shelter):
            shown[ref] = with_assessment(reader, subject)
    for site in sites:
        beds, transfers = beds_at(reader, site)
        shown[beds.ref] = beds if beds.lines or beds.warned or beds.without_ventilator else None
        for transfer in transfers:
            if (
                transfer.ref in shown
                or reader.feed.body(transfer.ref, COMMAND) != transfer.model_dump_json()
            ):
                shown[transfer.ref] = transfer
    return shown
