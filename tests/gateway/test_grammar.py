"""Texts as people send them, and exactly how each is read."""

from datetime import time

import pytest

from app.gateway.grammar import Instruction, Names, Reading, parse

A, B = "482135", "100009"

NAMES = Names(
    vehicles={"M1", "M7", "M12", "MEDIC7", "W2", "412"},
    facilities={
        "H1": "St. Joseph's Medical Center Of Stockton",
        "H2": "Dameron Hospital",
        "H3": "San Joaquin General Hospital",
        "H5": "Kaiser Fnd Hosp-manteca",
        "H7": "Sutter Tracy Community Hospital",
        "H8": "Kaiser Fnd Hosp-modesto",
        "H9": "Doctors Medical Center",
        "H13": "Doctors Medical Center-behavioral Health Department",
        "GSAM": "Good Samaritan Hospital",
        "N1": "Clínica Peñasco",
    },
    is_record_number={"0012345", "E00099255", "12-3456", "123456", "314155"}.__contains__,
)


def do(verb, *tags, **fields):
    """An instruction; a field that holds several values may be given just one."""
    for name in {"records", "bad_tags", "vehicles", "unknown"} & fields.keys():
        if isinstance(fields[name], str):
            fields[name] = (fields[name],)
    return Instruction(verb, tags, **fields)


def table(*rows):
    """Each row is the expected instructions, perhaps a reason, then the texts read that way."""
    cases = []
    for *expected, texts in rows:
        instructions = tuple(each for each in expected if isinstance(each, Instruction))
        reason = next((each for each in expected if isinstance(each, str)), None)
        cases += [pytest.param(text, Reading(instructions, reason), id=text) for text in texts]
    return pytest.mark.parametrize(("text", "reading"), cases)


DEP_H2 = do("DEP", facility="H2")
ARR_M12 = do("ARR", vehicles="M12")

# The tables are laid out by hand, several texts to a line.
# fmt: off


@table(
    (do("STAGED"), ["STAGED", "staging", "we are at staging", "checked in", "arrived at staging"]),
    (do("LOAD", A), [
        "LOAD 482135", "loaded 482135.", "LOAD482135", "Load: #482135", "482135 on board",
        "we have 482135 aboard", "ok, just loaded pt 482135 thanks", "LOAD 482135 482135",
        "picked up tag 482135", '"LOAD 482135"', "LOAD 482135 👍", "LOAD 482135 ICU",
    ]),
    (do("UNLOAD", A), ["UNLOAD 482135", "offloaded 482135", "482135 unloaded", "un-load 482135"]),
    (do("DEP"), ["DEP", "departed", "leaving now", "we left", "en route"]),
    (do("ARR"), [
        "ARR", "arrived", "ok arrived", "OK ARR", "Arrived!!", "have arrived", "we've arrived",
        "arrived safely, no issues", "at destination",
    ]),
    (ARR_M12, [
        "ARR M12", "M12 arrived", "M 12 has arrived", "ARRM12", "arr m-12", "M12, arrived",
        "received M12", "This is M12, arrived", "OK M12 arrived", "Ok M12 arrived.", "OK ARR M12.",
    ]),
    (do("ARR", vehicles="MEDIC7"), ["Medic 7 arrived", "ARR MEDIC7"]),
    (do("ARR", vehicles="412"), ["ARR 412", "unit 412 arrived"]),
    (do("ARR", vehicles=("M12", "M7")), ["ARR M12 M7", "M12 and M7 arrived"]),
    (do("ARR", facility="H2"), ["ARR H2", "arrived at Dameron"]),
    (do("FREE"), ["FREE", "available", "back in service", "I am free"]),
    (do("OOS"), ["OOS", "out of service", "O.O.S.", "unavailable", "out-of-service"]),
    (do("WHERE", A), [
        "WHERE 482135", "WHERE 482135?", "where is 482135", "Where’s patient 482135 now?",
    ]),
    (do("WHERE", vehicles="M12"), ["where's M12?"]),
    (do("STATUS"), ["STATUS", "STATUS?", "what's the status", "status please"]),
    (do("UNDO"), ["UNDO", "undo that", "oops undo", "wrong tag, undo", "please undo", "UNDO UNDO"]),
    (do("UNDO", A), ["UNDO 482135"]),
    (do("MENU"), ["MENU", "?", "??", "HELP", "info", "Help!", "menu?"]),
)
def test_each_verb(text, reading):
    assert parse(text, NAMES) == reading


