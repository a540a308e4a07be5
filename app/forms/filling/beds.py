"""Beds: what is left after reservations, and the poll's answers as they were given."""

from collections import defaultdict

from app.domain.state import Facility, Figures, Survey
from app.domain.surveys import current_round
from app.domain.templates import FORMS, Blank
from app.forms.document import Cell, Field, Filled, Sheet, Table, totals
from app.forms.dossier import Dossier
from app.forms.filling.heading import heading, signed
from app.forms.wording import CATEGORY_NAMES

_COLUMNS = [
    *("Code", "Facility", "Category", "Reported", "Reserved", "Available", "Reported At"),
    *("Arrived Since", "On The Way Unreserved"),
]
# What a HAvBED poll always asks, with headings that fit a narrow column.
_ALWAYS_ASKED = {
    "icu": "ICU",
    "medsurg": "Med/ surg",
    "burn": "Burn",
    "picu": "PICU",
    "peds": "Peds",
    "psych": "Psych",
    "isolation": "Neg. press.",
    "operating": "ORs",
    "ed": "ED beds",
    "ed_status": "ED",
    "decon": "Decon",
    "ventilators": "Vents",
}
_OTHERS = {
    "ob": "OB",
    "nursing": "NH",
    "ed_immediate": "ED red",
    "ed_delayed": "ED yel.",
    "ed_minor": "ED green",
    "incarcerated": "Secure",
}
_TOTAL = "Beds in All"


def _about(dossier: Dossier) -> str:
    return dossier.place(dossier.scope.site) or "All facilities"


def available(dossier: Dossier) -> Filled:
    rows: list[list[Cell]] = [
        [
            code,
            dossier.place(code),
            category,
            line.reported if line.reported_at else "",
            line.reserved,
            line.available,
            dossier.time(line.reported_at),
            line.arrived,
            line.inbound,
        ]
        for code, beds in dossier.beds.items()
        if dossier.scope.site in (None, code)
        for category, line in beds.lines.items()
    ]
    note = (
        "Available is reported, less those reserved, arrived since and on the way unreserved. "
        "A closed facility has none."
    )
    table = Table("Beds", _COLUMNS, rows, note=note, spelled_out=dict(CATEGORY_NAMES.items()))
    return Filled([Sheet(_about(dossier), [heading(dossier), table])])


def poll(dossier: Dossier) -> Filled:
    answers = {it.site: it for it in dossier.every(Figures) if it.form == "beds"}
    polls = (survey for survey in dossier.every(Survey) if survey.form == "beds")
    latest = max(polls, key=lambda survey: int(survey.key), default=None)
    answered = {site: figures.since for site, figures in answers.items()}
    asked = current_round(latest, answered, dossier.now) if latest else None
    facilities = [
        facility
        for code, facility in dossier.facilities.items()
        if dossier.site in (None, code)
        and (
            facility.details.role == "receiving"
            or code in [*answers, *(latest.sites if latest else ())]
        )
    ]
    facilities.sort(key=lambda it: it.details.county or "")
    silent = set(asked.silent if asked else ()).intersection(it.key for it in facilities)
    rows = [_answer(dossier, it, answers.get(it.key), it.key in silent) for it in facilities]
    blanks = FORMS["beds"].fields
    given = {key for figures in answers.values() for key in figures.values} | set(_ALWAYS_ASKED)
    counts = [{it.label: _short(it)} for it in blanks if it.key in given] + [
        {_TOTAL: "Beds in all"}
    ]
    labels = [*(blank.label for blank in blanks), _TOTAL]
    by_facility = Table(
        "By facility",
        ["Facility", "County", *labels, "Reported At", "Remark"],
        rows,
        totalled=True,
        note="As reported, before reservations. A blank was never answered, and a figure left out "
        "of the latest answer keeps its earlier value. Beds in all leaves out negative pressure "
        "and the other counts that may overlap.",
        stacks=[
            {"Facility": "Facility", "County": "County"},
            *counts,
            {"Reported At": "Reported at", "Remark": "Remark"},
        ],
    )
    areas = _by_county(rows, len(labels))
    by_county = Table(
        "By county",
        ["County", *labels],
        areas,
        totalled=True,
        stacks=[{"County": "County"}, *counts],
    )
    top = heading(
        dossier,
        Field("Poll sent", dossier.time(asked.started) if asked else ""),
        Field("Answers due", dossier.time(asked.due) if asked else ""),
        Field("Facilities listed", len(rows)),
        Field("Yet to answer this poll", len(silent) if asked else ""),
    )
    tables = [by_facility, by_county] if len(areas) > 1 else [by_facility]
    return Filled([Sheet(_about(dossier), [top, *tables, signed(dossier, "Tabulated by")])], True)


def _short(blank: Blank) -> str:
    return (_ALWAYS_ASKED | _OTHERS).get(blank.key, blank.label)


def _answer(
    dossier: Dossier, facility: Facility, figures: Figures | None, late: bool
) -> list[Cell]:
    values = {key: figure.value for key, figure in figures.values.items()} if figures else {}
    blanks = FORMS["beds"].fields
    counts = [values.get(blank.key) for blank in blanks if not blank.overlaps]
    remarks = {
        "Closed": not facility.details.open,
        "No answer": not figures,
        "Earlier figures": late and figures,
    }
    return [
        facility.details.name,
        facility.details.county or "",
        *(values.get(blank.key, "") for blank in blanks),
        sum(count for count in counts if isinstance(count, int)) if figures else "",
        dossier.time(figures.since) if figures else "",
        ", ".join(remark for remark, holds in remarks.items() if holds),
    ]


def _by_county(rows: list[list[Cell]], width: int) -> list[list[Cell]]:
    counties: dict[str, list[list[Cell]]] = defaultdict(list)
    for row in rows:
        counties[str(row[1]) or "Not known"].append(row[1 : 2 + width])
    return [totals(own, county) for county, own in counties.items()]
