/** What a patient's legs add up to. Mirrors `app/domain/state/patient.py`. */
import type { Patient } from "../model.ts";

export const isBackAt = ({ home, homecoming }: Patient, site: string | null) =>
  !!site && site === home && !homecoming;

/** On the way back to the building that is being emptied. */
export const isReturning = (patient: Patient) =>
  !!patient.ride && !patient.ride.confirmed_at && isBackAt(patient, patient.ride.destination);

/** The facility that has turned them away, until they are bound for another or taken in. */
export function refusedBy({ ride }: Patient): string | undefined {
  const last = ride?.confirmed_at ? undefined : ride?.stops?.at(-1);
  return last?.refused && (ride?.destination ?? last.site) === last.site ? last.site : undefined;
}