@table(
    (do("LOAD", A), [
        "LOAD 482 135", "LOAD 482-135", "LOAD 48 21 35", "LOAD 4 8 2 1 3 5", "LOAD 482–135",
        "ＬＯＡＤ　４８２１３５", "LOAD\u00a0482\u200b135", "\ufeffLOAD 482135\u200e",
        "LOAD ٤٨٢١٣٥",
    ]),
    (do("LOAD", A, B), [
        "LOAD 482135 100009", "LOAD 482135100009", "LOAD 482 135 100 009", "LOAD 482135,100009",
        "LOAD 482135-100009", "LOAD 482135/100009", "LOAD 482135+100009", "LOAD 482135and100009",
        "LOAD\n482135\r\n100009", "LOAD 482-135, 100-009", "482135, 100009 loaded",
        "loaded 2 patients 482135 100009", "482135 loaded, 100009 too",
    ]),
    (do("LOAD", bad_tags="482136"), ["LOAD 482136", "LOAD 482 136"]),
    (do("LOAD", B, bad_tags="482153"), ["LOAD 482153 100009"]),
    (do("ARR", records="0012345"), ["ARR 0012345", "ARR MRN 0012345", "ARR 001 2345"]),
    (do("ARR", records="E00099255"), ["ARR e00099255", "ARRE00099255", "ARR E 00099255"]),
    (do("ARR", records="12-3456"), ["ARR 12-3456", "ARR12-3456"]),
    (do("ARR", records="123456"), ["ARR 123456"]),
    (do("ARR", "314155"), ["ARR 314155"]),
    (do("ARR", unknown="12345"), ["ARR 12345"]),
    (do("LOAD", unknown="48213"), ["LOAD 48213"]),
    (do("LOAD", unknown="4821355"), ["LOAD 4821355"]),
    (do("LOAD", unknown="1OOOO9"), ["LOAD 1OOOO9"]),
    (do("LOAD", unknown="A482135"), ["LOAD A482135"]),
    (do("LOAD", unknown="482135100008"), ["LOAD 482135100008"]),
    (do("LOAD", unknown="482 135 100"), ["LOAD 482 135 100"]),
    (do("LOAD", unknown="4821 3510 0009"), ["LOAD 4821 3510 0009"]),
    (do("ARR", unknown="M99"), ["ARR M99", "M 99 arrived"]),
    (do("ARR", unknown="MEDIC9"), ["Medic 9 arrived"]),
    (do("ARR", vehicles="M12", unknown="2"), ["ARR M12 2 patients", "ARR M12 w 2 pts"]),
)
def test_ids_are_never_repaired(text, reading):
    assert parse(text, NAMES) == reading


@table(
    (DEP_H2, [
        "DEP H2", "DEPH2", "dep h 2", "departing for H2", "en route to H2", "DEP to Dameron",
        "enroute dameron hospital", "DEPDAMERON", "left for H2", "left H1 for H2", "DEP. H2",
        "DEP from H1 to H2", "departed, en route to H2", "DEP H2 ER", "DEP H2 Dameron",
        "on our way to Dameron with 2 patients", "DEP - Dameron",
    ]),
    (do("DEP", facility="H1"), ["DEP St. Joseph's", "dep saint josephs", "DEP St Joseph’s Ctr"]),
    (do("DEP", facility="H8"), ["DEP Kaiser Modesto"]),
    (do("DEP", facility="H9"), ["DEP Doctors Medical Center"]),
    (do("DEP", facility="GSAM"), ["DEP GSAM", "DEP good samaritan"]),
    (do("DEP", facility="N1"), ["DEP clinica penasco", "DEP Clínica Peñasco"]),
    (do("DIVERT", facility="H3"), ["DIVERT H3", "diverted to San Joaquin", "divert from H2 to H3"]),
    (do("DEP", unknown="H99"), ["DEP H99", "DEPH99", "DEP H 99"]),
    (do("DEP", unknown="MERCY"), ["DEP Mercy", "DEP to Mercy", "DEP. Mercy", "DEP - Mercy"]),
    (do("DEP", unknown="KAISER"), ["DEP Kaiser"]),
    (do("DEP", unknown="STOCKTON"), ["DEP Stockton"]),
    (do("DEP", unknown="GENERAL"), ["DEP General"]),
    (do("DEP", unknown="SUTTER"), "unclear", ["DEP Sutter Roseville"]),
    (do("DEP", unknown=("H2", "H3")), ["DEP H2 H3", "DEP H2 DEP H3"]),
    ("unclear", ["DEP H2 or H3", "left H1", "H2 diverting"]),
)
def test_destinations(text, reading):
    assert parse(text, NAMES) == reading


