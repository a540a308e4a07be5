/** What a report about a vehicle means for each rider. Mirrors `trips.py` and `staging.py`. */
import type { ArriveVehicle, Patient, Rider, Vehicle } from "../model.ts";
import { isReturning } from "../rules/legs.ts";
import {
  bind,
  doubted,
  endTrip,
  follow,
  found,
  leave,
  onward,
  ownStop,
  reach,
  refusedAt,
  type Site,
  setStatus,
  setVehicleStatus,
  takeOn,
} from "./custody.ts";
import type { Sketch } from "./sketch.ts";

type Minutes = number | null;
/** A vehicle that sets off within so many minutes of arriving is leaving that door, not the bay. */
const AT_THE_DOOR = 20;

function nextStop({ aboard }: Vehicle): Site {
  const [stop = null, ...others] = new Set(aboard.map((rider) => rider.bound_for));
  return others.length ? null : stop;
}

/** The riders who are bound for `goal` once a vehicle on the road turns for it. */
function redirected({ aboard, destination }: Vehicle, goal: string): Rider[] {
  if (aboard.some((it) => it.bound_for === goal)) return aboard.filter((it) => !it.bound_for);
  const forLastStop = aboard.filter((it) => (it.bound_for ?? destination) === destination);
  return forLastStop.length ? forLastStop : aboard;
}

/** Who stays at this stop, and who rides on. */
function leaveDoor(on: Sketch, vehicle: Vehicle, carrying: unknown): void {
  const { destination: stop, aboard, names_each } = vehicle;
  const riders = on.riders(vehicle);
  const here = riders.filter(({ ride }) => ride.reported_at);
  const mixed = here.length > 0 && here.length < aboard.length;
  const missing = riders.some(({ patient }) => doubted(patient, "missing"));
  on.guess(!stop || (mixed && (missing || names_each)));
  if (carrying && !aboard.length) return;
  vehicle.unwitnessed = [];
  if (mixed) for (const riding of here) leave(on, vehicle, riding);
  else if (here.length === aboard.length && !carrying) endTrip(on, vehicle);
  for (const riding of on.riders(vehicle)) {
    const { ride } = riding;
    if (ride.reported_at || (ride.destination === stop && !refusedAt(ride, stop)))
      takeOn(on, vehicle, riding);
  }
  vehicle.destination = vehicle.eta = null;
}

function setOff(on: Sketch, vehicle: Vehicle): void {
  if (vehicle.status === "en_route") return;
  setVehicleStatus(on, vehicle, "en_route");
  if (vehicle.aboard.length) vehicle.assignment = null;
  vehicle.departed_at = vehicle.timed_from = on.stamp.since;
  vehicle.eta = vehicle.planned_min = null;
  for (const { patient, ride } of on.riders(vehicle)) {
    ride.departed_at ??= on.stamp.since;
    [ride.reported_at, patient.area, patient.site] = [null, null, ride.origin];
    follow(on, patient, "aboard");
  }
}

function steer(on: Sketch, vehicle: Vehicle, goal: Site, minutes: Minutes): void {
  const { since } = on.stamp;
  const riders = on.riders(vehicle);
  let bound = riders.map(({ rider }) => rider.bound_for);
  if (goal && goal !== vehicle.destination) {
    const firstCourse =
      riders.every(({ ride }) => (ride.departed_at ?? since) === since) ||
      !riders.some(({ ride }) => ride.destination || ride.stops.length);
    const turned = redirected(vehicle, goal);
    bound = riders.map(({ rider }) =>
      firstCourse ? ownStop(vehicle, rider, goal) : turned.includes(rider) ? goal : rider.bound_for,
    );
    if (vehicle.destination) [vehicle.eta, vehicle.timed_from] = [null, since];
    vehicle.destination = goal;
  }
  if (minutes !== null && vehicle.status === "en_route") {
    vehicle.eta = new Date(Date.parse(since) + minutes * 60_000).toISOString();
    vehicle.timed_from = since;
  }
  for (const [index, riding] of riders.entries()) bind(vehicle, riding, bound[index] ?? null);
}

/** The server knows whether the arrival came too soon to be believed. */
const mayTakeBackArrival = (on: Sketch, vehicle: Vehicle) =>
  on.stamp.by.role === "crew" &&
  vehicle.status === "arrived" &&
  vehicle.aboard.length > 0 &&
  !onward(vehicle).length;

export function depart(on: Sketch, vehicle: Vehicle, named: Site, minutes: Minutes): void {
  on.guess(vehicle.overtaken.length || (vehicle.unwitnessed.length && !vehicle.departed_at));
  // The server may take a bay's word on a vehicle that has left, or broken down, as old news.
  const gone = vehicle.status === "en_route" || vehicle.status === "out_of_service";
  if (on.stamp.by.role === "loading" && gone && vehicle.aboard.length) {
    on.guess(true);
    if (vehicle.status === "out_of_service") return;
  }
  const sameDoor = !named || named === vehicle.destination;
  on.guess(minutes && sameDoor && mayTakeBackArrival(on, vehicle));
  let goal = named;
  if (vehicle.status === "arrived") {
    const atDoor = on.minutesSince(vehicle.since) < AT_THE_DOOR;
    if (atDoor && goal === vehicle.destination) {
      on.guess(true); // it is read as a slow report of the trip that is over
      return;
    }
    const further = goal && goal !== vehicle.site && on.stamp.by.role !== "loading";
    leaveDoor(on, vehicle, atDoor && further);
    goal ??= nextStop(vehicle);
  }
  const planned = !goal || goal === vehicle.destination ? vehicle.planned_min : null;
  setOff(on, vehicle);
  steer(on, vehicle, goal, minutes ?? planned);
}

