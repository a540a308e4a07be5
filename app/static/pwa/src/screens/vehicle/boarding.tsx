/** What a scan does at a vehicle's door. The load is recorded first, and any warning comes after. */
import { Check, Undo2 } from "lucide-preact";
import { act, record, undo } from "../../device/acting.ts";
import { blankPatient } from "../../device/blanks.ts";
import { isInDoubt } from "../../device/doubts.ts";
import { patients, placeName, vehicles } from "../../device/record.ts";
import { me } from "../../device/session.ts";
import type { Misfit, Patient } from "../../model.ts";
import { Button } from "../../parts/Button.tsx";
import { leftBehind, openMisfits, shownNeeds } from "../../rules/fit.ts";
import { isReturning } from "../../rules/legs.ts";
import type { Answer, Card } from "../../scanner/ScanStation.tsx";
import { nameOf, STATUSES, spaced, UNSURE } from "../../words.ts";
import { whereabouts } from "../patient/Identity.tsx";
import { plannedFor } from "../transfers/stages.ts";
import { misfitWords, unknownWords } from "./fitting.ts";
import { stopOf } from "./stops.ts";
import { askAndTakeOff, takeOff, unloading } from "./unloading.tsx";

/** A danger to the patient is said before these. */
const PAPERWORK: Misfit[] = ["other_vehicle", "destination"];

const riderOn = (callsign: string, tag: string) =>
  vehicles.get(callsign)?.aboard.find((rider) => rider.tag === (patients.get(tag)?.key ?? tag));

function surprise(patient: Patient | undefined): string | undefined {
  if (!patient) return me().role === "crew" ? undefined : "Nobody has registered this tag";
  if (patient.status === "aboard") return `Was recorded aboard ${patient.ride?.vehicle}`;
  const odd = ["arrived", "discharged", "deceased", "sheltering", "unaccounted"].includes(
    patient.status,
  );
  return odd ? `Was recorded as ${STATUSES[patient.status].toLowerCase()}` : undefined;
}

