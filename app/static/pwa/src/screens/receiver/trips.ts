/** Which trip each row is listed under. One that was just tapped stays where it was for a moment,
 * so that a second tap confirms nobody. */
import { signal } from "@preact/signals";
import { patients } from "../../device/record.ts";
import type { Patient } from "../../model.ts";
import { isAboard } from "./confirming.tsx";

const ROWS_STAY_MS = 3000;
const tapped = signal(new Map<string, { patient: Patient; trip: string }>());
let letGo = 0;

export const isDone = ({ key }: Patient) => !!patients.get(key)?.ride?.confirmed_at;
const held = (patient: Patient) =>
  isDone(patient) && patient.status === "arrived" ? tapped.value.get(patient.key) : undefined;
export const asTapped = (patient: Patient) => held(patient)?.patient ?? patient;

/** A vehicle can be on its next trip here before its last one is confirmed. */
export const tripOf = (patient: Patient) =>
  held(patient)?.trip ??
  [
    patient.ride?.vehicle,
    isAboard(patient) || patient.ride?.departed_at,
    !!patient.ride?.reported_at,
  ].join();

export function keepInPlace(patient: Patient): void {
  tapped.value = new Map(tapped.value).set(patient.key, { patient, trip: tripOf(patient) });
  clearTimeout(letGo);
  letGo = window.setTimeout(() => (tapped.value = new Map()), ROWS_STAY_MS);
}
