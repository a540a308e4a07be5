"""Two open incidents as format 0003 stored them: each had issued the tags 500005 to 500026, and
the second had taken every phone from the first."""

from contextlib import closing
from dataclasses import replace
from pathlib import Path

from app.server import create_app
from app.services.core import Gurney
from app.services.verifying import differences
from tests.cast import (
    H2_PHONE,
    PUBLIC_URL,
    TWILIO_TOKEN,
    Person,
    commander,
    reply_in,
    signed,
    sms_form,
)
from tests.store.test_formats import later, unpacked


def test_after_an_upgrade_both_have_their_phones_a_warning_and_tags_of_their_own(tmp_path):
    config = unpacked(Path(__file__).with_name("two_incidents") / "0003.sql", tmp_path)
    gurney = Gurney.open(replace(config, public_url=PUBLIC_URL, twilio_token=TWILIO_TOKEN), later())
    with closing(gurney.db):
        client = create_app(gurney).test_client()
        deputy = commander(gurney, client, "deputy")
        both = [Person(client, deputy.token, each["id"]) for each in deputy.get("/incidents")]
        form = sms_form(H2_PHONE, "ARR 500005")
        answer = client.post("/gateway/twilio/sms", data=form, headers=signed(form))
        assert reply_in(answer.text).startswith("NOT DONE Which incident?")
        assert [each.alerts().count("shared_receiver") for each in both] == [2, 2]
        assert [each.post("tags", {}) for each in both] == [["500039"], ["500047"]]
        assert differences(gurney) == []
