import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

from app.gateway.gsm import segments, to_gsm
from app.gateway.reply import LONGEST, Reply


@pytest.mark.parametrize(
    ("text", "folded"),
    [
        ("OK: 482135 arrived @ H2 (ICU)\n", "OK: 482135 arrived @ H2 (ICU)\n"),
        ("José Muñoz, Åse, Jürgen, £5 €5 [x]", "José Muñoz, Åse, Jürgen, £5 €5 [x]"),
        ("Jose\u0301", "José"),
        ("Clínica São Tomás, façade", "Clinica Sao Tomas, facade"),
        ("Nguyễn, Łódź, cœur", "Nguyen, Lodz, coeur"),
        ("“St. Joseph’s” – 2—3…", '"St. Joseph\'s" - 2-3...'),
        ("a\u00a0b\tc\u200bd`", "a b cd'"),
        ("４８２ ½ M12→H2", "482 1/2 M12->H2"),
        ("病院 한 🚑 ❤️ \x1b", "?? ? ? ? ?"),
    ],
)
def test_to_gsm(text, folded):
    assert to_gsm(text) == folded


@pytest.mark.parametrize(
    ("text", "count"),
    [
        ("", 1),
        ("a" * 160, 1),
        ("é" * 160, 1),
        ("a" * 161, 2),
        ("a" * 306, 2),
        ("a" * 307, 3),
        ("€" * 80, 1),
        ("a" * 159 + "[", 2),
        # 306 septets, but the escape cannot be parted from its character.
        ("a" * 152 + "[" + "a" * 152, 3),
        ("a" * 151 + "[" + "a" * 153, 2),
        ("á" * 70, 1),
        ("a" * 70 + "’", 2),
        ("á" * 134, 2),
        ("á" * 135, 3),
        ("á" + "[" * 69, 1),
        ("🚑" * 35, 1),
        ("🚑" * 36, 2),
        # 134 units, but a surrogate pair cannot be parted either.
        ("a" * 66 + "🚑" + "a" * 66, 3),
    ],
    ids=lambda value: f"{value[:1]}{len(value)}" if isinstance(value, str) else None,
)
def test_segments(text, count):
    assert segments(text) == count


@settings(derandomize=True, deadline=None, database=None)
@given(st.text(max_size=20))
def test_a_folded_text_is_sent_as_gsm(text):
    folded = to_gsm(text)
    assert to_gsm(folded) == folded
    # Eighty characters fit one segment in GSM-7, whatever they are, and never in UCS-2.
    assert segments(folded[:80].ljust(80)) == 1


def test_a_long_reply_keeps_its_warnings():
    reply = Reply()
    reply.done("T1 loaded")
    for number in range(12):
        reply.tell(f"Something of no great weight, the {number}th of its kind")
        reply.tell(f"CHECK 1000{number:02}: needs a higher level of care")
    reply.not_done("100098 fails its check digit")
    said = reply.text(drill=True)
    assert len(said) <= LONGEST
    assert "+4 more, 12 in all: needs a higher level of care" in said
    assert said.endswith("100098 fails its check digit. DRILL")


def test_a_reply_says_when_warnings_did_not_fit():
    reply = Reply()
    reply.done("T1 loaded")
    for number in range(12):
        reply.tell(f"CHECK 1000{number:02}: is meant for the facility whose code is H{number}")
    assert reply.text(drill=False).endswith("MORE warnings did not fit: ask command.")
