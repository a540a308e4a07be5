"""Each kind of doubt as an alert: who deals with it, what it says and what to do."""

from datetime import timedelta
from typing import NamedTuple

from app.domain.alerts.alert import Alert, Setting, listed
from app.domain.state import Doubt, DoubtKind, Patient, Ride, Subject, Vehicle
from app.domain.vocabulary import STATUS_NAMES, Role

NEWS_LASTS = timedelta(hours=2)


class Wording(NamedTuple):
    urgent: bool
    owner: Role
    text: str
    advice: str


_DOUBTS: dict[DoubtKind, Wording] = {
    "unregistered": Wording(
        False,
        "unit",
        "Tag {key} was reported, but nobody registered it.",
        "Fill in who it is, or undo the report if the tag was misread.",
    ),
    "tag_reused": Wording(
        True,
        "unit",
        "Tag {key} was registered for two different people.",
        "Only the first is counted. Register the second under a new tag, "
        "then undo their registration in this tag's history.",
    ),
    "twice_listed": Wording(
        False,
        "unit",
        "{key} and {before} have one record number, or one name and birth date.",
        "Have both bands read. Then merge them, correct one, or mark them as two people.",
    ),
    "unsaved_needs": Wording(
        True,
        "loading",
        "{key} may need more than is shown. A refused or undone entry said: {before}.",
        "Ask the unit before loading them. Entering those needs clears this.",
    ),
    "needs_rose": Wording(
        True,
        "command",
        "More was recorded of what {key} needs after they left: {before}.",
        "Make sure that the crew and the receiver know. Then resolve this.",
    ),
    "uncounted": Wording(
        True,
        "command",
        "An edit from {after} says that {key} is not a patient, so they have left the census.",
        "They are on no form or count. If they are a patient, undo it. If not, resolve this.",
    ),
    "renamed": Wording(
        True,
        "command",
        "An edit from {after} has put another person on tag {key}.",
        "The first may be off the list. Undo it and register the second, or resolve this.",
    ),
    "two_vehicles": Wording(
        True,
        "loading",
        "{key} was loaded on {before}, then on {after}.",
        "Ask both crews, and take the patient off the wrong vehicle.",
    ),
    "two_places": Wording(
        True,
        "command",
        "Reports on {key} disagree: first {before}, then {after}.",
        "Have someone check the wristband, and undo the wrong report.",
    ),
    "broken_history": Wording(
        False,
        "command",
        "{key} has been found, but an earlier journey of theirs may be wrong or missing.",
        "Reports had disagreed. Read their history, undo any wrong report, and resolve this.",
    ),
    "same_place": Wording(
        True,
        "command",
        "{before} is recorded as taking {key} to {after}, who had already confirmed them.",
        "The crew may have someone else aboard. Have the band read, and undo the load if so.",
    ),
    "wrong_facility": Wording(
        True,
        "command",
        "{key} arrived at {after}, but was bound for {before}.",
        "It may be a wrong tag: ask the crew. Their bed at {before} is no longer counted as held.",
    ),
    "no_ride": Wording(
        True,
        "loading",
        "{key} arrived at {after}, but nobody reported loading them.",
        "A loading tablet may be offline. If not, check that the patient has left.",
    ),
    "missing": Wording(
        True,
        "command",
        "{key} is unaccounted for.",
        "{last_seen}Look for them, and scan or text their tag when found.",
    ),
    "nobody_aboard": Wording(
        False,
        "loading",
        "{key} is reported to have reached {place}, but nobody is recorded aboard.",
        "A loading tablet may be offline. If not, ask the receiver for the tags.",
    ),
    "not_as_meant": Wording(
        False,
        "command",
        "{key} is counted at {after} only because the vehicle arrived, and was not expected there.",
        "Ask them to check the wristband. Confirming the tag clears this.",
    ),
    "assumed": Wording(
        False,
        "command",
        "{after} confirmed {tags}, but other reports on {key} leave that unsure.",
        "Ask them to check the wristbands. Confirming each tag clears this.",
    ),
    "parted": Wording(
        True,
        "command",
        "{key} and {before} were reported on while merged, so either may be in the wrong place.",
        "Have someone check the wristband, and report where the patient is.",
    ),
    "load_undone": Wording(
        True,
        "command",
        "The load of {key} was undone after {before} had left with them.",
        "Ask the crew who is aboard. Reporting the tag, wherever they are, clears this.",
    ),
    "disputed": Wording(
        True,
        "command",
        "A report from {after} does not fit {key}, who was recorded as {before}.",
        "It is in the patient's history. Ask them what they saw, and have the wristband checked.",
    ),
    "questioned": Wording(
        True,
        "command",
        "Something that {after} said or undid casts doubt on the record of {key}.",
        "Read it in their history, under Texts or in the radio or paper log, and ring the sender. "
        "Then undo the wrong report, or resolve this.",
    ),
    "other_incident": Wording(
        True,
        "command",
        "{key} was reported in another incident, {before}, and not here.",
        "Read that incident's journal, and report here whatever really happened to the patient.",
    ),
    "refused": Wording(
        True,
        "command",
        "{after} cannot accept {key}.",
        "Find another bed, and tell the crew where to go.",
    ),
    "overruled": Wording(
        True,
        "command",
        "{after} could not accept {key}, and then someone else there confirmed them.",
        "Ask whether they can care for the patient. If so, confirming the tag again clears this.",
    ),
    "too_ill": Wording(
        True,
        "command",
        "{key} is recorded as discharged from {after}, but needs intensive care or a ventilator.",
        "Ask where they are: it may be a wrong tag, or a transfer. Undo it, or resolve this.",
    ),
    "unread_tag": Wording(
        True,
        "command",
        "A text about who is on {key} named someone, and could not be read in full.",
        "Its list of riders may be wrong. Read it under Texts, ask the crew, then resolve this.",
    ),
    "unknown_band": Wording(
        True,
        "loading",
        "An unknown band was scanned at {key}, which may have someone aboard who is not recorded.",
        "Have the crew count and read out its riders. Load whoever is lacking, then resolve this.",
    ),
    "miscounted": Wording(
        True,
        "command",
        "{key} is said to have {after} aboard, but {before} were recorded.",
        "Ask the crew to read out every tag, and load or take off whoever differs.",
    ),
    "two_kinds": Wording(
        False,
        "staging",
        "{key} was added as {before}, and again as {after}. It is loaded as the lesser.",
        "Look at it, and edit its kind or resolve this. If there are two, rename one.",
    ),
    "unmended": Wording(
        True,
        "staging",
        "{key} has been put back to work, but its crew last said that it was out of service.",
        "Ask the crew. Their own FREE or STAGED clears this; if it is still faulty, take it out.",
    ),
    "sent_on": Wording(
        True,
        "command",
        "{after} discharged {key}, but seems to have sent them to another facility.",
        "Read the note in their history. Tell that facility, and have it confirm the tag.",
    ),
    "death": Wording(
        True,
        "command",
        "{key} is reported to have died.",
        "Check it with {after}, see that the family is told, then resolve this.",
    ),
    "listed_dead": Wording(
        True,
        "command",
        "The census from {after} lists {key} as deceased, who was recorded as {before}.",
        "Ask whoever has them. Record the death, or resolve this if the file is wrong.",
    ),
    "left_vehicle": Wording(
        True,
        "command",
        "{key} was discharged from {before}, and no receiver has them.",
        "Ask the crew who has the patient now, then resolve this.",
    ),
    "returned": Wording(
        True,
        "loading",
        "{key} is back at {after}, and waiting again.",
        "Find them another destination and vehicle.",
    ),
    "wrong_merge": Wording(
        True,
        "command",
        "{before} was merged into {key}, but they may be two people.",
        "Their details or their journeys differ. Find both wristbands, and undo the merge if so.",
    ),
    "reread": Wording(
        True,
        "command",
        "Since Gurney was upgraded, the same reports place {key} differently. It had: {before}.",
        "Have someone check the wristband, and report where the patient is.",
    ),
    "early": Wording(
        True,
        "command",
        "{after} confirmed {tags} before {key} could have got there.",
        "Call the crew. Their own arrival clears this; if they are still on the road, undo it.",
    ),
    "crew_silent": Wording(
        True,
        "command",
        "{after} confirmed {tags} unexpectedly, and {key} has not reported arriving.",
        "Call the crew. Their own arrival clears this.",
    ),
    "contradicted": Wording(
        True,
        "command",
        "{after} confirmed {tags}, but a later report suggests that {key} still has them.",
        "Call the crew. If they are still aboard, undo the confirmation.",
    ),
    "carried_on": Wording(
        True,
        "command",
        "{key} is recorded as still carrying {tags}, who may have been left at {before}.",
        "Ask the crew who is aboard. A scan or text of each tag clears this.",
    ),
    "reloaded": Wording(
        True,
        "command",
        "{key} reported loading {tags}, whom {after} had already confirmed.",
        "It may be a slow text. Ask the crew whether they are taking them somewhere else.",
    ),
    "wrong_vehicle": Wording(
        True,
        "loading",
        "{key} was out on a trip, or out of service, when {tags} was recorded boarding it.",
        "Check that it is fit to go, and that they are on it. If not, load them on another.",
    ),
    "two_courses": Wording(
        True,
        "command",
        "{key} was to take {tags} to {before}, but another report has it going to {place}.",
        "Ask the crew where they are going. Their own word clears this.",
    ),
    "other_door": Wording(
        True,
        "command",
        "{key} reports arriving at {after}, but was not due there now with {tags}.",
        "It may mean its last trip, and still be on the road. Ask, and have each tag confirmed.",
    ),
    "which_door": Wording(
        True,
        "command",
        "{key} is recorded as left at {after}, but may be at {before}.",
        "Ask the crew, and have the facility that has them confirm the tag.",
    ),
    "one_word": Wording(
        False,
        "command",
        "{key} was in doubt, and is now at {after} on their word alone.",
        "Ring them for the name on the band, then resolve this. The crew's word also clears it.",
    ),
    "outsider": Wording(
        True,
        "command",
        "{after} changed {key}'s trip with {tags}, and has no part in it.",
        "They may have named the wrong vehicle. Check with the crew, and undo it if so.",
    ),
    "collected": Wording(
        False,
        "receiver",
        "{key} has loaded {tags}, whom {before} had confirmed.",
        "If they are still with you, confirm their tags again.",
    ),
    "diverted": Wording(
        False,
        "receiver",
        "{key} is no longer bringing {tags} to {before}.",
        "There is nothing to do, unless they are with you: then confirm their tags.",
    ),
}


