/** The moves that keep a leg and a manifest in step. Mirrors `custody.py` and `routing.py`. */
import type { Patient, Ride, Rider, Status, Vehicle } from "../model.ts";
import { isReturning } from "../rules/legs.ts";
import { blankRide } from "./blanks.ts";
import type { Riding, Sketch } from "./sketch.ts";

export type Site = string | null;
/** Minutes within which reports describe one moment at the bay. */
export const SAME_MOMENT = 5;

export const doubted = ({ doubts }: Patient | Vehicle, kind: string) =>
  doubts.some((each) => each.kind === kind);
export const hasLeft = (ride: Ride) => ride.departed_at || ride.reported_at || ride.confirmed_at;
export const refusedAt = (ride: Ride, site: Site) =>
  ride.stops.some((stop) => stop.refused && stop.site === site);
export const riderIn = (vehicle: Vehicle | undefined, tag: string) =>
  vehicle?.aboard.find((rider) => rider.tag === tag);
export const onward = ({ aboard, destination }: Vehicle) =>
  aboard.filter((rider) => rider.bound_for !== destination);

export function found(patient: Patient): void {
  patient.doubts = patient.doubts.filter(({ kind }) => kind !== "missing");
}

export function setStatus(on: Sketch, patient: Patient, status: Status): void {
  Object.assign(patient, on.stamp, { status: patient.died_at ? "deceased" : status });
  if (status !== "unaccounted") found(patient);
}

/** What a report about the vehicle says of a rider. It cannot find someone who is missing. */
export function follow(on: Sketch, patient: Patient, status: Status): void {
  if (!doubted(patient, "missing")) setStatus(on, patient, status);
}

export function markMissing(on: Sketch, patient: Patient): void {
  setStatus(on, patient, "unaccounted");
  patient.doubts = [...patient.doubts, { kind: "missing" } as Patient["doubts"][number]];
}

export function setVehicleStatus(on: Sketch, vehicle: Vehicle, status: Vehicle["status"]): void {
  if (vehicle.call) on.own("call").delete(vehicle.call);
  Object.assign(vehicle, on.stamp, { status, call: null, note: null });
  if (!["staged", "sent", "loading"].includes(status)) vehicle.area = null;
}

export function bind(vehicle: Vehicle, { rider, ride }: Riding, site: Site): void {
  ride.destination = rider.bound_for = site;
  ride.eta = site === vehicle.destination ? vehicle.eta : null;
}

const meantFor = (vehicle: Vehicle, { destination, linked }: Rider) =>
  destination ?? linked.map((tag) => riderIn(vehicle, tag)?.destination).find(Boolean) ?? null;

/** Where a rider is bound if the vehicle's first stop is `stop`. */
export function ownStop(vehicle: Vehicle, rider: Rider, stop: Site): Site {
  const meant = meantFor(vehicle, rider);
  const stopsFor = (other: Rider) =>
    (meantFor(vehicle, other) ?? stop) === stop ||
    (vehicle.departed_at && other.bound_for === stop);
  return stop && meant && vehicle.aboard.some((it) => it !== rider && stopsFor(it)) ? meant : stop;
}

export function route(on: Sketch, vehicle: Vehicle, tag: string): void {
  for (const riding of on.riders(vehicle)) {
    const { rider, ride } = riding;
    const site = ownStop(vehicle, rider, vehicle.destination);
    const moves = rider.tag === tag || (!vehicle.departed_at && site !== rider.bound_for);
    if (moves && !ride.reported_at && !refusedAt(ride, site)) bind(vehicle, riding, site);
  }
}

export function needsOf({ key, linked, homecoming, details }: Patient) {
  const { tal, care, category, needs, destination, assigned_vehicle } = details;
  return {
    tag: key,
    linked,
    homecoming,
    tal,
    care,
    category,
    needs,
    destination,
    assigned_vehicle,
  };
}

/** The facilities that have turned them away, and not taken them in after all. */
function refusers({ past, ride }: Patient): string[] {
  const legs = ride ? [...past, ride] : past;
  const refused = legs.flatMap((leg) => leg.stops.filter((it) => it.refused).map((it) => it.site));
  const tookThem = (site: string) => legs.some((it) => it.confirmed_at && it.destination === site);
  return [...new Set(refused)].filter((site) => !tookThem(site)).sort();
}

export function addRider(on: Sketch, patient: Patient, vehicle: Vehicle): void {
  const { destination: bound_for, loaded_at } = patient.ride ?? blankRide();
  const more = {
    bound_for,
    cause: on.id,
    loaded_at: loaded_at ?? on.stamp.since,
    refused_at: refusers(patient),
    worsened_at: null,
    named_by_crew: false,
    overridden: [],
  };
  vehicle.aboard.push({ ...needsOf(patient), ...more });
  vehicle.delivered = vehicle.delivered.filter((tag) => tag !== patient.key);
  vehicle.unwitnessed = vehicle.unwitnessed.filter((tag) => tag !== patient.key);
}