@table(
    (do("ETA", minutes=25), [
        "ETA 25", "ETA25", "eta 25min", "ETA: 25 mins.", "ETA is about 25 minutes", "ETA ~25m",
        "25 min ETA", "new ETA 25", "ETA 20-25", "ETA in 25", "E.T.A. 25", "ETA should be 25",
    ]),
    (do("ETA", minutes=70), ["ETA 70", "ETA 1h 10", "ETA 1h10m", "ETA 1 hour and 10 minutes"]),
    (do("ETA", minutes=90), ["ETA 1.5 hrs"]),
    (do("ETA", minutes=0), ["ETA 0"]),
    (do("ETA", minutes=412), ["ETA 412"]),
    (do("ETA", minutes=1440), ["ETA 1440 min", "ETA 24h"]),
    (do("ETA", clock=time(14, 30)), [
        "ETA 14:30", "ETA 1430", "ETA 1430hrs", "ETA 2:30pm", "ETA 2:30 P.M.", "ETA 14.30",
    ]),
    (do("ETA", clock=time(9, 30)), ["ETA 0930", "ETA 9:30", "ETA 930am"]),
    (do("ETA", clock=time(0, 5)), ["ETA 12:05am", "ETA 0005"]),
    (do("ETA", clock=time(12, 0)), ["ETA 12pm"]),
    (do("ETA", minutes=10, facility="H2"), ["ETA 10 H2", "ETA to H2 10"]),
    (do("ETA", minutes=10, vehicles="M12"), ["ETA 10 M12", "M12 ETA 10"]),
    (do("ETA", unknown="1441 MIN"), ["ETA 1441 min"]),
    (do("ETA", unknown="25:70"), ["ETA 25:70"]),
    (do("ETA", unknown="1O"), ["ETA 1O"]),
    (do("ETA"), ["ETA"]),
    ("unclear", ["ETA 5 miles", "ETA ten", "ETA 10 min late", "ETA +10", "ETA 1 h 10"]),
)
def test_estimates(text, reading):
    assert parse(text, NAMES) == reading


@table(
    (do("LOAD", A), do("DEP", facility="H2", minutes=25), [
        "LOAD 482135 DEP H2 ETA 25", "LOAD482135DEPH2ETA25", "LOAD 482135\nDEP H2\nETA 25",
        "Loaded 482135, en route to Dameron. ETA 25 min", "482135 loaded and DEP H2 25 min",
    ]),
    (do("LOAD", A, B), DEP_H2, [
        "LOAD 482135, 100009 DEP H2", "LOAD\n482135\n100009 DEP H2", "LOAD, 482135 100009 DEP H2",
        "LOAD 482135\n100009, DEP H2",
        "482135, 100009 loaded, DEP H2", "Loaded 482135, and 100009 and en route to H2",
    ]),
    (do("DIVERT", facility="H3", clock=time(14, 30)), ["DIVERT H3 ETA 1430"]),
    (do("LOAD", A, vehicles="M12"), do("DEP", facility="H2", vehicles="M12"), [
        "M12 LOAD 482135 DEP H2", "LOAD M12 482135. DEP H2", "M12: loaded 482135, M12 DEP H2",
    ]),
    (do("LOAD", A, vehicles="M12"), do("LOAD", B, vehicles="M7"), [
        "M12 LOAD 482135 M7 LOAD 100009", "M12\nLOAD 482135\nM7\nLOAD 100009",
    ]),
    (ARR_M12, do("DEP", vehicles="M7"), ["M12 arrived M7 departed", "ARR M12, M7 en route"]),
    (do("LOAD", A), do("ARR"), ["LOAD 482135 ARR"]),
    (do("ARR"), do("FREE"), ["ARR FREE", "arrived and available"]),
    (do("ARR", A), do("WHERE", B), ["ARR 482135, where is 100009?", "ARR 482135 WHERE 100009"]),
    (do("UNDO"), do("LOAD", B), ["UNDO, LOAD 100009", "undo\nload 100009"]),
    (do("ARR", A, admit="icu"), [
        "ARR 482135 ICU", "482135 arrived ICU", "arr482135icu", "482135 admitted to the ICU",
        "ICU received 482135", "ARR 482135 - ICU", "ARR 482135\nICU",
    ]),
    (do("ARR", A, B, admit="floor"), ["ARR 482135 100009 floor", "ARR 482135 100009 med/surg"]),
    (do("ARR", A, admit="icu"), do("ARR", B, admit="er"), [
        "ARR 482135 ICU 100009 ER", "ARR ICU 482135 ED 100009", "ARR 482135 ICU, 100009 ER",
        "482135 arrived ICU 100009 arrived ER", "ARR\n482135 ICU\n100009 emergency room",
    ]),
    (do("ARR", A, admit="icu"), do("ARR", B), ["ARR 482135 ICU 100009"]),
)
def test_several_things_in_one_text(text, reading):
    assert parse(text, NAMES) == reading


