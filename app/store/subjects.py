"""The present state, and the indexes that count and find patients."""

from collections.abc import Iterable
from datetime import datetime
from typing import TypeVar

from sqlalchemy import bindparam, delete, func, or_, select, update

from app.domain.bands import band_key, meanings, unwrapped
from app.domain.beds import Traveller
from app.domain.census import Group, Tally, tally
from app.domain.state import Facility, Incident, Patient, Subject, Transfer, revive
from app.domain.tags import is_tag
from app.domain.vocabulary import WAITING
from app.store.indexes import Indexed, indexed
from app.store.shelf import INCIDENT, Shelf
from app.store.tables import BandRow, CensusRow, FeedRow, JourneyRow, SubjectRow

S = TypeVar("S", bound=Subject)

_ONE = (SubjectRow.incident == INCIDENT, SubjectRow.ref == bindparam("subject"))
_STATE = select(SubjectRow.state).where(*_ONE)
_DROP = delete(SubjectRow).where(*_ONE)
_SET_DUE = update(SubjectRow).where(*_ONE).values(due_at=bindparam("due"))
_ALL = select(SubjectRow.ref, SubjectRow.state).where(SubjectRow.incident == INCIDENT)
_OF_NOUN = _ALL.where(SubjectRow.noun == bindparam("kind"))
_UPDATE = update(SubjectRow).where(*_ONE).values(place=bindparam("at"), state=bindparam("json"))
_INDEXES = {
    table: delete(table).where(table.incident == INCIDENT, table.tag == bindparam("patient"))
    for table in (CensusRow, BandRow, JourneyRow)
}
_WAITING = select(CensusRow.tag).where(
    CensusRow.incident == INCIDENT, or_(*(CensusRow.status == status for status in WAITING))
)
_WAITING_AT = _WAITING.where(CensusRow.home == bindparam("facility"))
_AT_HOME = (CensusRow.incident == INCIDENT, CensusRow.home == bindparam("facility"))
_ON_UNITS = select(CensusRow.tag).where(*_AT_HOME, CensusRow.counted, CensusRow.status == "unit")
_LATEST_LEFT = select(func.max(CensusRow.left_at)).where(
    *_AT_HOME, or_(CensusRow.status == "aboard", CensusRow.status == "arrived")
)
_ONE_MOVED = select(func.min(CensusRow.tag)).where(
    *_AT_HOME, or_(CensusRow.status == "holding", CensusRow.status == "loading")
)
_WEARING = (
    select(BandRow.tag, CensusRow.home)
    .join(CensusRow, (CensusRow.incident == INCIDENT) & (CensusRow.tag == BandRow.tag))
    .where(BandRow.incident == INCIDENT, BandRow.value.in_(bindparam("bands", expanding=True)))
)
_WITH_PATTERNS = _OF_NOUN.where(SubjectRow.state.contains('"band_patterns":[{'))
_PLACED = _OF_NOUN.where(SubjectRow.place == bindparam("at"))
_NAMING = select(SubjectRow.place).where(
    SubjectRow.incident == INCIDENT,
    SubjectRow.noun == Transfer.noun,
    SubjectRow.state.like(bindparam("quoted")),
)
_TRAVELLERS = select(*(getattr(JourneyRow, name) for name in Traveller._fields)).where(
    JourneyRow.incident == INCIDENT, JourneyRow.destination == bindparam("to")
)
_ALIKE = (CensusRow.counted, CensusRow.status, CensusRow.confirmed, CensusRow.tal, CensusRow.care)
_GROUP_FIELDS = (*(column.key for column in _ALIKE), "count")
_GROUPS = (
    select(*_ALIKE, func.count().label("count"))
    .where(CensusRow.incident == INCIDENT, CensusRow.home == bindparam("facility"))
    .group_by(*_ALIKE)
)


