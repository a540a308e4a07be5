"""One hospital's evacuation, from an empty server to HICS 255, on screens open side by side."""

import csv
import io

from playwright.sync_api import expect

from tests.browser.devices import (
    DESKTOP,
    TABLET,
    card,
    counted,
    front,
    give_name,
    is_live,
    menu,
    shows,
    tap,
    type_band,
)
from tests.cast import ADA, BO, EVE, H2_PHONE, M1_PHONE, STRAY
from tests.running import PASSWORD
from tests.servers import until

AWKWARD_NAME = '=O\'Drill <b>"Jr"</b>'


LOOK_LATER = """(ms) => new Promise((done) => {
  const canvas = CanvasRenderingContext2D.prototype;
  const [now, draw] = [Date.now, canvas.drawImage];
  let frames = 0;
  Date.now = () => now() + ms;
  window.resetClock = () => { Date.now = now; };
  canvas.drawImage = function (...image) {
    if (++frames === 4) { canvas.drawImage = draw; done(); }
    return draw.apply(this, image);
  };
})"""


def read_slowly(page, seconds):
    """Hold one frame on its way to the server, while the page's clock jumps and it looks again."""
    held = []
    page.route("**/scan*", lambda route: held.append(route), times=1)
    until(lambda: held, step=lambda: page.evaluate("0"))  # routes are only served during a call
    page.evaluate(LOOK_LATER, seconds * 1000)
    # One frame is at the server at a time, so the next request shows that an answer was dealt with.
    with page.expect_request("**/scan*"):
        held[0].continue_()
    page.wait_for_event("request", lambda request: "/scan" in request.url)
    page.evaluate("resetClock()")


def make_code(command, role, **choices):
    command.get_by_role("link", name="People").click()
    tap(command, role)
    for label, option in choices.items():
        front(command).get_by_label(label).select_option(label=option)
    tap(command, "Make the code")
    code = command.locator(".poster .big-code").inner_text()
    tap(command, "Close")
    return code


def join(devices, server, code, name, **how):
    page = devices.open(server.url, **how)
    page.get_by_label("Join code").fill(code.lower())
    tap(page, "Continue")
    return give_name(page, name)


def register(unit, family, tal, care):
    front(unit).get_by_label("Family name").fill(family)
    front(unit).get_by_label("Birth date").fill("1950-04-05")
    tap(unit, tal)
    tap(unit, care)
    tap(unit, "Register")
    expect(unit.locator("dialog[open]")).to_have_count(0)  # or the toast may be the last patient's
    return "".join(unit.locator(".toast p").inner_text().split()[-2:])


