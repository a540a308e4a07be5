"""Every PDF is rendered as a printer would, and read back as a scanner and a person would."""

import re
from dataclasses import replace
from datetime import date
from itertools import groupby
from typing import get_args

import numpy as np
import pypdfium2
import pytest
import zxingcpp

from app.domain.details import PatientDetails, VehicleDetails
from app.domain.errors import Invalid
from app.domain.state import Patient, Vehicle
from app.domain.tags import make_tag
from app.forms.printing import (
    MOST_SHEETS,
    MOST_TAGS,
    STOCKS,
    Heading,
    JoinSheet,
    Stock,
    cards_pdf,
    placards_pdf,
    posters_pdf,
    tag_log_pdf,
    tags_pdf,
)
from app.forms.printing.phrases import commands_for
from app.gateway.grammar import Names, parse
from app.gateway.questions import MENUS
from app.gateway.verbs import VERBS

QR, BARS = zxingcpp.BarcodeFormat.QRCode, zxingcpp.BarcodeFormat.Code128
THERMAL = ["band_adult", "band_infant"]
DRILL = Heading("Example flood", drill=True)
REAL = Heading("Example flood", drill=False, paper="a4")


def patient(serial, **details):
    return Patient(key=make_tag(serial), details=PatientDetails(**details))


ADA = patient(
    48213,
    family_name="Testcase",
    given_name="Ada",
    birth_date=date(1951, 3, 4),
    sex="F",
    mrn="00770001",
    tal="1v",
)
BLANK = patient(7)
LONGEST = patient(99999, family_name="W" * 120, given_name="Ệ " * 60, mrn="8" * 120, tal="2")
CREW = JoinSheet(
    "crew",
    "M12",
    "ACDE3467",
    "https://gurney.example.org:8443/#/join/ACDE3467",
    "+12025550100",
    "3 Mar 14:00",
    {"H2": "Sample Medical", "H3": "Saint Placeholder Regional Medical Center North"},
)


def pages(data):
    return list(pypdfium2.PdfDocument(data))


def words(page):
    return " ".join(page.get_textpage().get_text_range().split())


def picture(page, dpi=203):
    # A hair under, or rounding adds a pixel to the page and stretches the picture to fill it.
    return page.render(scale=dpi / 72 - 1e-9, grayscale=True).to_numpy().squeeze()


def found(image):
    return zxingcpp.read_barcodes(image, formats=(QR, BARS))


def scanned(page, dpi=203):
    return {(code.format, code.text) for code in found(picture(page, dpi))}


def both_codes(patients):
    return {(symbology, each.key) for each in patients for symbology in (QR, BARS)}


def bounds(code):
    at = code.position
    corners = (at.top_left, at.top_right, at.bottom_left, at.bottom_right)
    xs, ys = [corner.x for corner in corners], [corner.y for corner in corners]
    return min(xs), min(ys), max(xs), max(ys)


def test_every_stock_is_described():
    assert set(STOCKS) == set(get_args(Stock))


@pytest.mark.parametrize("dpi", [203, 300])
@pytest.mark.parametrize("stock", STOCKS)
def test_tags_scan_in_both_symbologies(stock, dpi):
    patients = [ADA, BLANK, LONGEST]
    printed = pages(tags_pdf(DRILL, stock, patients))
    assert set().union(*(scanned(page, dpi) for page in printed)) == both_codes(patients)
    assert sum(words(page).count("DRILL") for page in printed) >= len(patients)


@pytest.mark.parametrize("stock", STOCKS)
def test_a_tag_says_who_wears_it(stock):
    [page] = pages(tags_pdf(REAL, stock, [ADA]))
    for fact in ("482 135", "Testcase, Ada", "4 Mar 1951", "Sex F", "00770001", "1V Ventilator"):
        assert fact in words(page)
    assert "DRILL" not in words(page)


@pytest.mark.parametrize("stock", STOCKS)
def test_blank_stock_has_a_name_line_and_tal_boxes(stock):
    [page] = pages(tags_pdf(REAL, stock, [BLANK]))
    assert f"000 {BLANK.key[3:]}" in words(page)
    assert "Name" in words(page)
    assert re.search(r"TAL 1 .*1V .*1B .*2 .*3", words(page))


