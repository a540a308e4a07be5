"""Two real incidents that send patients to one facility."""

import pytest

from app.domain.tags import make_tag
from tests.cast import ADA, H2_PHONE, M1_PHONE, Person

GUS = make_tag(20_000)
SENDER = {"code": "H2", "name": "Second Example", "role": "sending"}


def opened(drill, receiver, /, **more):
    """The code H2 means another place here, and the receiver is R1."""
    scenario = {
        "name": "Test fire",
        "facilities": [SENDER, {"code": "R1", "role": "receiving", **receiver}],
        "vehicles": [{"callsign": "M7", "kind": "als"}],
        "patients": [{"tag": GUS, "facility": "H2", "category": "medsurg"}],
    }
    key = drill.command.post("/scenarios", scenario | more)["id"]
    return Person(drill.client, drill.command.token, key)


def warned(command):
    alerts = command.sees("alert").values()
    return [it["site"] for it in alerts if it["kind"] == "shared_receiver"]


def free(command, code):
    return command.sees("beds")[code]["lines"]["medsurg"]["available"]


@pytest.fixture
def flood(drill):
    details = {"lat": 30.0, "lon": -95.0, "telephone": "(202) 555-0177"}
    drill.command.does("facility.edit", code="H2", details=details)
    drill.command.does("figures.report", site="H2", form="beds", values={"medsurg": 3})
    return drill.command


@pytest.fixture
def fire(drill, flood):
    drill.wait(1)
    return opened(drill, {"name": "Sample Medical", "beds": {"medsurg": 3}})


@pytest.mark.parametrize(
    ("receiver", "same"),
    [
        ({"name": "SAMPLE medical"}, True),
        ({"name": "SMC", "lat": 30.0001, "lon": -95.0}, True),
        ({"name": "SMC", "phones": [H2_PHONE]}, True),
        ({"name": "SMC", "telephone": "+1 202 555 0177"}, True),
        ({"name": "Sample Medical", "lat": 31.0, "lon": -95.0}, False),
        ({"name": "Elsewhere"}, False),
    ],
)
def test_a_receiver_is_known_by_its_name_position_or_phone(drill, flood, receiver, same):
    fire = opened(drill, receiver)
    assert (warned(flood), warned(fire)) == ((["H2"], ["R1"]) if same else ([], []))


def test_a_bed_reserved_in_one_cannot_be_reserved_in_the_other(flood, fire):
    assert flood.alert()["text"] == (
        "Sample Medical also receives patients from another incident, Test fire."
    )
    flood.does("transfer.open", site="H1", to="H2", beds={"medsurg": 2})
    assert (free(flood, "H2"), free(fire, "R1")) == (1, 1)
    refusal = fire.tries("transfer.open", site="H2", to="R1", beds={"medsurg": 2})
    assert "has 1 " in refusal.json["message"]
    flood.does("transfer.step", transfer=1, step="cancel")
    assert (free(flood, "H2"), free(fire, "R1")) == (3, 3)


def test_a_newer_report_to_the_other_counts_only_if_it_leaves_fewer_beds(drill, flood, fire):
    drill.wait(1)
    fire.does("figures.report", site="R1", form="beds", values={"medsurg": 9})
    assert (free(flood, "H2"), free(fire, "R1")) == (3, 9)
    fire.does("figures.report", site="R1", form="beds", values={"medsurg": 0})
    assert (free(flood, "H2"), free(fire, "R1")) == (0, 0)


def test_closing_one_ends_the_warning_and_its_holds_but_not_its_patients_beds(drill, flood, fire):
    drill.send_off("M1", ADA)
    assert free(fire, "R1") == 2
    drill.wait(20)
    drill.receiver().does("patient.confirm", tag=ADA, site="H2")
    flood.does("transfer.open", site="H1", to="H2", beds={"medsurg": 1})
    assert free(fire, "R1") == 1
    flood.does("incident.close")
    assert (warned(flood), warned(fire), free(fire, "R1")) == ([], [], 2)
    flood.does("incident.reopen")
    assert (warned(flood), warned(fire), free(fire, "R1")) == (["H2"], ["R1"], 1)


def test_sharing_begins_and_ends_with_the_phone_that_showed_it(drill, flood):
    fire = opened(drill, {"name": "SMC"})
    phone = fire.post("devices", {"role": "receiver", "site": "R1", "phone": H2_PHONE})
    assert (warned(flood), warned(fire)) == (["H2"], ["R1"])
    fire.request("DELETE", f"devices/{phone['id']}")
    drill.wait(0)
    assert (warned(flood), warned(fire)) == ([], [])