def test_the_whole_story(server, devices):
    # A commander sets up, and opens an incident with nothing but a name.
    command = devices.open(server.set_up_link, DESKTOP)
    for label, value in {
        "Your name": "Test Chief",
        "Username": "chief",
        "Password": PASSWORD,
    }.items():
        command.get_by_label(label).fill(value)
    tap(command, "Save and sign in")
    command.get_by_label("Facility to evacuate").fill("Example General")
    tap(command, "Open the incident")
    shows(command, "The incident is open")
    command.get_by_role("link", name="Places").click()
    tap(command, "Non-ambulatory")
    front(command).get_by_label("Name").fill("ED doors")
    tap(command, "Save")

    # Staff join with a code and a name.
    unit = join(devices, server, make_code(command, "Unit staff"), "Test Nurse")
    staging = join(devices, server, make_code(command, "Staging"), "Test Stager")
    code = make_code(command, "Loading", Area="ED doors")
    loading = join(devices, server, code, "Test Lead", size=TABLET, decodes=False)
    command.get_by_role("link", name="Board").click()

    # The unit registers one patient by their band, one by hand and one unknown.
    unit.keyboard.type("]C000770001\n")  # a hand scanner
    tap(unit, "New patient")
    first = register(unit, AWKWARD_NAME, "Stretcher", "ALS")
    tap(unit, "New patient")
    second = register(unit, "Testcase", "Stretcher", "CCT")
    tap(unit, "Unknown patient")
    tap(unit, "Discharge")
    tap(unit, "Discharge")
    shows(unit, "Discharged: Home")
    tap(unit, "Close")
    tap(unit, f"Move {first} to holding")
    expect(counted(command, "holding")).to_have_text("1")
    expect(counted(command, "discharged")).to_have_text("1")

    # Staging checks a vehicle in, loading calls for one, and "Send next" sends it.
    tap(staging, "Check in")
    front(staging).get_by_label("Callsign").fill("m12")
    tap(staging, "ALS")
    tap(staging, "Check in M12")
    shows(staging, "ALS queue: 1")
    tap(loading, "Call")
    tap(loading, "ALS")
    shows(staging, "ALS to ED doors")
    tap(staging, "Send next")
    tap(loading, "Pick M12")

    # One scan and no taps loads a patient. The server reads the camera's frames.
    devices.show_camera(loading, "00770001")
    expect(card(loading)).to_contain_text(f"Aboard M12{AWKWARD_NAME}")
    expect(card(loading)).to_contain_text("born 5 Apr 1950")
    type_band(loading, second)
    expect(card(loading)).to_contain_text("Needs a higher level of care")
    # However slowly the server reads it, the band still in view does not replace the warning.
    read_slowly(loading, seconds=5)
    expect(card(loading)).to_contain_text("Needs a higher level of care")
    shows(command, f"{second} on M12: needs a higher level of care.")
    tap(loading, "Keep on M12")
    shows(command, "No alerts.")

    # It departs for a receiver that nobody had heard of until now.
    tap(loading, "Depart M12")
    tap(loading, "20")
    tap(loading, "New receiver")
    front(loading).get_by_label("Name", exact=True).fill("Sample Medical")
    tap(loading, "Add")
    shows(command, "To Sample Medical · 2 aboard · ETA")
    expect(staging.locator("body")).not_to_contain_text("Testcase")

    # The crew and the receiver have only texts.
    crew_code = make_code(command, "Crew", Vehicle="M12")
    receiver_code = make_code(command, "Receiving", Facility="Sample Medical")
    command.get_by_role("link", name="Board").click()
    assert server.text(M1_PHONE, f"JOIN {crew_code}").startswith("OK")
    assert server.text(H2_PHONE, f"JOIN {receiver_code}").startswith("OK")
    assert server.text(M1_PHONE, "arrived").startswith("OK M12 arrived at SM1 Sample Medical")
    expect(counted(command, "arrived")).to_have_text("2(2 to confirm)")
    assert server.text(H2_PHONE, f"ARR {first} ICU").startswith("OK")
    assert server.text(H2_PHONE, "ARR M12").startswith("OK")
    expect(command.locator(".count-head")).to_have_text("0 still to go2 confirmed3 census")
    assert server.text(M1_PHONE, "FREE STAGED").startswith("OK")
    shows(staging, "ALS queue: 1")

    # Search shows the whole history, and the form comes from the same record.
    unit.get_by_label("Search by name").fill("o'drill")
    unit.get_by_role("button", name=AWKWARD_NAME).click()
    shows(unit, f"{first} confirmed at Sample Medical, ICU")
    shows(unit, "Test Lead (loading)")
    with command.expect_download() as download:
        menu(command, "Download HICS 255")
    text = download.value.path().read_text("utf-8-sig")
    rows = {row["Tag"]: row for row in csv.DictReader(io.StringIO(text))}
    assert [row["Arrival Confirmed"] for row in rows.values()] == ["Yes", "Yes", "No"]
    assert rows[first]["Patient Name"] == f"'{AWKWARD_NAME}"
    assert server.run("export", "hics255", "--format", "csv").split() == text.split()


def test_a_crew_and_a_receiver_on_their_own_screens(server, devices):
    chief = server.commander()
    crew = devices.join(chief, "crew", vehicle="M1")
    receiver = devices.join(chief, "receiver", site="H3")
    tap(crew, "Check in")
    shows(crew, "Wait to be called")
    shows(devices.join(chief, "staging", site="H1"), "M1")
    chief.does("vehicle.send", vehicle="M1", site="H1", area="H1-L1")
    shows(crew, "Go to Non-ambulatory")

    tap(crew, "Scan")
    for band, name in (("00770001", "Ada"), (BO, "Bo")):
        type_band(crew, band)
        expect(card(crew)).to_contain_text(f"Aboard M1Testcase, {name}")
    tap(crew, "Close")
    tap(crew, "Depart M1")
    tap(crew, "Sample Medical")
    tap(crew, "Divert")
    tap(crew, "Mock Memorial")
    tap(crew, "New ETA")
    tap(crew, "10")
    shows(receiver, "M1 · 2 patients")
    shows(receiver, "in 10 min")
    tap(crew, "Arrived")
    shows(receiver, "Here since")

    tap(receiver, f"Confirm {ADA}")
    shows(receiver, "Confirmed here: 1")
    tap(receiver, "Undo")
    shows(receiver, "M1 · 2 patients")
    tap(receiver, "Scan an arrival")
    devices.show_camera(receiver, BO, symbology="QRCode")
    expect(card(receiver)).to_contain_text("Arrival confirmedTestcase, Bo")
    tap(receiver, "To ER")
    tap(receiver, "Close")
    tap(receiver, f"Confirm {ADA}")
    shows(crew, "2 patients confirmed by the receiver")
    tap(crew, "Free again")
    shows(crew, "Go to staging")
    assert chief.hics255()[BO]["Admit Location"] == "ER"


