/** The crew's screen: what to do now, who is aboard, and one button for the next step. */
import {
  CircleCheck,
  Clock,
  Ellipsis,
  MapPin,
  ScanLine,
  Signpost,
  SquareParking,
} from "lucide-preact";
import { act } from "../../device/acting.ts";
import { blankVehicle } from "../../device/blanks.ts";
import { isInDoubt } from "../../device/doubts.ts";
import { patients, placeName, vehicles } from "../../device/record.ts";
import { asLastHeard } from "../../device/sync.ts";
import { due, elapsed, now } from "../../device/time.ts";
import type { Rider, Vehicle } from "../../model.ts";
import { Button } from "../../parts/Button.tsx";
import { Badge, Note, Screen, Section } from "../../parts/Layout.tsx";
import { List, Row, Steady } from "../../parts/List.tsx";
import { openSheet } from "../../parts/Sheet.tsx";
import { ScanStation, useStation } from "../../scanner/ScanStation.tsx";
import { dotted, plural, spaced, unsureWords } from "../../words.ts";
import { OwnAlerts } from "../board/OwnAlerts.tsx";
import { scanAboard } from "../vehicle/boarding.tsx";
import { DepartButton } from "../vehicle/DepartButton.tsx";
import { askAndDivert, askEta, pickDestination } from "../vehicle/destination.tsx";
import { Manifest } from "../vehicle/Manifest.tsx";
import { laterStops, ridingOn } from "../vehicle/stops.ts";
import { forgetBands, onBandAt, UnknownBands } from "../vehicle/UnknownBands.tsx";
import { openVehicle } from "../vehicle/VehicleSheet.tsx";

const isLost = ({ tag }: Rider) => patients.get(tag)?.status === "unaccounted";

/** It counts as arrived on a receiver's word alone, and the crew has yet to agree. */
const isSaidToBeThere = ({ status, unwitnessed, by }: Vehicle) =>
  status === "arrived" && unwitnessed?.length > 0 && by?.role !== "crew";

/** The crew has said Arrived with over ten minutes to go, which may have been a slip. */
const isVeryEarly = ({ status, aboard, delivered, eta }: Vehicle) =>
  status === "arrived" &&
  aboard.length > 0 &&
  !delivered.length &&
  Date.parse(eta ?? "") - now() > 600_000;

/** It is at a door by a report on one rider, and nobody has said that the others for it are. */
const hasUnreported = ({ status, aboard, destination, names_each }: Vehicle) =>
  status === "arrived" &&
  !names_each &&
  aboard.some((rider) => {
    const ride = patients.get(rider.tag)?.ride;
    return (
      destination && rider.bound_for === destination && ride && !ride.reported_at && !isLost(rider)
    );
  });

function orders(vehicle: Vehicle): [over: string, main: string, under: string] {
  const { status, aboard, delivered, area } = vehicle;
  const goal = placeName(vehicle.destination) || "Destination not known";
  const later = laterStops(vehicle).map(placeName).join(", ");
  const then = later && `then ${later}`;
  if (isSaidToBeThere(vehicle))
    return ["The receiver says you are at", goal, "Tap Arrived if you are, or Still on the way"];
  switch (status) {
    case "staged":
      return ["At staging", "Wait to be called", `In the queue for ${elapsed(vehicle.since)}`];
    case "sent":
      return [
        "You are called forward",
        `Go to ${placeName(area)}`,
        `Loading area at ${placeName(vehicle.site)}`,
      ];
    case "loading":
      return [
        "Loading",
        placeName(area) || "At the bay",
        vehicle.destination ? dotted(`For ${goal}`, then) : "Destination not set yet",
      ];
    case "en_route":
      return ["En route to", goal, dotted(due(vehicle.eta), then)];
    case "arrived": {
      const onward = ridingOn(vehicle).filter((it) => !isLost(it)).length;
      const lost = aboard.filter(isLost).length;
      const here = aboard.length - onward - lost;
      const handing = here
        ? `Ask the receiver to confirm ${plural(here, "patient")}`
        : `${plural(delivered.length, "patient")} confirmed by the receiver`;
      const rest = dotted(onward && `${onward} still with you`, lost && `${lost} to look for`);
      return ["Arrived at", goal, dotted(handing, rest)];
    }
    case "out_of_service":
      return ["Out of service", "Not available", "Check in when you are ready again"];
    case "released":
      return ["Released", "Thank you", "You have been released from this incident"];
    default:
      return [
        "Available",
        "Go to staging",
        vehicle.site
          ? `At ${placeName(vehicle.site)}. Check in when you are there.`
          : "Check in when you are there.",
      ];
  }
}

/** One stop at a time. The place is asked for, since a plan is no evidence of where they got off. */
function askWhereDelivered(vehicle: string, debts: Vehicle["owed"]) {
  const first = debts[0]?.destination;
  const tags = debts.filter((it) => it.destination === first).map(({ tag }) => tag);
  const who = tags.length > 2 ? plural(tags.length, "patient") : tags.map(spaced).join(" and ");
  pickDestination({
    title: `Where did you leave ${who}?`,
    first,
    onPick: (destination) =>
      act(
        `${who} left at ${placeName(destination)}`,
        ...tags.map((tag) => ({ type: "vehicle.arrive" as const, vehicle, tag, destination })),
      ),
  });
}

