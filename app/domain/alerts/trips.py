"""Vehicles that are wrongly loaded, late, unconfirmed, or bound where nobody can take them."""

from collections import defaultdict
from collections.abc import Iterator
from datetime import datetime, timedelta
from functools import partial

from app.domain.alerts.alert import Alert, AlertKind, Setting, latest, listed
from app.domain.beds import INTENSIVE, USUAL
from app.domain.details import IncidentDetails
from app.domain.fit import MISFIT_WORDS, open_misfits, unknowns
from app.domain.rules.timing import CREWS_WORD, is_too_quick
from app.domain.state import Vehicle
from app.domain.vocabulary import CARE_HOMES

# Long enough for a load that was reported after the departure to come in.
EMPTY_FOR = timedelta(minutes=5)
LONG_TRIP = timedelta(hours=2)
_OF_NEEDS: tuple[AlertKind, ...] = ("no_bed", "cannot_receive", "declined")


def trip_alerts(vehicle: Vehicle, setting: Setting) -> Iterator[Alert]:
    yield from _manifest(vehicle, setting)
    yield from _debts(vehicle, setting)
    yield from _left_at_closed(vehicle, setting)
    yield from _too_far(vehicle, setting)
    if vehicle.aboard:
        yield from _trip(vehicle, setting)
        yield from _receivers(vehicle, setting)
    else:
        yield from _empty_trip(vehicle, setting)


def _alert(
    vehicle: Vehicle,
    tags: list[str],
    kind: AlertKind,
    since: datetime,
    text: str,
    advice: str,
    *,
    urgent: bool = True,
    key: str | None = None,
    worse: datetime | None = None,
) -> Alert:
    riders = (it for it in vehicle.aboard if it.tag in tags and kind in _OF_NEEDS)
    return Alert(
        worsened_at=latest(worse, *(it.worsened_at or it.loaded_at for it in riders)),
        key=key or vehicle.cause,
        kind=kind,
        urgent=urgent,
        text=text,
        advice=advice,
        since=since,
        owner="command",
        site=vehicle.site,
        vehicles=[vehicle.key],
        tags=tags,
    )


def _manifest(vehicle: Vehicle, setting: Setting) -> Iterator[Alert]:
    for rider in vehicle.aboard if vehicle.status != "arrived" else vehicle.onward:
        if found := open_misfits(vehicle, rider):
            guessed = unknowns(vehicle, rider) if {"care", "no_place", "full"} & {*found} else []
            why = "; ".join([*(MISFIT_WORDS[misfit] for misfit in found), *guessed])
            yield Alert(
                key=f"{rider.cause}:{'-'.join(misfit[0] for misfit in found)}",
                kind="misfit",
                urgent=True,
                text=f"{rider.tag} on {vehicle.key}: {why}.",
                advice="Keep the patient aboard, on the record, or take them off.",
                since=rider.loaded_at,
                worsened_at=rider.worsened_at,
                owner="loading",
                site=vehicle.site,
                vehicles=[vehicle.key],
                tags=[rider.tag],
            )


