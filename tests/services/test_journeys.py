"""What happens to patients and vehicles on an ordinary day, and on a bad one."""

from tests.cast import ADA, BO, CY, DEE, EVE, START, STRAY


def test_a_patient_goes_from_the_unit_to_a_confirmed_bed(drill):
    drill.unit.does("patient.move", tag=ADA, site="H1", to="holding")
    drill.unit.does("patient.move", tag=ADA, site="H1", to="loading", area="H1-L1")
    drill.send_off("M1", ADA)
    assert drill.command.counts() == {"unit": 4, "aboard": 1}

    drill.crew().does("vehicle.arrive", vehicle="M1")
    assert drill.command.counts() == {"unit": 4, "arrived": 1}
    assert drill.command.sees("tally")["H1"]["confirmed"] == 0

    drill.receiver().does("patient.confirm", tag=ADA, site="H2", admit="icu")
    assert drill.command.sees("tally")["H1"]["confirmed"] == 1
    assert drill.command.alerts() == []
    assert drill.unit.history(ADA) == [
        f"{ADA} registered at Example General",
        f"{ADA} in holding",
        f"{ADA} at loading (Non-ambulatory)",
        f"{ADA} loaded on M1",
        "M1 departed for Sample Medical, ETA 20 min",
        "M1 reported arriving",
        f"{ADA} confirmed at Sample Medical, ICU",
    ]


def test_a_patient_leaves_unnamed_in_an_unknown_pickup_for_an_unknown_place(drill):
    drill.loading.does("patient.load", tag=STRAY, vehicle="red pickup", site="H1")
    drill.loading.does("vehicle.depart", vehicle="Red Pickup")
    assert drill.command.counts() == {"unit": 5, "aboard": 1}
    assert drill.command.alerts() == ["no_destination", "unregistered"]

    drill.unit.does("patient.edit", tag=STRAY, details={"family_name": "Testcase"})
    drill.receiver().does("patient.confirm", tag=STRAY, site="H2")
    assert drill.command.alerts() == []
    assert drill.command.hics255()[STRAY]["Vehicle"] == "REDPICKUP"


def test_the_receiver_confirms_an_hour_before_the_tablet_finds_a_signal(drill):
    drill.wait(30)
    drill.receiver().does("patient.confirm", tag=ADA, site="H2")
    drill.receiver().does("vehicle.receive", vehicle="M1", site="H2")
    assert drill.command.alerts() == ["no_ride", "nobody_aboard"]

    drill.wait(60)
    for tag in (ADA, BO):
        drill.loading.does(
            "patient.load", tag=tag, vehicle="M1", site="H1", at=START.replace(minute=4)
        )
    drill.loading.does("vehicle.depart", vehicle="M1", destination="H2", at=START.replace(minute=5))
    assert drill.command.alerts() == []
    rows = drill.command.hics255()
    assert [rows[tag]["Arrival Confirmed"] for tag in (ADA, BO)] == ["Yes", "Yes"]
    assert rows[BO]["Transfer Initiated"] == "2026-03-02 14:05"


def test_one_patient_in_two_vehicles_is_an_alert_until_one_scans_them_out(drill):
    drill.loading.does("patient.load", tag=BO, vehicle="M1", site="H1")
    drill.crew("B1").does("patient.load", tag=BO, vehicle="B1")
    assert drill.loading.alert()["text"] == f"{BO} was loaded on M1, then on B1."
    assert drill.crew("M1").alerts() == ["two_vehicles"]
    assert drill.command.counts() == {"unit": 4, "aboard": 1}

    drill.loading.does("patient.unload", tag=BO, vehicle="M1", site="H1")
    assert drill.command.alerts() == []
    assert drill.command.patient(BO)["ride"]["vehicle"] == "B1"


def test_scanning_out_puts_the_patient_back_at_loading(drill):
    drill.loading.does("patient.load", tag=BO, vehicle="M1", site="H1", area="H1-L1")
    drill.loading.does("patient.unload", tag=BO, vehicle="M1", site="H1")
    patient = drill.loading.patient(BO)
    assert (patient["status"], patient["area"], patient["ride"]) == ("loading", "H1-L1", None)
    assert drill.loading.vehicle("M1")["aboard"] == []


