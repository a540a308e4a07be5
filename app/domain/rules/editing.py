"""Laying one account of a subject's details over another."""

from typing import TypeVar

from app.domain.commands import EditPatient
from app.domain.details import PatientDetails
from app.domain.fields import Input
from app.domain.fit import CARE_RANK, RIDES_ALONE, TAL_RANK

D = TypeVar("D", bound=Input)


def with_changes(details: D, changes: D) -> D:
    update = {field: getattr(changes, field) for field in changes.model_fields_set}
    return details.model_copy(update=update)


def edited(details: PatientDetails, edit: EditPatient) -> PatientDetails:
    """Two people may tick different needs at once, so each adds and takes away only their own."""
    changed = with_changes(details, edit.details)
    if "needs" in edit.details.model_fields_set & edit.was.model_fields_set:
        others = [need for need in details.needs if need not in edit.was.needs]
        changed.needs = list(dict.fromkeys([*edit.details.needs, *others]))
    return changed


def with_blanks_filled(details: D, more: D) -> D:
    update = {field: value for field, value in more if getattr(details, field) in (None, [])}
    return details.model_copy(update=update)


def combined(details: PatientDetails, more: PatientDetails) -> PatientDetails:
    """Two accounts of one patient. Where they differ on a need, the greater stands."""
    both = with_blanks_filled(details, more)
    both.needs = list(dict.fromkeys([*details.needs, *more.needs]))
    if details.tal and more.tal:
        both.tal = max(details.tal, more.tal, key=TAL_RANK.__getitem__)
    if details.care and more.care:
        both.care = max(details.care, more.care, key=CARE_RANK.__getitem__)
    if more.category in RIDES_ALONE and details.category not in RIDES_ALONE:
        both.category = more.category
    return both
