"""The demo as a visitor meets it, and every screen checked for fit and for accessibility."""

from pathlib import Path

import pytest
from playwright.sync_api import expect

from tests.browser.devices import (
    DESKTOP,
    PHONE,
    TABLET,
    card,
    front,
    is_live,
    keep_picture,
    menu,
    shows,
    tap,
)
from tests.running import GURNEY, Server

AXE = Path(__file__).parents[2] / "node_modules" / "axe-core" / "axe.min.js"


@pytest.fixture(scope="module")
def demo(browser, tmp_path_factory):
    with Server(tmp_path_factory.mktemp("demo"), [*GURNEY, "demo"]) as running:
        yield running
    assert not (running.folder / "data").exists(), "the demo must keep out of GURNEY_DATA"


def test_a_visitor_scans_a_sample_band_and_finishes_the_trip_by_text(demo, devices):
    page = devices.open(demo.url)
    tap(page, "Loading")
    tap(page, "Pick M1")
    tap(page, "Scan a sample wristband")
    page.locator(".wristband").first.click()
    expect(card(page)).to_contain_text("Aboard M1")
    tap(page, "The drill's phone")
    tap(page, "DEP H2 ETA 5")
    shows(page, "OK M1 departed for H2")
    tap(page, "Receiver H2")
    tap(page, "ARR M1")
    expect(page.locator(".thread")).to_contain_text("confirmed at H2 Sample Medical Center. DRILL")


def test_the_demo_takes_no_text_from_twilio(demo):
    assert demo.http.post("/gateway/twilio/sms", data={"Body": "FREE"}).status_code == 403


def first_row(page):
    front(page).locator("button.row-main").first.click()


def close(page):
    tap(page, "Close")


# For each role: the steps to take, with a name wherever the screen should be looked at.
TOURS = {
    "Command": [
        "board",
        *(first_row, "alert", close),
        *(lambda p: menu(p, "Plan"), lambda p: shows(p, "Suggested trips"), "plan"),
        *(lambda p: tap(p, "Travel times"), lambda p: shows(p, "finished trips"), "drives", close),
        *(lambda p: menu(p, "Map"), lambda p: shows(p, "taken in"), "map"),
        *(lambda p: menu(p, "Forms"), lambda p: shows(p, "HICS 255"), "forms"),
        *(lambda p: menu(p, "Vehicles"), "vehicles", first_row, "vehicle", close),
        *(lambda p: menu(p, "People"), "people", lambda p: tap(p, "Loading"), "new-code"),
        *(lambda p: tap(p, "Make the code"), lambda p: shows(p, "Works until"), "poster", close),
        *(lambda p: menu(p, "Places"), "places", first_row, "incident", close),
        *(lambda p: menu(p, "Texts"), lambda p: shows(p, "Channels"), "texts"),
        *(lambda p: menu(p, "Print"), "print"),
        *(lambda p: menu(p, "Import"), lambda p: shows(p, "None yet"), "import"),
        *(lambda p: menu(p, "History"), lambda p: shows(p, "Simulated"), "history"),
    ],
    "Unit staff": ["patients", first_row, "patient", lambda p: tap(p, "Edit"), "patient-form"],
    "Staging": ["staging", lambda p: tap(p, "Check in"), "check-in"],
    "Loading": [
        "loading",
        lambda p: tap(p, "Call"),
        "call",
        close,
        lambda p: tap(p, "Menu"),
        "menu",
    ],
    "Crew": ["crew"],
    "Receiving": ["receiving", lambda p: tap(p, "Scan an arrival"), "receiving-scan"],
    "Radio operator": ["radio"],
    "Family desk": ["family"],
    "Wall display": [lambda p: shows(p, "Receivers' load"), "wall"],
}


def go(name):
    return lambda page: menu(page, name)


def press(name):
    return lambda page: tap(page, name)


STORM_TOURS = {
    "Coordinator": [
        *("transfers", first_row, "transfer", close),
        *(go("Beds"), "beds", first_row, "reserve", close),
        *(
            go("Requests"),
            "requests",
            first_row,
            "request",
            close,
            press("New request"),
            "new-request",
            close,
        ),
        *(go("Surveys"), "surveys", press("Send a survey"), "new-survey", close),
        *(go("Calls"), "calls", press("Log a call"), "new-call", close),
        *(go("Facilities"), "facilities", press("Mock Harbour")),
        *(lambda p: front(p).get_by_text("Shelter in place").click(), "shelter", close),
        *(go("Shift"), "shift"),
    ],
    "Transport desk": ["transport", first_row, press("Assign a vehicle"), "inventory"],
    "Facility desk": [
        *("facility", press("Bed poll"), "figures", close),
        *(go("Checklists"), press("Start a checklist"), first_row),
        *(lambda p: shows(p, "Sound the alarm"), "checklist", close),
        *(go("Equipment"), "equipment"),
    ],
    "Command": ["storm-board", press("Menu"), "command-menu"],
}


def is_drawn(page):
    """Effects run a frame after a screen is drawn, and may then ask the server for its content."""
    two_frames = "new Promise((done) => requestAnimationFrame(() => requestAnimationFrame(done)))"
    page.evaluate(two_frames)
    expect(page.locator(".page:empty")).to_have_count(0)  # a screen whose code is on its way
    expect(page.get_by_text("Loading…", exact=True)).to_have_count(0)
    page.evaluate(two_frames)


def faults_of(page, name):
    is_drawn(page)
    keep_picture(page, name)
    if not page.evaluate("!!window.axe"):
        page.evaluate(AXE.read_text("utf-8"))
    found = page.evaluate("axe.run({resultTypes: ['violations']}).then((it) => it.violations)")
    serious = [each for each in found if each["impact"] in ("serious", "critical")]
    faults = [f"{name}: {each['id']} at {each['nodes'][0]['html'][:120]}" for each in serious]
    sideways = """[...document.querySelectorAll("html, main, .sheet-body")]
        .some((it) => it.scrollWidth > it.clientWidth)"""
    return faults + [f"{name}: scrolls sideways"] * page.evaluate(sideways)


@pytest.mark.parametrize(
    ("drill", "size", "colours"),
    [
        ("One hospital", "phone", "light"),
        ("One hospital", "tablet", "dark"),
        ("Regional storm", "phone", "dark"),
        ("Regional storm", "desktop", "light"),
    ],
)
@pytest.mark.slow
def test_every_screen_fits_and_is_accessible(demo, devices, drill, size, colours):
    sizes = {"phone": PHONE, "tablet": TABLET, "desktop": DESKTOP}
    page = devices.open(demo.url, sizes[size], color_scheme=colours)
    shows(page, "Pick a role")
    faults = faults_of(page, f"{size}-{colours}-roles")
    for role, steps in (TOURS if drill == "One hospital" else STORM_TOURS).items():
        tap(page, drill)
        tap(page, role)
        is_live(page)
        expect(page.locator(".drill")).to_be_visible()
        for step in steps:
            if callable(step):
                step(page)
            else:
                faults += faults_of(page, f"{size}-{colours}-{step}")
        while page.locator("dialog[open]").count():
            close(page)
        menu(page, "Try another role")
    assert faults == []
