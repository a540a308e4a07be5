"""Slips and stale screens that must not end in a green tick."""

import pytest
from playwright.sync_api import expect

from tests.browser.devices import (
    TABLET,
    card,
    front,
    hand_scan,
    is_live,
    keep_picture,
    menu,
    shows,
    tap,
    type_band,
)
from tests.browser.test_bad_trips import WITH_A_BUS, pictures, row, send_off, whereabouts
from tests.cast import ADA, BO, CY, DEE, EVE, H2_PHONE, H3_PHONE, M1_PHONE, STRAY
from tests.servers import until

pytestmark = pytest.mark.slow


def kinds(chief):
    return {alert["kind"] for alert in chief.sees("alert").values()}


def go_offline(page):
    page.context.set_offline(True)
    expect(page.locator(".status-line.offline")).to_be_visible()


def come_back(page):
    page.context.set_offline(False)
    is_live(page)


def test_confirming_all_from_a_stale_list_does_not_find_someone_missing(server, devices):
    chief = server.commander(WITH_A_BUS)
    send_off(chief, "A1", BO, CY)
    chief.does("vehicle.arrive", vehicle="A1")
    receiver = devices.join(chief, "receiver", site="H2")
    shows(receiver, "A1 · 2 patients")
    server.stop()
    go_offline(receiver)
    server.start()
    chief.does("patient.outcome", tag=CY, outcome="missing", vehicle="A1")
    tap(receiver, "Confirm both on A1")
    shows(receiver, "Confirmed here: 2")
    come_back(receiver)
    expect(row(receiver, "Cy")).to_contain_text("look for them")
    assert whereabouts(chief, CY) == ("unaccounted", "H2", False)
    assert chief.patient(BO)["ride"]["by_vehicle"]

    tap(receiver, "Scan an arrival")
    type_band(receiver, BO)
    expect(card(receiver)).to_contain_text("Arrival confirmed")
    assert not chief.patient(BO)["ride"]["by_vehicle"]


def test_someone_in_doubt_is_marked_never_green_and_not_confirmed_with_the_rest(server, devices):
    chief = server.commander(WITH_A_BUS)
    chief.does("patient.load", tag=DEE, vehicle="B1", site="H1")
    chief.does("vehicle.depart", vehicle="B1", destination="H3", eta_min=45)
    send_off(chief, "A1", BO, CY, DEE)
    chief.does("vehicle.arrive", vehicle="A1")
    assert "two_vehicles" in kinds(chief)
    crew = devices.join(chief, "crew", vehicle="A1")
    first, second = (devices.join(chief, "receiver", site=code) for code in ("H2", "H3"))
    for page in (crew, first):
        expect(row(page, "Dee")).to_contain_text("In doubt")
        expect(row(page, "Bo")).not_to_contain_text("In doubt")
    tap(first, "Confirm both others on A1")
    expect(row(first, "Bo").locator(".badge.good")).to_have_count(1)
    assert whereabouts(chief, DEE) == ("arrived", "H2", False)
    keep_picture(first, "in-doubt-list")

    tap(second, "Scan an arrival")
    type_band(second, BO)
    expect(card(second)).to_contain_text("Also reported at Sample Medical")
    expect(front(second).locator(".scan-card.good")).to_have_count(0)
    keep_picture(second, "in-doubt-card")
    tap(second, "Close")
    expect(row(second, "Bo")).to_contain_text("In doubt")
    expect(row(second, "Bo").locator(".badge.good")).to_have_count(0)

    (alert,) = (it for it in chief.sees("alert").values() if it["kind"] == "two_places")
    chief.does("alert.resolve", alert=alert["key"], note="Seen at Mock Memorial")
    expect(row(second, "Bo").locator(".badge.good")).to_have_count(1)


