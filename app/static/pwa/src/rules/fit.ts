/** Who fits in what. Mirrors `app/domain/fit.py`; both are held to `tests/pwa/cases.json`. */
import type { Area, Care, Misfit, Patient, Rider, Vehicle, VehicleKind } from "../model.ts";

type Build = [Care, stretchers: number, wheelchairs: number, seats: number, serves: Area["kind"]];

export const BUILDS: Record<VehicleKind, Build> = {
  cct: ["cct", 1, 0, 0, "non_ambulatory"],
  als: ["als", 2, 0, 0, "non_ambulatory"],
  bls: ["bls", 2, 0, 0, "non_ambulatory"],
  air: ["cct", 1, 0, 0, "non_ambulatory"],
  ambus: ["bls", 20, 0, 0, "non_ambulatory"],
  ambulette: ["none", 0, 4, 2, "wheelchair"],
  van: ["none", 0, 0, 8, "ambulatory"],
  bus: ["none", 0, 2, 30, "ambulatory"],
  law: ["none", 0, 0, 2, "ambulatory"],
  car: ["none", 0, 0, 3, "discharge"],
  truck: ["none", 0, 0, 0, "equipment"],
};
export const CARE_RANK: Record<Care, number> = { none: 0, bls: 1, als: 2, cct: 3 };
export const INTENSIVE = ["icu", "burn", "picu", "nicu"];
const ALONE = [...INTENSIVE, "psych", "isolation", "ed_immediate", "1v", "1b"];

/** Stretchers, wheelchair places and seats, or null when nobody has said what the vehicle is. */
export function places({ details }: Vehicle): [number, number, number] | null {
  const { stretchers, wheelchairs, seats, kind } = details;
  if ((stretchers ?? wheelchairs ?? seats) != null) {
    return [stretchers ?? 0, wheelchairs ?? 0, seats ?? 0];
  }
  return kind ? [BUILDS[kind][1], BUILDS[kind][2], BUILDS[kind][3]] : null;
}

/** The care that a bed type implies, for a patient whose own level is not recorded. */
export const IMPLIED: Record<string, Care> = {
  icu: "als",
  burn: "als",
  picu: "als",
  nicu: "als",
  ed_immediate: "als",
  isolation: "bls",
  decon: "bls",
  ed_delayed: "bls",
};
/** The least care that each kind of equipment calls for, whatever level is recorded. */
export const TENDED_BY: Record<string, Care> = {
  "1v": "als",
  monitor: "als",
  drips: "als",
  oxygen: "bls",
  suction: "bls",
};
export type Needs = Pick<Rider, "category" | "tal" | "care"> & Partial<Pick<Rider, "needs">>;

function knownCare({ category, tal, care, needs = [] }: Needs): Care {
  return [tal, ...needs]
    .map((each) => TENDED_BY[each ?? ""] ?? "none")
    .reduce(
      (most, each) => (CARE_RANK[each] > CARE_RANK[most] ? each : most),
      care ?? IMPLIED[category ?? ""] ?? "none",
    );
}

/** Nobody is seated on a guess: no TAL means a stretcher and BLS. */
export function leastCare(needs: Needs): Care {
  const known = knownCare(needs);
  return known === "none" && !needs.care && !needs.tal ? "bls" : known;
}

/** What an override accepts, so that it does not cover a greater need. */
export const shownNeeds = (needs: Needs) => ({ tal: needs.tal ?? "1", care: leastCare(needs) });

function hasRoom(vehicle: Vehicle, riders: Needs[]): boolean {
  const room = places(vehicle);
  if (!room) return true;
  const [stretchers, wheelchairs, seats] = room;
  const count = (level: string) => riders.filter(({ tal }) => (tal?.[0] ?? "1") === level).length;
  const lying =
    count("1") + Math.max(0, count("2") - wheelchairs) + Math.max(0, count("3") - seats);
  return lying <= stretchers && riders.length <= stretchers + wheelchairs + seats;
}

const ridesAlone = (rider: Needs) =>
  ALONE.some((each) => each === rider.category || each === rider.tal) ||
  !!rider.needs?.includes("isolation");

const holding = (found: [Misfit, unknown][]) =>
  found.filter(([, holds]) => holds).map(([misfit]) => misfit);

/** What the vehicle lacks for this patient, given those in it already. */
export function lacks(vehicle: Vehicle, needs: Needs, earlier: Needs[] = []): Misfit[] {
  const { kind } = vehicle.details;
  const placed = places(vehicle) ? hasRoom(vehicle, [needs]) : (needs.tal ?? "3") === "3";
  // A guessed level adds nothing to the warning that there is no stretcher.
  const care = kind && placed ? leastCare(needs) : knownCare(needs);
  return holding([
    ["care", CARE_RANK[care] > CARE_RANK[kind ? BUILDS[kind][0] : "none"]],
    ["no_place", !placed],
    ["full", placed && !hasRoom(vehicle, [...earlier, needs])],
  ]);
}

/** Whether a vehicle gives the care of the kind called for, and takes its least able rider. */
export function standsIn(kind: VehicleKind | null, wanted: VehicleKind): boolean {
  const [care, stretchers, wheelchairs, seats] = BUILDS[kind ?? "car"];
  const [level, lying] = BUILDS[wanted];
  const room = stretchers || (!lying && (wanted === "ambulette" ? wheelchairs : seats));
  return (!!room || wanted === "truck") && CARE_RANK[care] >= CARE_RANK[level];
}

/** How many of these patients it can take in one trip. */
export function takes(vehicle: Vehicle, patients: Needs[]): number {
  const taken: Needs[] = [];
  for (const next of patients) {
    const crowded = taken.length && [...taken, next].some(ridesAlone);
    if (!crowded && !lacks(vehicle, next, taken).length) taken.push(next);
  }
  return taken.length;
}

/** The blanks that this patient's fit rests on. */
export function unknowns({ details }: Vehicle, { care, tal }: Needs): string[] {
  const facts = { "level of care": care, TAL: tal, "kind of vehicle": details.kind };
  return Object.entries(facts).flatMap(([name, value]) => (value ? [] : `${name} not recorded`));
}

export const leftBehind = ({ aboard, delivered }: Vehicle, rider: Rider) =>
  rider.linked.filter((tag) => !delivered.includes(tag) && !aboard.some((it) => it.tag === tag));

export function misfits(vehicle: Vehicle, rider: Rider): Misfit[] {
  const earlier = vehicle.aboard.slice(0, vehicle.aboard.indexOf(rider));
  const strangers = earlier.filter(({ tag }) => !rider.linked.includes(tag));
  const boundFor = vehicle.destination ?? earlier.find((each) => each.destination)?.destination;
  return [
    ...holding([
      ["other_vehicle", rider.assigned_vehicle && rider.assigned_vehicle !== vehicle.key],
      ["destination", boundFor && rider.destination && rider.destination !== boundFor],
    ]),
    ...lacks(vehicle, rider, earlier),
    ...holding([
      ["alone", strangers.length && [...strangers, rider].some(ridesAlone)],
      ["split", vehicle.departed_at && leftBehind(vehicle, rider).length],
    ]),
  ];
}

export const openMisfits = (vehicle: Vehicle, rider: Rider) =>
  misfits(vehicle, rider).filter((misfit) => !rider.overridden.includes(misfit));

/** They need intensive care, and the receiver has not said where it has put them. */
export const isUnlocated = ({ status, details, ride }: Patient) =>
  status === "arrived" &&
  !!ride?.confirmed_at &&
  !ride.admit &&
  INTENSIVE.includes(details.category ?? "");
