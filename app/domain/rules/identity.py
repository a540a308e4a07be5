"""Two records that are one person, and two people who belong together."""

from datetime import datetime

from app.domain.commands import LinkPatients, MarkDistinct, MergePatients, UnlinkPatients
from app.domain.entry import Said
from app.domain.fields import folded
from app.domain.likeness import look_alike
from app.domain.rules.custody import copy_needs, patient_known, patient_named, step_off
from app.domain.rules.doubting import doubt
from app.domain.rules.editing import combined
from app.domain.rules.table import rule
from app.domain.state import Debt, Patient, Ride, Rider, Vehicle
from app.domain.vocabulary import SETTLED, WAITING
from app.domain.world import World

_WHEREABOUTS = ("status", "site", "area", "ride", "note", "died_at", "since", "by")


@rule(MergePatients)
def merge(world: World, said: Said[MergePatients]) -> None:
    """The duplicate's record stays, pointing at the other, so that later reports find it."""
    spare = patient_named(world, said.command.tag, said)
    kept = patient_named(world, said.command.into, said)
    if spare is kept:
        return
    two_people = _named_apart(spare, kept) or _travelled_apart(spare, kept)
    worn = [*kept.details.bands, *spare.details.bands, spare.details.mrn]
    own_bed = kept.details.category if two_people else None  # until someone has looked at both
    kept.details = combined(kept.details, spare.details)
    kept.details.category = own_bed or kept.details.category
    kept.details.bands = [
        band for band in dict.fromkeys(worn) if band and band != kept.details.mrn
    ][:20]
    kept.equipment += spare.equipment
    kept.handover = spare.handover | kept.handover
    kept.aliases += [spare.key, *spare.aliases]
    kept.registered, kept.home = kept.registered or spare.registered, kept.home or spare.home
    for leg in spare.legs:
        leg.tag = leg.tag or spare.key
    kept.past = sorted([*kept.past, *spare.past], key=lambda leg: _began(leg) or said.at)
    if _seen_later(spare, kept):
        _take_over(world, spare, kept)
    else:
        _absorb(kept, spare.ride)
        step_off(world, spare)
        kept.doubts += spare.doubted("tag_reused", "death", "wrong_merge")
    if two_people:
        doubt(kept, "wrong_merge", said, before=spare.key)
    if kept.registered:
        kept.explain("unregistered")
    for tag in list(spare.linked):
        other = patient_named(world, tag, said)
        _set_link(world, spare, other, linked=False)
        _set_link(world, kept, other, linked=True)
    spare.merged_into = kept.key
    compare_again(world, spare, kept)
    spare.ride, spare.past, spare.doubts = None, [], []
    copy_needs(world, kept, said.at)


def compare_again(world: World, *changed: Patient) -> None:
    """Two records that no longer look alike are no longer in doubt for it."""
    named = [it.before for patient in changed for it in patient.doubted("twice_listed")]
    for patient in (*changed, *filter(None, (world.find(Patient, tag or "") for tag in named))):
        for each in patient.doubted("twice_listed"):
            twin = patient_known(world, each.before or "")
            if not (twin and look_alike(patient, twin)):
                patient.doubts.remove(each)


def _named_apart(one: Patient, other: Patient) -> bool:
    """A duplicate may differ in one thing, by a slip or a second record number. Two is too many."""
    fields = ("mrn", "family_name", "given_name", "birth_date", "sex")
    pairs = ((getattr(one.details, f), getattr(other.details, f)) for f in fields)
    return sum(bool(a and b and folded(str(a)) != folded(str(b))) for a, b in pairs) > 1