@pytest.mark.parametrize("there", [True, False])
def test_an_early_tap_is_asked_about_and_the_crew_has_its_say(server, devices, there):
    chief = server.commander()
    send_off(chief, "M1", BO)
    crew = devices.join(chief, "crew", vehicle="M1")
    receiver = devices.join(chief, "receiver", site="H2")
    tap(receiver, f"Confirm {BO}")
    shows(receiver, "Is M1 here already?")
    keep_picture(receiver, "one-not-due")
    tap(receiver, "Not yet")
    assert whereabouts(chief, BO) == ("aboard", "H2", False)
    tap(receiver, "Testcase, Bo")
    tap(receiver, "Confirm arrival")
    tap(receiver, "They are here with me")

    shows(crew, "The receiver says you are at")
    shows(crew, "Confirmed by the receiver: 1")
    expect(crew.locator(".orders.unfinished")).to_be_visible()
    expect(crew.get_by_text("Nobody is aboard")).to_have_count(0)
    expect(crew.get_by_role("button", name="Divert")).to_be_visible()
    keep_picture(crew, "crew-asked")
    if there:
        go_offline(crew)
        tap(crew, "Arrived")
        expect(crew.get_by_role("button", name="Free again")).to_be_visible()
        come_back(crew)
        expect(crew.locator(".orders.arrived:not(.unfinished)")).to_be_visible()
        assert (chief.vehicle("M1")["unwitnessed"], kinds(chief)) == ([], set())
    else:
        tap(crew, "Still on the way")
        tap(crew, "30")
        shows(crew, "En route to")
        for page in (crew, receiver):
            shows(page, "In doubt")
        keep_picture(crew, "crew-disputes")
        assert "contradicted" in kinds(chief)


def test_a_crew_is_warned_that_a_scan_takes_a_delivered_patient_away(server, devices):
    chief = server.commander()
    send_off(chief, "M1", BO)
    chief.does("vehicle.arrive", vehicle="M1")
    chief.does("patient.confirm", tag=BO, site="H2")
    crew = devices.join(chief, "crew", vehicle="M1")
    tap(crew, "Scan")
    type_band(crew, BO)
    expect(card(crew)).to_contain_text("Already confirmed at Sample Medical")
    expect(card(crew)).to_contain_text("takes them away again")
    expect(front(crew).locator(".scan-card.good")).to_have_count(0)
    keep_picture(crew, "taken-away")
    card(crew).get_by_role("button", name="Undo").click()
    expect(card(crew)).to_contain_text("Not aboard M1")
    assert whereabouts(chief, BO) == ("arrived", "H2", True)


def test_offline_an_empty_list_and_an_undo_do_not_look_settled(server, devices):
    chief = server.commander()
    send_off(chief, "M1", BO)
    chief.does("vehicle.arrive", vehicle="M1")
    board = devices.sign_in(server)
    shows(board, "On the road: 0")
    shows(board, "At a facility: 1")
    receiver = devices.join(chief, "receiver", site="H2")
    tap(receiver, "Scan an arrival")
    type_band(receiver, BO)
    expect(card(receiver)).to_contain_text("Arrival confirmed")
    assert whereabouts(chief, BO) == ("arrived", "H2", True)
    go_offline(receiver)
    card(receiver).get_by_role("button", name="Undo").click()
    expect(card(receiver)).to_contain_text("Undo waiting to be sent")
    tap(receiver, "Close")
    shows(receiver, "As of the last contact")
    expect(row(receiver, "Bo")).to_contain_text("Undo waiting to be sent")
    expect(row(receiver, "Bo").locator(".badge.good")).to_have_count(0)
    keep_picture(receiver, "undo-waiting")
    come_back(receiver)
    shows(receiver, "M1 · 1 patient")
    expect(row(receiver, "Bo")).not_to_contain_text("Undo waiting")


def test_a_crew_reports_a_duplicate_by_its_own_tag_but_not_by_a_record_number(server, devices):
    chief = server.commander(WITH_A_BUS)
    merge = chief.does("patient.merge", tag=CY, into=BO)
    chief.does("patient.edit", tag=DEE, details={"mrn": STRAY})
    crew = devices.join(chief, "crew", vehicle="A1")
    tap(crew, "Scan")
    for value, name in ((CY, "Bo"), (STRAY, "Dee")):
        type_band(crew, value)
        expect(card(crew)).to_contain_text(f"Testcase, {name}")
    chief.does("undo", target=merge)
    assert [rider["tag"] for rider in chief.vehicle("A1")["aboard"]] == [CY, DEE]


