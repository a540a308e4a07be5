"""A transfer from the poll to the arrival, and the desks around it."""

import re

import pytest
from playwright.sync_api import expect

from tests.browser.devices import DESKTOP, card, front, keep_picture, menu, shows, tap, type_band
from tests.cast import ADA, BO, H2_PHONE, TWILIO_TOKEN
from tests.gateway.channels.peers import FakeTwilio
from tests.region.conftest import REGION
from tests.running import Server
from tests.servers import until


@pytest.fixture
def twilio():
    with FakeTwilio(token=TWILIO_TOKEN) as stand_in:
        yield stand_in


@pytest.fixture
def server(browser, tmp_path, twilio):
    settings = {
        "TWILIO_ACCOUNT_SID": twilio.SID,
        "TWILIO_FROM": twilio.NUMBER,
        "GURNEY_TWILIO_API_URL": twilio.url,
    }
    with Server(tmp_path, **settings) as running:
        yield running
        running.verify()


def texted(twilio, words):
    return until(lambda: [t["Body"] for t in twilio.sent if words in t["Body"]], seconds=40)[0]


def fill(page, **boxes):
    for label, value in boxes.items():
        front(page).get_by_label(label.replace("_", " ")).first.fill(value)


def row(page, words):
    front(page).get_by_role("button", name=words).first.click()


def test_a_transfer_from_poll_to_arrival_with_a_receiver_who_only_texts(server, devices, twilio):
    chief = server.commander(REGION)
    desk = devices.join(chief, "coordinator", DESKTOP, office="LOCAL")
    transport = devices.join(chief, "transport")
    loading = devices.join(chief, "loading", site="H1", area="H1-L1")

    menu(desk, "Surveys")
    tap(desk, "Send a survey")
    tap(desk, "Hospital")
    tap(desk, "Send to 2")
    texted(twilio, "Reply like this: BEDS")
    assert server.text(H2_PHONE, "beds icu 0 ms 3") == "OK H2 BEDS ICU 0 MS 3."
    shows(desk, "1 of 2")
    other = devices.open(re.search(r"http\S+", texted(twilio, "-H3-"))[0])
    fill(other, Your_name="Test Supervisor", Medical="1")
    keep_picture(other, "survey-link")
    tap(other, "Send")
    shows(other, "This is recorded")
    shows(desk, "2 of 2")

    menu(desk, "Beds")
    row(desk, "Sample Medical")
    fill(desk, Medical="4")
    tap(desk, "Reserve")
    shows(desk, "Sample Medical has 3 MS available")
    expect(front(desk).get_by_label("Medical")).to_have_value("4")
    fill(desk, Medical="2")
    tap(desk, "Reserve")
    row(desk, "Example General to Sample Medical")
    texted(twilio, "Text ACCEPT 1 or DECLINE 1")
    assert server.text(H2_PHONE, "ACCEPT 1").startswith("OK Transfer 1 accepted")
    tap(desk, "Clinicians spoke")
    fill(desk, Sending="Dr Sample", Receiving="Dr Mock")
    tap(desk, "Record the call")
    tap(desk, "Transport")
    fill(desk, Stretcher="2")
    tap(desk, "Send to the transport desk")

    row(transport, "2 stretcher")
    tap(transport, "Assign a vehicle")
    tap(transport, "M1")
    shows(desk, "Arranging transport")
    tap(loading, "Pick a vehicle")
    tap(loading, "M1")
    for tag in (ADA, BO):
        type_band(loading, tag)
        expect(card(loading)).to_contain_text(re.compile(f"{tag[3:]}.*For Sample Medical"))
    tap(loading, "Depart M1")
    shows(desk, "In transport")
    texted(twilio, "When here, text ARR M1")
    assert server.text(H2_PHONE, "ARR M1").startswith("OK")
    for page in (desk, transport):
        shows(page, "2 of 2 departed, 2 confirmed")
    assert "H2,Sample Medical,medsurg,3,0,1," in server.run("export", "beds", "--format", "csv")


