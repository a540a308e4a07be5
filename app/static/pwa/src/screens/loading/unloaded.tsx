/** A band that is read at the bay with no vehicle picked. It loads nobody, but it was seen here. */
import { Ambulance } from "lucide-preact";
import { record } from "../../device/acting.ts";
import { patients } from "../../device/record.ts";
import { me } from "../../device/session.ts";
import type { Area } from "../../model.ts";
import { Button } from "../../parts/Button.tsx";
import type { Answer } from "../../scanner/ScanStation.tsx";
import { spaced } from "../../words.ts";
import { whereabouts } from "../patient/Identity.tsx";
import { isRecordedAway, move } from "../patient/moving.tsx";

/** `choose` is given the ids of the sighting. */
export async function scanWaiting(
  tag: string,
  { site, key: area }: Area,
  choose: (sighting: string[]) => void,
): Promise<Answer> {
  const sighting =
    patients.get(tag) && me().role !== "command"
      ? await record(`${spaced(tag)} seen`, { type: "patient.seen", tag, site })
      : [];
  return () => {
    const patient = patients.get(tag);
    const away = patient && isRecordedAway(patient);
    return {
      tone: away ? "bad" : "warn",
      headline: "Not loaded: no vehicle picked",
      tag,
      lines: patient ? [`The record says: ${whereabouts(patient)}`] : [],
      actions: (
        <>
          {away && (
            <Button onClick={() => move({ ...patient, key: tag }, site, "loading", { area })}>
              They are here
            </Button>
          )}
          <Button icon={Ambulance} onClick={() => choose(sighting)}>
            Choose their vehicle
          </Button>
        </>
      ),
    };
  };
}