def test_closing_tells_of_doubts_open_alerts_and_unread_texts(server, devices):
    chief = server.commander()
    for tag in (BO, CY, DEE):
        chief.does("patient.move", tag=tag, site="H1", to="discharged")
    chief.does("patient.move", tag=EVE, site="H1", to="deceased")
    server.text(M1_PHONE, f"LOAD {ADA} DEP H2 ETA 0 ARR")
    server.text(H2_PHONE, f"ARR {ADA}")
    command = devices.sign_in(server)
    menu(command, "Places")
    tap(command, "Close the incident")
    shows(command, "Everyone is accounted for.")
    tap(command, "Close")
    server.text(H3_PHONE, f"ARR {ADA}")
    server.text(H3_PHONE, f"DIED {ADA}")
    tap(command, "Close the incident")
    shows(command, "1 patient in doubt. 1 alert still open. 1 text unread in the inbox.")
    keep_picture(command, "closing")
    tap(command, "Close")
    menu(command, "Board")
    shows(command, "1 patient may not be where these figures have them.")
    keep_picture(command, "board-in-doubt")


def test_a_band_read_on_the_unit_asks_about_someone_confirmed_elsewhere(server, devices):
    chief = server.commander()
    send_off(chief, "M1", BO)
    chief.does("vehicle.arrive", vehicle="M1")
    chief.does("vehicle.receive", vehicle="M1", site="H2")
    unit = devices.join(chief, "unit", site="H1")
    tap(unit, "Scan")
    type_band(unit, BO)
    shows(unit, "The record says: Confirmed at Sample Medical")
    keep_picture(unit, "is-this-patient-with-you")
    tap(unit, "Yes, they are here")
    expect(unit.get_by_text("The record says")).to_have_count(0)
    assert (chief.patient(BO)["status"], kinds(chief)) == ("unit", {"two_places"})


def test_taking_off_from_the_card_outweighs_the_crews_report_of_the_same_load(server, devices):
    chief = server.commander()
    loading = devices.join(chief, "loading", TABLET, site="H1", area="H1-L1")
    tap(loading, "Pick a vehicle")
    tap(loading, "M1")
    shows(loading, "0 aboard")
    devices.let_reports_land()
    go_offline(loading)
    type_band(loading, BO)
    expect(card(loading)).to_contain_text("Aboard M1")
    server.text(M1_PHONE, f"LOAD {BO}")
    card(loading).get_by_role("button", name="Take off").click()
    tap(loading, "Yes, they are here")
    shows(loading, "with 2 reports waiting")
    come_back(loading)
    assert (chief.patient(BO)["status"], chief.vehicle("M1")["aboard"]) == ("loading", [])


def test_a_crews_scan_at_the_door_keeps_that_rider_aboard(server, devices):
    chief = server.commander(WITH_A_BUS)
    send_off(chief, "A1", BO, CY)
    crew = devices.join(chief, "crew", vehicle="A1")
    tap(crew, "Arrived")
    shows(crew, "Ask the receiver to confirm 2 patients")
    tap(crew, "Scan")
    type_band(crew, BO)
    expect(card(crew)).to_contain_text("Staying aboard A1")
    keep_picture(crew, "staying-aboard")
    assert whereabouts(chief, BO) == ("aboard", None, False)


def test_no_ward_is_offered_for_someone_who_has_gone_missing(server, devices):
    chief = server.commander()
    send_off(chief, "M1", BO)
    chief.does("vehicle.arrive", vehicle="M1")
    server.text(H2_PHONE, f"ARR {BO}")
    desk = devices.sign_in(server)
    server.text(H2_PHONE, f"MISSING {BO}")
    desk.get_by_text(f"{BO} is unaccounted for").click()
    tap(desk, "Testcase, Bo")
    shows(desk, "Confirm for a receiver who phoned")
    expect(front(desk)).not_to_contain_text("Admitted to")


def test_the_discharge_door_is_not_green_for_a_ventilated_patient(server, devices):
    chief = server.commander()
    door = chief.does(
        "area.add", site="H1", use="loading", kind="discharge", details={"name": "Door"}
    )
    lead = devices.join(chief, "loading", site="H1", area=door)
    type_band(lead, DEE)
    expect(lead.locator(".scan-card.good")).to_contain_text("Discharged")
    type_band(lead, EVE)
    expect(lead.locator(".scan-card.bad")).to_contain_text("Needs advanced care on the way")
    keep_picture(lead, "discharged-ventilated")
    lead.locator(".scan-card").get_by_role("button", name="Undo").click()
    expect(lead.locator(".scan-card")).to_contain_text("Not discharged")


