/** Rows for what the server has not heard of yet. */
import type { Patient, Ride, Vehicle } from "../model.ts";

export const SUBJECT = { doubts: [], taken: {}, resolved: [], resolved_at: {} };
export const nulls = <T>(names: string) =>
  Object.fromEntries(names.split(" ").map((name) => [name, null])) as T;

export const blankPatient = (key: string): Patient => ({
  ...nulls<Patient>("home site area ride note died_at family_heard merged_into since by"),
  ...SUBJECT,
  key,
  registered: false,
  homecoming: false,
  returning: false,
  linked: [],
  aliases: [],
  past: [],
  equipment: [],
  handover: {},
  distinct_from: [],
  status: "unit",
  details: {
    ...nulls<Patient["details"]>(
      "person family_name given_name birth_date sex mrn unit category tal care triage note destination " +
        "assigned_vehicle contacted_at record_sent medication_sent family_notified",
    ),
    bands: [],
    needs: [],
  },
});

export const blankVehicle = (key: string): Vehicle => ({
  ...nulls<Vehicle>(
    "site area call note destination began_at listed_at faulted_by away_until departed_at departed_from eta hoped_eta missed_eta timed_from planned_min steered_by assignment last_stop since by",
  ),
  ...SUBJECT,
  key,
  status: "expected",
  cause: "",
  steered_by_id: "",
  aboard: [],
  delivered: [],
  delivered_before: [],
  unwitnessed: [],
  unwitnessed_before: [],
  overtaken: [],
  served: [],
  stops_changed: false,
  names_each: false,
  owed: [],
  cargo: [],
  details: nulls("label kind company stretchers wheelchairs seats load_min unload_min"),
});

export const blankRide = (): Ride => ({
  ...nulls<Ride>(
    "vehicle origin destination loaded_at departed_at eta reported_at confirmed_at admit " +
      "kind admitted_at placed_at interrupted papers tag loaded_by confirmed_by ended ended_at",
  ),
  by_vehicle: false,
  assumed: false,
  unexpected: false,
  rode_past: false,
  stops: [],
});
