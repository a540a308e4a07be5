/** Taking a patient off puts them at the bay. If they were never there, their unit would stop
 * looking for them, so a tap on the list asks first. */
import { act, undo } from "../../device/acting.ts";
import { blankPatient } from "../../device/blanks.ts";
import { patients, vehicles } from "../../device/record.ts";
import { me } from "../../device/session.ts";
import type { Draft } from "../../model.ts";
import { Button } from "../../parts/Button.tsx";
import { openSheet } from "../../parts/Sheet.tsx";
import { spaced } from "../../words.ts";
import { Identity } from "../patient/Identity.tsx";
import { move } from "../patient/moving.tsx";

export const unloading = (tag: string, vehicle: string): Draft => ({
  type: "patient.unload",
  tag,
  vehicle,
  site: me().site,
});

export const takeOff = (tag: string, vehicle: string) =>
  act(`${spaced(tag)} taken off ${vehicle}`, unloading(tag, vehicle));

export function askAndTakeOff(tag: string, vehicle: string) {
  const { role, site } = me();
  const patient = patients.get(tag) ?? blankPatient(tag);
  const mine = role === "command" || patient.ride?.loaded_by?.role === role;
  const rider = vehicles.get(vehicle)?.aboard.find((it) => it.tag === tag);
  const load = mine && (role === "crew" || !rider?.named_by_crew) && rider?.cause;
  if (!load && !site) return takeOff(tag, vehicle);
  const missing: Draft = { type: "patient.outcome", tag, outcome: "missing", site };
  const neverHere = () =>
    load
      ? undo(`${spaced(tag)} loaded on ${vehicle}`, [load])
      : act(`${spaced(tag)} unaccounted for`, unloading(tag, vehicle), missing);
  async function here() {
    await takeOff(tag, vehicle);
    // Or an earlier load on another vehicle would stand again.
    const twice = patient.doubts.some(({ kind }) => kind === "two_vehicles");
    if (site && (twice || patient.past.at(-1)?.ended === "transferred"))
      await move(patient, site, "loading");
  }
  return openSheet("Is this patient at the bay?", (close) => (
    <div class="stack">
      <Identity patient={patient} />
      <Button tone="main" onClick={() => here().then(close)}>
        Yes, they are here
      </Button>
      <Button onClick={() => neverHere().then(close)}>
        {load ? "No, it was a wrong entry" : "No, and not aboard either"}
      </Button>
    </div>
  ));
}
