from playwright.sync_api import expect

from tests.browser.devices import front, keep_picture, menu, shows, tap
from tests.cast import ADA, M1_PHONE, STRANGER


def test_a_radio_operator_types_with_completion_and_sees_the_effect_first(server, devices):
    chief = server.commander()
    console = devices.join(chief, "radio")
    console.get_by_label("Who said it").select_option(label="M1 (ALS)")
    tap(console, "LOAD")
    console.keyboard.type(f"{ADA} d")
    tap(console, "DEP")
    tap(console, "H2")
    console.get_by_label("Minutes ago").fill("0")
    shows(console, f"Would answer: OK M1 loaded {ADA}. M1 departed for H2")
    keep_picture(console, "console")
    assert chief.counts() == {"unit": 5}
    tap(console, "Record")
    expect(console.get_by_role("region", name="Radio log")).to_contain_text(f"LOAD {ADA} DEP H2")
    assert chief.counts() == {"unit": 4, "aboard": 1}


def test_the_console_asks_before_it_records_a_death(server, devices):
    chief = server.commander()
    server.text(M1_PHONE, f"LOAD {ADA} DEP H2")
    console = devices.join(chief, "radio")
    console.get_by_label("Who said it").select_option(label="M1 (ALS)")
    console.get_by_label("What they said").fill(f"DIED {ADA}")
    console.keyboard.press("Enter")
    shows(console, "Has this patient died?")
    assert chief.counts() == {"unit": 4, "aboard": 1}
    tap(console, "Yes, record the death")
    expect(console.get_by_role("region", name="Radio log")).to_contain_text(f"DIED {ADA}")
    assert chief.counts() == {"unit": 4, "deceased": 1}


def test_command_works_the_inbox(server, devices):
    chief = server.commander()
    server.text(M1_PHONE, f"we grabbed <b>the lady</b> {ADA}")
    server.text(STRANGER, f"ARR {ADA}")
    command = devices.sign_in(server)
    tap(command, "2 texts in the inbox")
    command.get_by_role("button", name="we grabbed <b>the lady</b>").click()
    keep_picture(command, "inbox")
    tap(command, "Act on it")
    front(command).get_by_label("What they said").fill(f"LOAD {ADA}")
    tap(command, "Record")
    shows(command, "Needs a person: 1")

    command.get_by_role("button", name="Not enrolled").click()
    tap(command, "Enrol and read again")
    tap(command, "Receiving")
    front(command).get_by_label("Facility").select_option(label="Mock Memorial")
    tap(command, "Enrol")
    shows(command, "Needs a person: 0")
    assert chief.hics255()[ADA]["Accepting Hospital or Location"] == "Mock Memorial"

    menu(command, "Print")
    with command.expect_download() as download:
        tap(command, "Print Pocket cards")
    assert download.value.path().read_bytes().startswith(b"%PDF")
