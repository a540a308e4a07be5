import type { ComponentChildren } from "preact";
import { placeName } from "../../device/record.ts";
import { due, elapsed } from "../../device/time.ts";
import type { Vehicle } from "../../model.ts";
import { Badge } from "../../parts/Layout.tsx";
import { Row } from "../../parts/List.tsx";
import { places } from "../../rules/fit.ts";
import { dotted, KINDS, plural, unsureWords, VEHICLE_STATUSES } from "../../words.ts";
import { ridingOn } from "./stops.ts";

export const kindOf = ({ details }: Vehicle) =>
  details.kind ? KINDS[details.kind] : "Kind not known";

export function roomIn(vehicle: Vehicle): string {
  const nouns = ["stretcher", "wheelchair", "seat"];
  const parts = places(vehicle)?.map((count, index) => count && plural(count, nouns[index] ?? ""));
  return parts?.filter(Boolean).join(", ") ?? "";
}

export function doing(vehicle: Vehicle): string {
  const { status, area, destination, eta, aboard, note, assignment } = vehicle;
  const load = aboard.length && `${aboard.length} aboard`;
  const goal = destination ? placeName(destination) : "an unknown destination";
  if (status === "en_route") return dotted(`To ${goal}`, load, due(eta));
  if (status === "arrived") {
    const onward = ridingOn(vehicle).length;
    const here = aboard.length - onward;
    return dotted(`At ${goal}`, here && `${here} to confirm`, onward && `${onward} riding on`);
  }
  if (status === "sent") return `Sent to ${placeName(area)}`;
  if (status === "loading") return dotted(area ? `Loading at ${placeName(area)}` : "Loading", load);
  return dotted(
    VEHICLE_STATUSES[status],
    note,
    load,
    assignment && `for ${placeName(assignment.to)}`,
  );
}

const isDoubted = ({ key, doubts, resolved }: Vehicle, ...kinds: string[]) =>
  doubts.some(
    ({ kind, cause }) =>
      kinds.includes(kind) && !resolved.includes(`vehicle/${key}/${kind}/${cause}`),
  );

/** It is back at work, though its crew last said that it was out of service. */
export const mayBeUnfit = (vehicle: Vehicle) => isDoubted(vehicle, "unmended");

export function VehicleRow(props: {
  vehicle: Vehicle;
  detail?: string;
  action?: ComponentChildren;
  onOpen?: () => unknown;
}) {
  const { vehicle } = props;
  const timed = ["staged", "sent", "loading", "arrived"].includes(vehicle.status);
  return (
    <Row
      title={
        <>
          <span class="callsign">{vehicle.key}</span>{" "}
          <span class="soft plain">{kindOf(vehicle)}</span>
        </>
      }
      detail={props.detail ?? doing(vehicle)}
      badges={
        mayBeUnfit(vehicle) ? (
          <Badge tone="bad">Crew says out of service</Badge>
        ) : isDoubted(vehicle, "contradicted", "two_courses") ? (
          <Badge tone="warn">Check who is aboard</Badge>
        ) : (
          vehicle.unsure && <Badge tone="warn">{unsureWords(vehicle)}</Badge>
        )
      }
      aside={timed && elapsed(vehicle.since)}
      action={props.action}
      onOpen={props.onOpen}
    />
  );
}
