"""The family desk. It can find one person whom the caller can already name, and learns only where
they are. Every look-up goes into the journal, found or not."""

import secrets
from datetime import timedelta

from app.domain.audiences import Actor
from app.domain.commands import LookUp
from app.domain.fields import BirthDate, Input, Name, Shape, folded
from app.domain.state import Facility, Patient, Vehicle
from app.domain.tidings import news_of
from app.services import disclosures
from app.services.core import Gurney
from app.services.record import Record
from app.services.surroundings import is_in_doubt


class Enquiry(Input):
    family_name: Name
    given_name: Name | None = None
    birth_date: BirthDate
    caller: Name
    """Who is asking."""


class Found(Shape):
    tag: str | None
    where: str
    telephone: str | None = None
    told: bool = False
    news: str | None = None
    """To be sent back with `family.told`."""


def look_up(gurney: Gurney, actor: Actor, asked: Enquiry) -> Found:
    def job(record: Record) -> Found:
        candidates = record.subjects.search(folded(asked.family_name).split(), "command", None)
        matches = [patient for patient in candidates if _is(patient, asked)]
        patient = matches[0] if len(matches) == 1 else None
        name = ", ".join(filter(None, (asked.family_name, asked.given_name)))[:120]
        logged = {"name": name, "birth_date": asked.birth_date, "caller": asked.caller}
        entry = {"id": f"lookup-{secrets.token_hex(8)}", "tag": patient and patient.key, **logged}
        record.insist(actor, LookUp.model_validate(entry))
        if patient:
            return _whereabouts(record, patient)
        if matches:
            return Found(
                tag=None, where="More than one person fits. Add the given name, or ask command."
            )
        return Found(
            tag=None, where="Nobody has that name and birth date. They may not be named yet."
        )

    found = gurney.write(actor.incident, job)
    disclosures.note(gurney, actor, "searched", [found.tag] if found.tag else [])
    return found


def _is(patient: Patient, asked: Enquiry) -> bool:
    details = patient.details
    given = folded(details.given_name or "").split()
    return (
        details.birth_date == asked.birth_date
        and folded(details.family_name or "") == folded(asked.family_name)
        and set(folded(asked.given_name or "").split()) <= set(given)
    )


def _whereabouts(record: Record, patient: Patient) -> Found:
    carrier = record.subjects.find(Vehicle, patient.carrier or "")
    stuck = carrier and carrier.status == "out_of_service" and carrier.rider(patient.key)
    unsure = stuck or (patient.ride and patient.ride.refused_by) or is_in_doubt(record, patient)
    if patient.status in ("deceased", "unaccounted") or unsure:
        # The same words for all, so that the desk never breaks any such news by accident.
        return Found(tag=None, where="Take the caller's number, and ask command to ring them back.")
    ride = patient.ride
    moving = ride if patient.status == "aboard" and ride and ride.left else None
    code = moving.destination if moving else patient.site
    facility = record.subjects.find(Facility, code or "")
    name = facility.details.name if facility else "a facility not yet known"
    if patient.status == "arrived":
        where = (
            f"At {name}." if patient.confirmed else f"Taken to {name}, which has yet to confirm it."
        )
    elif moving:
        grace = timedelta(minutes=record.subjects.this_incident().details.overdue_min)
        late = moving.eta and record.now >= moving.eta + grace
        where = f"On the way to {name}{', and later than expected' if late else ''}."
    else:
        words = {"aboard": "In a vehicle, leaving", "discharged": "Discharged from"}
        where = f"{words.get(patient.status, 'Still at')} {name}."
    telephone = facility.details.telephone if facility else None
    return Found(
        tag=patient.key,
        where=where,
        telephone=telephone,
        told=bool(patient.details.family_notified),
        news=news_of(patient),
    )