def test_a_receiver_reports_its_beds_without_being_asked(server, devices):
    chief = server.commander()
    receiver = devices.join(chief, "receiver", site="H2")
    tap(receiver, "Report free beds")
    receiver.get_by_role("dialog").locator("input").first.fill("3")
    keep_picture(receiver, "receiver-beds")
    tap(receiver, "Send")
    expect(receiver.get_by_role("dialog")).to_have_count(0)
    assert [line["reported"] for line in chief.sees("beds")["H2"]["lines"].values()] == [3]


def test_a_receiver_is_asked_where_an_icu_patient_is(server, devices):
    chief = server.commander()
    send_off(chief, "M1", EVE)
    receiver = devices.join(chief, "receiver", site="H2")
    server.text(H2_PHONE, f"ARR {EVE}")
    server.text(M1_PHONE, "ARR")
    shows(receiver, "Where are they now?")
    keep_picture(receiver, "unlocated")
    receiver.get_by_text("ER", exact=True).click()
    expect(receiver.get_by_text("Where are they now?")).to_have_count(0)
    shows(receiver, "· ER")


def test_one_tap_does_not_take_a_patient_off_the_census(server, devices):
    chief = server.commander()
    chief.does("patient.register", tag=STRAY, site="H1", details={"family_name": "Invented"})
    desk = devices.sign_in(server)
    menu(desk, "History")
    desk.get_by_role("button", name="Undo: ").first.click()
    shows(desk, "nobody will look for them")
    keep_picture(desk, "off-the-census")
    assert STRAY in chief.sees("patient")
    tap(desk, "Take off the census")
    shows(desk, "Undone")
    assert STRAY not in chief.sees("patient")


def test_a_confirmed_row_stays_under_the_thumb(server, devices):
    chief = server.commander()
    for tag in (BO, CY, DEE):
        chief.does("patient.load", tag=tag, vehicle="M1", site="H1")
    server.text(M1_PHONE, "DEP H2")
    server.text(M1_PHONE, "ARR")
    receiver = devices.join(chief, "receiver", site="H2")
    first = receiver.get_by_role("button", name=f"Confirm {BO}")
    place = first.bounding_box()["y"]
    first.click()
    done = receiver.get_by_role("button", name=f"Arrived: {BO}")
    expect(done).to_be_disabled()
    keep_picture(receiver, "row-stays")
    assert done.bounding_box()["y"] == pytest.approx(place, abs=4)
    expect(done).to_have_count(0)
    shows(receiver, "Confirmed here: 1")


def test_a_hand_scan_behind_a_sheet_says_that_it_was_not_recorded(server, devices):
    chief = server.commander()
    loading = devices.join(chief, "loading", TABLET, site="H1", area="H1-L1")
    tap(loading, "Pick a vehicle")
    tap(loading, "M1")
    type_band(loading, BO)
    tap(loading, "Depart M1")
    loading.keyboard.type(f"{CY}\n")
    expect(loading.locator("dialog .toast.bad")).to_contain_text("NOT recorded")
    keep_picture(loading, "scan-behind-sheet")
    assert chief.patient(CY)["status"] == "unit"


def test_a_bed_form_left_open_does_not_free_a_bed_taken_meanwhile(server, devices):
    chief = server.commander(WITH_A_BUS)
    send_off(chief, "A1", EVE)
    receiver = devices.join(chief, "receiver", site="H2")
    tap(receiver, "Report free beds")
    front(receiver).get_by_label("Adult ICU").fill("1")
    receiver.evaluate("new Promise(requestAnimationFrame)")
    chief.does("patient.confirm", tag=EVE, site="H2", admit="icu")
    expect(receiver.get_by_text("Confirmed here: 1")).to_have_count(1)
    server.text(H2_PHONE, "BEDS MS 2")
    front(receiver).get_by_label("Medical/surgical").fill("0")
    tap(receiver, "Send")
    shows(receiver, "Bed poll answered")
    lines = chief.sees("beds")["H2"]["lines"]
    assert (lines["icu"]["reported"], lines["icu"]["available"]) == (1, 0)
    assert lines["medsurg"]["reported"] == 0


def test_a_unit_is_not_shown_empty_while_someone_may_be_on_it(server, devices):
    chief = server.commander()
    for tag, unit in ((ADA, "6 West"), (BO, "6 west"), (CY, None)):
        chief.does("patient.edit", tag=tag, details={"unit": unit})
    chief.does("patient.move", tag=ADA, site="H1", to="discharged")
    chief.does("patient.move", tag=BO, site="H1", to="unaccounted")
    nurse = devices.join(chief, "unit", site="H1")
    nurse.get_by_role("combobox").select_option(index=2)
    shows(nurse, "May still be here: 2")
    shows(nurse, "Nobody else is recorded on the unit")
    pictures(nurse, "may-be-here")


