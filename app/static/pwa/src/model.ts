/** The server's shapes under the names the screens use. `api.gen.ts` is made by `make lint`. */
import type * as api from "./api.gen.ts";

export type * from "./api.gen.ts";

/** Set by the overlay alone. */
export type Unsure = {
  /** The server may make something else of this row. */
  unsure?: boolean;
  /** The reason is an undo of a report that the row already reflects. */
  undoing?: boolean;
};
export type Patient = api.Patient & Unsure;
export type Vehicle = api.Vehicle & Unsure;
export type PatientDetails = api.PatientDetailsOutput;
export type Role = api.Device["role"];
export type Tal = NonNullable<api.Rider["tal"]>;
export type Care = NonNullable<api.Rider["care"]>;
export type Misfit = api.Rider["overridden"][number];
export type Need = PatientDetails["needs"][number];
export type Admit = NonNullable<api.Ride["admit"]>;
export type VehicleKind = api.Call["kind"];
export type Status = api.Patient["status"];

type Without<T, K extends PropertyKey> = T extends unknown ? Omit<T, K> : never;
/** A command before the outbox gives it an id and a time. */
export type Draft = Without<api.Command, "id" | "at"> & {
  /** By this device's clock, if it was before now. */
  at?: number;
};

export interface Kinds {
  incident: api.Incident;
  facility: api.Facility;
  area: api.Area;
  patient: Patient;
  vehicle: Vehicle;
  call: api.Call;
  alert: api.Alert;
  tally: api.Tally;
  figures: api.Figures;
  survey: api.Survey;
  beds: api.Beds;
  transfer: api.Transfer;
  request: api.Request;
  log: api.LogEntry;
  checklist: api.Checklist;
  period: api.Period;
  shelter: api.Shelter;
  equipment: api.Equipment;
  outlook: api.Outlook;
  upnext: api.UpNext;
}
export type Tables = { [K in keyof Kinds]: Map<string, Kinds[K]> };

export const emptyTables = (): Tables => ({
  incident: new Map(),
  facility: new Map(),
  area: new Map(),
  patient: new Map(),
  vehicle: new Map(),
  call: new Map(),
  alert: new Map(),
  tally: new Map(),
  figures: new Map(),
  survey: new Map(),
  beds: new Map(),
  transfer: new Map(),
  request: new Map(),
  log: new Map(),
  checklist: new Map(),
  period: new Map(),
  shelter: new Map(),
  equipment: new Map(),
  outlook: new Map(),
  upnext: new Map(),
});
