"""Five public evacuation plans, each walked through the API as its own process runs."""

from datetime import timedelta

from tests.cast import (
    ADA,
    B1_PHONE,
    BO,
    CY,
    DEE,
    EVE,
    H1_PHONE,
    H2_PHONE,
    H3_PHONE,
    M1_PHONE,
    START,
    STRAY,
)
from tests.region.conftest import EMS_PHONE, N1_PHONE

REVIEWS = dict.fromkeys(
    ("data_complete", "preseason_review", "incident_review", "order_allows"), True
)


def chain(region, number=1):
    return region.desk().sees("request")[str(number)]["chain"]


def test_texas_a_request_climbs_to_the_state_and_its_destinations_come_back_down(region):
    offices = region.command.sees("incident")["this"]["details"]["offices"]
    north = {"code": "NORTH", "name": "North region", "level": "regional", "above": "STATE"}
    region.command.does("incident.edit", details={"offices": [*offices, north]})
    hospital, local, regional, state, receiving = (
        region.desk(),
        *map(region.office, ("LOCAL", "REGION", "STATE", "NORTH")),
    )

    hospital.does(
        "request.open",
        site="H1",
        form="need_beds",
        quantity=4,
        values={"category": "Medical/surgical"},
        escalate=False,
    )
    hospital.does("request.step", request=1, step="pass")
    local.does("request.fill", request=1, quantity=1, source="H2")
    assert regional.tries("request.fill", request=1, quantity=1, source="H2").json["message"] == (
        "Request 1 has been with Local emergency centre since 14:00."
    )
    assert local.tries("request.step", request=1, step="pass", to="STATE").status_code == 409
    local.does("request.step", request=1, step="pass")
    region.wait(61)
    assert regional.alert()["text"] == "Request 1, for beds, is still with Regional medical centre."
    regional.does("request.step", request=1, step="pass")

    state.does("survey.send", form="beds", sites=["H3"], due_min=30)
    region.text(H3_PHONE, "BEDS MS 3")
    state.does("request.step", request=1, step="pass", to="NORTH")
    assert chain(region) == ["H1", "LOCAL", "REGION", "STATE", "NORTH"]
    assert (
        receiving.tries("request.fill", request=1, quantity=4, source="H3").json["message"]
        == "Only 3 of 4 are still wanted."
    )
    receiving.does("request.fill", request=1, quantity=3, source="H3")
    receiving.does("request.step", request=1, step="hand_back")

    number = region.confirm(region.reserve("H3", state, beds={"medsurg": 3}, request=1))
    state.does("transfer.transport", transfer=number, by_tal={"1": 2, "2": 1})
    state.does("transfer.assign", transfer=number, vehicle="M1")
    for office in (state, regional, local):
        assert hospital.sees("request")["1"]["ended"] is None
        office.does("request.step", request=1, step="hand_back")
    request, transfer = hospital.sees("request")["1"], hospital.sees("transfer")["1"]
    assert (request["ended"], [fill["source"] for fill in request["fills"]]) == (
        "filled",
        ["H2", "H3"],
    )
    assert (transfer["to"], transfer["vehicles"], region.command.alerts()) == ("H3", ["M1"], [])


