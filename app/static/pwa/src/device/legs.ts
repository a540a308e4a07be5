/** What a report about one patient does. Mirrors `loading.py`, `arrivals.py` and `outcomes.py`. */
import type { LoadPatient, MovePatient, Patient, ReportOutcome, UnloadPatient } from "../model.ts";
import { isBackAt, isReturning } from "../rules/legs.ts";
import { blankRide } from "./blanks.ts";
import {
  addRider,
  comeBack,
  comeToBay,
  doubted,
  endLeg,
  found,
  hasLeft,
  isWellBeforeEta,
  markMissing,
  onward,
  reach,
  refusedAt,
  riderIn,
  route,
  SAME_MOMENT,
  type Site,
  setStatus,
  stepOff,
  takeOn,
} from "./custody.ts";
import type { Sketch } from "./sketch.ts";
import { leftHere } from "./trips.ts";

const USUAL_TRIP = 20;

const isConfirmed = ({ ride, status }: Patient) => !!ride?.confirmed_at && status !== "unaccounted";

function die(on: Sketch, patient: Patient): void {
  patient.died_at ??= on.stamp.since;
  Object.assign(patient, on.stamp, { status: "deceased" });
}

export function move(on: Sketch, patient: Patient, { to, site, area, note }: MovePatient): void {
  patient.home ??= site;
  Object.assign(patient, { area: area ?? null, note: note ?? null });
  if (to === "deceased") {
    if (!patient.ride) patient.site = site;
    die(on, patient);
    return;
  }
  patient.died_at = null;
  if (to === "unaccounted") markMissing(on, patient);
  else {
    if (!(to === "discharged" && isConfirmed(patient) && patient.site === site)) {
      stepOff(on, patient);
      endLeg(patient, isReturning(patient) ? "returned" : "broken_off");
      patient.site = site;
    }
    setStatus(on, patient, to);
  }
}

export function load(on: Sketch, patient: Patient, report: LoadPatient): void {
  const { site, area } = report;
  const vehicle = on.vehicle(report.vehicle);
  const { status, departed_at, eta } = vehicle;
  const away = on.minutesSince(departed_at);
  const riding = on.riders(vehicle).find((it) => it.patient === patient);
  patient.home ??= site ?? vehicle.site;
  if (riding && !(site && away > SAME_MOMENT)) {
    if (patient.status === "unaccounted") setStatus(on, patient, "aboard");
    if (riding.ride.reported_at) takeOn(on, vehicle, riding);
    return;
  }
  // A crew cannot tell where a stranger is bound, nor anyone what a change of vehicle meant.
  const other = patient.ride && !patient.ride.confirmed_at && patient.ride.vehicle !== vehicle.key;
  on.guess(other || (patient.unsure && !site));
  const notDue = eta ? on.minutesSince(eta) <= 0 : away <= USUAL_TRIP;
  const joins =
    status === "arrived"
      ? departed_at && (site ?? patient.site) === vehicle.destination && onward(vehicle).length
      : status === "en_route" && (away <= SAME_MOMENT || (!site && notDue));
  if (!joins) comeToBay(on, vehicle, site, area);
  patient.site = site ?? patient.site ?? vehicle.site;
  patient.area = area ?? patient.area;
  vehicle.site ??= patient.home;
  stepOff(on, patient);
  const settled = isConfirmed(patient) || ["discharged", "sheltering"].includes(patient.status);
  endLeg(patient, "transferred");
  patient.ride = {
    ...blankRide(),
    vehicle: vehicle.key,
    origin: patient.site,
    loaded_at: on.stamp.since,
    loaded_by: on.stamp.by,
    departed_at: vehicle.status === "en_route" ? vehicle.departed_at : null,
    interrupted: settled ? patient.status : null,
  };
  for (const debt of vehicle.owed) debt.latest = false;
  patient.note = null;
  setStatus(on, patient, "aboard");
  addRider(on, patient, vehicle);
  route(on, vehicle, patient.key);
}

export function unload(on: Sketch, patient: Patient, { vehicle, site }: UnloadPatient): void {
  const { ride, past } = patient;
  on.guess(doubted(patient, "two_vehicles"));
  if (ride?.vehicle !== vehicle || ride.confirmed_at) return;
  stepOff(on, patient);
  const seenAt = site ?? (hasLeft(ride) ? null : ride.origin);
  if (ride.interrupted && !hasLeft(ride)) {
    patient.ride = (past.at(-1)?.confirmed_at && past.pop()) || null;
    patient.site = patient.ride?.destination ?? patient.site;
    setStatus(on, patient, ride.interrupted);
  } else if (seenAt && (site || past.at(-1)?.ended !== "transferred")) {
    [patient.ride, patient.site] = [null, seenAt];
    setStatus(on, patient, "loading");
  } else {
    endLeg(patient, "broken_off");
    markMissing(on, patient);
  }
}

