"""The app with no network: the server is really stopped, not merely hidden."""

import re
from urllib.parse import unquote

import pytest
import zxingcpp
from PIL import Image
from playwright.sync_api import expect

from tests.browser.devices import (
    TABLET,
    card,
    front,
    give_name,
    is_live,
    keep_picture,
    menu,
    photo,
    shows,
    tap,
    type_band,
)
from tests.cast import ADA, BO, CY, DEE, H2_PHONE, STRANGER
from tests.running import GURNEY, Server, free_port
from tests.servers import until

STORED_ROWS = """() => new Promise((done) => {
 indexedDB.open("gurney").onsuccess = ({ target }) => {
  const reading = target.result.transaction("rows").objectStore("rows").getAll();
  reading.onsuccess = () => done(JSON.stringify(reading.result));
}})"""
HAS_ITS_TAGS = """() => new Promise((done) => {
 indexedDB.open("gurney").onsuccess = ({ target: { result: db } }) => {
  const reading = db.transaction(["sessions", "counters"]);
  const sessions = reading.objectStore("sessions").getAll();
  const counters = reading.objectStore("counters").getAll();
  const needsNone = ({ device }) => ["staging", "crew", "receiver"].includes(device.role);
  reading.oncomplete = () =>
   done(sessions.result.every(needsNone) || counters.result.some(({ tags }) => tags.length));
  db.close();
}})"""


@pytest.fixture
def server(browser, tmp_path):
    with Server(tmp_path, GURNEY_MODEM_NUMBER="+12025550199") as running:
        yield running
        running.verify()


def is_installed(*pages):
    for page in pages:
        page.evaluate("navigator.serviceWorker.ready.then(() => true)")
        until(lambda page=page: page.evaluate(HAS_ITS_TAGS))


def all_sent(page):
    is_live(page)
    page.locator(".link-state").click()
    shows(page, "The server has everything from this device.")
    expect(front(page)).not_to_contain_text("Refused")
    tap(page, "Close")


def pick(loading, callsign):
    tap(loading, "Pick a vehicle")
    tap(loading, callsign)
    shows(loading, "0 aboard")


def test_a_tablet_loads_three_vehicles_while_the_server_is_down_and_the_record_ends_right(
    server, devices
):
    chief = server.commander()
    tablet = devices.join(chief, "loading", TABLET, site="H1", area="H1-L1")
    is_installed(tablet)
    server.stop()
    tablet.context.set_offline(True)
    tablet.reload()
    shows(tablet, "Offline since")

    for callsign, bands in (("M1", ["00770001"]), ("B1", [BO]), ("T1", ["00770003", DEE])):
        pick(tablet, callsign)
        for count, band in enumerate(bands, 1):
            devices.show_camera(tablet, band)
            shows(tablet, f"{count} aboard")
        devices.show_camera(tablet)
        if callsign == "T1":
            tap(tablet, "No band")
            expect(card(tablet)).to_contain_text("May need a stretcher")
            tap(tablet, "Keep on T1")
            expect(card(tablet)).to_contain_text("Aboard T1Unknown patient")
        tap(tablet, f"Depart {callsign}")
        tap(tablet, "Sample Medical")
    shows(tablet, "with 13 reports waiting")
    keep_picture(tablet, "offline-tablet")
    context = tablet.context
    tablet.close()

    server.start()
    assert server.text(H2_PHONE, f"ARR {ADA} {BO}").startswith("OK")
    assert server.text(H2_PHONE, "ARR T1").startswith("OK")
    assert chief.alerts() == ["no_ride", "no_ride", "nobody_aboard"]

    context.set_offline(False)
    tablet = context.new_page()
    tablet.goto(server.url)
    all_sent(tablet)
    assert (chief.alerts(), chief.counts()) == ([], {"unit": 1, "arrived": 5})
    rows = [row for row in chief.hics255().values() if row["Arrival Confirmed"] == "Yes"]
    assert [row["Vehicle"] for row in rows] == ["M1", "B1", "T1", "T1", "T1"]