def test_new_york_a_coastal_storm_from_96_hours_out_to_coming_home(region):
    centre, command, manor = region.office(), region.command, region.desk("N1")
    command.does("incident.edit", details={"zero_hour": (START + timedelta(hours=96)).isoformat()})
    centre.does("survey.send", form="census", sites=["H1", "N1"], due_min=120)
    reply = region.text(H1_PHONE, "CENSUS STRETCHER 2 VENT 1 WC 1 WALK 1")
    assert reply == "OK H1 CENSUS STRETCHER 2 VENT 1 WC 1 WALK 1."
    manor.does("figures.report", site="N1", form="census", values={"tal2": 60, "tal3": 44})
    assert centre.sees("survey")["1"]["round"]["silent"] == []

    manor.does(
        "request.open",
        site="N1",
        form="waiver",
        values={"rule": "Bed limit", "difficulty": "Full", "change": "Ten more"},
    )
    centre.does("request.fill", request=1, quantity=1, source="Health commissioner")
    centre.does("request.step", request=1, step="hand_back")
    call = centre.does(
        "log.add",
        site="N1",
        caller="Administrator",
        topic="supplies",
        text="Needs fuel",
        flagged=True,
    )
    assert (centre.sees("log")[call]["details"]["desk"], centre.alerts()) == ("health", ["flagged"])
    centre.does("log.edit", entry=call, details={"done": True})

    # Sheltering: 104 less 4 is a PTE of 100, of whom 15 may stay.
    manor.does(
        "shelter.edit",
        site="N1",
        details={"census": 104, "rapid_discharge": 4, "staying": 16, **REVIEWS},
    )
    centre.does("facility.edit", code="N1", details={"arrangements": [{"to": "N2", "beds": 99}]})
    assert centre.tries("shelter.approve", site="N1", by="health", name="Dr C").json["message"] == (
        "It cannot be approved. Arrangements cover 99 of 100 (99%). They must cover all. "
        "16 would stay. At most 15% may, which is 15."
    )
    manor.does("shelter.edit", site="N1", details={"staying": 15})
    centre.does("facility.edit", code="N1", details={"arrangements": [{"to": "N2", "beds": 100}]})
    assert manor.sees("shelter")["N1"]["assessment"]["eligible"]
    assert manor.tries("shelter.approve", site="N1", by="health", name="Me").status_code == 403
    for by in ("health", "official"):
        centre.does("shelter.approve", site="N1", by=by, name=by.title())

    number = region.reserve(who=region.desk(), patients=[ADA, BO], reserve=False)
    stages = [region.stage()]
    for step in (
        lambda: centre.does("transfer.step", transfer=number, step="reserve"),
        lambda: region.confirm(number),
        lambda: centre.does("transfer.transport", transfer=number, by_tal={"1": 2}),
        lambda: region.transport.does("transfer.assign", transfer=number, vehicle="M1"),
        lambda: region.text(M1_PHONE, f"LOAD {ADA} {BO} DEP ETA 20"),
        lambda: (region.text(M1_PHONE, "ARR"), region.text(H2_PHONE, "ARR M1")),
    ):
        step()
        stages.append(region.stage())
    assert stages == [
        "saved",
        "reserved",
        "confirmed",
        "needs_transport",
        "arranging",
        "in_transport",
        "complete",
    ]

    region.wait(96 * 60 - 10)
    assert region.text(B1_PHONE, f"LOAD {CY} DEP H3 ETA 25").endswith(
        "CHECK: that is after zero hour."
    )
    assert centre.alerts() == ["too_late", "wellness"]
    region.text(B1_PHONE, "UNDO")
    centre.does("shelter.check", site="N1", well=False, note="Basement flooding")
    assert centre.alerts() == ["unwell"]
    centre.does("shelter.check", site="N1", well=True)
    region.wait(12 * 60)
    command.does("incident.edit", details={"all_clear": True})

    home = {
        "site": "H2",
        "to": "H1",
        "beds": {"medsurg": 2},
        "patients": [ADA, BO],
        "homecoming": True,
    }
    steps, _ = region.start("reoccupancy", region.desk(), site="H1")
    assert (
        "goes in order"
        in region.desk().tries("checklist.tick", checklist=steps, item=1).json["message"]
    )
    for item in range(3):
        region.desk().does("checklist.tick", checklist=steps, item=item)
    assert "not yet approved" in region.desk().tries("transfer.open", **home).json["message"]
    assert (
        "cannot approve its own"
        in region.desk().tries("checklist.tick", checklist=steps, item=3).json["message"]
    )
    centre.does("checklist.tick", checklist=steps, item=3)
    region.desk().does("transfer.open", **home)
    region.confirm(2)
    region.text(M1_PHONE, f"LOAD {ADA} {BO} DEP H1")
    assert region.text(H1_PHONE, "ARR M1").startswith(f"OK M1 arrived. {ADA} {BO} confirmed at H1")
    assert (region.stage(1), region.stage(2), command.alerts()) == ("complete", "complete", [])
    assert [ride["destination"] for ride in command.patient(ADA)["past"]] == ["H2"]
    assert command.hics255()[ADA]["Accepting Hospital or Location"] == "Example General"


