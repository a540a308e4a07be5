"""Trips that do not go to plan, on the crew's and the receivers' screens."""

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
    type_band,
)
from tests.cast import BO, CY, DEE, EVE, H3_PHONE, M1_PHONE, SCENARIO, STRAY
from tests.servers import until

BUS = {"callsign": "A1", "kind": "ambus", "at": "H1"}
pytestmark = pytest.mark.slow

WITH_A_BUS = {**SCENARIO, "vehicles": [*SCENARIO["vehicles"], BUS]}


def pictures(page, name):
    own = page.viewport_size
    for size, shape in (("phone", PHONE), ("tablet", TABLET), ("desk", DESKTOP)):
        page.set_viewport_size(shape["viewport"])
        keep_picture(page, f"{name}-{size}")
    page.set_viewport_size(own)


def row(page, name):
    return front(page).locator(".row", has_text=f"Testcase, {name}")


def send_off(chief, vehicle, *tags, eta=45):
    for tag in tags:
        chief.does("patient.load", tag=tag, vehicle=vehicle, site="H1")
    chief.does("vehicle.depart", vehicle=vehicle, destination="H2", eta_min=eta)


def whereabouts(chief, tag):
    patient = chief.patient(tag)
    leg = patient["ride"] or {}
    return patient["status"], leg.get("destination"), bool(leg.get("confirmed_at"))


def test_a_two_stop_trip_leaves_each_patient_at_their_own_stop(server, devices):
    chief = server.commander(WITH_A_BUS)
    for tag, site in ((BO, "H2"), (CY, "H2"), (DEE, "H3")):
        chief.does("patient.edit", tag=tag, details={"destination": site})
    loading = devices.join(chief, "loading", TABLET, site="H1", area="H1-L1")
    tap(loading, "Pick a vehicle")
    tap(loading, "A1")
    for tag, name in ((BO, "Bo"), (CY, "Cy"), (DEE, "Dee")):
        type_band(loading, tag)
        expect(card(loading)).to_contain_text(name)
    expect(card(loading)).to_contain_text("Meant for another destination")
    tap(loading, "Keep on A1")
    expect(row(loading, "Dee")).to_contain_text("Meant for Mock Memorial")
    pictures(loading, "two-stops-loading")
    chief.does("vehicle.depart", vehicle="A1", destination="H2", eta_min=45)

    crew = devices.join(chief, "crew", vehicle="A1")
    first, second = (devices.join(chief, "receiver", site=code) for code in ("H2", "H3"))
    shows(crew, "then Mock Memorial")
    shows(second, "Stops first at Sample Medical")
    expect(row(first, "Dee")).to_have_count(0)
    expect(first.get_by_role("button", name="Confirm both")).to_have_count(0)
    pictures(second, "two-stops-second-receiver")
    tap(first, "Is A1 here already")
    pictures(first, "not-due-yet")
    tap(first, "Not yet")

    tap(crew, "Arrived")
    shows(crew, "1 still with you")
    pictures(crew, "two-stops-crew")
    shows(first, "Here since")
    tap(first, "Confirm both on A1")
    shows(first, "Confirmed here: 2")
    expect(row(crew, "Bo")).to_have_count(0)
    assert whereabouts(chief, DEE) == ("aboard", "H3", False)

    expect(crew.get_by_role("button", name="Depart A1")).to_contain_text("Mock Memorial")
    tap(crew, "Depart A1")
    tap(crew, "Arrived")
    shows(second, "Here since")
    tap(second, f"Confirm {DEE}")
    shows(second, "Confirmed here: 1")
    assert [whereabouts(chief, tag) for tag in (BO, CY, DEE)] == [
        ("arrived", site, True) for site in ("H2", "H2", "H3")
    ]


@pytest.mark.parametrize("offline", [False, True])
def test_a_receiver_refuses_one_misses_one_and_reports_a_death(server, devices, offline):
    chief = server.commander(WITH_A_BUS)
    send_off(chief, "A1", BO, CY, DEE)
    chief.does("vehicle.arrive", vehicle="A1")
    crew = devices.join(chief, "crew", vehicle="A1")
    receiver = devices.join(chief, "receiver", site="H2")
    shows(receiver, "A1 · 3 patients")
    if offline:
        server.stop()
        shows(receiver, "Offline")

    tap(receiver, "Testcase, Bo")
    pictures(receiver, "receiver-patient")
    tap(receiver, "Cannot accept")
    expect(receiver.locator("dialog[open]")).to_have_count(0)
    expect(row(receiver, "Bo")).to_contain_text("refused at Sample Medical")
    tap(receiver, "Testcase, Cy")
    tap(receiver, "Not on this vehicle")
    expect(row(receiver, "Cy")).to_contain_text("look for them")
    tap(receiver, f"Confirm {DEE}")
    shows(receiver, "Confirmed here: 1")
    tap(receiver, "Testcase, Dee")
    tap(receiver, "Died")
    pictures(receiver, "death-asked")
    tap(receiver, "Yes, record the death")
    expect(row(receiver, "Dee")).to_contain_text("Deceased")
    if offline:
        server.start()
        for page in (receiver, crew):
            is_live(page)

    expect(row(crew, "Cy")).to_contain_text("look for them")
    expect(crew.get_by_role("region", name="Alerts")).to_contain_text(BO)
    expect(receiver.get_by_role("region", name="Alerts")).to_contain_text(CY)
    expect(crew.get_by_role("button", name="Depart A1")).to_be_visible()
    pictures(crew, "refused-crew")
    pictures(receiver, "refused-receiver")
    assert [chief.patient(tag)["status"] for tag in (BO, CY, DEE)] == [
        "aboard",
        "unaccounted",
        "deceased",
    ]