@table(
    (do("JOIN", words="ABCDEFGH"), [
        "JOIN ABCDEFGH", "join abcd-efgh", "Join ABCD EFGH.", "JOINABCDEFGH", "JOINABCD-EFGH",
        "JOIN: AB CD EF GH", "Hi, join code ABCD-EFGH", "JOIN ABCD-EFGH\nSent from my iPhone",
    ]),
    (do("JOIN", words="AB2DEF3H", name="Pat O'Neil"), [
        "JOIN ab2d-ef3h Pat O'Neil", "JOIN AB2D EF3H, Pat O’Neil", "JOINAB2DEF3H - Pat O'Neil",
    ]),
    (do("JOIN", words="DEP2ETA5", name="Will Free"), ["JOIN DEP2-ETA5 Will Free"]),
    (do("JOIN", words="CODE2345"), ["JOIN CODE-2345"]),
    (do("JOIN", words="ABCDEFG"), ["JOIN ABCD-EFG", "JOIN ABCD EFG"]),
    (do("JOIN"), ["JOIN"]),
    (do("JOIN", words="ABCDEFGH"), do("STAGED"), ["JOIN ABCD-EFGH\nSTAGED"]),
    (do("NEED", words="O2 for 482135, can't DEP. OK?"), ["NEED O2 for 482135, can't DEP. OK?"]),
    (do("NEED", words="oxygen"), ["we need oxygen", "Need: oxygen\n\nSent from my iPhone"]),
    (do("NEED", words="a landline"), ["NEED a landline"]),
    (do("NEED", A, words="O2"), ["482135 needs O2"]),
    (do("LOAD", A), do("NEED", words="O2"), ["LOAD 482135 need O2"]),
    (do("NEED", words="help"), "denial", ["482135 not breathing need help"]),
    (do("NEED", words="tow"), "unclear", ["flat tire need tow", "flat tire, we need tow"]),
)
def test_free_text(text, reading):
    assert parse(text, NAMES) == reading


@table(
    (do("ARR", A), [
        "ARR 482135 - Pat, ICU charge RN 209-555-0101", "ARR 482135 Sent from my iPhone",
        "ARR 482135\n\nSent from my Verizon, Samsung Galaxy smartphone", "ARR 482135 -pat",
        "ARR 482135\nPat Smith RN\nICU\n(209) 555-0101", "ARR 482135 ICU charge RN",
        "ARR 482135 thanks Ed", "ARR 482135\nThanks,\nDameron ER", "ARR 482135 - Dameron ER",
        "ARR 482135 - Will, RN x100009", "ARR 482135\n--\nPat, ICU\next. 100009",
        "ARR 482135 ~Pat ICU +1 209 555 0101", "ARR 482135\n209 555 0101", "ARR 482135 — Pat",
        "ARR 482135 - Pat 2095550101", "ARR 482135\nGet Outlook for iOS",
    ]),
    (do("ARR", A, admit="er"), ["ARR 482135 ER - Pat, ICU RN", "ARR 482135 - ER - Pat RN"]),
    (ARR_M12, ["ARR M12 - Pat RN", "M12 arrived. Thanks, Pat"]),
    (ARR_M12, "unclear", ["ARR M12 - Pat, Free Clinic"]),
    (do("LOAD", A), "unclear", ["LOAD 482135 - Pat\nDEP H2", "LOAD 482135 - Pat\n100009"]),
)
def test_signatures(text, reading):
    assert parse(text, NAMES) == reading