def test_units_and_staging_work_offline_and_never_issue_the_same_tag(server, devices):
    chief = server.commander()
    units = [devices.join(chief, "unit", site="H1") for _ in range(2)]
    staging = devices.join(chief, "staging", site="H1")
    chief.does("call.open", site="H1", area="H1-L1", kind="als")
    shows(staging, "ALS to Non-ambulatory")
    is_installed(*units, staging)
    server.stop()
    for page in (*units, staging):
        page.reload()
        shows(page, "Offline since")
    for unit in units:
        tap(unit, "Unknown patient")
        tap(unit, "Holding")
        shows(unit, ": holding")
        tap(unit, "Close")
    tap(units[0], f"Move {ADA} to holding")
    tap(units[0], "Undo")
    shows(units[0], "Undone")
    tap(staging, "Check in")
    tap(staging, "M2")
    tap(staging, "Send next")
    shows(staging, "Gone forward: 1")

    server.start()
    for page in (*units, staging):
        all_sent(page)
    assert (chief.counts(), chief.alerts()) == ({"unit": 5, "holding": 2}, [])
    assert [call["vehicle"] for call in chief.sees("call").values()] == ["M2"]


def test_with_bars_but_no_data_reports_go_by_text_and_are_not_applied_again(server, devices):
    chief = server.commander()
    phone = devices.join(chief, "loading", site="H1", area="H1-L1")
    phone.context.set_offline(True)
    shows(phone, "Offline since")
    pick(phone, "M1")
    type_band(phone, ADA)
    tap(phone, "Depart M1")
    tap(phone, "Sample Medical")
    shows(phone, "with 3 reports waiting")
    keep_picture(phone, "offline-phone")
    number, body = phone.get_by_role("link", name="Text").get_attribute("href").split("?&body=")
    assert number == "sms:+12025550199"
    phone.locator(".link-state").click()
    keep_picture(phone, "offline-waiting")
    tap(phone, "Close")

    assert server.text(STRANGER, unquote(body)) == "OK 3 of 3 reports recorded."
    assert chief.patient(ADA)["ride"]["destination"] == "H2"
    journal = chief.get("journal")
    phone.context.set_offline(False)
    all_sent(phone)
    assert chief.get("journal") == journal


def hand_over(devices, giver, taker, button, tmp_path):
    tap(giver, "Hand over")
    giver.locator(".qr").screenshot(path=tmp_path / "code.png")
    keep_picture(giver, "handover")
    tap(giver, "Close")
    code = zxingcpp.read_barcode(Image.open(tmp_path / "code.png")).text
    assert "Testcase" not in code
    tap(taker, button)
    devices.show_camera(taker, code, symbology="QRCode")
    expect(card(taker)).to_contain_text("M1: 2 patients taken in")
    devices.show_camera(taker)
    tap(taker, "Close")


def test_a_manifest_goes_from_tablet_to_crew_to_receiver_by_qr_and_outlives_the_tablet(
    server, devices, tmp_path
):
    chief = server.commander()
    tablet = devices.join(chief, "loading", TABLET, site="H1", area="H1-L1")
    crew, receiver = (
        devices.join(chief, "crew", vehicle="M1"),
        devices.join(chief, "receiver", site="H2"),
    )
    is_installed(tablet, crew, receiver)
    server.stop()
    tap(tablet, "Turn the camera off")  # there is one fake camera between them all
    pick(tablet, "M1")
    for count, tag in enumerate((BO, CY), 1):
        type_band(tablet, tag)
        shows(tablet, f"{count} aboard")
    tap(tablet, "Set the destination")
    tap(tablet, "Sample Medical")
    hand_over(devices, tablet, crew, "Scan", tmp_path)
    tablet.close()  # and it is never switched on again

    tap(crew, "Depart M1")
    shows(crew, "En route to")
    hand_over(devices, crew, receiver, "Scan an arrival", tmp_path)
    receiver.reload()
    tap(receiver, "Is M1 here already")
    tap(receiver, "They are all here with me")
    shows(receiver, "Confirmed here: 2")

    server.start()
    all_sent(receiver)
    all_sent(crew)
    shows(receiver, "Testcase, Cy")
    assert (chief.counts(), chief.alerts()) == ({"unit": 3, "arrived": 2}, [])
    assert chief.hics255()[CY]["Vehicle"] == "M1"