def _trip(vehicle: Vehicle, setting: Setting) -> Iterator[Alert]:
    """Whatever a vehicle with riders is doing, some clock is running."""
    assert vehicle.since is not None, "a vehicle with riders has been reported on"
    tags, since = [rider.tag for rider in vehicle.aboard], vehicle.since
    callsign, goal, limits = vehicle.key, setting.name(vehicle.destination), setting.limits
    alert = partial(_alert, vehicle, tags)
    if vehicle.status == "out_of_service":
        text = f"{callsign} is out of service with {listed(tags)} aboard."
        yield alert("broken_down", since, text, "Send another vehicle to take over.")
    elif vehicle.status == "en_route":
        due = news_due(vehicle, limits)
        text = f"{callsign} is overdue at {goal} with {listed(tags)}."
        if vehicle.missed_eta and not vehicle.eta:
            text = f"{callsign} missed its ETA with {listed(tags)}, and is now sent to {goal}."
        yield alert("overdue", due, text, "Call the crew. A new ETA clears this.")
        if minutes := _unlikely_eta(vehicle, setting):
            text = f"{callsign} has an ETA of {minutes} minutes, so far off that it may be a slip."
            advice = "It will not count as overdue until then. Ask the crew for a new one."
            yield alert("long_eta", vehicle.timed_from or since, text, advice, urgent=False)
        if limits.too_late(vehicle.eta or since):
            text = f"{callsign} will not reach {goal} before zero hour."
            yield alert("too_late", since, text, "Divert it somewhere nearer, or turn it back.")
        if not (vehicle.destination and setting.name_of(vehicle.destination)):
            text = f"{callsign} left with {listed(tags)}, and no receiver is expecting it."
            advice = "Ask the crew where they are going, and set the destination."
            yield alert("no_destination", since, text, advice, urgent=False)
    else:
        waiting = vehicle.onward if vehicle.status == "arrived" else vehicle.aboard
        if tags := [rider.tag for rider in waiting]:
            last = vehicle.aboard[-1]
            began = max(since, last.loaded_at) if vehicle.status == "arrived" else last.loaded_at
            due = began + timedelta(minutes=limits.aboard_min)
            # One rider's confirmation buys the rest no time.
            if vehicle.arrived_by_hearsay and (
                not vehicle.departed_at or news_due(vehicle, limits) <= since
            ):
                due = min(due, news_due(vehicle, limits))
            text = f"{callsign} has had {listed(tags)} aboard a long while, and has not set off."
            advice = "Ask the crew. If they have left, report the departure."
            key = f"{vehicle.cause[:55]}:{last.cause[:55]}"
            yield _alert(vehicle, tags, "not_departed", due, text, advice, key=key)


def _unlikely_eta(vehicle: Vehicle, setting: Setting) -> int | None:
    """Its minutes, if they are more like a slip or a clock time than a drive."""
    if not (vehicle.eta and vehicle.timed_from and vehicle.eta - vehicle.timed_from > LONG_TRIP):
        return None
    origin, goal = vehicle.departed_from, vehicle.destination
    drive = setting.drive_min(origin, goal) if origin and goal else None
    minutes = round((vehicle.eta - vehicle.timed_from) / timedelta(minutes=1))
    return minutes if minutes > 2 * (drive or 0) else None


def news_due(vehicle: Vehicle, limits: IncidentDetails) -> datetime:
    """When a vehicle with riders must be heard of again, going by its last load or course."""
    if vehicle.departed_at is None:
        return vehicle.aboard[-1].loaded_at + timedelta(minutes=limits.aboard_min)
    if eta := vehicle.eta or vehicle.missed_eta:
        return eta + timedelta(minutes=limits.overdue_min)
    began = vehicle.since if vehicle.status == "en_route" else None
    return (began or vehicle.departed_at) + timedelta(minutes=limits.no_eta_min)


