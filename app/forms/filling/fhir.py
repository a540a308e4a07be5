"""Patients' movements as a FHIR R4 Bundle: a Patient each, and an Encounter for each journey."""

import json
from collections.abc import Iterator
from datetime import datetime
from typing import Any
from uuid import NAMESPACE_URL, uuid5

from app.domain.state import Patient, Ride
from app.domain.vocabulary import ADMIT_NAMES, STATUS_NAMES
from app.forms.dossier import Dossier
from app.forms.journeys import arrived_at, left_at, rides_of
from app.forms.wording import storable

Json = dict[str, Any]
_GENDERS = {"F": "female", "M": "male", "X": "other", "U": "unknown"}


def _code(system: str, code: str) -> Json:
    return {"system": f"http://terminology.hl7.org/CodeSystem/{system}", "code": code}


def bundle(dossier: Dossier) -> bytes:
    return _Bundle(dossier).write()


class _Bundle:
    def __init__(self, dossier: Dossier) -> None:
        self._dossier = dossier
        self._entries: dict[str, Json] = {}
        self._security = [_code("v3-ActReason", "HTEST")] if dossier.incident.drill else []

    def write(self) -> bytes:
        for patient in self._dossier.patients:
            subject = self._add("Patient", patient.key, self._patient(patient))
            for number, encounter in enumerate(self._encounters(patient), 1):
                self._add("Encounter", f"{patient.key}/{number}", {**encounter, "subject": subject})
        whole = {
            "resourceType": "Bundle",
            "meta": {"security": self._security},
            "type": "collection",
            "timestamp": self._time(self._dossier.now),
            "entry": list(self._entries.values()),
        }
        return json.dumps(_pruned(whole), ensure_ascii=False, separators=(",", ":")).encode()

    def _urn(self, name: str) -> str:
        """The same in every export, so that a second import updates the first."""
        return uuid5(NAMESPACE_URL, f"gurney:{self._dossier.actor.incident}/{name}").urn

    def _add(self, kind: str, key: str, content: Json) -> Json:
        urn = self._urn(f"{kind}/{key}")
        meta = {"security": self._security, **content.pop("meta", {})}
        resource = {"resourceType": kind, "id": urn.removeprefix("urn:uuid:"), "meta": meta}
        self._entries[urn] = {"fullUrl": urn, "resource": resource | content}
        return {"reference": urn}

    def _time(self, moment: datetime | None) -> str | None:
        return moment.astimezone(self._dossier.zone).isoformat("T", "seconds") if moment else None

    def _period(self, start: datetime | None, end: datetime | None) -> Json:
        # A patient scanned on the way was loaded after the vehicle left, or even arrived.
        in_order = not (start and end and start > end)
        return {"start": self._time(start) if in_order else None, "end": self._time(end)}

    def _patient(self, patient: Patient) -> Json:
        details = patient.details
        tags = [
            {"system": self._urn("tags"), "value": tag} for tag in (patient.key, *patient.aliases)
        ]
        record_number = {
            "type": {"coding": [_code("v2-0203", "MR")]},
            "system": self._urn(f"records/{patient.home}") if patient.home else None,
            "value": details.mrn,
            "assigner": {"display": self._dossier.place(patient.home)},
        }
        status = {"system": self._urn("statuses"), "code": patient.status}
        return {
            "meta": {"tag": [status | {"display": STATUS_NAMES[patient.status]}]},
            "identifier": [*tags, record_number if details.mrn else None],
            "name": [{"family": details.family_name, "given": [details.given_name]}],
            "gender": _GENDERS.get(details.sex or ""),
            "birthDate": details.birth_date.isoformat() if details.birth_date else None,
            "deceasedDateTime": self._time(patient.died_at),
        }

    def _encounters(self, patient: Patient) -> Iterator[Json]:
        for ride in rides_of(patient):
            yield self._journey(patient, ride)
        if patient.status == "discharged":
            yield {
                "status": "finished",
                "class": _code("v3-ActCode", "IMP"),
                "type": [{"text": "Discharge during an evacuation"}],
                "period": self._period(None, patient.since),
                "hospitalization": {"dischargeDisposition": {"text": patient.note}},
                "location": [{"location": self._facility(patient.site)}],
            }

    def _journey(self, patient: Patient, ride: Ride) -> Json:
        """It is finished only on the receiver's word."""
        unsettled = "unknown" if patient.status == "unaccounted" else "in-progress"
        admitted = f"Admitted to {ADMIT_NAMES[ride.admit]}" if ride.admit else None
        aboard = {
            "location": self._vehicle(ride.vehicle),
            "period": self._period(left_at(ride), arrived_at(ride) or ride.ended_at),
        }
        return {
            "status": "finished" if ride.confirmed_at else "cancelled" if ride.ended else unsettled,
            "class": _code("v3-ActCode", "FLD"),
            "type": [{"text": "Evacuation transport"}],
            "period": self._period(ride.loaded_at, ride.confirmed_at or ride.ended_at),
            "hospitalization": {
                "origin": self._facility(ride.origin),
                "destination": self._facility(None if ride.ended else ride.destination),
                "dischargeDisposition": {"text": admitted},
            },
            "location": [aboard if ride.vehicle else None],
        }

    def _facility(self, code: str | None) -> Json | None:
        if code is None:
            return None
        position = None
        if known := self._dossier.facilities.get(code):
            lat, lon = known.details.lat, known.details.lon
            position = None if lat is None or lon is None else {"longitude": lon, "latitude": lat}
        return self._location("si", code, self._dossier.place(code), position=position)

    def _vehicle(self, callsign: str | None) -> Json | None:
        if callsign is None:
            return None
        details = self._dossier.described(callsign)
        return self._location(
            "ve", callsign, details.label or callsign, description=details.company
        )

    def _location(self, kind: str, key: str, name: str, **more: Any) -> Json:
        content = {
            "identifier": [{"system": self._urn(f"locations/{kind}"), "value": key}],
            "name": name,
            "physicalType": {"coding": [_code("location-physical-type", kind)]},
        }
        return self._add("Location", f"{kind}/{key}", content | more) | {"display": name}


def _pruned(value: Any) -> Any:
    """FHIR forbids nulls, and empty strings, lists and objects."""
    if isinstance(value, dict):
        return {key: it for key, each in value.items() if (it := _pruned(each)) is not None} or None
    if isinstance(value, list):
        return [it for each in value if (it := _pruned(each)) is not None] or None
    return (storable(value) or None) if isinstance(value, str) else value