/** The receiver's word also says where the vehicle is, unless it is too surprising. */
function takeFrom(on: Sketch, patient: Patient, site: string): void {
  const [vehicle, { ride }] = [on.carrier(patient), patient];
  if (!vehicle || !riderIn(vehicle, patient.key)) return void stepOff(on, patient);
  const { status, eta, departed_at, aboard, destination } = vehicle;
  const began = departed_at ?? aboard.at(-1)?.loaded_at ?? null;
  const soon = eta ? isWellBeforeEta(on, vehicle) : on.minutesSince(began) < SAME_MOMENT;
  const expected = (ride?.destination ?? site) === site;
  stepOff(on, patient);
  vehicle.delivered.push(patient.key);
  if (!(ride?.reported_at && expected)) vehicle.unwitnessed.push(patient.key);
  const left = vehicle.aboard.length;
  const restGoOn = onward(vehicle).length === left && destination === site;
  const isThere = (expected && (status === "arrived" || !soon)) || restGoOn || !left;
  if (!isThere || status === "out_of_service") return;
  if (!destination) on.guess(on.riders(vehicle).length + left); // nobody had said who was for here
  reach(on, vehicle, site);
}

export function confirm(on: Sketch, patient: Patient, site: string): void {
  on.guess(!patient.ride && patient.past.at(-1)?.ended === "broken_off");
  if (patient.ride?.confirmed_at && patient.ride.destination === site) {
    patient.ride.by_vehicle = false;
    if (patient.status === "unaccounted") setStatus(on, patient, "arrived");
    return;
  }
  takeFrom(on, patient, site);
  if (patient.ride?.confirmed_at) endLeg(patient, null);
  patient.ride ??= { ...blankRide(), origin: patient.site };
  [patient.ride.destination, patient.note] = [site, null];
  if (isBackAt(patient, site)) return void comeBack(on, patient);
  Object.assign(patient.ride, { confirmed_at: on.stamp.since, confirmed_by: on.stamp.by });
  Object.assign(patient, { site, area: null });
  setStatus(on, patient, "arrived");
}

/** They stay with the vehicle if it is still there, and otherwise wait at the door. */
function refuse(on: Sketch, patient: Patient, named: Site): void {
  const { ride, key, details } = patient;
  if (!ride) return;
  const site = named ?? ride.destination;
  // Which door is meant after a second one, or what a withdrawn confirmation does to the vehicle.
  on.guess(ride.stops.length || ride.confirmed_at);
  if (ride.confirmed_at)
    Object.assign(ride, { reported_at: ride.confirmed_at, confirmed_at: null });
  if (site && !refusedAt(ride, site)) ride.stops.push({ site, at: on.stamp.since, refused: true });
  if (details.destination === site) details.destination = null;
  const vehicle = on.carrier(patient);
  if (!vehicle) return void on.guess(true);
  const left = vehicle.status === "arrived" && leftHere(vehicle).some(({ tag }) => tag === key);
  if (left || vehicle.delivered.includes(key)) {
    stepOff(on, patient);
    addRider(on, patient, vehicle);
  }
  const rider = riderIn(vehicle, key);
  if (!rider) return;
  const underWay = vehicle.status === "en_route" && !isWellBeforeEta(on, vehicle);
  const isThere = site && underWay && (ride.destination ?? site) === site;
  rider.destination = details.destination;
  found(patient);
  takeOn(on, vehicle, { rider, patient, ride }, true);
  if (isThere) reach(on, vehicle, site);
}

function miss(on: Sketch, patient: Patient): void {
  const { ride, key } = patient;
  on.guess(ride?.confirmed_at && (ride.by_vehicle || on.stamp.by.role === "crew"));
  markMissing(on, patient);
  if (!ride || ride.confirmed_at) return;
  [ride.reported_at, patient.site] = [null, ride.origin];
  for (const debt of on.carrier(patient)?.owed ?? []) debt.reported &&= debt.tag !== key;
}

export function outcome(on: Sketch, patient: Patient, report: ReportOutcome): void {
  const [site, ride] = [report.site ?? null, patient.ride ?? blankRide()];
  const theirs = site
    ? site === ride.destination || site === patient.site || (ride.vehicle && !ride.destination)
    : ride.vehicle === report.vehicle;
  if (patient.unsure) on.guess(report.vehicle ? on.vehicle(report.vehicle) : on.carrier(patient));
  // A stranger who is turned away may go back aboard any vehicle at the door.
  if (patient.unsure && site && report.outcome === "refused")
    for (const { key, status } of on.tables.vehicle.values())
      if (status === "arrived") on.guess(on.vehicle(key));
  if (report.outcome === "died") die(on, patient);
  else if (report.outcome === "refused") {
    if (ride.vehicle && (theirs || (site && !ride.confirmed_at))) refuse(on, patient, site);
  } else if (report.outcome === "missing") {
    if (theirs) miss(on, patient);
  } else if (site && site !== patient.home) {
    confirm(on, patient, site);
    setStatus(on, patient, "discharged");
  } else if (theirs) {
    stepOff(on, patient);
    if (!ride.confirmed_at) endLeg(patient, "broken_off");
    setStatus(on, patient, "discharged");
  }
}