@pytest.mark.parametrize("danger", ["unfit", "closed", "full"])
def test_departing_stops_once_for_a_known_danger(server, devices, danger):
    chief = server.commander(WITH_A_BUS)
    tag = ADA if danger == "unfit" else BO
    chief.does("patient.load", tag=tag, vehicle="A1", site="H1", area="H1-L1")
    chief.does("vehicle.divert", vehicle="A1", destination="H2")
    if danger == "closed":
        chief.does("facility.edit", code="H2", details={"open": False})
    elif danger == "full":
        server.text(H2_PHONE, "BEDS MS 0")
    crew = devices.join(chief, "crew", vehicle="A1")
    tap(crew, "Depart A1")
    shows(
        crew, {"unfit": "100 009: ", "closed": "Medical is closed.", "full": "no free bed"}[danger]
    )
    pictures(crew, f"depart-{danger}")
    assert chief.vehicle("A1")["status"] == "loading"
    tap(crew, "Depart anyway")
    shows(crew, "Arrived")
    devices.let_reports_land()
    assert chief.vehicle("A1")["status"] == "en_route"


def at_the_bay(chief, devices, callsign="M1"):
    loading = devices.join(chief, "loading", TABLET, site="H1", area="H1-L1")
    tap(loading, "Pick a vehicle")
    tap(loading, callsign)
    shows(loading, "0 aboard")
    return loading


@pytest.mark.parametrize("answer", [None, "Not aboard", "Say who it is"])
def test_an_unknown_band_is_not_forgotten_with_the_next_scan(server, devices, answer):
    chief = server.commander(WITH_A_BUS)
    loading = at_the_bay(chief, devices, "A1")
    type_band(loading, "99887755")
    shows(loading, "Band not known")
    type_band(loading, BO)
    shows(loading, "1 aboard")
    shows(loading, "Band 99887755 was scanned, and is NOT on this list.")
    if answer:
        tap(loading, answer)
        if answer == "Say who it is":
            tap(loading, "New patient")
            shows(loading, "2 aboard")
        expect(loading.get_by_text("NOT on this list")).to_have_count(0)
    else:
        pictures(loading, "unknown-band")
        tap(loading, "Depart A1")
        tap(loading, "Sample Medical")
        shows(loading, "is not recorded aboard")
        tap(loading, "Depart anyway")
    left = [] if answer else ["unknown_band"]
    until(lambda: [it["kind"] for it in chief.vehicle("A1")["doubts"]] == left)
    assert chief.patient(BO)["status"] == "aboard"


def test_scanning_out_ends_with_its_vehicle_and_offers_to_load(server, devices):
    chief = server.commander()
    loading = at_the_bay(chief, devices)
    tap(loading, "Scan out")
    shows(loading, "takes a patient off M1")
    tap(loading, "Another vehicle")
    tap(loading, "M2")
    shows(loading, "Scan a wristband")
    expect(loading.get_by_text("takes a patient off")).to_have_count(0)
    tap(loading, "Scan out")
    type_band(loading, BO)
    tap(loading, "Load on M2")
    until(lambda: chief.vehicle("M2")["aboard"])
    assert chief.patient(BO)["ride"]["vehicle"] == "M2"


def test_a_crews_unknown_band_stays_in_sight_until_signing_out(server, devices):
    chief = server.commander()
    crew = devices.join(chief, "crew", vehicle="M1")
    tap(crew, "Scan")
    type_band(crew, "99887755")
    shows(crew, "Band not known")
    crew.keyboard.press("Escape")
    shows(crew, "Band 99887755 was scanned, and is NOT on this list.")
    pictures(crew, "crew-unknown-band")
    until(lambda: [it["kind"] for it in chief.vehicle("M1")["doubts"]] == ["unknown_band"])
    menu(crew, "Sign out")
    until(lambda: "99887755" not in crew.evaluate("JSON.stringify(localStorage)"))


def test_the_bay_is_told_why_its_vehicle_has_gone(server, devices):
    chief = server.commander()
    loading = at_the_bay(chief, devices)
    type_band(loading, BO)
    shows(loading, "1 aboard")
    devices.let_reports_land()
    chief.does("vehicle.out_of_service", vehicle="M1")
    shows(loading, "M1 is out of service with 1 patient aboard.")
    pictures(loading, "bay-out-of-service")