@table(
    ("empty", ["", "  \n", "\u200b", "...", "Sent from my iPhone"]),
    ("keyword", ["STOP", "stop.", "Cancel", "START", "yes", "UNSUBSCRIBE", "optout"]),
    ("courtesy", [
        "thanks", "Thank you!", "ok", "OK", "10-4", "copy that", "received", "Received, thanks",
        "got it, will do", "thanks Pat", "no problem",
    ]),
    ("reaction", [
        'Liked "ARR 482135"', "Loved “OK: 482135 arrived”", "Laughed at “LOAD 482135”",
        'Emphasized "DEP H2"', 'Removed a like from "ARR"', "Reacted ❤️ to “ARR 482135”",
        "\u200a\u200b👍\u200b to “\u200aARR 482135\u200a”\u200a", "Liked an image", "👍",
        "Le gusta “ARR 482135”",
    ]),
    ("automatic", [
        "Free Msg: Unable to send message - Message Blocking is active.",
        "Error 97: Invalid destination address", "Auto-reply: available again on Monday",
        "I'm driving with Focus turned on. I'll see your message when I get where I'm going.",
        "The number you have texted is out of service", "Your message could not be delivered",
        "Sorry, I can't talk right now.", "Fwd: ARR 482135", "Reply STOP to unsubscribe",
        "OK: 482135 arrived", "OK 482135 arrived. DRILL", "PART 482135 loaded. 100009 unknown",
        "NOT DONE Give the tags after LOAD.", "OK M12 loaded 482135.", "OK 412 free.",
    ]),
    ("question", [
        "has M12 arrived?", "has M12 arrived", "did 482135 arrive", "482135 arrived?", "ETA?",
        "482135 arrived, right?", "is M12 free", "are you free", "has the patient arrived",
        "can you confirm 482135 arrived", "where do we park", "482135 arrived yet", "ARR 482135❓",
        "WHERE 482135 arrived", "do you need anything", "hey, was 482135 loaded",
    ]),
    ("denial", [
        "482135 not arrived", "haven't left", "haven’t left", "havent left", "no ETA",
        "ARR M12 except 482135", "ARR M12, 482135 missing", "M12 arrived without 482135",
        "482135 never arrived", "not in service", "no longer OOS", "OOS no more", "ETA unknown",
        "482135 left behind", "ARR 482135, not yet", "ARR 482135 - not really", "never mind",
        "LOAD 482135\ndisregard", "LOAD 482135 sorry 100009", "LOAD 482135, actually 100009",
        "ARR 482135 ❌", "ARR M12 - Smith not on board", "ARR 482135. No, 482135 is not here",
        "no need to call", "don't really need it", "LOAD 482135 oops undo", "cancel DEP H2",
        "ARR 482135\n100009\nnot arrived", "still waiting for M12 to arrive",
    ]),
    ("future", [
        "will depart in 5", "about to load", "arriving soon", "we'll load 482135", "DEP H2 in 5",
        "DEP H2, in 5", "leaving at 1430", "at 1430 DEP H2", "free in 10", "ready to load",
        "ARR 10 min", "10 min ARR", "en route to staging", "if stable, DEP H2", "almost loaded",
        "482135 should arrive by 14:30", "ARR 482135 I think", "once loaded we DEP H2",
    ]),
    ("unclear", [
        "feel free to call", "we have a load of people here", "free parking", "left my bag",
        "arrived at loading dock", "stage 4 cancer", "status quo", "join us for lunch", "482135",
        "the elevator is out of service", "please load 482135", "help we crashed", "FREEWAY",
        "2 beds free", "ICU available",
        "UNDO LOAD 482135", "LOAD 482135 or 100009", "ARR M1 2",
        "ARR 482135 ICU ER", "ARR 482135 100009 en route", "ARR 482135 100009 went to Lodi",
        "ARR M12 but 482135", "ARR M12. 482135 stayed behind", "ARR M12, one short",
        "ARR M12 - empty", "482135 left", "delivered", "a load", "M12 was OOS",
    ]),
)
def test_texts_that_report_nothing(text, reading):
    assert parse(text, NAMES) == reading


