"""Files going into a live incident."""

import json

import pytest

from app.domain.audiences import Actor
from app.domain.tags import make_tag
from app.services import importing
from app.services.importing.jobs import CHUNK
from tests.cast import ADA, BO, CY, DEE, EVE, H2_PHONE, STRANGER, STRAY
from tests.servers import until

HEAD = "MRN,Name,DOB,Unit,Mobility,SSN\n"
ROWS = [
    '00990001,"Invented, Ana",1961-02-13,3 East,stretcher,900-11-2222\n',
    '00990002,"Invented, Ben",1972-03-14,3 East,wheelchair,900-11-3333\n',
    ',"Invented, Cat",1983-04-15,3 East,walks,900-11-4444\n',
]
CENSUS = HEAD + "".join(ROWS)


def upload(drill, route, text, kind="census", **options):
    data = text if isinstance(text, bytes) else text.encode()
    query = {"kind": kind, "options": json.dumps(options)}
    return drill.command.request("POST", route, data=data, query_string=query)


def preview(drill, text, kind="census", **options):
    return upload(drill, "imports/preview", text, kind, **options).json


def finished(drill):
    return until(
        lambda: [j for j in drill.command.get("imports")[:1] if j["status"][-3:] != "ing"],
        seconds=120,
    )[0]


def bring_in(drill, text, kind="census", **options):
    drill.clock.wait(0.1)
    response = upload(drill, "imports", text, kind, **options)
    assert response.status_code == 202, response.text
    return finished(drill)


def undo(drill, job):
    assert drill.command.request("DELETE", f"imports/{job['id']}").status_code == 204
    return finished(drill)


def counts(seen):
    return {change: lines["count"] for change, lines in seen["changes"].items()}


def invented(drill):
    everyone = drill.command.sees("patient").values()
    return {
        p["details"]["given_name"]: p for p in everyone if p["details"]["family_name"] == "Invented"
    }


def test_a_preview_changes_nothing_and_an_import_stores_only_what_is_needed(sqlite_only, drill):
    seen = preview(drill, CENSUS)
    assert seen["changes"]["new"]["first"][0]["detail"] == "00990001 · 1961-02-13 · 3 East · TAL 1"
    assert drill.command.counts() == {"unit": 5}
    assert bring_in(drill, CENSUS)["status"] == "imported"
    assert [p["details"]["tal"] for p in invented(drill).values()] == ["1", "2", "3"]
    stored = b"".join(file.read_bytes() for file in drill.gurney.config.data.glob("gurney.*"))
    assert (b"Invented" in stored, b"900-11" in stored, "900-11" in json.dumps(seen)) == (
        True,
        False,
        False,
    )


def test_importing_again_updates_and_never_duplicates_moves_back_or_undoes_a_correction(drill):
    bring_in(drill, CENSUS)
    ana, ben = invented(drill)["Ana"]["key"], invented(drill)["Ben"]["key"]
    drill.send_off("M1", ana)
    drill.unit.does("patient.edit", tag=ana, details={"tal": "1b"})
    assert counts(preview(drill, CENSUS)) == {"same": 3, "dropped": 5}

    later = HEAD + ROWS[0].replace("3 East", "ICU") + ROWS[2] + '00990004,"Invented, Dan",,ICU,,\n'
    seen = preview(drill, later)
    assert counts(seen) == {"changed": 1, "same": 1, "new": 1, "dropped": 6}
    assert {"row": None, "name": "Invented, Ben", "detail": f"{ben}, on the unit"} in seen[
        "changes"
    ]["dropped"]["first"]
    bring_in(drill, later)
    now = invented(drill)
    assert (now["Ana"]["status"], now["Ana"]["details"]["unit"], now["Ana"]["details"]["tal"]) == (
        "aboard",
        "ICU",
        "1b",
    )
    assert (list(now), now["Ben"]["status"]) == (["Ana", "Ben", "Cat", "Dan"], "unit")


def test_a_patient_registered_by_their_band_is_named_by_the_census(drill):
    drill.loading.does("patient.register", tag=STRAY, site="H1", details={"bands": ["00990002"]})
    bring_in(drill, CENSUS)
    assert invented(drill)["Ben"]["key"] == STRAY


