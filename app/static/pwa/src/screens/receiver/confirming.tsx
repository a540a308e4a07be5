/** Confirming by a tap, which unlike a scan does not show that the patient is at the door. */
import { act } from "../../device/acting.ts";
import { placeName, vehicles } from "../../device/record.ts";
import { clock, due, now } from "../../device/time.ts";
import type { Patient } from "../../model.ts";
import { Button } from "../../parts/Button.tsx";
import { Note } from "../../parts/Layout.tsx";
import { openSheet } from "../../parts/Sheet.tsx";
import { spaced } from "../../words.ts";
import { Identity } from "../patient/Identity.tsx";

/** Before this long ahead of its ETA, a vehicle is more likely on the road than at the door. */
const EARLY_MS = 10 * 60_000;

export const isAboard = ({ key, ride }: Patient) =>
  !!vehicles.get(ride?.vehicle ?? "")?.aboard.some(({ tag }) => tag === key);

type Approach = { stage: "here" | "lost" | "due" | "away"; words: string };

/** How near the riders of one trip are to this facility. */
export function approachOf(riders: Patient[], site: string): Approach {
  const ride = riders[0]?.ride;
  const vehicle = riders.some(isAboard) ? vehicles.get(ride?.vehicle) : undefined;
  const first = vehicle?.destination !== site && placeName(vehicle?.destination);
  const atDoor = vehicle?.status === "arrived" && !first;
  if ((atDoor || !vehicle) && riders.every(({ status }) => status === "unaccounted"))
    return { stage: "lost", words: "May be with you" };
  if (ride?.reported_at || atDoor)
    return { stage: "here", words: `Here since ${clock(ride?.reported_at ?? vehicle?.since)}` };
  if (!ride?.departed_at) return { stage: "away", words: "Still loading" };
  if (first) return { stage: "away", words: `Stops first at ${first}` };
  if (vehicle?.status === "out_of_service") return { stage: "away", words: "Out of service" };
  const isDue = Date.parse(ride.eta ?? "") - now() <= EARLY_MS;
  return { stage: isDue ? "due" : "away", words: ride.eta ? due(ride.eta) : "On the way, no ETA" };
}

function askIfAway(riders: Patient[], site: string, confirm: () => Promise<unknown>) {
  const { stage, words } = approachOf(riders, site);
  const [first, second] = riders;
  if (stage !== "away" || !first?.ride?.vehicle) return confirm();
  return openSheet(`Is ${first.ride.vehicle} here already?`, (close) => (
    <div class="stack">
      {!second && <Identity patient={first} />}
      <Note tone="warn">{words}. Confirm only people whom you can see.</Note>
      <Button onClick={() => confirm().then(close)}>They are {second && "all "}here with me</Button>
      <Button tone="main" onClick={close}>
        Not yet
      </Button>
    </div>
  ));
}

/** `tag` is the one to report by, if it is that of a merged duplicate. */
export const confirmOne = (patient: Patient, site: string, tag = patient.key) =>
  askIfAway([patient], site, () =>
    act(`${spaced(tag)} confirmed`, { type: "patient.confirm", tag, site }),
  );

/** By tag, so that it covers only those on the screen; with the vehicle, as no band was checked. */
export const confirmTogether = (riders: Patient[], site: string, vehicle: string) =>
  askIfAway(riders, site, () =>
    act(
      `${riders.length} on ${vehicle} confirmed`,
      ...riders.map(({ key: tag }) => ({ type: "patient.confirm" as const, tag, site, vehicle })),
    ),
  );