class Subjects(Shelf):
    _incident: Incident | None = None

    def at(self, ref: str) -> Subject | None:
        stored = self._rows(_STATE, subject=ref)
        return revive(ref, stored[0][0]) if stored else None

    def find(self, kind: type[S], key: str) -> S | None:
        found = self.at(f"{kind.noun}/{key}")
        return found if isinstance(found, kind) else None

    def every(self, kind: type[S]) -> list[S]:
        rows = self._rows(_OF_NOUN, kind=kind.noun)
        return sorted((kind.model_validate_json(state) for _, state in rows), key=lambda s: s.key)

    def placed(self, kind: type[S], place: str) -> list[S]:
        rows = self._rows(_PLACED, kind=kind.noun, at=place)
        return [kind.model_validate_json(state) for _, state in sorted(rows)]

    def travellers(self, site: str) -> list[Traveller]:
        return [Traveller(*row) for row in self._rows(_TRAVELLERS, to=site)]

    def everything(self) -> dict[str, Subject]:
        return {row.ref: revive(row.ref, row.state) for row in self._run(_ALL)}

    def keys(self, kind: type[Subject]) -> set[str]:
        refs = self._run(_OF_NOUN.with_only_columns(SubjectRow.ref), kind=kind.noun).scalars()
        return {ref.partition("/")[2] for ref in refs}

    def this_incident(self) -> Incident:
        incident = self._incident = self._incident or self.find(Incident, "this")
        assert incident is not None, "an incident's row and its first entry commit together"
        return incident

    def save(self, ref: str, subject: Subject | None) -> set[str]:
        """Store or remove a subject, and return the tallies and beds that may have changed."""
        stored, state = self._rows(_STATE, subject=ref), subject and subject.model_dump_json()
        if isinstance(subject, Incident):
            self._incident = None
        if subject is None:
            self._rows(_DROP, subject=ref)
        elif not stored:
            row = {"ref": ref, "noun": subject.noun, "place": subject.place, "state": state}
            self._insert(SubjectRow, [row])
        elif stored[0][0] == state:
            return set()
        else:
            self._rows(_UPDATE, subject=ref, at=subject.place, json=state)
        noun, _, tag = ref.partition("/")
        if noun != Patient.noun:
            return set()
        was = indexed(Patient.model_validate_json(stored[0][0]) if stored else None)
        return self._index(tag, was, indexed(subject if isinstance(subject, Patient) else None))

    def _index(self, tag: str, was: Indexed, now: Indexed) -> set[str]:
        for (table, drop), old, new in zip(_INDEXES.items(), was[:3], now[:3], strict=True):
            if old != new:
                if old:
                    self._rows(drop, patient=tag)
                self._insert(table, new)
        homes = was.census + now.census if was.census != now.census else []
        journeys = was.journeys + now.journeys if was.journeys != now.journeys else []
        receivers = {row["destination"] for row in journeys}
        if was.fate != now.fate:
            receivers |= {site for (site,) in self._rows(_NAMING, quoted=f'%"{tag}"%')}
        return {f"tally/{row['home']}" for row in homes} | {f"beds/{site}" for site in receivers}

    def reindex(self) -> set[str]:
        """Fill the indexes afresh, and return every tally and count of beds, old or new."""
        homes = select(CensusRow.home).where(CensusRow.incident == INCIDENT).distinct()
        recount = {f"tally/{home}" for (home,) in self._run(homes)}
        recount |= {f"beds/{code}" for code in self.keys(Facility)}
        for table in _INDEXES:
            self._run(delete(table).where(table.incident == INCIDENT))
        for patient in self.every(Patient):
            rows = indexed(patient)
            recount |= self._index(patient.key, Indexed([], [], [], rows.fate), rows)
        return recount

    def set_due(self, ref: str, due: datetime | None) -> None:
        self._rows(_SET_DUE, subject=ref, due=due)

    def due(self, by: datetime | None = None) -> set[str]:
        """The subjects with an alert that opens by then, or at any time."""
        when = SubjectRow.due_at <= by if by else SubjectRow.due_at.is_not(None)
        return set(self._run(_ALL.with_only_columns(SubjectRow.ref).where(when)).scalars())

    def tally(self, home: str) -> Tally:
        rows = [
            dict(zip(_GROUP_FIELDS, row, strict=True)) for row in self._rows(_GROUPS, facility=home)
        ]
        companions = sum(row["count"] for row in rows if not row["counted"])
        return tally(home, (Group(**row) for row in rows if row["counted"]), companions)

    def waiting(self, home: str | None = None) -> set[str]:
        """The tags of those who have yet to be loaded."""
        return {tag for (tag,) in self._rows(_WAITING_AT if home else _WAITING, facility=home)}

    def on_units(self, home: str) -> tuple[list[str], datetime | None]:
        """Those who have not begun to move, and when the latest of the others left. If no load
        has been heard of, it is when one of those who wait for a vehicle was moved."""
        ((latest,),) = self._rows(_LATEST_LEFT, facility=home)
        for (tag,) in () if latest else self._rows(_ONE_MOVED, facility=home):
            latest = patient.since if tag and (patient := self.find(Patient, tag)) else None
        tags = self._rows(_ON_UNITS, facility=home) if latest else []
        return sorted(tag for (tag,) in tags), latest

    def patient(self, tag: str) -> Patient | None:
        """The record that a tag stands for, which after a merge is the other one."""
        found = self.find(Patient, tag)
        return self.patient(found.merged_into) if found and found.merged_into else found

    def wearing(self, value: str) -> list[str]:
        """The tags of everyone this value may mean: as their tag, record number or band."""
        keys = meanings(value)
        tags = {row.tag for row in self._run(_WEARING, bands=keys)}
        tags |= {found.key for key in keys if is_tag(key) and (found := self.patient(key))}
        for row in self._run(_WITH_PATTERNS, kind=Facility.noun).all():
            site = Facility.model_validate_json(row.state)
            numbers = [n for pattern in site.band_patterns for n in unwrapped(value, pattern)]
            tags |= {
                each.tag for each in self._run(_WEARING, bands=numbers) if each.home == site.key
            }
        return sorted(tags)

    def called(self, home: str, words: Iterable[str]) -> list[str]:
        """The tags of a facility's patients whose names and numbers have all these words."""
        found = (CensusRow.search.contains(word, autoescape=True) for word in words)
        tags = self._run(select(CensusRow.tag).where(*_AT_HOME, *found), facility=home)
        return sorted(tags.scalars())

    def tag_as_given(self, value: str, tag: str) -> str:
        """The tag to report for a value that means this patient: that of the merged duplicate
        whose own it is, if any, so that undoing the merge gives the report back."""
        patient, keys = self.patient(tag), set(meanings(value))
        if patient is None or patient.key in keys or band_key(patient.details.mrn or "") in keys:
            return tag
        spares = filter(None, (self.find(Patient, alias) for alias in reversed(patient.aliases)))
        return next((spare.key for spare in spares if keys & {spare.key, *spare.numbers}), tag)

    def search(self, words: Iterable[str], audience: str, limit: int | None) -> list[Patient]:
        matches = (
            select(FeedRow.body)
            .join(CensusRow, (CensusRow.incident == INCIDENT) & (CensusRow.tag == FeedRow.key))
            .where(FeedRow.incident == INCIDENT, FeedRow.audience == audience)
            .where(FeedRow.kind == Patient.noun, FeedRow.body.is_not(None))
            .where(*(CensusRow.search.contains(word, autoescape=True) for word in words))
            .order_by(FeedRow.key)
            .limit(limit)
        )
        return [Patient.model_validate_json(body) for body in self._run(matches).scalars()]
