/** Sending a vehicle off. It is the last moment at which a warning can keep someone safe. */
import { act } from "../../device/acting.ts";
import { alerts, facilities, placeName, vehicles } from "../../device/record.ts";
import type { Alert, Draft, Vehicle } from "../../model.ts";
import { Form } from "../../parts/Form.tsx";
import { Note } from "../../parts/Layout.tsx";
import { openSheet } from "../../parts/Sheet.tsx";
import { leftBehind, openMisfits } from "../../rules/fit.ts";
import { spaced } from "../../words.ts";
import { misfitWords } from "./fitting.ts";
import { unknownBands } from "./UnknownBands.tsx";

const OF_THE_RECEIVER: Alert["kind"][] = ["no_bed", "cannot_receive", "declined"];

/** What is known against this trip, and nobody has accepted. */
function dangers(vehicle: Vehicle, destination: string | null): string[] {
  const unfit = vehicle.aboard.flatMap((rider) =>
    openMisfits(vehicle, rider)
      .filter((it) => it === "care" || it === "no_place" || it === "full")
      .map((it) => `${spaced(rider.tag)}: ${misfitWords(it, vehicle, rider)}.`),
  );
  for (const band of unknownBands(vehicle.key))
    unfit.push(`Band ${band} was scanned, and is not recorded aboard.`);
  if (facilities.get(destination)?.details.open === false)
    return [...unfit, `${placeName(destination)} is closed.`];
  const theirs = ({ kind, vehicles }: Alert) =>
    OF_THE_RECEIVER.includes(kind) && vehicles.includes(vehicle.key);
  const raised = destination === vehicle.destination ? alerts.all().filter(theirs) : [];
  return [...unfit, ...raised.map((it) => it.text)];
}

export function depart(shown: Vehicle, destination: string | null, eta_min: number | null) {
  const vehicle = vehicles.get(shown.key) ?? shown;
  const { key, aboard } = vehicle;
  const label = `${key} departed${destination ? ` for ${placeName(destination)}` : ""}`;
  const leaving: Draft = { type: "vehicle.depart", vehicle: key, destination, eta_min };
  const warnings = dangers(vehicle, destination);
  const parted = aboard.filter(
    (it) => !it.overridden.includes("split") && leftBehind(vehicle, it).length,
  );
  if (!(parted.length || warnings.length)) return act(label, leaving);
  const overrides = parted.map(
    ({ tag }): Draft => ({ type: "patient.override", tag, vehicle: key, misfits: ["split"] }),
  );
  openSheet(warnings.length ? `Before ${key} leaves` : "Someone is not aboard", (close) => (
    <Form
      action={parted.length ? "Depart without them" : "Depart anyway"}
      onSubmit={() => act(label, ...overrides, leaving).then(close)}
    >
      {warnings.map((words) => (
        <Note key={words} tone="bad">
          {words}
        </Note>
      ))}
      {parted.map((rider) => (
        <Note key={rider.tag} tone="warn">
          {spaced(rider.tag)} should travel with{" "}
          {leftBehind(vehicle, rider).map(spaced).join(" and ")}.
        </Note>
      ))}
    </Form>
  ));
}