@pytest.mark.parametrize("by", ["scan", "sheet"])
def test_someone_found_on_another_unit_is_listed_there(server, devices, by):
    chief = server.commander()
    chief.does("patient.edit", tag=ADA, details={"unit": "6 South"})
    chief.does("patient.edit", tag=BO, details={"unit": "5 East"})
    chief.does("patient.move", tag=BO, site="H1", to="unaccounted")
    nurse = devices.join(chief, "unit", site="H1")
    nurse.locator(".inline-field select").select_option("6 South")
    tap(nurse, "Scan")
    type_band(nurse, BO)
    if by == "scan":
        tap(nurse, "Yes, they are here, on 6 South")
    else:
        tap(nurse, "No, only look them up")
        front(nurse).get_by_text("On the unit", exact=True).click()
        shows(nurse, "Which unit are they on now?")
        pictures(nurse, "which-unit")
        tap(nurse, "6 South")
    until(lambda: chief.patient(BO)["details"]["unit"] == "6 South")
    assert chief.patient(BO)["status"] == "unit"


def test_a_patient_who_is_at_the_bay_is_not_put_back_on_an_earlier_vehicle(server, devices):
    chief = server.commander(WITH_A_BUS)
    send_off(chief, "A1", BO)
    loading = at_the_bay(chief, devices)
    type_band(loading, BO)
    shows(loading, "1 aboard")
    devices.let_reports_land()
    row(loading, "Bo").get_by_role("button", name="off").click()
    tap(loading, "Yes, they are here")
    until(lambda: chief.patient(BO)["status"] == "loading")


def test_a_hand_scan_neither_spoils_nor_saves_an_open_form(server, devices):
    chief = server.commander()
    nurse = devices.join(chief, "unit", site="H1")
    row(nurse, "Bo").get_by_role("button").first.click()
    tap(nurse, "Edit")
    number = front(nurse).get_by_label("Record number")
    number.click()
    hand_scan(nurse, "00770019")
    expect(nurse.locator("dialog .toast.bad")).to_contain_text("NOT recorded")
    expect(number).to_have_value(chief.patient(BO)["details"]["mrn"])


@pytest.mark.parametrize("recorded", ["holding", "loading"])
def test_a_band_read_on_the_unit_asks_about_someone_recorded_further_on(server, devices, recorded):
    chief = server.commander()
    chief.does("patient.move", tag=BO, site="H1", to=recorded)
    nurse = devices.join(chief, "unit", site="H1")
    tap(nurse, "Scan")
    type_band(nurse, BO)
    tap(nurse, "Yes, they are on the unit")
    until(lambda: chief.patient(BO)["status"] == "unit")


def test_a_hand_scan_into_the_search_box_is_still_a_scan(server, devices):
    chief = server.commander(WITH_A_BUS)
    send_off(chief, "A1", BO)
    nurse = devices.join(chief, "unit", site="H1")
    nurse.get_by_role("searchbox").click()
    hand_scan(nurse, BO)
    shows(nurse, "Is this patient with you?")


def test_another_level_does_not_take_a_ventilator_away_unasked(server, devices):
    chief = server.commander()
    chief.does("patient.edit", tag=BO, details={"tal": "1v"})
    nurse = devices.join(chief, "unit", site="H1")
    row(nurse, "Bo").get_by_role("button").first.click()
    tap(nurse, "Edit")
    front(nurse).get_by_text("Bariatric", exact=True).click()
    tap(nurse, "Save")
    shows(nurse, "OFF the ventilator")
    assert chief.patient(BO)["details"]["tal"] == "1v"
    tap(nurse, "Save")
    until(lambda: chief.patient(BO)["details"]["tal"] == "1b")


def test_staging_is_asked_before_it_frees_a_broken_down_vehicle_with_riders(server, devices):
    chief = server.commander(WITH_A_BUS)
    send_off(chief, "A1", BO)
    chief.does("vehicle.out_of_service", vehicle="A1")
    staging = devices.join(chief, "staging", site="H1")
    staging.get_by_text("Not checked in, out of service or released").click()
    staging.locator(".row", has_text="A1").get_by_role("button").first.click()
    tap(staging, "Free")
    shows(staging, "Is A1 empty?")
    assert chief.patient(BO)["status"] == "aboard"