def test_a_facility_asks_for_staff_and_applies_to_shelter_and_a_coordinator_answers(
    server, devices
):
    chief = server.commander(REGION)
    manor, desk = (
        devices.join(chief, "facility", site="N1"),
        devices.join(chief, "coordinator", office="LOCAL"),
    )
    menu(manor, "Requests")
    tap(manor, "New request")
    tap(manor, "Staff")
    fill(manor, How_many="3", Kind_of_staff="Aides")
    tap(manor, "Send the request")
    shows(manor, "With Local emergency centre for 0 min")
    menu(desk, "Requests")
    row(desk, "3 people")
    tap(desk, "Fill some or all")
    fill(desk, How_many="2", From_whom="Test Meadows")
    tap(desk, "Record")
    tap(desk, "Pass to Regional")
    tap(desk, "Close")
    row(manor, "3 people")
    shows(manor, "With Regional medical centre")
    tap(manor, "Arrived")
    fill(manor, Who_checked="Front desk")
    tap(manor, "Arrived")
    shows(manor, "Out: Front desk")
    tap(manor, "Close")

    menu(manor, "Facility")
    manor.get_by_text("Shelter in place").click()
    tap(manor, "Apply to shelter")
    fill(manor, Census="40", Would_stay="6")
    for yes in front(manor).get_by_role("button", name="Yes").all():
        yes.click()
    tap(manor, "Save and work it out")
    shows(manor, "Arrangements cover 0 of 40")
    menu(desk, "Facilities")
    tap(desk, "Test Manor")
    tap(desk, "Edit its details")
    front(desk).get_by_text("Area, contacts and arrangements").click()
    fill(desk, Who_has_agreed="n2, 40")
    tap(desk, "Save")
    front(desk).get_by_text("Shelter in place").click()
    for approver in ("Health department approves", "Chief elected official approves"):
        tap(desk, approver)
        fill(desk, Who_approved="Test Official")
        tap(desk, "Record the approval")
    shows(manor, "Approved to shelter in place")


@pytest.mark.slow
def test_a_hospital_alone_sees_no_region_and_keeps_its_own_paperwork(server, devices):
    chief = server.commander()
    command = devices.sign_in(server)
    tap(command, "Menu")
    expect(front(command)).not_to_contain_text(
        re.compile("Transfers|Beds|Surveys|Requests|Transport|Calls")
    )
    tap(command, "Checklists")
    tap(command, "Start a checklist")
    tap(command, "Write a template")
    fill(command, Title="Our calls", An_item="# Inside\nSwitchboard | Liaison\nPharmacy")
    tap(command, "Who to tell")
    tap(command, "Save the template")
    tap(command, "Our calls")
    tap(command, "Done: Switchboard")
    fill(command, Who_did="Night operator")
    tap(command, "Record it")
    shows(command, "Commander · told Night operator")
    tap(command, "Close")
    menu(command, "Shift")
    tap(command, "Start a period")
    fill(command, Objectives="Out by dawn", Incident_commander="Test Chief")
    tap(command, "Start the period")
    expect(command.get_by_role("region", name="For the next shift")).to_contain_text("Our calls")

    loading = devices.join(chief, "loading", site="H1", area="H1-L1")
    menu(loading, "Equipment")
    tap(loading, "Label equipment")
    fill(loading, What_it_is="IV pump")
    tap(loading, "Give it a number")
    with loading.expect_download():
        tap(loading, "Print its label")
    (item,) = chief.sees("equipment")
    for name in ("Close", "Back to Loading", "Pick a vehicle", "M1"):
        tap(loading, name)
    type_band(loading, ADA)
    shows(loading, "1 aboard")
    devices.show_camera(loading, f"E{item}", symbology="QRCode")
    expect(card(loading)).to_contain_text("IV pumpOut · with 100")
    keep_picture(loading, "equipment-scan")
    tap(loading, "Depart M1")
    tap(loading, "Sample Medical")

    receiver = devices.join(chief, "receiver", site="H2")
    row(receiver, "IV pump")
    tap(receiver, "Received")
    tap(receiver, "Damaged")
    tap(receiver, "Close")
    tap(receiver, "Testcase, Ada")
    front(receiver).get_by_text("Handover (HICS 260)").click()
    tap(receiver, "What arrived")
    tap(receiver, "Yes")
    tap(receiver, "Save")
    shows(receiver, "Wristband checked")
    keep_picture(receiver, "handover-260")

    family = devices.join(chief, "family")
    fill(
        family,
        Who_is_asking="Her son",
        Family_name="Testcase",
        Given_name="Ada",
        Birth_date="1950-04-05",
    )
    tap(family, "Look up")
    shows(family, "On the way to Sample Medical.")
    keep_picture(family, "family-found")
    tap(family, "I have told")
    shows(family, "Recorded that Her son was told")
    assert chief.hics255()[ADA]["Family Notified"] == "Yes"
    assert chief.sees("equipment")[item]["conditions"] == {"received": "damaged"}