def doubt_alert(subject: Subject, doubt: Doubt, setting: Setting) -> Alert:
    urgent, owner, text, advice = _DOUBTS[doubt.kind]
    patient = subject if isinstance(subject, Patient) else None
    leg = patient.legs[-1] if patient and patient.legs else Ride()
    words = {
        "key": subject.key,
        "tags": listed(doubt.tags),
        "before": _named(doubt.before, setting),
        "after": _named(doubt.after, setting) if doubt.after else "whoever reported it",
        "place": setting.name(doubt.after),
        "last_seen": _last_seen(leg, setting),
    }
    site = subject.site if isinstance(subject, Vehicle) else patient and patient.home
    alert = Alert(
        key=doubt.cause,
        kind=doubt.kind,
        urgent=urgent,
        text=text.format(**words),
        advice=advice.format(**words),
        since=doubt.at,
        owner=owner if site else "command",
        site=site or None,
        vehicles=[] if patient else [subject.key],
        tags=[subject.key] if patient else doubt.tags,
    )
    match doubt.kind:
        case "two_vehicles":
            alert.vehicles = list(filter(None, (doubt.before, doubt.after)))
            alert.receivers = list(filter(None, [leg.destination]))
        case "two_places" | "disputed" | "which_door":
            places = filter(None, (doubt.before, doubt.after))
            alert.receivers = [code for code in places if setting.facility(code)]
            if doubt.before and not (
                setting.facility(doubt.before) or doubt.before in STATUS_NAMES
            ):
                alert.vehicles = [doubt.before]
        case "wrong_facility":
            alert.vehicles = list(filter(None, [leg.vehicle]))
            alert.receivers = list(filter(None, (doubt.before, doubt.after)))
        case "load_undone":
            alert.vehicles = list(filter(None, [doubt.before]))
        case "missing" | "refused" | "overruled" | "same_place" | "needs_rose":
            alert.vehicles = list(filter(None, [leg.vehicle]))
            alert.receivers = list(filter(None, [leg.destination]))
        case "early" | "crew_silent" | "contradicted" | "assumed" | "other_door":
            alert.receivers = list(filter(None, [doubt.after]))
        case "no_ride" if others := setting.confirmed_unseen(doubt.after or "", doubt.at):
            alert.tags, alert.receivers = [*alert.tags, *others], list(filter(None, [doubt.after]))
            alert.advice += (
                f" Have the band of {listed(others)} checked too: only their vehicle was confirmed,"
                " and a wrong band may have been scanned."
            )
        case "diverted" | "collected":
            alert.owner, alert.site, alert.until = owner, doubt.before, doubt.at + NEWS_LASTS
    return alert


def _named(what: str | None, setting: Setting) -> str:
    statuses: dict[str | None, str] = dict(STATUS_NAMES.items())
    return statuses.get(what) or setting.name(what)


def _last_seen(leg: Ride, setting: Setting) -> str:
    if leg.confirmed_at:
        return f"They were last confirmed at {setting.name(leg.destination)}. "
    if leg.vehicle:
        return f"They were last on {leg.vehicle}, for {setting.name(leg.destination)}. "
    return ""