def test_kenmore_one_hospital_empties_itself_and_ships_its_equipment(drill):
    command = drill.command
    assert not command.sees("incident")["this"]["details"]["regional"]
    first = command.does(
        "period.start",
        details={"objectives": ["Out by dawn"], "roles": {"Incident commander": "Kim"}},
    )
    (matrix,) = (
        each["value"] for each in command.get("outlines") if each["key"] == "notifications"
    )
    calls = command.does("checklist.start", outline=matrix)
    drill.wait(3)
    command.does("checklist.tick", checklist=calls, item=0, note="Night switchboard")
    told = command.sees("checklist")[calls]["done"]["0"]
    assert (told["text"], told["at"][11:16]) == ("Night switchboard", "20:03")
    command.does("survey.send", form="census", sites=["H1"], due_min=30, repeat_min=240)
    command.does("figures.report", site="H1", form="census", values={"tal1": 2, "gurneys": 6})

    pump, bed = drill.unit.post("tags", {"count": 2})
    for item, name in ((pump, "IV pump"), (bed, "Bed")):
        drill.unit.does("equipment.add", item=item, site="H1", details={"name": name})
    drill.unit.does("equipment.move", item=pump, site="H1", step="out", tag=ADA, condition="good")
    drill.unit.does("patient.move", tag=DEE, site="H1", to="discharged")
    drill.send_off("M1", ADA)
    drill.crew().does("vehicle.divert", vehicle="M1", destination="H3")
    drill.loading.does("vehicle.bay", vehicle="K1", site="H1", area="H1-L5")
    drill.loading.does("equipment.move", item=bed, site="H1", step="out", vehicle="K1")
    drill.loading.does("vehicle.depart", vehicle="K1", destination="H2")
    assert (
        list(drill.receiver("H3").sees("equipment")),
        list(drill.receiver("H2").sees("equipment")),
    ) == ([pump], [bed])

    drill.receiver("H3").does(
        "equipment.move", item=pump, site="H3", step="received", condition="good"
    )
    drill.unit.does("equipment.move", item=pump, site="H1", step="returned", condition="damaged")
    item = command.sees("equipment")[pump]
    assert (item["status"], item["conditions"]) == (
        "returned",
        {"out": "good", "received": "good", "returned": "damaged"},
    )
    assert (drill.receiver("H3").sees("equipment"), command.sees("tally")["H1"]["census"]) == (
        {},
        5,
    )

    command.does("period.edit", period=first, details={"roles": {"Incident commander": "Lee"}})
    stale = command.tries(
        "period.edit",
        period=first,
        details={"roles": {}},
        was={"roles": {"Incident commander": "Kim"}},
    )
    assert stale.json["message"] == "At 14:03 Commander set the roles to Lee."