def test_a_crew_leaves_one_on_the_way_reports_a_death_and_turns_back(server, devices):
    chief = server.commander(WITH_A_BUS)
    send_off(chief, "A1", BO, CY, DEE)
    crew = devices.join(chief, "crew", vehicle="A1")
    tap(crew, "Testcase, Bo")
    pictures(crew, "crew-patient")
    tap(crew, "Left here")
    tap(crew, "Mock Memorial")
    expect(row(crew, "Bo")).to_contain_text("Mock Memorial has not confirmed")

    tap(crew, "Testcase, Cy")
    tap(crew, "Died")
    tap(crew, "No, go back")
    assert chief.patient(CY)["status"] == "aboard"
    tap(crew, "Died")
    tap(crew, "Yes, record the death")
    expect(row(crew, "Cy")).to_contain_text("Deceased")

    tap(crew, "Divert")
    tap(crew, "Example General")
    expect(row(crew, "Dee")).to_contain_text("Returning: not evacuated")
    pictures(crew, "returning-crew")
    tap(crew, "Testcase, Dee")
    shows(crew, "A1: from Example General, bound for Example General")
    expect(front(crew).locator(".note.good")).to_have_count(0)
    assert whereabouts(chief, BO) == ("arrived", "H3", False)
    assert chief.patient(CY)["status"] == "deceased"


def test_a_card_says_what_is_not_known_and_a_duplicates_load_follows_its_own_tag(server, devices):
    chief = server.commander()
    chief.does("patient.register", tag=STRAY, site="H1", details={"tal": "1v"})
    merge = chief.does("patient.merge", tag=CY, into=BO)
    loading = devices.join(chief, "loading", TABLET, site="H1", area="H1-L1")
    tap(loading, "Pick a vehicle")
    tap(loading, "B1")
    type_band(loading, STRAY)
    expect(card(loading)).to_contain_text("Needs a higher level of care")
    expect(card(loading)).to_contain_text("Level of care not recorded: taken as ALS")
    pictures(loading, "unknown-care")
    card(loading).get_by_role("button", name="Take off").click()
    tap(loading, "Yes, they are here")
    shows(loading, "0 aboard")

    type_band(loading, CY)
    expect(card(loading)).to_contain_text("Aboard B1")
    expect(card(loading)).to_contain_text("Testcase, Bo")
    chief.does("undo", target=merge)
    assert [chief.patient(tag)["status"] for tag in (BO, CY)] == ["unit", "aboard"]


def test_the_desk_offers_first_what_fits_and_asks_about_what_does_not(server, devices):
    chief = server.commander()
    chief.does("incident.edit", details={"regional": True})
    chief.does("figures.report", site="H2", form="beds", values={"icu": 2})
    chief.does("transfer.open", site="H1", to="H2", beds={"icu": 1}, patients=[EVE], reserve=True)
    chief.does("transfer.call", transfer=1, sending="Dr Example", receiving="Dr Sample")
    chief.does("transfer.step", transfer=1, step="accept")
    chief.does("transfer.transport", transfer=1, by_tal={"1v": 1})
    desk = devices.join(chief, "transport")
    front(desk).locator(".row-main", has_text="Sample Medical").first.click()
    tap(desk, "Assign a vehicle")
    shows(desk, "Their level of care is not known here. Some need ALS at least.")
    expect(front(desk).locator(".row strong")).to_have_text(
        ["M1 · ALS", "M2 · ALS", "B1 · BLS", "T1 · Bus"]
    )
    pictures(desk, "desk-picker")
    tap(desk, "B1")
    shows(desk, "Needs a higher level of care")
    assert chief.vehicle("B1")["assignment"] is None