def test_rows_with_only_a_name_do_not_multiply(drill):
    names = 'Name\n"Invented, Jo"\n"Invented, Al"\n'
    for _ in range(2):
        bring_in(drill, names)
    assert drill.command.counts() == {"unit": 7}


def test_an_ambiguous_date_is_asked_about_and_the_answer_fills_it_in(drill):
    text = 'Name,DOB\n"Invented, Ana",03/04/1961\n'
    assert [question["option"] for question in preview(drill, text)["questions"]] == ["date_order"]
    bring_in(drill, text)
    assert invented(drill)["Ana"]["details"]["birth_date"] is None
    bring_in(drill, text, date_order="dmy")
    assert invented(drill)["Ana"]["details"]["birth_date"] == "1961-04-03"
    assert drill.command.counts() == {"unit": 6}


def test_an_unusable_row_is_named_and_the_others_import(drill):
    text = f"Tag,MRN,Facility\n{ADA},00991111,H1\n,00992222,Nowhere\n,00993333,example general\n"
    assert [(p["row"], p["message"]) for p in preview(drill, text)["problems"]] == [
        (2, f"Tag {ADA} belongs to a patient with another record number."),
        (3, "No facility here is Nowhere."),
    ]
    assert bring_in(drill, text)["total"] == 1


def test_a_discharge_message_ends_a_stay_only_for_someone_still_on_the_unit(drill):
    drill.send_off("M1", BO)
    message = "MSH|^~\\&|A|H1|B|B|20260302||ADT^A03|1|P|2.5\rPID|1||{}||Testcase^X\rPV1|1|I\r"
    bring_in(drill, "".join(message.format(mrn) for mrn in ("00770001", "00770002", "00779999")))
    assert drill.command.counts() == {"unit": 3, "aboard": 1, "discharged": 1}


def test_undoing_an_import_spares_those_who_have_moved_since(drill):
    job = bring_in(drill, CENSUS + "00770003,,,Rehab,,\n")
    drill.send_off("M1", invented(drill)["Ana"]["key"])
    assert undo(drill, job)["passed_over"] == 1
    assert (list(invented(drill)), drill.command.patient(CY)["details"]["unit"]) == (
        ["Ana"],
        "4 West",
    )
    assert drill.command.alerts() == []


def test_reports_are_taken_between_chunks_and_an_interrupted_import_is_finished_by_another(drill):
    text = "MRN\n" + "".join(f"{n:08d}\n" for n in range(1, 2 * CHUNK + 21))
    actor = Actor(drill.command.incident, "Chief", "command")
    request = importing.Request(kind="census")
    _, _, work = importing.start(
        drill.gurney, actor, lambda: importing.plan(drill.gurney, actor, request, text.encode())
    )
    assert next(work) == CHUNK
    drill.send_off("M1", ADA)
    assert drill.command.counts() == {"unit": 4 + CHUNK, "aboard": 1}
    assert upload(drill, "imports", text).status_code == 409
    drill.wait(2)
    assert drill.command.get("imports")[0]["status"] == "interrupted"
    assert bring_in(drill, text)["total"] == CHUNK + 20


def test_facilities_are_added_updated_enrolled_and_taken_back_unless_in_use(drill):
    text = "Name,County,Mobile\nSample Medical,Example,\n"
    text += f"Test Manor,Example,{STRANGER}\nTest Meadows,,\n"
    job = bring_in(drill, text, "facilities")
    found = {code: f["details"]["county"] for code, f in drill.command.sees("facility").items()}
    assert found == {"H1": None, "H2": "Example", "H3": None, "TM1": "Example", "TM2": None}
    assert drill.text(STRANGER, "STATUS") == "For TM1: nobody is on the way."
    assert counts(preview(drill, text, "facilities")) == {"same": 3}
    drill.send_off("M1", ADA, to="TM2")
    undo(drill, job)
    assert list(drill.command.sees("facility")) == ["H1", "H2", "H3", "TM2"]
    assert "not enrolled" in drill.text(STRANGER, "STATUS")