export function stepOff(on: Sketch, patient: Patient): void {
  const vehicle = on.carrier(patient);
  if (!vehicle) return;
  vehicle.aboard = vehicle.aboard.filter(({ tag }) => tag !== patient.key);
  vehicle.owed = vehicle.owed.filter(({ tag }) => tag !== patient.key);
}

/** Puts the present leg behind them, unless it never set off. */
export function endLeg(patient: Patient, ending: Ride["ended"]): void {
  const { ride, details } = patient;
  patient.ride = null;
  if (!ride || !hasLeft(ride)) return;
  patient.past.push(ride.confirmed_at ? ride : { ...ride, ended: ending });
  if (ride.confirmed_at && details.destination === ride.destination) details.destination = null;
}

export function comeBack(on: Sketch, patient: Patient): void {
  endLeg(patient, "returned");
  Object.assign(patient, { site: patient.home, area: null });
  setStatus(on, patient, "loading");
}

/** The vehicle goes on without a rider, who stays on its account until someone confirms. */
export function leave(on: Sketch, vehicle: Vehicle, { patient, ride }: Riding): void {
  vehicle.aboard = vehicle.aboard.filter(({ tag }) => tag !== patient.key);
  const reported = !!ride.reported_at;
  if (reported && isReturning(patient) && !doubted(patient, "missing")) comeBack(on, patient);
  else {
    follow(on, patient, reported ? "arrived" : "unaccounted");
    const debt = { tag: patient.key, destination: ride.destination, reported, latest: true };
    vehicle.owed.push({
      ...debt,
      passed_over: false,
      may_be_at: null,
      last_door: null,
      meant_for: null,
      cause: on.id,
      since: on.stamp.since,
    });
  }
}

export function endTrip(on: Sketch, vehicle: Vehicle): void {
  for (const riding of on.riders(vehicle)) {
    const { patient, ride } = riding;
    // The crew named others as delivered, and not them.
    if (vehicle.names_each && !isReturning(patient))
      [ride.reported_at, patient.site] = [null, ride.origin];
    leave(on, vehicle, riding);
  }
  vehicle.names_each = false;
  Object.assign(vehicle, { aboard: [], delivered: [], unwitnessed: [], overtaken: [] });
  vehicle.destination = vehicle.planned_min = vehicle.departed_at = vehicle.eta = null;
}

/** The vehicle is at this door. Who was left at another is the server's to work out. */
export function reach(on: Sketch, vehicle: Vehicle, site: Site): void {
  on.guess(site !== vehicle.destination && vehicle.status !== "en_route");
  if (vehicle.status !== "arrived" || site !== (vehicle.destination ?? site))
    setVehicleStatus(on, vehicle, "arrived");
  vehicle.destination = site;
}

export function comeToBay(on: Sketch, vehicle: Vehicle, site?: Site, area?: Site): void {
  // So soon after leaving, it may never have got out of the gate.
  const turnedBack =
    vehicle.status === "en_route" && on.minutesSince(vehicle.departed_at) < SAME_MOMENT;
  on.guess(turnedBack);
  if (!turnedBack && (vehicle.departed_at || vehicle.status === "arrived")) endTrip(on, vehicle);
  const stays = vehicle.status === "sent" || vehicle.status === "loading";
  if (vehicle.status !== "loading") setVehicleStatus(on, vehicle, "loading");
  vehicle.site = site ?? vehicle.site;
  vehicle.area = area ?? (stays ? vehicle.area : null);
  vehicle.destination ??= vehicle.assignment?.to ?? null;
}

/** A rider who was brought to a door is aboard again, for somewhere not yet known. */
export function takeOn(on: Sketch, vehicle: Vehicle, riding: Riding, refused = false): void {
  const { rider, patient, ride } = riding;
  if (ride.destination && hasLeft(ride) && !refused)
    ride.stops.push({
      site: ride.destination,
      at: on.stamp.since,
      refused,
      refused_by: null,
      left_at: null,
    });
  bind(vehicle, riding, null);
  [ride.reported_at, patient.site] = [null, ride.origin];
  rider.overridden.push("destination");
  follow(on, patient, "aboard");
}

export function isWellBeforeEta(on: Sketch, { eta, timed_from }: Vehicle): boolean {
  const [toGo, gone] = [-on.minutesSince(eta), on.minutesSince(timed_from)];
  return toGo > Math.max(10, (toGo + gone) / 4);
}