export function updateEta(on: Sketch, vehicle: Vehicle, minutes: number): void {
  const goesOn = vehicle.status === "arrived" && onward(vehicle).length;
  const disputes = minutes && vehicle.unwitnessed.length && vehicle.status !== "out_of_service";
  on.guess(goesOn && (vehicle.unwitnessed.length || vehicle.doubts.length));
  on.guess(minutes && mayTakeBackArrival(on, vehicle));
  if (goesOn) leaveDoor(on, vehicle, true);
  if (goesOn || disputes || (vehicle.status === "loading" && vehicle.aboard.length))
    setOff(on, vehicle);
  if (vehicle.status === "en_route") steer(on, vehicle, goesOn ? nextStop(vehicle) : null, minutes);
  else {
    on.guess(vehicle.status === "out_of_service");
    for (const { tag } of vehicle.owed) on.guess(on.patient(tag));
  }
}

export function divert(on: Sketch, vehicle: Vehicle, goal: string, minutes: Minutes): void {
  on.guess(vehicle.overtaken.length);
  if (vehicle.status === "arrived") {
    if (goal === vehicle.destination && vehicle.aboard.every((it) => it.bound_for)) return;
    leaveDoor(on, vehicle, true);
    setOff(on, vehicle);
  }
  if (vehicle.departed_at && (vehicle.destination ?? goal) !== goal)
    for (const rider of redirected(vehicle, goal)) rider.overridden.push("destination");
  if (vehicle.status !== "en_route") vehicle.planned_min = minutes;
  steer(on, vehicle, goal, minutes);
}

/** Being brought back to the building that is being emptied never counts as arriving. */
function reportArrival(on: Sketch, patient: Patient, site: Site): void {
  const { ride, status } = patient;
  if (!ride || doubted(patient, "missing")) return;
  if (ride.reported_at && ride.destination === site && status !== "unaccounted") return;
  Object.assign(ride, { destination: site, reported_at: on.stamp.since });
  Object.assign(patient, { site, area: null });
  setStatus(on, patient, isReturning(patient) ? "aboard" : "arrived");
}

function reportDebt(on: Sketch, debt: Vehicle["owed"][number], named: Site): void {
  const patient = on.patient(debt.tag);
  Object.assign(debt, { reported: true, destination: named ?? debt.destination });
  reportArrival(on, patient, debt.destination);
  on.guess(isReturning(patient));
}

/** The crew has left this one patient at a facility. */
function deliver(on: Sketch, vehicle: Vehicle, patient: Patient, named: Site): void {
  const riding = on.riders(vehicle).find((it) => it.patient === patient);
  const debt = vehicle.owed.find(({ tag }) => tag === patient.key);
  const site = named ?? vehicle.destination;
  on.guess(vehicle.unwitnessed.length);
  vehicle.names_each = true;
  if (riding || debt) found(patient);
  if (debt) reportDebt(on, debt, named);
  if (!riding) return;
  reportArrival(on, patient, site);
  reach(on, vehicle, site);
  leave(on, vehicle, riding);
}

export function arrive(on: Sketch, vehicle: Vehicle, { tag, destination }: ArriveVehicle): void {
  const { status, aboard, owed, overtaken } = vehicle;
  const named = destination ?? null;
  on.guess(overtaken.length);
  if (tag) return void deliver(on, vehicle, on.patient(tag), named);
  const silent = status === "en_route" ? [] : owed.filter((debt) => !debt.reported);
  const elsewhere = named && named !== vehicle.destination;
  // Which of several trips is meant, what a second arrival says of the first, and whom it bears out.
  for (const debt of silent) if (aboard.length || !debt.latest) on.guess(on.patient(debt.tag));
  on.guess(status === "arrived" ? elsewhere : vehicle.unwitnessed.length);
  vehicle.unwitnessed = [];
  if (!aboard.length && status !== "en_route") {
    for (const debt of silent) reportDebt(on, debt, named);
    return;
  }
  if (elsewhere) steer(on, vehicle, named, null);
  reach(on, vehicle, vehicle.destination);
  for (const { rider, patient } of on.riders(vehicle))
    if (rider.bound_for === vehicle.destination) reportArrival(on, patient, rider.bound_for);
}

export function free(on: Sketch, vehicle: Vehicle): void {
  const mended = vehicle.status === "out_of_service";
  on.guess(mended && (vehicle.unwitnessed.length || vehicle.hoped_eta));
  const outOfSight = on.stamp.by.role === "staging" && vehicle.departed_at;
  if (mended && vehicle.aboard.length && !outOfSight)
    setVehicleStatus(on, vehicle, vehicle.departed_at ? "en_route" : "loading");
  else if (vehicle.status !== "staged") {
    endTrip(on, vehicle);
    setVehicleStatus(on, vehicle, "free");
  }
}
