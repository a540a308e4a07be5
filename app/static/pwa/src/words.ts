/** What things are called on screen. */
import type {
  Admit,
  Area,
  Care,
  Facility,
  Incident,
  Misfit,
  Need,
  Patient,
  PatientDetails,
  Role,
  Source,
  Status,
  Tal,
  Unsure,
  Vehicle,
  VehicleKind,
} from "./model.ts";

export const ROLES: Record<Role, string> = {
  command: "Command",
  unit: "Unit staff",
  staging: "Staging",
  loading: "Loading",
  crew: "Crew",
  receiver: "Receiving",
  radio: "Radio operator",
  wall: "Wall display",
  facility: "Facility desk",
  coordinator: "Coordinator",
  transport: "Transport desk",
  family: "Family desk",
};
export const TALS: Record<Tal, string> = {
  "1": "Stretcher",
  "1v": "Ventilator",
  "1b": "Bariatric",
  "2": "Wheelchair",
  "3": "Walking",
};
export const TAL_ORDER: Tal[] = ["1", "1v", "1b", "2", "3"];
export const CARES: Record<Care, string> = { none: "None", bls: "BLS", als: "ALS", cct: "CCT" };
export const NEEDS: Record<Need, string> = {
  oxygen: "Oxygen",
  monitor: "Monitor",
  drips: "Drips",
  suction: "Suction",
  isolation: "Isolation",
  escort: "Escort",
  interpreter: "Interpreter",
};
export type Category = NonNullable<PatientDetails["category"]>;
export const CATEGORIES: Record<Category, string> = {
  medsurg: "Medical/surgical",
  icu: "ICU",
  burn: "Burn",
  picu: "Paediatric ICU",
  nicu: "NICU",
  peds: "Paediatric",
  ob: "Obstetric",
  psych: "Psychiatric",
  isolation: "Isolation",
  decon: "Decontaminated",
  incarcerated: "In custody",
  ed_immediate: "ED, immediate",
  ed_delayed: "ED, delayed",
  ed_minor: "ED, minor",
  nursing: "Nursing home",
  adult_care: "Adult care",
};
export const PERSONS: Record<NonNullable<PatientDetails["person"]>, string> = {
  patient: "Patient",
  guardian: "Guardian",
  escort: "Escort",
  staff: "Staff",
};
export const STATUSES: Record<Status, string> = {
  unit: "On the unit",
  holding: "Holding",
  loading: "At loading",
  aboard: "Aboard",
  arrived: "Arrived",
  discharged: "Discharged",
  sheltering: "Sheltering",
  deceased: "Deceased",
  unaccounted: "Unaccounted for",
};
export const KINDS: Record<VehicleKind, string> = {
  als: "ALS",
  bls: "BLS",
  cct: "CCT",
  ambulette: "Ambulette",
  van: "Van",
  bus: "Bus",
  ambus: "AmbuBus",
  air: "Air",
  car: "Car",
  law: "Law",
  truck: "Truck",
};
export const VEHICLE_STATUSES: Record<Vehicle["status"], string> = {
  staged: "At staging",
  sent: "Sent to loading",
  loading: "Loading",
  en_route: "En route",
  arrived: "At receiver",
  free: "Free",
  expected: "Not checked in",
  out_of_service: "Out of service",
  released: "Released",
};
export const ADMITS: Record<Admit, string> = { icu: "ICU", er: "ER", floor: "Floor" };
export const MISFITS: Record<Misfit, string> = {
  other_vehicle: "Assigned to another vehicle",
  destination: "Meant for another destination",
  care: "Needs a higher level of care",
  no_place: "Wrong vehicle: no suitable place",
  full: "Vehicle is full",
  alone: "Someone aboard should ride alone",
  split: "Parted from someone they travel with",
};
export const AREA_KINDS: Record<Area["kind"], string> = {
  non_ambulatory: "Stretchers",
  wheelchair: "Wheelchairs",
  ambulatory: "Walking",
  discharge: "Discharge",
  equipment: "Equipment",
  helispot: "Helispot",
};
export const FACILITY_KINDS: Record<Facility["details"]["kind"], string> = {
  hospital: "Hospital",
  nursing_home: "Nursing home",
  adult_care: "Adult care",
  psychiatric: "Psychiatric",
  veterans: "Veterans",
  ems: "EMS agency",
  scene: "Scene",
  other: "Other",
};
export const FACILITY_ROLES: Record<Facility["details"]["role"], string> = {
  receiving: "Receive",
  sending: "Evacuate",
  supporting: "Support",
};
export const MODES: Record<Incident["details"]["mode"], string> = {
  emergent: "Leave now",
  planned: "Planned",
  shelter: "Shelter in place",
};

export const UNSURE = "Not yet checked with the server";
export const UNDOING = "Undo waiting to be sent";
export const unsureWords = ({ unsure, undoing }: Unsure) => (undoing ? UNDOING : unsure && UNSURE);

export function nameOf({ details }: Patient): string {
  return (
    [details.family_name, details.given_name].filter(Boolean).join(", ") ||
    `Unknown ${details.person ?? "patient"}`
  );
}

export const isPatient = ({ details }: Patient) => (details.person ?? "patient") === "patient";

/** In two halves, as it is read aloud. */
export const spaced = (code: string) =>
  `${code.slice(0, code.length / 2)}\u00a0${code.slice(code.length / 2)}`;

export const plural = (count: number, noun: string) => `${count} ${noun}${count === 1 ? "" : "s"}`;

export const capitalised = (words: string) => words.charAt(0).toUpperCase() + words.slice(1);

export const dotted = (...parts: (string | false | 0 | null | undefined)[]) =>
  parts.filter(Boolean).join(" · ");

export function whoSaid({ name, role, channel }: Source): string {
  const how = { app: "", import: "", sms: ", by text", radio: ", by radio" }[channel];
  return `${name} (${ROLES[role].toLowerCase()}${how})`;
}

/** With the month as a word, so that nobody has to guess which number is the day. */
export function birthDate(iso: string): string {
  const format = { day: "numeric", month: "short", year: "numeric", timeZone: "UTC" } as const;
  return new Date(iso).toLocaleDateString("en-GB", format);
}

export const keysOf = <K extends string>(record: Record<K, unknown>) => Object.keys(record) as K[];