@pytest.mark.parametrize("stock", STOCKS)
def test_the_longest_details_leave_the_quiet_zones_clear(stock):
    [page] = pages(tags_pdf(DRILL, stock, [LONGEST]))
    image = picture(page)
    if stock in THERMAL:
        image = np.ascontiguousarray(np.rot90(image))
    codes = {code.format: bounds(code) for code in found(image)}
    scale = STOCKS[stock].scale
    # One dot of slack on each side, for where the decoder puts an edge.
    for symbology, across, down in (
        (QR, 4 * scale.qr_dots - 2, 4 * scale.qr_dots - 2),
        (BARS, 10 * scale.bar_dots - 2, 0),
    ):
        left, top, right, bottom = codes[symbology]
        image[top - 1 : bottom + 2, left - 1 : right + 2] = 255
        assert image[top - down : bottom + down, left - across : right + across].min() > 200


@pytest.mark.parametrize("stock", THERMAL)
def test_a_thermal_printer_gets_bars_of_whole_dots(stock):
    [page] = pages(tags_pdf(REAL, stock, [ADA]))
    image = picture(page)
    assert image.shape[1] == 203
    [(left, top, right, bottom)] = [bounds(code) for code in found(image) if code.format == BARS]
    line = image[top : bottom + 1, (left + right) // 2] < 128
    dots = STOCKS[stock].scale.bar_dots
    assert len(line) == 68 * dots
    assert all(len(list(run)) % dots == 0 for _, run in groupby(line))


@pytest.mark.parametrize(
    ("stock", "across", "down", "first_mm", "pitch_mm", "size_mm"),
    [
        ("avery_5160", 3, 10, (4.76, 12.7), 69.85, (66.7, 25.4)),
        ("avery_5163", 2, 5, (3.97, 12.7), 106.36, (101.6, 50.8)),
        ("avery_l7160", 3, 7, (7.2, 15.15), 66.04, (63.5, 38.1)),
        ("avery_l7163", 2, 7, (4.65, 15.15), 101.6, (99.1, 38.1)),
    ],
)
def test_a_full_sheet_lands_on_its_labels(stock, across, down, first_mm, pitch_mm, size_mm):
    patients = [
        (ADA, BLANK, LONGEST)[n % 3].model_copy(update={"key": make_tag(n * 3217)})
        for n in range(across * down + 1)
    ]
    full, last = pages(tags_pdf(DRILL, stock, patients))
    assert words(last).count("DRILL") == 1
    image, spare = picture(full), 1
    for n, each in enumerate(patients[:-1]):
        x, y = first_mm[0] + n % across * pitch_mm, first_mm[1] + n // across * size_mm[1]
        edges = (x + spare, y + spare, x + size_mm[0] - spare, y + size_mm[1] - spare)
        left, top, right, bottom = (round(edge * 203 / 25.4) for edge in edges)
        label = image[top:bottom, left:right]
        assert {(code.format, code.text) for code in found(label.copy())} == both_codes([each])
        label[:] = 255
    assert image.min() > 200, "ink within a millimetre of a label's edge"


def test_a_part_used_sheet_starts_at_its_first_free_label():
    first, second = pages(tags_pdf(REAL, "avery_5160", [ADA, BLANK], skip=29))
    image = picture(first)
    assert {code.text for code in found(image[9 * 203 :, 5 * 203 :].copy())} == {ADA.key}
    assert image[: 9 * 203].min() == 255
    assert scanned(second) == both_codes([BLANK])


@pytest.mark.parametrize("heading", [DRILL, REAL])
def test_seven_paper_bands_fit_either_paper(heading):
    printed = pages(tags_pdf(heading, "band_paper", [patient(n) for n in range(8)]))
    assert [words(page).count("Name") for page in printed] == [7, 1]


def test_the_log_lists_every_tag_under_repeated_headers():
    tags = [make_tag(n) for n in range(31)]
    printed = pages(tag_log_pdf(DRILL, tags))
    assert len(printed) == 3
    for page in printed:
        assert page.get_width() > page.get_height()
        assert "DRILL" in words(page)
        header = "Tag Name Birth date Sex Record number Unit TAL Vehicle Destination Time left"
        assert header in words(page)
    listed = re.findall(r"\b(\d{3}) (\d{3})\b", " ".join(map(words, printed)))
    assert ["".join(halves) for halves in listed] == tags


def test_a_placard_names_its_vehicle_and_scans_from_afar():
    details = VehicleDetails(kind="als", company="Drill <EMS> & Co", label="Medic 12")
    vehicles = [Vehicle(key="M12", details=details), Vehicle(key="W" * 20)]
    printed = pages(placards_pdf(DRILL, vehicles))
    for page, vehicle in zip(printed, vehicles, strict=True):
        assert scanned(page, dpi=30) == {(QR, f"GURNEY:V:{vehicle.key}")}
        assert vehicle.key in words(page)
        assert "DRILL" in words(page)
    assert "ALS Drill <EMS> & Co Medic 12" in words(printed[0])


def test_a_poster_gives_three_ways_to_join():
    [page] = pages(posters_pdf(DRILL, [CREW]))
    assert scanned(page, dpi=50) == {(QR, CREW.url)}
    assert "https://gurney.example.org:8443 ACDE 3467" in words(page)
    for phrase in ("Crew M12", "+12025550100 JOIN ACDE 3467", "3 Mar 14:00", "DRILL"):
        assert phrase in words(page)


@pytest.mark.parametrize("change", [{"text_number": None}, {"role": "wall"}])
def test_a_poster_offers_texting_only_where_it_works(change):
    [page] = pages(posters_pdf(REAL, [replace(CREW, **change)]))
    assert "JOIN" not in words(page)


@pytest.mark.parametrize("heading", [DRILL, REAL])
def test_cards_come_four_to_a_page_each_with_its_own_code(heading):
    roles = ["crew", "receiver", "loading", "staging", "unit"]
    sheets = [replace(CREW, role=role, url=f"{CREW.url}{role}") for role in roles]
    first, second = pages(cards_pdf(heading, sheets))
    assert scanned(first) == {(QR, sheet.url) for sheet in sheets[:4]}
    assert scanned(second) == {(QR, sheets[4].url)}
    assert words(first).count("DRILL") == (4 if heading.drill else 0)
    assert words(first).count("Destination codes") == 1
    assert not re.search(r"\b(STOP|HELP|YES|START|END|QUIT|CANCEL|INFO)\b", words(first))


def test_a_crews_card_has_all_it_takes_to_work_by_text():
    [page] = pages(cards_pdf(REAL, [CREW]))
    for phrase in (
        *("+12025550100", "JOIN ACDE 3467", "Tags only, never names", "H2 Sample Medical", "North"),
        *("OK all recorded", "PART some recorded", "NOT DONE none recorded"),
        *(f"{command} {meaning}" for command, meaning in commands_for("crew").items()),
    ):
        assert phrase in words(page)
    assert parse("JOIN ACDE 3467", Names()).instructions[0].words == CREW.code


def test_a_card_says_how_many_destinations_it_left_out():
    codes = {f"H{n}": "Sample Medical" for n in range(40)}
    [page] = pages(cards_pdf(REAL, [replace(CREW, facility_codes=codes)]))
    assert words(page).count("Sample Medical") == 10
    assert "the other 30" in words(page)


@pytest.mark.parametrize("role", ["crew", "receiver", "loading", "staging", "unit", "facility"])
def test_cards_teach_the_gateways_own_menu(role):
    taught = {command.split()[0] for command in commands_for(role)}
    menu = {entry.split()[0] for entry in MENUS.get(role, "").split(", ") if entry}
    assert taught == menu - {"DECLINE"} | {"WHERE", "STATUS", "NEED", "UNDO"}
    assert all(role in VERBS[verb.replace("BEDS", "FIGURES")][1] for verb in taught)


@pytest.mark.parametrize(
    ("make", "one", "most"),
    [
        (lambda heading, patients: tags_pdf(heading, "band_adult", patients), ADA, MOST_TAGS),
        (tag_log_pdf, ADA.key, MOST_TAGS),
        (placards_pdf, Vehicle(key="M12"), MOST_SHEETS),
        (posters_pdf, CREW, MOST_SHEETS),
        (cards_pdf, CREW, MOST_SHEETS),
    ],
)
def test_nothing_and_too_much_are_refused(make, one, most):
    with pytest.raises(Invalid, match=r"There are no \w+ to print\."):
        make(REAL, [])
    with pytest.raises(Invalid, match=f"at most {most:,} "):
        make(REAL, [one] * (most + 1))


@pytest.mark.parametrize("skip", [-1, 30])
def test_skipping_is_limited_to_one_sheet(skip):
    with pytest.raises(Invalid, match="skip from 0 to 29"):
        tags_pdf(REAL, "avery_5160", [ADA], skip)


def test_a_wall_display_has_no_card():
    with pytest.raises(Invalid, match="wall display"):
        cards_pdf(REAL, [replace(CREW, role="wall")])