def test_san_joaquin_a_planned_evacuation_with_a_bed_poll_handovers_and_families(region):
    county, hospital = region.office(), region.desk()
    steps, items = region.start("planned", hospital, site="H1")
    for item in range(len(items)):
        hospital.does("checklist.tick", checklist=steps, item=item)
    assert (
        hospital.tries("checklist.tick", checklist=steps, item=0).json["message"]
        == "Facility did that at 14:00."
    )
    county.does("survey.send", form="beds", sites=["H2", "H3"], due_min=30)
    region.text(H2_PHONE, "BEDS ICU 1 BURN 0 ISO 2 ED OPEN VENTS 3")
    county.does("figures.report", site="H3", form="beds", values={"icu": 0})

    region.confirm(region.reserve(who=hospital, beds={"icu": 1}, patients=[EVE]))
    hospital.does("transfer.transport", transfer=1, by_tal={})
    sent = {
        "band": "Yes",
        "record": "Sent",
        "medications": "To pharmacy",
        "valuables": "Sent",
        "diagnosis": "Invented",
    }
    region.unit.does("patient.handover", tag=EVE, form="sent", values=sent)
    region.send_off("M1", EVE)
    assert region.receiver().patient(EVE)["handover"]["sent"]["values"] == sent
    assert (
        region.receiver().tries("patient.handover", tag=EVE, form="sent", values=sent).status_code
        == 403
    )

    asked = {"family_name": "testcase", "birth_date": "1950-04-05", "caller": "Daughter"}
    assert region.family.post("lookups", asked)["where"].startswith("More than one person fits")
    assert region.family.tries("family.told", tag=EVE, whom="Daughter").status_code == 404
    found = region.family.post("lookups", {**asked, "given_name": "Eve"})
    assert found == {
        "news": "at H2",
        "tag": EVE,
        "where": "On the way to Sample Medical.",
        "telephone": None,
        "told": False,
    }
    region.family.does("family.told", tag=EVE, whom="Daughter")
    region.receiver().does("vehicle.receive", vehicle="M1", site="H2", admit="icu")
    region.receiver().does(
        "patient.handover", tag=EVE, form="received", values={"valuables": "Not received"}
    )

    row = region.command.hics255()[EVE]
    columns = ("Medical Record Sent", "Medication Sent", "Family Notified", "Arrival Confirmed")
    assert ([row[column] for column in columns], region.stage()) == (
        ["Yes", "No", "Yes", "Yes"],
        "complete",
    )
    assert (
        f"Daughter asked for testcase, Eve, born 1950-04-05: found {EVE}"
        in region.command.history(EVE)
    )
    assert [line["type"] for line in region.family.get("journal")] == [
        "family.told",
        "family.lookup",
        "family.lookup",
    ]


def test_central_florida_status_reports_a_movement_from_a_scene_and_loans(region):
    centre, crew = region.office(), region.crew("B1")
    centre.does("survey.send", form="status", sites=["H2", "N2"], due_min=120, repeat_min=720)
    centre.does("survey.send", form="ems", sites=["E1"], due_min=120, repeat_min=720)
    assert (
        region.text(N1_PHONE, "SITREP POWER GENERATOR FUEL 36")
        == "OK N2 SITREP POWER Generator FUEL 36."
    )
    region.text(EMS_PHONE, "EMS ALS 3 BLS 5")
    assert region.transport.sees("figures")["E1:ems"]["values"]["bls"]["value"] == 5

    crew.does(
        "request.open",
        form="movement",
        urgent=True,
        values={"acuity": "Delayed", "where": "Route 9", "weight": 80},
    )
    centre.does(
        "facility.add", code="RT9", details={"name": "Route 9", "kind": "scene", "role": "sending"}
    )
    placing = {"site": "RT9", "to": "H3", "beds": {"medsurg": 1}, "request": 1}
    assert "medical review" in centre.tries("transfer.open", **placing).json["message"]
    centre.does("request.review", request=1, clinician="Dr C", approved=True)
    centre.does("transfer.open", **placing)
    centre.does("request.fill", request=1, quantity=1, source="H3")
    assert (crew.sees("request")["1"]["ended"], region.crew("M1").sees("request")) == ("filled", {})
    centre.does("transfer.transport", transfer=region.confirm(1), by_tal={"1": 1})
    region.transport.does("transfer.assign", transfer=1, vehicle="B1")
    region.text(B1_PHONE, f"LOAD {STRAY} DEP")
    assert centre.sees("beds")["H3"]["coming"] == 1
    region.text(H3_PHONE, "ARR B1")
    assert (region.stage(), centre.sees("beds")["H3"]["received"]) == ("complete", 1)
    assert region.command.counts("RT9") == {"arrived": 1}

    borrower = region.desk("H2")
    borrower.does(
        "request.open", site="H2", form="need_supplies", quantity=5, values={"item": "Ventilators"}
    )
    fill = centre.does("request.fill", request=2, quantity=3, source="H3")
    borrower.does("request.step", request=2, step="close")
    loan = {"request": 2, "fill": fill}
    assert (
        borrower.tries("request.loan", **loan, step="back", note="Good").json["message"]
        == "That loan is not out yet."
    )
    borrower.does("request.loan", **loan, step="out", note="Good")
    borrower.does("request.loan", **loan, step="back", note="One cracked screen")
    request = centre.sees("request")["2"]
    assert (request["ended"], request["fills"][0]["back"]["text"]) == (
        "closed",
        "One cracked screen",
    )
