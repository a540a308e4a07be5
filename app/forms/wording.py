"""How the record's values are written on a form. What nobody has said is left blank."""

import re
from datetime import date, datetime
from zoneinfo import ZoneInfo

from app.domain.entry import Source
from app.domain.state import Patient, Ride
from app.domain.vocabulary import KIND_NAMES, ROLE_NAMES, TAL_NAMES, Category, Tal, VehicleKind

CATEGORY_NAMES: dict[Category, str] = {
    "icu": "Adult ICU",
    "medsurg": "Medical/surgical",
    "burn": "Burn",
    "picu": "Paediatric ICU",
    "peds": "Paediatric",
    "nicu": "NICU",
    "ob": "Obstetric",
    "psych": "Psychiatric",
    "isolation": "Isolation",
    "decon": "Decontamination",
    "incarcerated": "In custody",
    "ed_immediate": "ED, immediate",
    "ed_delayed": "ED, delayed",
    "ed_minor": "ED, minor",
    "nursing": "Nursing home",
    "adult_care": "Adult care",
}
YES_NO = ("Yes", "No")
_NOT_IN_XML = re.compile("[\x00-\x08\x0b\x0c\x0e-\x1f\ud800-\udfff\ufffe\uffff]")


def local_time(moment: datetime | None, zone: ZoneInfo) -> str:
    """Always with its date. The hour that comes twice when clocks go back says which it is."""
    if moment is None:
        return ""
    local = moment.astimezone(zone)
    twin = local.replace(fold=1 - local.fold)
    text = local.isoformat(" ", "minutes")[:16]
    if twin.utcoffset() == local.utcoffset():
        return text
    return f"{text} {local:%z}" if twin.tzname() == local.tzname() else f"{text} {local:%Z}"


def age(born: date | None, today: date) -> str:
    if born is None or born > today:
        return ""
    months = (today.year - born.year) * 12 + today.month - born.month - (today.day < born.day)
    if months >= 24:
        return f"{months // 12} years"
    return plural(months, "month") if months else plural((today - born).days, "day")


def plural(count: int, noun: str) -> str:
    return f"{count:,} {noun}{'' if count == 1 else 's'}"


def listed(*parts: str | None) -> str:
    return ", ".join(filter(None, parts))


def yes_no(value: bool | None) -> str:
    return "" if value is None else "Yes" if value else "No"


def full_name(patient: Patient) -> str:
    return listed(patient.details.family_name, patient.details.given_name)


def kind_name(kind: VehicleKind | None) -> str:
    return KIND_NAMES[kind] if kind else ""


def mode_of(ride: Ride, now: VehicleKind | None) -> str:
    """A vehicle's kind may have been corrected since a journey, or its crew may have changed."""
    if ride.kind in (None, now):
        return kind_name(now)
    return f"{kind_name(ride.kind)} (now listed as {kind_name(now) or 'not known'})"


def tal_name(tal: Tal | None) -> str:
    return f"{tal} {TAL_NAMES[tal]}" if tal else ""


def who(source: Source) -> str:
    return f"{source.name} ({listed(ROLE_NAMES[source.role], source.place)})"


def storable(text: str) -> str:
    """XML, and so XLSX, has no way to hold most control characters."""
    return _NOT_IN_XML.sub("\ufffd", text)


def natural(key: str) -> tuple[str, int, str]:
    """Sorts H2 before H10."""
    return key.rstrip("0123456789"), len(key), key