AS_RELEASED = """() => new Promise((done) => {
 const added = /^(bound_for|homecoming|returning|began_at|stops(_changed)?|unwitnessed|served|\
passed_over|(loaded|confirmed)_by|by_vehicle|unexpected|ended(_at)?|receivers|until)$/;
 const without = (name, value) => (added.test(name) ? undefined : value);
 indexedDB.open("gurney").onsuccess = ({ target: { result: db } }) => {
  const writing = db.transaction("rows", "readwrite");
  let riders = 0;
  writing.objectStore("rows").openCursor().onsuccess = ({ target: { result: at } }) => {
   riders += at?.value.data.aboard?.length ?? 0;
   at?.update(JSON.parse(JSON.stringify(at.value, without)));
   at?.continue();
  };
  writing.oncomplete = () => done(riders);
  db.close();
}})"""


def test_rows_stored_by_the_last_release_still_show_and_take_reports(server, devices):
    chief = server.commander(WITH_A_BUS)
    send_off(chief, "A1", BO, CY)
    crew = devices.join(chief, "crew", vehicle="A1")
    receiver = devices.join(chief, "receiver", site="H2")
    for page in (crew, receiver):
        page.evaluate("navigator.serviceWorker.ready.then(() => true)")
        shows(page, "Testcase, Cy")
    server.stop()
    for page in (crew, receiver):
        until(lambda page=page: page.evaluate(AS_RELEASED) == 2)
        page.reload()
        tap(page, "Testcase, Bo")
        shows(page, "A1: from Example General, bound for Sample Medical")
        tap(page, "Close")
    tap(crew, "Arrived")
    shows(crew, "Ask the receiver to confirm 2 patients")
    tap(receiver, "Testcase, Bo")
    tap(receiver, "Cannot accept")
    shows(receiver, "Not accepted: 1")
    server.start()


def test_command_sets_a_timer_and_a_unit_is_asked_about_a_death(server, devices):
    chief = server.commander()
    board = devices.sign_in(server)
    board.goto(f"{server.url}/#/places")
    front(board).locator(".row-main", has_text="Test flood").click()
    front(board).get_by_label("Minutes waiting in holding").fill("45")
    tap(board, "Save")
    shows(board, "Incident updated")
    assert chief.sees("incident")["this"]["details"]["holding_min"] == 45

    unit = devices.join(chief, "unit", site="H1")
    tap(unit, "Testcase, Bo")
    front(unit).get_by_text("Something else has happened").click()
    tap(unit, "Deceased")
    shows(unit, "Has this patient died?")
    assert chief.patient(BO)["status"] == "unit"
    tap(unit, "Yes, record the death")
    shows(unit, ": deceased")
    assert chief.patient(BO)["status"] == "deceased"


def test_staging_is_asked_before_it_checks_in_a_vehicle_with_riders(server, devices):
    chief = server.commander(WITH_A_BUS)
    send_off(chief, "A1", BO)
    staging = devices.join(chief, "staging", site="H1")
    for answer, status in (
        ("It is not here", "aboard"),
        ("It is here, with them aboard", "aboard"),
        ("It is empty", "unaccounted"),
    ):
        tap(staging, "Check in")
        front(staging).get_by_label("Callsign").fill("A1")
        tap(staging, "Check in A1")
        shows(staging, "It has 1 patient recorded aboard")
        pictures(staging, "is-it-empty")
        tap(staging, answer)
        expect(staging.get_by_role("dialog")).to_have_count(0)
        devices.let_reports_land()
        assert chief.patient(BO)["status"] == status
        doubts = [it["kind"] for it in chief.vehicle("A1")["doubts"]]
        assert doubts == ([] if answer == "It is not here" else ["two_courses"])


def test_command_sees_beds_as_it_diverts_and_is_asked_before_undoing_the_crew(server, devices):
    chief = server.commander()
    server.text(H3_PHONE, "BEDS ICU 0 MS 4")
    server.text(M1_PHONE, f"LOAD {EVE} DEP H2")
    desk = devices.sign_in(server)
    desk.locator(".row", has_text="M1").first.click()
    tap(desk, "M1")
    tap(desk, "Divert")
    shows(desk, "ICU: 0 free")
    pictures(desk, "divert-beds")
    for _ in range(3):
        tap(desk, "Close")
    menu(desk, "History and undo")
    tap(desk, f"Undo: {EVE} loaded")
    shows(desk, "an undo cannot be undone")
    assert chief.patient(EVE)["status"] == "aboard"


def test_send_next_passes_over_a_vehicle_whose_crew_has_it_out_of_service(server, devices):
    chief = server.commander()
    server.text(M1_PHONE, "OOS no oxygen")
    for vehicle in ("M1", "M2"):
        chief.does("vehicle.stage", vehicle=vehicle, site="H1")
    chief.does("call.open", kind="als", site="H1", area="H1-L1")
    staging = devices.join(chief, "staging", site="H1")
    shows(staging, "Crew says out of service")
    shows(staging, "M2 is next")
