"""A census against the patients already known: nobody is added twice, and nobody is moved back."""

from collections import defaultdict
from typing import Any

from app.domain import commands as c
from app.domain.bands import band_key
from app.domain.details import PatientDetails
from app.domain.fields import folded
from app.domain.state import Patient
from app.domain.vocabulary import STATUS_NAMES, WAITING
from app.services.importing.plan import Directory, Plan, details_in
from app.services.reading import Reader

Json = dict[str, Any]


def name_in(details: Json) -> str:
    names = filter(None, (details.get("family_name"), details.get("given_name")))
    return ", ".join(names) or "Unknown patient"


def _identity(details: Json) -> str | None:
    named = details.get("family_name") or details.get("given_name")
    return f"{folded(name_in(details))} {details.get('birth_date') or '?'}" if named else None


class Roll:
    """The incident's patients, and what earlier files said of each."""

    def __init__(self, reader: Reader) -> None:
        self.patients = {p.key: p for p in reader.subjects.every(Patient) if not p.merged_into}
        self._by_tag = {tag: p for p in self.patients.values() for tag in (p.key, *p.aliases)}
        self._index: dict[tuple[str | None, str], list[Patient]] = defaultdict(list)
        for patient in self.patients.values():
            identity = _identity(patient.details.model_dump(mode="json"))
            for key in (*patient.numbers, *filter(None, [identity])):
                self._index[patient.home, key].append(patient)
        self.imported: dict[str, Json] = defaultdict(dict)
        for entry in reversed(reader.journal.latest(None, channel="import")):
            said = entry.command
            if entry.undone or not isinstance(said, c.RegisterPatient | c.EditPatient):
                continue
            if said.tag in self._by_tag:
                given = said.details.model_dump(mode="json", exclude_unset=True)
                self.imported[self._by_tag[said.tag].key] |= given

    def candidates(self, site: str, tag: str | None, details: Json) -> list[Patient]:
        """By the surest thing that matches: the tag, a number, or else name and birth date."""
        if tag in self._by_tag:
            return [self._by_tag[tag or ""]]
        mrn, identity = details.get("mrn"), _identity(details)
        if found := self._index.get((site, band_key(mrn or ""))):
            return found
        keys = [*map(band_key, details.get("bands", [])), identity]
        if identity and not mrn:
            keys.append(
                _identity({**details, "birth_date": None})
            )  # its date was unreadable before
        for key in keys:
            # Another record number is another person, even with the same name and birth date.
            found = [
                p for p in self._index.get((site, key or ""), []) if not (mrn and p.details.mrn)
            ]
            if found:
                return found
        return []

    def update(self, made: Plan, row: int, patient: Patient, details: Json, also: str = "") -> None:
        """What the file has said before is not said again, so a bedside correction stands."""
        before = self.imported.get(patient.key, {})
        wanted = {key: value for key, value in details.items() if before.get(key) != value}
        if "bands" in wanted:
            wanted["bands"] = list(dict.fromkeys([*patient.details.bands, *wanted["bands"]]))[:20]
        if band_key(wanted.get("mrn", "")) in patient.numbers and patient.details.mrn:
            del wanted["mrn"]  # the number of a record that was merged into this one
        command = {"type": "patient.edit", "tag": patient.key}
        made.edit(row, name_in(details), command, patient.details, wanted, also)


def is_someone_else(patient: Patient, details: Json) -> bool:
    mrn = details.get("mrn")
    return bool(mrn and patient.details.mrn and band_key(mrn) not in patient.numbers)


def plan(made: Plan, reader: Reader, directory: Directory, site: str | None) -> None:
    roll, seen = Roll(reader), dict[str, int]()
    named = {record["facility"] for _, record in made.records() if "facility" in record}
    # A hospital's own export calls it something of its own.
    own_name = len(named) == 1 and site is not None
    sites = set()
    for row, record in made.records():
        said = record.pop("facility", None)
        home = (directory.code_of(said) or (site if own_name else None)) if said else site
        if home is None:
            made.problem(
                row, f"No facility here is {said}." if said else "Choose the sending facility."
            )
            continue
        sites.add(home)
        details, tag = details_in(record, PatientDetails), record.get("tag")
        found = roll.candidates(home, tag, details)
        unclaimed = [patient for patient in found if patient.key not in seen]
        # Rows with nothing but a shared name are paired off in order, so they do not multiply.
        vague = not (tag or details.get("mrn") or details.get("birth_date"))
        if not found or (vague and not unclaimed):
            _add(made, row, home, tag, details, record.get("gone"))
        elif len(found) > 1 and not vague:
            made.problem(
                row, f"This fits both {found[0].key} and {found[1].key}. Merge or correct them."
            )
            seen |= dict.fromkeys((patient.key for patient in found), row)
        elif not unclaimed:
            made.problem(row, f"This is the same patient as row {seen[found[0].key]}.")
        elif is_someone_else(unclaimed[0], details):
            made.problem(row, f"Tag {tag} belongs to a patient with another record number.")
        else:
            seen[unclaimed[0].key] = row
            _update(made, roll, row, home, unclaimed[0], record, details)
    # HL7 messages are news of a few patients, not a list of them all.
    if "hl7" not in made.parsed.format.lower():
        for tag in sorted(roll.imported.keys() - seen.keys()):
            patient = roll.patients[tag]
            if patient.home in sites and patient.status in WAITING:
                where = f"{tag}, {STATUS_NAMES[patient.status]}"
                made.note("dropped", None, name_in(dict(patient.details)), where)


def _add(made: Plan, row: int, home: str, tag: str | None, details: Json, gone: str | None) -> None:
    if gone:
        made.note("gone", row, name_in(details), f"{gone}, so not added")
        return
    made.commands.append({"type": "patient.register", "tag": tag, "site": home, "details": details})
    made.note("new", row, name_in(details), summary_of(details))


def summary_of(details: Json) -> str:
    tal = details.get("tal") and f"TAL {details['tal']}"
    shown = (details.get("mrn"), details.get("birth_date"), details.get("unit"), tal)
    return " · ".join(filter(None, shown))


def _update(
    made: Plan, roll: Roll, row: int, home: str, patient: Patient, record: Json, details: Json
) -> None:
    tag, gone = record.get("tag"), record.get("gone")
    if tag and tag not in (patient.key, *patient.aliases):
        details["bands"] = [*details.get("bands", []), tag]
    if gone and patient.status == "unit":
        made.commands.append({"type": "patient.move", "tag": patient.key, "site": home, "to": gone})
        made.note("gone", row, name_in(details), f"will be marked {gone}")
    elif gone == "deceased" and not patient.died_at and not patient.doubted("listed_dead"):
        # The rules leave them where the field has them, and raise an alert.
        made.commands.append({"type": "patient.move", "tag": patient.key, "site": home, "to": gone})
        where = STATUS_NAMES[patient.status]
        made.note(
            "gone", row, name_in(details), f"listed as deceased, but {where}: will be queried"
        )
    elif gone:
        # A transfer out is a discharge to the hospital's own system, and the evacuation knows more.
        made.note("same", row, name_in(details))
    elif not patient.registered:
        _add(made, row, home, patient.key, details, None)
    else:
        roll.update(made, row, patient, details)