def test_unsent_reports_outlive_a_sign_in_and_patients_do_not(server, devices):
    chief = server.commander()
    unit = devices.join(chief, "unit", site="H1")
    is_installed(unit)
    assert "Testcase" in unit.evaluate(STORED_ROWS)
    unit.context.set_offline(True)
    tap(unit, f"Move {ADA} to holding")
    shows(unit, "1 report waiting")
    (device,) = (each for each in chief.get("devices") if each["role"] == "unit")
    chief.request("DELETE", f"devices/{device['id']}")
    unit.context.set_offline(False)
    shows(unit, "This device holds 1 unsent report.")
    keep_picture(unit, "stranded")
    assert "Testcase" not in unit.evaluate(STORED_ROWS)

    unit.goto(chief.post("codes", {"role": "unit", "site": "H1"})["url"])
    all_sent(give_name(unit, "Test Nurse"))
    assert chief.counts() == {"unit": 4, "holding": 1}

    chief.does("incident.close")
    shows(unit, "This incident ended")
    assert "Testcase" not in unit.evaluate(STORED_ROWS)
    chief.does("incident.reopen")
    shows(unit, "Testcase, Bo")


def test_a_refusal_that_comes_later_is_shown_until_it_is_dismissed(server, devices):
    chief = server.commander()
    unit = devices.join(chief, "unit", site="H1")
    unit.context.set_offline(True)
    shows(unit, "Offline since")
    tap(unit, "Testcase, Bo")
    tap(unit, "Edit")
    tap(unit, "Walking")
    tap(unit, "Save")
    tap(unit, "Close")
    chief.does("patient.edit", tag=BO, details={"tal": "2"})
    unit.context.set_offline(False)
    shows(unit, "1 refused")
    unit.reload()
    menu(unit, "History and undo")
    shows(unit, "Commander set the TAL to 2.")
    tap(unit, "Dismiss")
    expect(unit.locator(".status-line")).to_have_text("Live")


def test_commands_own_screens_open_offline_too(server, devices):
    server.commander()
    command = devices.sign_in(server)
    kept = """async () => (await (await caches.open((await caches.keys())[0] ?? "none")).keys())
        .some(({ url }) => /desk-.*js$/.test(url))"""
    is_installed(command)
    until(lambda: command.evaluate(kept))
    command.context.set_offline(True)
    command.reload()
    shows(command, "still to go")


def test_waiting_reports_survive_an_update_of_the_app(server, devices):
    chief = server.commander()
    unit = devices.join(chief, "unit", site="H1")
    is_installed(unit)
    unit.context.route("**/batches", lambda route: route.abort())
    tap(unit, f"Move {ADA} to holding")
    shows(unit, "1 report waiting")
    # Another address for the worker's script is, to the browser, a new version of it.
    unit.evaluate("navigator.serviceWorker.register('/sw.js?next').then(() => true)")
    unit.wait_for_function("() => navigator.serviceWorker.controller?.scriptURL.endsWith('?next')")
    unit.reload()
    shows(unit, "1 report waiting")
    unit.context.unroute("**/batches")
    all_sent(unit)
    assert chief.counts() == {"unit": 4, "holding": 1}