def _receivers(vehicle: Vehicle, setting: Setting) -> Iterator[Alert]:
    """Whether each facility that riders are bound for can take them, and will hear of them."""
    since = vehicle.since or vehicle.aboard[0].loaded_at
    for code in dict.fromkeys(rider.bound_for for rider in vehicle.aboard):
        if not (code and (facility := setting.facility(code))):
            continue
        riders = [rider for rider in vehicle.aboard if rider.bound_for == code]
        tags, key = [rider.tag for rider in riders], f"{riders[0].cause}:{code}"
        bound = f"{vehicle.key} is taking {listed(tags)} to {facility.name}"
        alert = partial(_alert, vehicle, key=key)
        beds = setting.beds(code) if facility.open else None
        if not facility.open:
            text, advice = f"{bound}, which is closed.", "Divert it, or reopen the facility."
            yield alert(tags, "cannot_receive", since, text, advice, worse=setting.closed_at(code))
        elif trouble := setting.trouble_elsewhere(code):
            text = f"{bound}, which another incident has {trouble}."
            advice = "Ring them, and divert it if so."
            yield alert(tags, "cannot_receive", since, text, advice, key=f"{key}:{trouble}")
        elif facility.role == "sending":
            if emptying := [rider.tag for rider in riders if not rider.homecoming]:
                text = f"{bound}, which is being emptied."
                back = alert(emptying, "not_evacuated", since, text, "They will need moving again.")
                back.owner, back.site, back.urgent = "loading", code, False
                yield back
        elif facility.kind in CARE_HOMES and (
            ill := [r.tag for r in riders if r.category in INTENSIVE]
        ):
            text = f"{vehicle.key} is taking {listed(ill)} to {facility.name}, which has no ICU."
            yield alert(ill, "no_bed", since, text, "Check the facility's code, and divert it.")
        elif beds and (declined := sorted({*beds.declined} & {*tags})):
            text = f"{facility.name} has declined {listed(declined)} on {vehicle.key}."
            advice = "Find another bed and divert it, or have them accept a new transfer."
            yield alert(declined, "declined", since, text, advice)
        elif beds and (unplaced := [tag for tag in beds.without_bed if tag in tags]):
            text = (
                f"{facility.name} has reported no free bed for {listed(unplaced)} on {vehicle.key}."
            )
            advice = "Ring them. Divert the vehicle, or have them send a new count."
            lacking = [rider for rider in riders if rider.tag in unplaced]
            fell = latest(*(setting.fell_at(code, it.category or USUAL) for it in lacking))
            first = f"{lacking[0].cause}:{code}"
            yield alert(unplaced, "no_bed", since, text, advice, key=first, worse=fell)
        if refused := [rider.tag for rider in riders if code in rider.refused_at]:
            text = f"{vehicle.key} is taking {listed(refused)} to {facility.name}, who refused."
            advice = "Ring them. Divert it, or resolve this if they can take them now."
            yield alert(refused, "cannot_receive", since, text, advice, key=f"{key}:refused")
        if beds and beds.ed_closed:
            text, advice = f"{bound}, whose ED is closed.", "Ring them, and divert it if need be."
            fell = setting.fell_at(code, "ed_status")
            yield alert(tags, "cannot_receive", since, text, advice, key=f"{key}:ed", worse=fell)
        if beds and (ventilated := [tag for tag in beds.without_ventilator if tag in tags]):
            text = f"{facility.name} has no ventilator for {listed(ventilated)} on {vehicle.key}."
            advice = "Ring them. Divert the vehicle, or have them send a new count."
            fell = setting.fell_at(code, "ventilators")
            yield alert(ventilated, "no_bed", since, text, advice, key=f"{key}:vent", worse=fell)
        residents = (it for it in riders if it.category == "nursing" and not it.homecoming)
        ventilated = [rider.tag for rider in residents if rider.tal == "1v"]
        if ventilated and setting.may_lack_ventilators(code):
            text = f"{facility.name} has not said that it can ventilate {listed(ventilated)}."
            advice = "Ring them. Divert the vehicle, or have them text BEDS VENT and a number."
            yield alert(ventilated, "no_bed", since, text, advice, key=f"{key}:unasked")
        if vehicle.departed_at and not setting.is_staffed(code):
            text = f"{bound}, where nobody has joined, so nobody has been told."
            advice = "Ring them, and enrol a phone there or confirm the arrival for them."
            yield alert(tags, "not_enrolled", since, text, advice, urgent=False)


def _left_at_closed(vehicle: Vehicle, setting: Setting) -> Iterator[Alert]:
    for code in dict.fromkeys(debt.destination for debt in vehicle.owed):
        if code and (facility := setting.facility(code)) and not facility.open:
            debts = [debt for debt in vehicle.owed if debt.destination == code]
            tags, key = [debt.tag for debt in debts], f"{debts[-1].cause}:{code}:left"
            text = f"{vehicle.key} has left {listed(tags)} at {facility.name}, which is closed."
            advice = "Ring them. If nobody there has the patients, send a vehicle back."
            since, closed = debts[-1].since, setting.closed_at(code)
            yield _alert(
                vehicle, tags, "cannot_receive", since, text, advice, key=key, worse=closed
            )