def test_mistakes_at_the_bay(server, devices):
    chief = server.commander()
    chief.does("patient.edit", tag=BO, details={"destination": "H3"})
    loading = devices.join(chief, "loading", site="H1", area="H1-L1")
    devices.show_camera(loading, "GURNEY:V:M1", symbology="QRCode")
    expect(card(loading)).to_contain_text("Loading M1")
    tap(loading, "Set the destination")
    tap(loading, "15")
    tap(loading, "Sample Medical")
    for band, answer in [
        ("482136", "fails its check digit"),
        (ADA, "Aboard M1"),
        (ADA, "Already aboard M1"),
        (BO, "Meant for another destination"),
        (STRAY, "Vehicle is full"),
    ]:
        type_band(loading, band)
        expect(card(loading)).to_contain_text(answer)
    tap(loading, "Take off")
    expect(card(loading)).to_contain_text("Not aboard M1")
    tap(loading, "Scan out")
    type_band(loading, BO)
    expect(card(loading)).to_contain_text("Taken off M1")
    devices.show_camera(loading, "00770002", "00770005")
    expect(card(loading)).to_contain_text("Which patient is it?")
    devices.show_camera(loading)

    tap(loading, "Depart M1")
    shows(loading, "M1 departed for Sample Medical")
    tap(loading, "Undo")
    shows(loading, "Undone: M1 departed")
    shows(loading, "1 aboard")
    assert chief.vehicle("M1")["status"] == "loading"
    assert (chief.counts(), chief.alerts()) == ({"unit": 3, "loading": 1, "aboard": 1}, [])


def test_a_live_update_leaves_a_half_typed_form_alone_and_a_stale_edit_is_explained(
    server, devices
):
    chief = server.commander()
    unit = devices.join(chief, "unit", site="H1")
    tap(unit, "Testcase, Eve")
    tap(unit, "Edit")
    name = front(unit).get_by_label("Given name")
    name.fill("Evel")
    chief.does("patient.edit", tag=EVE, details={"given_name": "Eva"})
    expect(unit.locator(".identity")).to_contain_text("Testcase, Eva")
    expect(name).to_be_focused()
    unit.keyboard.type("yn")
    tap(unit, "Save")
    shows(unit, "Commander set the given name to Eva.")
    tap(unit, "Save")
    shows(unit, "Testcase, Evelyn")
    assert chief.patient(EVE)["details"]["given_name"] == "Evelyn"


def test_a_screen_that_reconnects_catches_up_and_a_revoked_one_is_emptied(server, devices):
    chief = server.commander()
    wall = devices.join(chief, "wall", DESKTOP)
    unit = devices.join(chief, "unit", site="H1")
    wall.context.set_offline(True)
    server.stop()
    shows(wall, "Offline since")
    server.start()
    server.text(M1_PHONE, f"LOAD {ADA} DEP H2")
    expect(counted(wall, "aboard")).to_have_text("0")
    wall.context.set_offline(False)
    expect(counted(wall, "aboard")).to_have_text("1")

    is_live(unit)
    (device,) = (each for each in chief.get("devices") if each["role"] == "unit")
    chief.request("DELETE", f"devices/{device['id']}")
    shows(unit, "This device has been signed out.")
    unit.wait_for_function(
        """() => new Promise((done) => { indexedDB.open("gurney").onsuccess = ({ target }) => {
          const counting = target.result.transaction("rows").objectStore("rows").count();
          counting.onsuccess = () => done(counting.result === 0);
        }})"""
    )


def test_the_app_can_be_installed(server, devices):
    page = devices.open(server.url)
    page.evaluate("navigator.serviceWorker.ready.then(() => true)")
    faults = page.context.new_cdp_session(page).send("Page.getInstallabilityErrors")
    assert {fault["errorId"] for fault in faults["installabilityErrors"]} <= {"in-incognito"}
    manifest = page.request.get(f"{server.url}/manifest.webmanifest").json()
    assert [page.request.get(server.url + icon["src"]).ok for icon in manifest["icons"]] == [
        True
    ] * 3
