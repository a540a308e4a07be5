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
  riderIn,
  route,
  SAME_MOMENT,
  type Site,
  setStatus,
  stepOff,
  takeOn,
} from "./custody.ts";
import type { Sketch } from "./sketch.ts";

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
  const { status, departed_at } = vehicle;
  const justLeft = !(on.minutesSince(departed_at) > SAME_MOMENT);
  patient.home ??= site ?? vehicle.site;
  if (riderIn(vehicle, patient.key) && (justLeft || !site))
    return void on.guess(patient.status === "unaccounted" || patient.ride?.reported_at);
  // A crew cannot tell where a stranger is bound, nor anyone what a change of vehicle meant.
  const other = patient.ride && !patient.ride.confirmed_at && patient.ride.vehicle !== vehicle.key;
  on.guess(other || (patient.unsure && !site));
  // Someone picked up part of the way may be joining this trip, or starting the next.
  const ridingOn = vehicle.names_each ? vehicle.aboard : onward(vehicle);
  const joins = status === "en_route" ? justLeft || !site : status === "arrived" && ridingOn.length;
  on.guess(joins && !(status === "en_route" && justLeft));
  if (!joins) comeToBay(on, vehicle, site, area);
  patient.site = site ?? patient.site ?? vehicle.site;
  patient.area = area ?? patient.area;
  vehicle.site ??= patient.home;
  stepOff(on, patient);
  const staying = ["discharged", "sheltering"].includes(patient.status);
  const settled = isConfirmed(patient) || staying || doubted(patient, "missing");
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
  // The server puts back whatever a wrong scan had ended.
  on.guess(ride.interrupted || past.length);
  stepOff(on, patient);
  const seenAt = site ?? (hasLeft(ride) ? null : ride.origin);
  if (isReturning(patient) && hasLeft(ride) && seenAt === patient.home) comeBack(on, patient);
  else if (seenAt) {
    if (ride.reported_at || ride.stops.length) endLeg(patient, "broken_off");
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
  on.guess(
    ride?.destination !== site || !vehicle.departed_at || vehicle.status === "out_of_service",
  );
  const soon = vehicle.eta
    ? isWellBeforeEta(on, vehicle)
    : on.minutesSince(vehicle.timed_from) < SAME_MOMENT;
  stepOff(on, patient);
  vehicle.delivered.push(patient.key);
  if (!ride?.reported_at) vehicle.unwitnessed.push(patient.key);
  const restGoOn = onward(vehicle).length === vehicle.aboard.length;
  on.guess(vehicle.destination !== site);
  if (!soon || restGoOn) reach(on, vehicle, site);
}

/** `along` is the vehicle, if they were confirmed with everyone on it and not by their band. */
export function confirm(on: Sketch, patient: Patient, site: string, along?: string | null): void {
  if (along && doubted(patient, "missing")) return;
  if (along && (patient.ride?.vehicle !== along || patient.ride.destination !== site))
    return void on.guess(on.vehicle(along));
  on.guess(!patient.ride && patient.past.at(-1)?.ended === "broken_off");
  if (patient.ride?.confirmed_at && patient.ride.destination === site) {
    patient.ride.by_vehicle &&= !!along;
    // The first confirmation may have been premature, and this one then takes its place.
    on.guess(!patient.ride.reported_at || patient.ride.reported_at > patient.ride.confirmed_at);
    if (patient.status === "unaccounted" || (patient.status === "discharged" && !along))
      setStatus(on, patient, "arrived");
    return;
  }
  takeFrom(on, patient, site);
  if (patient.ride?.confirmed_at) endLeg(patient, null);
  patient.ride ??= { ...blankRide(), origin: patient.site };
  [patient.ride.destination, patient.note] = [site, null];
  on.guess(isBackAt(patient, site) && !hasLeft(patient.ride));
  if (isBackAt(patient, site)) return void comeBack(on, patient);
  Object.assign(patient.ride, {
    confirmed_at: on.stamp.since,
    confirmed_by: on.stamp.by,
    by_vehicle: !!along,
  });
  Object.assign(patient, { site, area: null });
  setStatus(on, patient, "arrived");
}

/** They stay with the vehicle, for somewhere not yet known. */
function refuse(on: Sketch, patient: Patient, named: Site): void {
  const { ride, key, details } = patient;
  if (!ride) return;
  const [site, vehicle] = [named ?? ride.destination, on.carrier(patient)];
  const rider = riderIn(vehicle, key);
  // A second door, someone else's door, or a patient who had already got off.
  on.guess(ride.stops.length || site !== ride.destination || !rider);
  ride.confirmed_at = null;
  if (site)
    ride.stops.push({ site, at: on.stamp.since, refused: true, refused_by: null, left_at: null });
  if (details.destination === site) details.destination = null;
  if (!vehicle || !rider) return;
  rider.destination = details.destination;
  found(patient);
  takeOn(on, vehicle, { rider, patient, ride }, true);
  if (site && vehicle.status === "en_route" && !isWellBeforeEta(on, vehicle))
    reach(on, vehicle, site);
}

function miss(on: Sketch, patient: Patient): void {
  const { ride, key } = patient;
  markMissing(on, patient);
  if (!ride || ride.confirmed_at) return;
  [ride.reported_at, patient.site] = [null, ride.origin];
  for (const debt of on.carrier(patient)?.owed ?? []) debt.reported &&= debt.tag !== key;
}

export function outcome(on: Sketch, patient: Patient, report: ReportOutcome): void {
  const [site, ride] = [report.site ?? null, patient.ride ?? blankRide()];
  const theirs = site ? site === ride.destination : ride.vehicle === report.vehicle;
  const withdraws = ride.confirmed_at && ["refused", "missing"].includes(report.outcome);
  if (patient.unsure || withdraws || (!theirs && report.outcome !== "died")) {
    // They may go back aboard their own vehicle or, being a stranger, any that is at the door.
    on.guess(on.carrier(patient) ?? true);
    for (const { key, status } of on.tables.vehicle.values())
      if (key === (report.vehicle ?? ride.vehicle) || (patient.unsure && status === "arrived"))
        on.vehicle(key);
  }
  if (report.outcome === "died") die(on, patient);
  else if (report.outcome === "refused") refuse(on, patient, site);
  else if (report.outcome === "missing") miss(on, patient);
  else {
    if (site) confirm(on, patient, site);
    else if (!ride.confirmed_at) {
      stepOff(on, patient);
      endLeg(patient, "broken_off");
    }
    setStatus(on, patient, "discharged");
  }
}