@table(
    (do("ARR", A), "denial", [
        "482135 arrived, 100009 not arrived", "ARR 482135, 100009, 200015 not here",
        "ARR 482135, no chart",
    ]),
    (do("ARR", A), "question", ["ARR 482135. 100009?", "ARR 482135, has M7 left?"]),
    (do("ARR", A), "unclear", [
        "ARR 482135 at 14:30", "ARR 482135 5 min ago",
        "ARR 482135 - bleeding badly", "ARR 482135 - vomiting", "ARR 482135 room 412",
        "ARR 482135, 100009 - still en route",
        "ARR 482135, 100009 still en route", "ARR 482135\nPat, ICU", "This is Pat, 482135 arrived",
    ]),
    (do("ARR"), "question", ["arrived, which door?"]),
    (do("LOAD", A), "future", ["LOAD 482135 will depart in 5", "LOAD 482135, leaving soon"]),
    (DEP_H2, "denial", ["DEP H2 no ETA", "DEP H2, ETA unknown"]),
    (DEP_H2, "future", ["DEP H2 arriving in 10"]),
    (DEP_H2, "unclear", ["DEP H2 25", "DEP Dameron heavy traffic", "departed H2 at 14:30"]),
    (do("ETA", minutes=40), "unclear", ["heavy traffic, ETA 40", "ETA 40 heavy traffic"]),
    (do("OOS"), "unclear", [
        "OOS not true", "OOS not anymore", "OOS fixed now", "OOS - Fixed", "OOS yesterday",
        "OOS flat tire patient getting worse", "OOS engine on fire", "OOS flat tire M7",
    ]),
    (do("OOS", words="flat tire"), "unclear", ["OOS flat tire, repaired", "OOS flat tire. Help"]),
    (do("OOS", words="flat tire"), "denial", ["OOS flat tire, 482135 not aboard"]),
)
def test_texts_taken_in_part(text, reading):
    assert parse(text, NAMES) == reading


# fmt: on


@pytest.mark.parametrize(
    "report", [f"LOAD {A}", f"OK LOAD {A}", "DEP H2", "BEDS ICU 2", "ACCEPT 41", f"MISSING {A}"]
)
@pytest.mark.parametrize(
    "frame",
    [
        "{} NOT A DRILL",
        "this is not a drill. {}",
        "{}, this isn\u2019t a drill!",
        "No drill - {}",
        "{} (it's not an exercise)",
    ],
)
def test_not_a_drill_denies_no_report(report, frame):
    assert parse(frame.format(report), NAMES) == parse(report, NAMES)


@table(
    ("denial", [f"{A} not loaded, not a drill", f"ARR {A} did not DRILL", f"ARR {A} no. DRILL"]),
    ("unclear", ["not a drill", "OK this is not a drill", "HELP not a drill"]),
    (do("NEED", words="police, not a drill"), ["OK NEED police, not a drill"]),
)
def test_not_a_drill_hides_nothing_else(text, reading):
    assert parse(text, NAMES) == reading


@pytest.mark.parametrize("frame", ["OOS {}", "out of service, {}.", "OOS - {}", "OOS\n{}"])
@pytest.mark.parametrize(
    "reason",
    [
        "flat tire",
        "Flat Tire",
        "no fuel",
        "engine won't start",
        "dead battery",
        "left rear tire blew, pulled over",
        "due to a flat",
        "crew is on a break",
    ],
)
def test_the_words_after_oos_are_its_reason(frame, reason):
    assert parse(frame.format(reason), NAMES) == Reading((do("OOS", words=reason),))


@table(
    (do("OOS", vehicles="M12", words="flat"), ["OOS M12 flat", "M12 OOS flat - Pat, EMT"]),
    (do("OOS", words="flat"), do("NEED", words="a tow"), ["OOS flat need a tow"]),
    ("denial", ["OOS flat tire, disregard", "not OOS flat tire", "OOS flat tire, no"]),
    ("question", ["OOS flat tire?"]),
    (do("OOS", words="flat"), "unclear", ["OOS flat - Fixed"]),
    (do("OOS", vehicles="M7"), "unclear", ["ARR M12. M7 OOS, one short"]),
)
def test_a_reason_hides_nothing_else(text, reading):
    assert parse(text, NAMES) == reading


def test_an_incident_may_know_nothing_yet():
    assert parse("LOAD 482135 DEP H2", Names()) == Reading((do("LOAD", A), do("DEP", unknown="H2")))


def test_two_callsigns_that_spell_a_tag_are_neither():
    names = Names(vehicles={"482", "135"})
    assert parse("ARR 482 135", names) == Reading((do("ARR", unknown="482 135"),))


def test_a_number_that_is_both_a_record_and_a_callsign_is_neither():
    names = Names(vehicles={"412"}, is_record_number={"412"}.__contains__)
    assert parse("ARR 412", names) == Reading((do("ARR", unknown="412"),))