def test_an_arrival_at_the_wrong_facility_is_explained_by_the_crews_divert(drill):
    drill.send_off("M1", ADA)
    drill.receiver("H3").does("patient.confirm", tag=ADA, site="H3")
    text = f"{ADA} arrived at Mock Memorial, but was bound for Sample Medical."
    assert drill.command.alert()["text"] == text
    drill.crew().does("vehicle.divert", vehicle="M1", destination="H3")
    assert drill.command.alerts() == []


def test_a_divert_moves_the_patient_from_one_receivers_screen_to_the_others(drill):
    drill.send_off("M1", ADA)
    assert list(drill.receiver("H2").sees("patient")) == [ADA]
    drill.crew().does("vehicle.divert", vehicle="M1", destination="H3", eta_min=9)
    assert drill.receiver("H2").sees("patient") == {}
    assert drill.receiver("H3").patient(ADA)["ride"]["eta"].startswith("2026-03-02T20:09")


def test_a_vehicle_is_overdue_ten_minutes_after_its_eta_until_it_gives_another(drill):
    drill.send_off("M1", ADA, eta=20)
    drill.wait(29)
    assert drill.command.alerts() == []
    drill.wait(2)
    assert drill.command.alert()["text"] == f"M1 is overdue at Sample Medical with {ADA}."
    drill.crew().does("vehicle.eta", vehicle="M1", eta_min=5)
    assert drill.command.alerts() == []
    drill.wait(16)
    assert drill.command.alerts() == ["overdue"]


def test_a_shorter_limit_opens_the_alert_at_once(drill):
    drill.send_off("M1", ADA, eta=20)
    drill.wait(23)
    drill.command.does("incident.edit", details={"overdue_min": 2})
    assert drill.command.alerts() == ["overdue"]


def test_an_arrival_nobody_confirms_stays_the_receivers_alert_after_the_crew_has_gone(drill):
    drill.send_off("M1", ADA, BO)
    drill.crew().does("vehicle.arrive", vehicle="M1")
    drill.crew().does("vehicle.free", vehicle="M1")
    drill.wait(16)
    assert drill.receiver().alert()["tags"] == [ADA, BO]
    drill.receiver().does("vehicle.receive", vehicle="M1", site="H2")
    assert drill.command.alerts() == []
    assert drill.command.sees("tally")["H1"]["confirmed"] == 2


def test_a_patient_whose_vehicle_comes_back_without_a_word_is_unaccounted_for(drill):
    drill.send_off("M1", ADA)
    drill.wait(40)
    drill.send_off("M1", BO, to="H3")
    assert drill.command.counts() == {"unit": 3, "aboard": 1, "unaccounted": 1}
    assert drill.command.alerts() == ["not_handed_over"]

    drill.wait(20)
    drill.receiver("H3").does("vehicle.receive", vehicle="M1", site="H3")
    assert drill.command.patient(ADA)["status"] == "unaccounted"
    drill.receiver("H2").does("vehicle.receive", vehicle="M1", site="H2")
    assert [drill.command.patient(tag)["site"] for tag in (ADA, BO)] == ["H2", "H3"]
    assert drill.command.alerts() == []


def test_a_late_word_about_the_last_trip_does_not_confirm_the_next_one(drill):
    drill.send_off("M1", ADA)
    drill.receiver().does("patient.confirm", tag=ADA, site="H2")
    drill.wait(30)
    drill.loading.does("patient.load", tag=BO, vehicle="M1", site="H1")
    drill.receiver().does("vehicle.receive", vehicle="M1", site="H2")
    assert drill.command.patient(BO)["status"] == "aboard"


def test_a_scan_just_after_departure_joins_the_trip(drill):
    drill.send_off("M1", ADA)
    drill.wait(1)
    drill.loading.does("patient.load", tag=BO, vehicle="M1", site="H1")
    assert drill.command.vehicle("M1")["status"] == "en_route"
    assert list(drill.receiver().sees("patient")) == [ADA, BO]