def test_vehicles_come_from_a_table(drill):
    bring_in(
        drill,
        f"Callsign,Type,Company,Mobile\nMedic 7,ALS,Drill EMS,{STRANGER}\nM2,BLS,,\n",
        "vehicles",
    )
    assert drill.text(STRANGER, "STAGED") == "OK MEDIC7 staged, number 1 in the ALS queue."
    assert drill.staging.vehicle("M2")["details"]["kind"] == "bls"


def test_a_paper_log_names_the_unknown_and_puts_their_trip_in_its_place(drill):
    second, unused = make_tag(60_001), make_tag(60_002)
    drill.wait(40)
    drill.text(H2_PHONE, f"ARR {STRAY}")
    log = "Tag,Name,Birth date,Sex,Record number,Unit,TAL,Vehicle,Destination,Time left\n"
    log += f'{STRAY},"Invented, Ana",,F,,,1,B1,Sample Medical,14:10\n'
    log += f'{second},"Invented, Ben",,M,,,1,B1,H2,14:10\n{unused},,,,,,,,,\n{DEE},,,,,,,T1,H2,\n'
    assert [p["row"] for p in preview(drill, log, "taglog")["problems"]] == [5]
    for _ in range(2):
        bring_in(drill, log, "taglog")
    rows = drill.command.hics255()
    assert [
        rows[STRAY][key] for key in ("Patient Name", "Transfer Initiated", "Arrival Confirmed")
    ] == [*("Invented, Ana", "2026-03-02 14:10", "Yes")]
    assert (list(rows), drill.command.patient(second)["status"]) == (
        [ADA, BO, CY, DEE, EVE, STRAY, second],
        "aboard",
    )
    assert drill.command.alerts() == []


TRIPS = "Tag,Vehicle,Destination,Time\n"


def warnings(seen):
    assert not any(problem["skipped"] for problem in seen["problems"])
    return [problem["message"] for problem in seen["problems"]]


def test_a_paper_log_gives_a_trip_under_way_its_missing_destination(drill):
    drill.send_off("T1", CY, DEE, to=None)
    log = TRIPS + f"{CY},T1,Sample Medical,1400\n{DEE},T1,H3,1400\n"
    seen = preview(drill, log, "taglog")
    assert counts(seen) == {"changed": 1, "same": 1}
    assert warnings(seen) == [
        "This row says on T1 to H3, but row 2 says on T1 to H2. That row stands."
    ]
    job = bring_in(drill, log, "taglog")
    assert (job["total"], drill.command.patient(CY)["ride"]["destination"]) == (2, "H2")
    assert drill.command.hics255()[DEE]["Status"] == "Aboard (in doubt)"
    assert preview(drill, TRIPS + f"{CY},T1,H2,1400\n", "taglog")["problems"] == []
    undo(drill, job)
    assert drill.command.vehicle("T1")["destination"] is None


@pytest.mark.parametrize(
    ("to", "arrived", "row", "says", "known"),
    [
        ("H2", False, "M2,H2", "on M2 to H2", "on M1 to H2"),
        ("H2", False, "M1,H3", "on M1 to H3", "on M1 to H2"),
        ("H2", False, ",H3", "to H3", "on M1 to H2"),
        (None, False, "M2,H2", "on M2 to H2", "on M1 with no destination"),
        (None, True, "M1,H2", "on M1 to H2", "on M1 with no destination"),
    ],
)
def test_a_paper_log_that_disagrees_names_both_and_only_raises_a_doubt(
    drill, to, arrived, row, says, known
):
    drill.send_off("M1", ADA, to=to)
    if arrived:
        drill.crew().does("vehicle.arrive", vehicle="M1")
    log = TRIPS + f"{ADA},{row},1400\n"
    assert warnings(preview(drill, log, "taglog")) == [
        f"This row says {says}, but the record has {ADA} {known}. The record stands."
    ]
    ride = drill.command.patient(ADA)["ride"]
    assert [bring_in(drill, log, "taglog")["total"] for _ in range(2)] == [1, 0]
    assert drill.command.patient(ADA)["ride"] == ride
    assert [ADA] in [
        it["tags"] for it in drill.command.sees("alert").values() if it["kind"] == "questioned"
    ]