def _travelled_apart(one: Patient, other: Patient) -> bool:
    """Whether no one person can have been where both records say."""
    if one.ride and other.ride:
        pairs = ((getattr(one.ride, f), getattr(other.ride, f)) for f in ("vehicle", "destination"))
        return any(a and b and a != b for a, b in pairs)
    for gone, stayed in ((one, other), (other, one)):
        if left := gone.ride and _began(gone.ride):
            return _seen_inside(stayed, left) or stayed.status in SETTLED
        if gone.status in ("discharged", "deceased") and _seen_inside(stayed, gone.since):
            return True
    seen = {one.status, other.status} - {"unit", "unaccounted"}
    return len(seen) > 1 and not seen.isdisjoint(SETTLED)


def _seen_inside(patient: Patient, after: datetime | None) -> bool:
    """Whether a person, and not a file, has had them in the building since then."""
    seen = patient.status in WAITING and patient.by is not None and patient.by.channel != "import"
    return seen and bool(after and patient.since and patient.since > after)


def _began(ride: Ride) -> datetime | None:
    return ride.loaded_at or ride.confirmed_at


def _absorb(patient: Patient, loading: Ride | None) -> None:
    """Loaded under one tag and confirmed under the other: it was one journey."""
    ride = patient.ride
    if loading and ride and ride.vehicle is None and not loading.confirmed_at:
        arrival = ("destination", "confirmed_at", "confirmed_by", "admit")
        patient.ride = loading.model_copy(update={field: getattr(ride, field) for field in arrival})
        patient.explain("no_ride")


def _seen_later(one: Patient, other: Patient) -> bool:
    """Being on the unit is only what a record starts as, so any other word counts for more."""
    if (one.status == "unit") != (other.status == "unit"):
        return other.status == "unit"
    if (one.status == "unaccounted") != (other.status == "unaccounted"):
        # Someone is reported missing precisely because they left under the other tag.
        found = other if one.status == "unaccounted" else one
        if found.ride:
            return found is one
    return bool(one.since and other.since and one.since > other.since)


def _take_over(world: World, spare: Patient, kept: Patient) -> None:
    earlier = kept.ride
    step_off(world, kept)
    for field in _WHEREABOUTS:
        setattr(kept, field, getattr(spare, field))
    kept.explain("missing", "two_vehicles")
    kept.doubts += spare.doubts
    _absorb(kept, earlier)
    if vehicle := world.find(Vehicle, kept.carrier) if kept.carrier else None:
        lines: list[Rider | Debt] = [*vehicle.aboard, *vehicle.owed]
        for line in (line for line in lines if line.tag == spare.key):
            line.tag = kept.key
    if vehicle := world.find(Vehicle, kept.ride.vehicle or "") if kept.ride else None:
        for tags in (vehicle.delivered, vehicle.unwitnessed, *(d.tags for d in vehicle.doubts)):
            tags[:] = [kept.key if tag == spare.key else tag for tag in tags]


@rule(MarkDistinct)
def mark_distinct(world: World, said: Said[MarkDistinct]) -> None:
    one, other = (patient_named(world, tag, said) for tag in (said.command.tag, said.command.other))
    one.distinct_from = sorted({*one.distinct_from, other.key})
    other.distinct_from = sorted({*other.distinct_from, one.key})
    compare_again(world, one, other)


@rule(LinkPatients)
def link(world: World, said: Said[LinkPatients]) -> None:
    one, other = (patient_named(world, tag, said) for tag in (said.command.tag, said.command.other))
    _set_link(world, one, other, linked=True)


@rule(UnlinkPatients)
def unlink(world: World, said: Said[UnlinkPatients]) -> None:
    one, other = (patient_named(world, tag, said) for tag in (said.command.tag, said.command.other))
    _set_link(world, one, other, linked=False)


def _set_link(world: World, one: Patient, other: Patient, *, linked: bool) -> None:
    if one is other:
        return
    for patient, partner in ((one, other), (other, one)):
        rest = set(patient.linked) - {partner.key}
        patient.linked = sorted(rest | {partner.key} if linked else rest)
        copy_needs(world, patient)
    compare_again(world, one, other)
