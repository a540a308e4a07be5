"""A vehicle's second trip, on the screens where it could be taken for its first."""

import pytest
from playwright.sync_api import expect

from tests.browser.devices import TABLET, card, front, shows, tap, type_band
from tests.browser.test_bad_trips import pictures
from tests.cast import ADA, BO, M1_PHONE

pytestmark = pytest.mark.slow


def test_each_trip_stands_apart_and_a_wrong_pick_ends_none(server, devices):
    chief = server.commander()
    for text in (f"load {ADA} dep h2", "arr", "free", f"load {BO} dep h2 eta 45"):
        server.text(M1_PHONE, text)

    receiver = devices.join(chief, "receiver", site="H2")
    expect(receiver.get_by_text("M1 · 1 patient")).to_have_count(2)
    expect(receiver.get_by_text("Here since")).to_have_count(1)
    expect(receiver.get_by_role("button", name="Confirm both")).to_have_count(0)

    loading = devices.join(chief, "loading", TABLET, site="H1", area="H1-L1")
    tap(loading, "Pick")
    front(loading).get_by_label("Callsign").fill("M1")
    tap(loading, "Load M1")
    shows(loading, "nobody has said that it arrived")
    tap(loading, "No, wrong vehicle")
    expect(loading.locator("dialog[open]")).to_have_count(0)
    assert chief.vehicle("M1")["status"] == "en_route"


def test_a_band_read_with_no_vehicle_picked_contradicts_a_departure(server, devices):
    chief = server.commander()
    server.text(M1_PHONE, f"load {ADA} dep h2 eta 20")
    loading = devices.join(chief, "loading", TABLET, site="H1", area="H1-L1")
    type_band(loading, ADA)
    expect(card(loading)).to_contain_text("The record says: En route on M1")
    expect(card(loading)).to_contain_text("In doubt")
    pictures(loading, "seen-at-the-bay")
    assert [it["tags"] for it in chief.sees("alert").values() if it["urgent"]] == [[ADA]]
    tap(loading, "They are here")
    shows(loading, "Waiting here: 1")


def test_a_late_entry_keeps_the_crews_departure(server, devices):
    chief = server.commander()
    server.text(M1_PHONE, "dep h2 eta 20")
    eta = chief.vehicle("M1")["eta"]
    loading = devices.join(chief, "loading", TABLET, site="H1", area="H1-L1")
    type_band(loading, ADA)
    tap(loading, "Choose their vehicle")
    tap(loading, "M1")
    shows(loading, "Is M1 back?")
    pictures(loading, "left-with-them")
    tap(loading, "No, it left with")
    expect(card(loading)).to_contain_text("Aboard M1")
    devices.let_reports_land()
    assert (chief.vehicle("M1")["status"], chief.patient(ADA)["ride"]["eta"]) == ("en_route", eta)
    assert not chief.patient(ADA)["doubts"]


@pytest.mark.parametrize(("answer", "status"), [("Yes", "loading"), ("No", "unit")])
@pytest.mark.parametrize("button", ["Take off", f"Take off {ADA}"])
def test_taking_someone_off_asks_whether_they_are_there(server, devices, button, answer, status):
    chief = server.commander()
    loading = devices.join(chief, "loading", TABLET, site="H1", area="H1-L1")
    tap(loading, "Pick")
    tap(loading, "M1")
    shows(loading, "0 aboard")
    type_band(loading, ADA)
    expect(card(loading)).to_contain_text("Aboard M1")
    tap(loading, button)
    pictures(loading, "at-the-bay")
    tap(loading, answer)
    shows(loading, "0 aboard")
    devices.let_reports_land()
    assert chief.patient(ADA)["status"] == status


def test_a_crew_says_where_it_delivered_someone_unreported(server, devices):
    chief = server.commander()
    for text in (f"load {ADA} dep h2", "free"):
        server.text(M1_PHONE, text)
    crew = devices.join(chief, "crew", vehicle="M1")
    tap(crew, "We delivered them")
    tap(crew, "Mock Memorial")
    shows(crew, "Mock Memorial has not confirmed")
    devices.let_reports_land()
    assert (chief.patient(ADA)["status"], chief.patient(ADA)["site"]) == ("arrived", "H3")


def test_the_bay_is_asked_before_it_loads_a_vehicle_that_is_out_of_service(server, devices):
    chief = server.commander()
    server.text(M1_PHONE, "oos brakes failed")
    loading = devices.join(chief, "loading", TABLET, site="H1", area="H1-L1")
    tap(loading, "Pick")
    tap(loading, "M1")
    shows(loading, "brakes failed")
    pictures(loading, "unfit")
    tap(loading, "Do not load it")
    expect(loading.locator("dialog[open]")).to_have_count(0)
    assert chief.vehicle("M1")["status"] == "out_of_service"