def test_gridlock_sends_a_patient_back_and_they_are_still_to_go(drill):
    drill.send_off("M1", ADA)
    drill.wait(15)
    drill.crew().does("vehicle.divert", vehicle="M1", destination="H1")
    drill.loading.does("vehicle.receive", vehicle="M1", site="H1")
    assert drill.command.counts() == {"unit": 4, "loading": 1}
    assert drill.command.alerts() == []


def test_a_patient_is_sent_on_from_the_first_receiver(drill):
    drill.send_off("M1", BO)
    drill.receiver().does("patient.confirm", tag=BO, site="H2")
    drill.crew("B1").does("patient.load", tag=BO, vehicle="B1")
    drill.crew("B1").does("vehicle.depart", vehicle="B1", destination="H3")
    assert drill.command.hics255()[BO]["Arrival Confirmed"] == "No"
    drill.receiver("H3").does("vehicle.receive", vehicle="B1", site="H3")
    row = drill.command.hics255()[BO]
    assert (row["Accepting Hospital or Location"], row["Vehicle"]) == ("Mock Memorial", "B1")
    assert drill.command.alerts() == []


def test_a_breakdown_with_a_patient_aboard_ends_when_another_vehicle_takes_over(drill):
    drill.send_off("M1", BO)
    drill.crew().does("vehicle.out_of_service", vehicle="M1", note="flat tyre")
    assert drill.command.alerts() == ["broken_down"]
    drill.crew("B1").does("patient.load", tag=BO, vehicle="B1")
    assert drill.command.alerts() == []


def test_a_warning_never_stops_a_load_and_one_tap_overrides_it_on_the_record(drill):
    drill.loading.does("patient.load", tag=EVE, vehicle="B1", site="H1")
    assert drill.loading.alert()["text"] == f"{EVE} on B1: needs a higher level of care."
    drill.loading.does("patient.override", tag=EVE, vehicle="B1", misfits=["care"])
    assert drill.command.alerts() == []
    kept = f"{EVE} kept on B1 despite a warning: needs a higher level of care"
    assert drill.command.history(EVE)[-1] == kept


def test_correcting_the_level_of_care_clears_the_warning(drill):
    drill.loading.does("patient.load", tag=ADA, vehicle="B1", site="H1")
    drill.unit.does("patient.edit", tag=ADA, details={"care": "bls"})
    assert drill.command.alerts() == []


def test_every_kind_of_end_is_counted(drill):
    for tag, to in {
        ADA: "deceased",
        BO: "sheltering",
        CY: "discharged",
        DEE: "unaccounted",
    }.items():
        drill.unit.does("patient.move", tag=tag, site="H1", to=to)
    ends = {"unit": 1, "deceased": 1, "sheltering": 1, "discharged": 1, "unaccounted": 1}
    assert drill.command.counts() == ends
    assert drill.command.alerts() == ["death", "missing"]
    drill.unit.does("patient.move", tag=DEE, site="H1", to="holding")
    assert drill.command.alerts() == ["death"]


def test_one_tag_on_two_people_keeps_the_first_and_raises_an_alert(drill):
    drill.unit.does("patient.register", tag=ADA, site="H1", details={"family_name": "Other"})
    assert drill.command.patient(ADA)["details"]["family_name"] == "Testcase"
    assert drill.unit.alerts() == ["tag_reused"]


def test_an_alert_is_taken_and_resolved_by_its_owner(drill):
    drill.loading.does("patient.load", tag=STRAY, vehicle="M1", site="H1")
    key = drill.unit.alert()["key"]
    drill.unit.does("alert.take", alert=key)
    assert drill.command.alert()["taken_by"] == "Unit"
    assert drill.receiver().tries("alert.resolve", alert=key).status_code == 404
    drill.unit.does("alert.resolve", alert=key, note="a visitor")
    assert drill.command.alerts() == []
