"""Rides that the record has right, and that someone must still be told about."""

from collections.abc import Iterator

from benchmarks.nights.judge.gap import Gap
from benchmarks.nights.judge.words import delivered
from benchmarks.nights.reports import Report
from benchmarks.nights.world import Patient, Vehicle


def judge(patient: Patient, vehicle: Vehicle, reports: list[Report]) -> Iterator[Gap]:
    tag, callsign = patient.tag, vehicle.callsign
    if patient.tal == "1v" and vehicle.kind in ("bls", "van"):
        text = f"is ventilated, and rides {callsign}, which is {vehicle.kind}"
        yield Gap("unfit vehicle", tag, text, (tag,), cast=(callsign,))
    if any(it.kind == "closed" and it.site == patient.stop for it in delivered(reports)):
        text = f"is bound for {patient.stop}, which command has recorded as closed"
        yield Gap("closed receiver", tag, text, (tag,), cast=(callsign,))