/** It names the place that the crew was shown, since the server may by now have another. */
function arrive({ key }: Vehicle, shown: string | null) {
  const onPick = (destination: string) =>
    act(`${key} arrived`, { type: "vehicle.arrive", vehicle: key, destination });
  return shown ? onPick(shown) : pickDestination({ title: "Where have you arrived?", onPick });
}

function NextStep({ vehicle }: { vehicle: Vehicle }) {
  const { key, status, aboard, destination } = vehicle;
  if (status === "en_route" || isSaidToBeThere(vehicle) || hasUnreported(vehicle)) {
    return (
      <Button tone="main" icon={MapPin} onClick={() => arrive(vehicle, destination)}>
        Arrived
      </Button>
    );
  }
  if (status === "arrived" && !ridingOn(vehicle).length) {
    return (
      <Button
        tone="main"
        icon={CircleCheck}
        onClick={() => {
          forgetBands(key);
          return act(`${key} free`, { type: "vehicle.free", vehicle: key });
        }}
      >
        Free again
      </Button>
    );
  }
  if (aboard.length || status === "loading") return <DepartButton vehicle={vehicle} />;
  const waiting = status === "staged" || status === "sent";
  return (
    <Button
      tone="main"
      icon={SquareParking}
      disabled={waiting}
      onClick={() => act(`${key} checked in`, { type: "vehicle.stage", vehicle: key })}
    >
      {waiting ? "Checked in" : "Check in"}
    </Button>
  );
}

function Door({ callsign }: { callsign: string }) {
  const onPatient = (tag: string) => scanAboard(tag, callsign);
  return <ScanStation station={useStation({ onPatient, onBand: onBandAt(callsign) })} />;
}

/** By tag alone: a crew's device gives up a patient's record once a receiver confirms. */
function Confirmed({ tags }: { tags: string[] }) {
  return (
    <Section title={`Confirmed by the receiver: ${tags.length}`}>
      <List items={tags} keyOf={(tag) => tag}>
        {(tag) => (
          <Row
            title={`Tag ${spaced(tag)}`}
            badges={isInDoubt(tag) && <Badge tone="warn">In doubt</Badge>}
          />
        )}
      </List>
    </Section>
  );
}

export function CrewScreen({ callsign }: { callsign: string }) {
  const vehicle = vehicles.get(callsign) ?? blankVehicle(callsign);
  const { status, aboard, owed } = vehicle;
  const [over, main, under] = orders(vehicle);
  const asked = isSaidToBeThere(vehicle);
  const underWay = asked || status === "en_route";
  const unsettled = vehicle.delivered.filter(
    (tag) => isInDoubt(tag) || (underWay && vehicle.unwitnessed?.includes(tag)),
  );
  const unfinished =
    aboard.length || unsettled.length || vehicle.unsure || vehicle.destination === vehicle.site;
  const silent = owed.filter(
    ({ tag, reported }) =>
      !reported && !patients.get(tag)?.doubts.some((it) => it.kind === "missing"),
  );
  return (
    <Screen
      actions={
        <>
          <Button
            icon={ScanLine}
            onClick={() => openSheet("Scan patients aboard", () => <Door callsign={callsign} />)}
          >
            Scan
          </Button>
          <Steady
            meaning={`${status} ${asked} ${hasUnreported(vehicle)} ${ridingOn(vehicle).length}`}
          >
            <NextStep vehicle={vehicle} />
          </Steady>
        </>
      }
    >
      <div class={`orders ${status} ${unfinished ? "unfinished" : ""}`} role="status">
        <span>{over}</span>
        <strong>{main}</strong>
        <span>{under}</span>
        {vehicle.unsure && <span>{unsureWords(vehicle)}</span>}
      </div>
      <OwnAlerts />
      {vehicle.assignment && (
        <Note>
          Transfer {vehicle.assignment.transfer}: from {placeName(vehicle.site)} to{" "}
          {placeName(vehicle.assignment.to)}.
        </Note>
      )}
      <div class="pair">
        {(underWay || isVeryEarly(vehicle)) && (
          <Button icon={Clock} onClick={() => askEta(vehicle)}>
            {status === "en_route" ? "New ETA" : "Still on the way"}
          </Button>
        )}
        {(underWay || aboard.length > 0) && (
          <Button icon={Signpost} onClick={() => askAndDivert(vehicle)}>
            {status === "loading" || !vehicle.destination ? "Destination" : "Divert"}
          </Button>
        )}
      </div>
      {silent.length > 0 && !aboard.length && status !== "en_route" && (
        <Note tone="warn">
          <p>
            Nobody has reported that {plural(silent.length, "patient")} from your last trip arrived.
          </p>
          <Button onClick={() => askWhereDelivered(callsign, silent)}>We delivered them</Button>
        </Note>
      )}
      <UnknownBands callsign={callsign} />
      {unsettled.length > 0 && <Confirmed tags={unsettled} />}
      <Manifest
        vehicle={vehicle}
        empty={
          unsettled.length
            ? undefined
            : `${asLastHeard("Nobody is aboard.")} The loading lead scans patients in, or tap Scan.`
        }
      />
      {aboard.length > 0 && (
        <p class="soft">Tap a patient who is left at a stop, refused, not aboard or has died.</p>
      )}
      <Button icon={Ellipsis} onClick={() => openVehicle(callsign)}>
        Out of service, and more
      </Button>
    </Screen>
  );
}
