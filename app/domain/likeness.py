"""Whether two accounts are of one person."""

from app.domain.bands import band_key
from app.domain.details import PatientDetails
from app.domain.fields import folded
from app.domain.state import Patient


def name_words(details: PatientDetails) -> list[str]:
    """In any order, since the two names are so often swapped."""
    return sorted(folded(f"{details.family_name or ''} {details.given_name or ''}").split())


def _compared(one: PatientDetails, other: PatientDetails) -> list[bool | None]:
    """Whether the record number, the name and the birth date agree. None where either is blank."""
    marks = ((band_key(it.mrn or ""), name_words(it), it.birth_date) for it in (one, other))
    return [a == b if a and b else None for a, b in zip(*marks, strict=True)]


def look_alike(one: Patient, other: Patient) -> bool:
    """Whether two records may be one person, and nobody has said that they are not."""
    if other.key in (one.key, *one.distinct_from, *one.linked) or one.home != other.home:
        return False
    number, name, born = _compared(one.details, other.details)
    return one.counted and other.counted and bool(number or (name and born))


def is_someone_else(was: PatientDetails, now: PatientDetails) -> bool:
    """A correction changes one of the three. Two is another person."""
    return _compared(was, now).count(False) > 1
