/** Who is next. */
import { act, complain, decide } from "../../device/acting.ts";
import { calls, oldestFirst, placeName, upNext, vehicles } from "../../device/record.ts";
import { link } from "../../device/sync.ts";
import type { Call, Vehicle, VehicleKind } from "../../model.ts";
import { standsIn } from "../../rules/fit.ts";
import { mayBeUnfit } from "../vehicle/VehicleRow.tsx";

/** What can stand in when none of the kind called for is waiting, the least valuable first. */
const STAND_INS: Partial<Record<VehicleKind, VehicleKind[]>> = {
  bls: ["als"],
  als: ["cct"],
  van: ["bus", "ambulette"],
  car: ["van"],
};

export const queueAt = (site: string) =>
  oldestFirst(vehicles.all().filter((it) => it.site === site && it.status === "staged"));

export const openCalls = (site: string | null) =>
  oldestFirst(calls.all().filter((call) => call.site === site && call.status === "open"));

/** Each open call, oldest first, with the vehicle that would answer it. */
export function matches(site: string): { call: Call; vehicle?: Vehicle }[] {
  // Those whom the plan has patients for go in its order, ahead of the rest.
  const planned = upNext.get(site)?.trips.map(({ vehicle }) => vehicle) ?? [];
  const turn = ({ key }: Vehicle) =>
    planned.includes(key) ? planned.indexOf(key) : planned.length;
  const left = new Set(
    queueAt(site)
      .filter((it) => !mayBeUnfit(it))
      .sort((a, b) => turn(a) - turn(b)),
  );
  function take(kinds: VehicleKind[]) {
    const vehicle = kinds.flatMap((kind) => [...left].filter((it) => it.details.kind === kind))[0];
    if (vehicle) left.delete(vehicle);
    return vehicle;
  }
  // Exact kinds are shared out first, so that a stand-in is never taken from a call that needs it.
  const exact = openCalls(site).map((call) => ({ call, vehicle: take([call.kind]) }));
  return exact.map(({ call, vehicle }) => ({
    call,
    vehicle: vehicle ?? take(STAND_INS[call.kind] ?? []),
  }));
}

export function sendForward({ key: vehicle, site, details }: Vehicle, area: string, call?: Call) {
  const wanting = openCalls(site).filter((each) => each.area === area);
  const answers =
    call ??
    wanting.find((each) => each.kind === details.kind) ??
    wanting.find((each) => standsIn(details.kind, each.kind));
  const sending = { vehicle, site: site ?? "", area, call: answers?.key };
  const label = `${vehicle} sent to ${placeName(area)}`;
  // With no network the vehicle goes anyway, so it is reported rather than asked for.
  if (link.peek() !== "live") return act(label, { type: "vehicle.forward", ...sending });
  return decide(label, { type: "vehicle.send", ...sending }).catch(complain);
}