def _too_far(vehicle: Vehicle, setting: Setting) -> Iterator[Alert]:
    """With no ETA to go by, the distance says whether word of an arrival came too soon."""
    origin, goal, there = vehicle.departed_from, vehicle.destination, vehicle.since
    left = vehicle.departed_at or vehicle.began_at
    by_road = vehicle.status == "arrived" and not vehicle.eta and vehicle.details.kind != "air"
    if not (by_road and origin and goal and left and there):
        return
    doubted = vehicle.riders_doubted("early", "crew_silent")
    confirmed = [tag for tag in vehicle.unwitnessed if tag not in doubted]
    alone = vehicle.departed_at and not (vehicle.arrived_by_hearsay or vehicle.delivered)
    reported = [it.tag for it in vehicle.aboard if alone and it.bound_for == goal]
    drive = setting.drive_min(origin, goal) if confirmed or reported else None
    if not is_too_quick(there - left, timedelta(minutes=drive or 0)):
        return
    place, due = setting.name(goal), there + CREWS_WORD
    if confirmed:
        text = f"{place} confirmed {listed(confirmed)} too soon for {vehicle.key}'s drive."
        advice = "Call the crew. Their own arrival clears this."
        yield _alert(vehicle, confirmed, "crew_silent", due, text, advice)
    else:
        text = f"{vehicle.key} reports {listed(reported)} at {place}, too soon for the drive."
        advice = "It may be a slow text about its last trip. The receiver's word clears this."
        yield _alert(vehicle, reported, "other_door", due, text, advice, urgent=False)


def _empty_trip(vehicle: Vehicle, setting: Setting) -> Iterator[Alert]:
    goal = setting.facility(vehicle.destination) if vehicle.destination else None
    carried = vehicle.began_at or vehicle.cargo
    away = vehicle.status in ("en_route", "arrived")
    if away and vehicle.departed_at and goal and goal.role == "receiving" and not carried:
        text = f"{vehicle.key} left for {goal.name} with nobody recorded aboard."
        advice = "A loading tablet may be offline. If not, ask the crew for the tags."
        due, key = vehicle.departed_at + EMPTY_FOR, vehicle.steered_by_id
        # Straight from a receiver's door, it is most likely carrying someone it brought there.
        brought = [*vehicle.delivered, *(debt.tag for debt in vehicle.owed if debt.latest)]
        tags = brought if vehicle.departed_from else []
        yield _alert(vehicle, tags, "empty_trip", due, text, advice, urgent=False, key=key)


def _debts(vehicle: Vehicle, setting: Setting) -> Iterator[Alert]:
    """Those who have been taken somewhere, and whom no receiver has confirmed."""
    groups: dict[tuple[str, bool, str | None], list[tuple[str, datetime]]] = defaultdict(list)
    for debt in vehicle.owed:
        groups[debt.cause, debt.reported, debt.destination].append((debt.tag, debt.since))
    for rider in vehicle.aboard:
        if vehicle.status == "arrived" and vehicle.since and rider.bound_for == vehicle.destination:
            groups[vehicle.cause, True, vehicle.destination].append((rider.tag, vehicle.since))
    for (trip, reported, site), members in groups.items():
        tags, since = [tag for tag, _ in members], min(at for _, at in members)
        # A report's own id is the key unless it left patients in several places.
        first_site = next(other[2] for other in groups if other[:2] == (trip, reported))
        cause = trip if site == first_site else f"{trip}:{site}"
        if reported:
            alert = _unconfirmed(vehicle, cause, site, tags, since, setting)
            if vehicle.rider(tags[-1]) and vehicle.arrived_by_hearsay:
                alert.since = min(alert.since, news_due(vehicle, setting.limits))
            yield alert
            continue
        yield Alert(
            key=cause,
            kind="not_handed_over",
            urgent=True,
            text=f"{vehicle.key} has moved on, and nobody has said that {listed(tags)} arrived.",
            advice=f"Ask the crew. The trip was to {setting.name(site)}.",
            since=since,
            owner="command",
            site=site,
            vehicles=[vehicle.key],
            tags=tags,
        )


def _unconfirmed(
    vehicle: Vehicle, cause: str, site: str | None, tags: list[str], at: datetime, setting: Setting
) -> Alert:
    """With no place named, no receiver is looking out for them, so there is nothing to wait for."""
    advice = "The receiver should check the wristbands and confirm."
    return Alert(
        key=cause,
        kind="unconfirmed",
        urgent=True,
        text=f"{vehicle.key} reached {setting.name(site)}; {listed(tags)} not yet confirmed.",
        advice=advice if site else "Ask the crew where they are, and have that facility confirm.",
        since=at + timedelta(minutes=setting.limits.confirm_min if site else 0),
        owner="receiver" if site else "command",
        site=site,
        vehicles=[vehicle.key],
        tags=tags,
    )
