/** Whose whereabouts are in question. A post is not sent every alert, so the rows are read too. */
import type { Patient, Vehicle } from "../model.ts";
import { OF_WHEREABOUTS } from "../rules/doubts.ts";
import { alerts, facilities, patients, placeName, vehicles } from "./record.ts";
import { me } from "./session.ts";
import { now } from "./time.ts";

const openDoubts = (noun: string, row: Patient | Vehicle | undefined) =>
  row?.doubts.filter(
    ({ kind, cause, at }) =>
      OF_WHEREABOUTS.has(kind) &&
      !row.resolved.includes(`${noun}/${row.key}/${kind}/${cause}`) &&
      Date.parse(at) <= now() + CLOCK_SLACK_MS,
  ) ?? [];

/** A doubt that was raised this moment may be dated just ahead of this device's clock. */
const CLOCK_SLACK_MS = 60_000;

const alertsOn = (tag: string) =>
  alerts.all().filter(({ kind, tags }) => OF_WHEREABOUTS.has(kind) && tags.includes(tag));

/** How many patients the alerts on this device put in doubt. */
export const numberInDoubt = () =>
  new Set(alerts.all().flatMap(({ kind, tags }) => (OF_WHEREABOUTS.has(kind) ? tags : []))).size;

export function isInDoubt(tag: string): boolean {
  const patient = patients.get(tag);
  const key = patient?.key ?? tag;
  const shared = openDoubts("vehicle", vehicles.get(patient?.ride?.vehicle));
  return (
    openDoubts("patient", patient).length > 0 ||
    shared.some(({ tags }) => tags?.includes(key)) ||
    alertsOn(key).length > 0
  );
}

/** What this device has been told of the doubt. Empty for a patient who is in none. */
export function doubtWords(tag: string): string[] {
  if (!isInDoubt(tag)) return [];
  const patient = patients.get(tag);
  const elsewhere = openDoubts("patient", patient)
    .flatMap(({ kind, before, after }) => (kind === "two_places" ? [before, after] : []))
    .filter((site) => site !== patient?.site && facilities.get(site))
    .map((site) => `Also reported at ${placeName(site)}.`);
  const told = elsewhere.length ? elsewhere : alertsOn(patient?.key ?? tag).map((it) => it.text);
  const step = me().role === "command" ? "have the wristband checked" : "tell command what you see";
  return [...new Set([`In doubt: ${step}.`, ...told])];
}