export async function scanAboard(
  tag: string,
  callsign: string,
  place: { site?: string; area?: string; at?: number } = {},
): Promise<Answer> {
  const again = !!riderOn(callsign, tag);
  const odd = again ? undefined : surprise(patients.get(tag));
  // A crew no longer holds the row of someone whom it has delivered.
  const delivered = vehicles.get(callsign)?.delivered.includes(tag);
  const label = `${spaced(tag)} loaded on ${callsign}`;
  const seen = patients.get(tag);
  // Reading a rider's band again is news if the record had them at a door, or was unsure.
  const stays = again && !place.site && !!seen?.ride?.reported_at;
  const news = !again || stays || isInDoubt(tag) || seen?.status === "unaccounted";
  const ids = news
    ? await record(label, { type: "patient.load", tag, vehicle: callsign, ...place })
    : [];
  const takeBack = async (words: "Undo" | "Take off") => {
    const wasIndoors = place.site && (seen?.status === "unit" || seen?.status === "holding");
    if (words === "Take off" && wasIndoors) return askAndTakeOff(tag, callsign);
    // Someone else may have reported the same load, and undoing this scan leaves theirs standing.
    if (words === "Take off") await takeOff(tag, callsign);
    if (!again || words === "Undo") await undo(label, ids);
  };
  const off = (words: "Undo" | "Take off") => (
    <Button icon={Undo2} onClick={() => takeBack(words)}>
      {words}
    </Button>
  );
  return (): Card => {
    const [vehicle, rider] = [vehicles.get(callsign), riderOn(callsign, tag)];
    if (!vehicle || !rider) return { tone: "info", headline: `Not aboard ${callsign}`, tag };
    const patient = patients.get(tag) ?? blankPatient(tag);
    const received = patient.ride?.interrupted === "arrived" ? patient.ride.origin : null;
    const takenAway = !again && !place.site && (delivered || received);
    const doubt = takenAway ? `Already confirmed at ${placeName(received) || "the receiver"}` : odd;
    const back = isReturning(patient);
    const [stop, meant] = [stopOf(vehicle, rider), rider.destination ?? plannedFor(patient)];
    const lines = [
      meant && meant !== stop && `Meant for ${placeName(meant)}`,
      back
        ? whereabouts(patient)
        : stop &&
          `${meant && meant !== stop ? `${callsign} is going to` : "For"} ${placeName(stop)}`,
      stop &&
        vehicle.destination &&
        stop !== vehicle.destination &&
        `${callsign} stops first at ${placeName(vehicle.destination)}`,
    ].filter((line): line is string => !!line);
    const partners = leftBehind(vehicle, rider).map(
      (other) => patients.get(other) ?? blankPatient(other),
    );
    lines.unshift(
      ...partners.map(
        (other) =>
          `Travels with ${nameOf(other)} (${spaced(other.key)}): ${other.ride ? whereabouts(other) : "scan them next"}`,
      ),
    );
    if (takenAway)
      lines.unshift(`This scan takes them away again on ${callsign}. Undo it if that is wrong.`);
    if (rider.assigned_vehicle && rider.assigned_vehicle !== callsign)
      lines.push(`Meant for ${rider.assigned_vehicle}`);
    // A crew that does not hold the patient's row cannot tell a blank from what it has not seen.
    const unknown = patient.unsure && !patient.registered ? [UNSURE] : unknownWords(vehicle, rider);
    lines.push(...unknown);
    const parted = partners.some(({ ride }) => ride) && !rider.overridden.includes("split");
    const misfits = [
      ...new Set<Misfit>([...openMisfits(vehicle, rider), ...(parted ? ["split" as const] : [])]),
    ].sort((a, b) => Number(PAPERWORK.includes(a)) - Number(PAPERWORK.includes(b)));
    const faults = misfits.map((misfit) => misfitWords(misfit, vehicle, rider));
    if (stays) {
      const door = `Not left at ${placeName(seen?.ride?.destination) || "this stop"}`;
      const headline = `Staying aboard ${callsign}`;
      return {
        tone: "warn",
        headline,
        tag,
        lines: [door, ...faults, ...lines],
        actions: off("Undo"),
      };
    }
    if (takenAway && !misfits.length)
      return { tone: "warn", headline: doubt ?? "", tag, lines, actions: off("Undo") };
    if (!misfits.length) {
      const headline = `${again ? "Already aboard" : "Aboard"} ${callsign}`;
      return {
        tone: doubt || back || partners.length || unknown.length ? "warn" : "good",
        headline,
        tag,
        lines: doubt ? [doubt, ...lines] : lines,
        actions: off("Take off"),
      };
    }
    const keep = () =>
      act(`${spaced(tag)} kept on ${callsign}`, {
        type: "patient.override",
        tag,
        vehicle: callsign,
        misfits,
        ...shownNeeds(rider),
      });
    const [headline = "", ...others] = doubt ? [doubt, ...faults] : faults;
    return {
      tone: "bad",
      headline,
      tag,
      lines: [...others, ...lines],
      actions: (
        <>
          {off(takenAway ? "Undo" : "Take off")}
          <Button icon={Check} onClick={keep}>
            Keep on {callsign}
          </Button>
        </>
      ),
    };
  };
}

export async function scanOut(tag: string, callsign: string, load: () => unknown): Promise<Answer> {
  const { aboard = [], owed = [] } = vehicles.get(callsign) ?? {};
  const was = [...aboard, ...owed].some((each) => each.tag === (patients.get(tag)?.key ?? tag));
  const seen = patients.get(tag);
  await (was
    ? takeOff(tag, callsign)
    : record(`${spaced(tag)} not on ${callsign}`, unloading(tag, callsign)));
  return () => ({
    tone: was ? "info" : "warn",
    headline: `${was ? "Taken off" : "Was not aboard"} ${callsign}`,
    tag,
    lines: !was && seen?.ride ? [`The record says: ${whereabouts(seen)}`] : [],
    actions: !was && <Button onClick={load}>Load on {callsign}</Button>,
  });
}