def test_a_drill_takes_no_beds(drill, flood):
    practice = opened(drill, {"name": "Sample Medical", "beds": {"medsurg": 3}}, drill=True)
    practice.does("transfer.open", site="H2", to="R1", beds={"medsurg": 3})
    assert (warned(flood), warned(practice), free(flood, "H2")) == ([], [], 3)


def test_a_receiver_that_is_itself_being_evacuated_is_urgent(drill, flood):
    drill.command.post("/incidents", {"facility": "Mock Memorial", "name": "Test fire"})
    alert = flood.alert()
    assert (alert["site"], alert["urgent"]) == ("H3", True)
    assert alert["text"] == "Mock Memorial is being evacuated in another incident, Test fire."


def test_the_warning_says_when_a_tag_means_someone_in_each(drill, flood):
    fire = opened(drill, {"name": "Sample Medical"}, patients=[{"tag": ADA, "facility": "H2"}])
    assert all("tags are in use in both" in each.alert()["advice"] for each in (flood, fire))


def test_a_patient_whose_bed_the_other_incident_took_is_known_to_have_none(drill, flood, fire):
    flood.does("transfer.open", site="H1", to="H2", beds={"medsurg": 3})
    fire.does("patient.load", tag=GUS, vehicle="M7", site="H2")
    fire.does("vehicle.depart", vehicle="M7", destination="R1", eta_min=20)
    assert fire.sees("beds")["R1"]["without_bed"] == [GUS]
    assert flood.sees("beds")["H2"]["without_bed"] == []


def test_a_receiver_closed_in_one_incident_is_warned_of_in_the_other(drill, flood, fire):
    drill.text(M1_PHONE, f"LOAD {ADA} DEP H2 ETA 30")
    fire.does("facility.edit", code="R1", details={"open": False})
    drill.wait(1)
    urgent = {it["kind"]: it["text"] for it in flood.sees("alert").values() if it["urgent"]}
    assert urgent == {
        "shared_receiver": "Sample Medical has been closed in another incident, Test fire.",
        "cannot_receive": f"M1 is taking {ADA} to Sample Medical, "
        "which another incident has closed.",
    }
    fire.does("facility.edit", code="R1", details={"open": True})
    drill.wait(1)
    assert not any(it["urgent"] for it in flood.sees("alert").values())


@pytest.mark.parametrize("trouble", ["closed", "evacuated"])
def test_bad_news_of_a_receiver_outlasts_the_incident_that_had_it(drill, flood, trouble):
    role = "sending" if trouble == "evacuated" else "receiving"
    fire = opened(drill, {"name": "Sample Medical", "role": role})
    fire.does("facility.edit", code="R1", details={"open": trouble != "closed"})
    drill.wait(1)
    fire.does("incident.close")
    drill.wait(1)
    assert f"another incident has {trouble}." in drill.text(M1_PHONE, f"LOAD {ADA} DEP H2 ETA 30")
    assert (flood.alerts(), free(flood, "H2")) == (["cannot_receive", "shared_receiver"], 0)

    (key,) = (it["key"] for it in flood.sees("alert").values() if it["kind"] == "shared_receiver")
    flood.does("alert.resolve", alert=key, note="Phoned: they are open")
    assert (flood.alerts(), free(flood, "H2")) == ([], 2)


def test_a_closed_ed_reported_in_one_incident_warns_the_other(drill, flood, fire):
    drill.text(M1_PHONE, f"LOAD {ADA} DEP H2 ETA 20")
    drill.wait(1)
    fire.does("figures.report", site="R1", form="beds", values={"ed_status": "Closed"})
    assert "cannot_receive" in flood.alerts()


@pytest.mark.parametrize("confirmed", [True, False])
def test_beds_filled_by_a_closed_incident_stay_filled_on_reopening(drill, flood, fire, confirmed):
    drill.send_off("M1", ADA)
    drill.wait(20)
    if confirmed:
        drill.receiver().does("patient.confirm", tag=ADA, site="H2")
    flood.does("incident.close")
    fire.does("incident.close")
    drill.wait(1)
    fire.does("incident.reopen")
    drill.wait(1)
    assert free(fire, "R1") == 2
