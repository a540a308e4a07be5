"""An administrator's safeguards, on a phone."""

from datetime import UTC, datetime

import pyotp
import pytest
from playwright.sync_api import expect

from tests.browser.devices import PHONE, front, keep_picture, menu, shows, tap
from tests.cast import ADA, BO, CY, Person
from tests.running import PASSWORD, Server


@pytest.mark.slow
def test_an_administrator_reads_the_log_adds_a_second_factor_and_purges(devices, tmp_path):
    with Server(tmp_path, GURNEY_RETENTION_DAYS="0") as server:
        chief = server.commander()
        chief.get(f"patients/{ADA}")
        chief.does("incident.close")
        page, refused = devices.sign_in(server, PHONE), []
        page.on(
            "console", lambda line: "Security Policy" in line.text and refused.append(line.text)
        )
        menu(page, "People")
        tap(page, "Who has seen")
        shows(page, f"Opened {ADA[:3]}")
        keep_picture(page, "access-log")
        tap(page, "Close")

        menu(page, "Incidents and accounts")
        tap(page, "Turn on two-step")
        front(page).get_by_label("Password").fill(PASSWORD)
        tap(page, "Continue")
        phone = pyotp.TOTP(page.locator(".copyable").text_content().replace(" ", ""))
        page.get_by_label("Code from").fill(phone.now())
        keep_picture(page, "second-factor")
        tap(page, "Turn it on")
        shows(page, "Two-step sign-in is on")
        keep_picture(page, "safeguards")

        tap(page, "Sign out")
        tap(page, "Commander sign-in")
        page.get_by_label("Username").fill("chief")
        page.get_by_label("Password").fill(PASSWORD)
        with page.expect_request("**/sessions") as asked:
            tap(page, "Sign in")
        assert asked.value.post_data_json["browser_key"]
        page.get_by_label("Code from").fill(phone.at(datetime.now(UTC), counter_offset=1))
        keep_picture(page, "sign-in-code")
        tap(page, "Sign in")

        tap(page, "Purge Test flood")
        page.get_by_label("Type").fill("Test flood")
        keep_picture(page, "purge")
        tap(page, "Purge it for good")
        shows(page, "has been purged")
        expect(page.get_by_role("region", name="Incidents")).to_have_count(0)
        assert refused == []


def test_command_allows_a_crew_the_names_that_were_withheld(devices, server):
    chief = server.commander()
    code = chief.post("codes", {"role": "crew", "vehicle": "M1"})["code"]
    token = chief.post("/join", {"code": code, "name": "Crew"})["token"]
    crew = Person(chief.client, token, chief.incident)
    for tag in (ADA, BO, CY):
        crew.does("patient.load", tag=tag, vehicle="M1")
    assert crew.patient(CY)["details"]["given_name"] is None
    page = devices.sign_in(server, PHONE)
    page.get_by_text("Their names are withheld").click()
    keep_picture(page, "claims")
    tap(page, "Allow: show them the names")
    expect(page.get_by_text("Their names are withheld")).to_have_count(0)
    assert crew.patient(CY)["details"]["given_name"] == "Cy"