def test_today_is_the_incidents_own_day(drill):
    drill.wait(6 * 60)  # 20:00 on 2 March in Chicago, 3 March in UTC
    seen = preview(drill, "MRN,DOB,Discharge date\n0011,2026-03-03,2026-03-02\n")
    assert warnings(seen) == ['Birth date "2026-03-03" is in the future.']
    assert counts(seen)["new"] == 1


@pytest.mark.parametrize(
    ("data", "options", "says"),
    [
        (b"", {}, "empty"),
        (b"MRN\n1\n", {"date_order": "ymd"}, "options.date_order"),
        (b"%PDF-1.4\0\0", {}, "PDF"),
    ],
)
def test_a_file_that_cannot_be_read_says_why(drill, data, options, says):
    response = upload(drill, "imports", data, **options)
    assert (response.status_code, says in response.json["message"]) == (422, True)
    assert drill.command.get("imports") == []


REFERENCE = {
    "patients/synthea_patients_small.csv": 10,
    "patients/fhir_bundle_10_DERIVED.json": 10,
    "patients/microsoft_ADT-A01-01.hl7": 1,
    "patients/microsoft_ADT-A02-01.hl7": 1,
    "patients/microsoft_ADT-A03-01.hl7": 0,
    "facilities/hifld_hospitals_CA.csv": 546,
    "facilities/hifld_hospitals_FL.csv": 342,
    "facilities/hifld_hospitals_NY.csv": 261,
    "facilities/hifld_hospitals_TX.csv": 739,
    "facilities/synthea_providers_nursing_NY.csv": 625,
}


@pytest.mark.parametrize(("name", "added"), REFERENCE.items())
def test_each_reference_file_imports_and_a_second_time_changes_nothing(drill, shared, name, added):
    data, kind = (
        (shared / "data" / name).read_bytes(),
        "census" if "patients/" in name else "facilities",
    )
    job = bring_in(drill, data, kind)
    assert (job["total"], job["passed_over"], bring_in(drill, data, kind)["total"]) == (added, 0, 0)
    assert all(each["address"].startswith("+1202555") for each in drill.command.get("devices"))


def test_a_bed_figure_that_a_file_repeats_does_not_undo_the_receivers_count(drill):
    table = "Code,Name,ICU Beds,Medsurg Beds\nH2,Sample Medical,8,{}\n"
    bring_in(drill, table.format(40), "facilities")
    drill.text(H2_PHONE, "BEDS ICU 0")
    bring_in(drill, table.format(39), "facilities")
    lines = drill.command.sees("beds")["H2"]["lines"]
    assert {kind: line["available"] for kind, line in lines.items()} == {"icu": 0, "medsurg": 39}


def test_a_death_in_the_file_of_someone_who_has_left_the_unit_is_queried_once(drill):
    drill.command.does("patient.move", tag=ADA, site="H1", to="holding")
    table = "MRN,Last name,First name,Status\n00770001,Testcase,Ada,Expired\n"
    assert counts(preview(drill, table))["gone"] == 1
    for _ in range(2):
        bring_in(drill, table)
    assert drill.command.patient(ADA)["status"] == "holding"
    assert (drill.command.alerts(), drill.command.alert()["tags"]) == (["listed_dead"], [ADA])
    drill.command.does("patient.move", tag=ADA, site="H1", to="deceased")
    assert drill.command.alerts() == []


def test_a_files_discharge_does_not_come_back_once_a_load_has_shown_it_wrong(drill):
    bring_in(drill, "MRN,Last name,First name,Status\n00770001,Testcase,Ada,Discharged\n")
    drill.command.does("patient.load", tag=ADA, vehicle="M1", site="H1")
    drill.command.does("patient.unload", tag=ADA, vehicle="M1", site="H1")
    assert drill.command.patient(ADA)["status"] == "loading"