def test_on_plain_http_the_app_explains_trust_and_then_scans_by_photo(devices, tmp_path):
    flags = ["--https", "--https-port", str(free_port())]
    with Server(tmp_path, [*GURNEY, "serve", *flags]) as server:
        chief = server.commander()
        url = chief.post("codes", {"role": "crew", "vehicle": "M1"})["url"]
        phone = devices.open(url.replace("127.0.0.1", "gurney.test"))
        shows(phone, "Certificate Trust Settings")
        keep_picture(phone, "trust")
        tap(phone, "Android")
        shows(phone, "Install anyway")
        tap(phone, "Go on without it")
        give_name(phone, "Test Medic")
        shows(phone, "Live, not secure")
        tap(phone, "Scan")
        shows(phone, "The live camera needs a secure (https) address.")
        picture = {"name": "band.jpg", "mimeType": "image/jpeg", "buffer": photo("00770001")}
        front(phone).locator("input[type=file]").set_input_files(picture)
        expect(card(phone)).to_contain_text("Aboard M1Testcase, Ada")
        keep_picture(phone, "plain-http")

        # A device that accepts the certificate is taken to the secure address, code and all.
        trusting = devices.open(
            url.replace("127.0.0.1", "gurney.test"), decodes=False, ignore_https_errors=True
        )
        expect(trusting).to_have_url(re.compile(rf"^https://gurney.test:{flags[-1]}/#/join/"))
        give_name(trusting, "Test Driver")


@pytest.mark.parametrize("signs_out", [False, True])
def test_changing_vehicles_sends_the_last_ones_reports_or_says_that_it_cannot(
    server, devices, signs_out
):
    chief = server.commander()
    crew = devices.join(chief, "crew", vehicle="M1")
    crew.route("**/batches", lambda route: route.abort())
    tap(crew, "Check in")
    shows(crew, "with 1 report waiting")
    held = []
    if signs_out:
        crew.route("**/session", lambda route: held.append(route))
        with crew.expect_request("**/session"):
            menu(crew, "Sign out")
        shows(crew, "This device holds 1 unsent report.")
    crew.goto(chief.post("codes", {"role": "crew", "vehicle": "M2"})["url"])
    for route in held:  # a slow answer to signing out does not close the next poster
        with crew.expect_response("**/session"):
            route.continue_()
    crew.unroute("**/session")
    give_name(crew, "Test Medic")
    crew.locator(".link-state").click()
    shows(crew, "The server does not have 1 report from this device.")
    shows(crew, "Join again as Crew · M1")
    keep_picture(crew, "stranded-by-a-change")
    crew.unroute("**/batches")
    crew.evaluate("dispatchEvent(new Event('online'))")
    shows(crew, "1 unsent report" if signs_out else "The server has everything from this device.")
    assert chief.vehicle("M1")["status"] == ("expected" if signs_out else "staged")


def test_an_arrival_made_offline_is_at_the_place_that_the_crew_was_shown(server, devices):
    chief = server.commander()
    chief.does("patient.load", tag=BO, vehicle="M1", site="H1")
    chief.does("vehicle.depart", vehicle="M1", destination="H2", eta_min=20)
    crew = devices.join(chief, "crew", vehicle="M1")
    shows(crew, "Sample Medical")
    crew.context.set_offline(True)
    shows(crew, "Offline since")
    chief.does("vehicle.divert", vehicle="M1", destination="H3", eta_min=30)
    tap(crew, "Arrived")
    crew.context.set_offline(False)
    all_sent(crew)
    assert (chief.patient(BO)["site"], chief.alerts()) == ("H2", ["other_door"])


def test_a_text_carries_the_bed_count_and_says_what_it_leaves_out(server, devices):
    chief = server.commander()
    nurse = devices.join(chief, "receiver", site="H2")
    nurse.context.set_offline(True)
    shows(nurse, "Offline since")
    tap(nurse, "Report free beds")
    front(nurse).get_by_label("Adult ICU", exact=True).fill("0")
    tap(nurse, "Send")
    shows(nurse, "NOT sent yet: Bed poll")
    body = nurse.get_by_role("link", name="Text").get_attribute("href").partition("body=")[2]
    assert server.text(H2_PHONE, unquote(body)) == "OK 1 of 1 reports recorded."
    assert chief.sees("figures")["H2:beds"]["values"]["icu"]["value"] == 0
    menu(nurse, "Ask command for help")
    front(nurse).get_by_role("textbox").fill("The power is out")
    front(nurse).locator("[type=submit]").click()
    tap(nurse, "Text")
    shows(nurse, "NOT in the text")
    keep_picture(nurse, "left-out-of-text")
