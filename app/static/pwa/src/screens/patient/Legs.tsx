/** Each leg of a patient's journey: who carried them, from where, to where, and who says so. */
import { placeName } from "../../device/record.ts";
import { clock } from "../../device/time.ts";
import type { Patient, Ride, Source } from "../../model.ts";
import { Section } from "../../parts/Layout.tsx";
import { List, Row } from "../../parts/List.tsx";
import { whoSaid } from "../../words.ts";

const ENDINGS = {
  transferred: "Moved to another vehicle",
  returned: "Came back",
  broken_off: "Broken off",
};

function route({ vehicle, origin, destination, reported_at, confirmed_at }: Ride): string {
  const [from, to] = [origin, destination].map((it) => placeName(it) || "a place not known");
  const way = reported_at || confirmed_at ? "to" : "bound for";
  return `${vehicle ?? "Vehicle not known"}: from ${from}, ${way} ${to}`;
}

const says = (by: Source | null | undefined) => (by ? `, says ${whoSaid(by)}` : "");

/** A row stored by an earlier release has no stops, and names nobody. */
function reports({ stops = [], ended, confirmed_at, reported_at, ...ride }: Ride) {
  return [
    ride.loaded_at && `Loaded ${clock(ride.loaded_at)}${says(ride.loaded_by)}`,
    ride.departed_at && `Left ${clock(ride.departed_at)}`,
    ...stops.map(
      ({ site, at, refused }) =>
        `${refused ? "Refused at" : "Taken on from"} ${placeName(site)} ${clock(at)}`,
    ),
    reported_at && `Arrived ${clock(reported_at)}, says the crew`,
    confirmed_at
      ? `Confirmed ${clock(confirmed_at)}${says(ride.confirmed_by)}`
      : ended
        ? ENDINGS[ended]
        : "No receiver has confirmed",
  ].map(
    (line) =>
      line && (
        <span key={line} class="line">
          {line}
        </span>
      ),
  );
}

export function Legs({ patient: { past = [], ride } }: { patient: Patient }) {
  const legs = [...past, ...(ride ? [ride] : [])].map((leg, n) => ({ ...leg, key: `${n + 1}` }));
  return (
    legs.length > 0 && (
      <Section title="Journey">
        <List items={legs}>
          {(leg) => (
            <Row
              lead={<span class="number">{leg.key}</span>}
              title={<span class="plain">{route(leg)}</span>}
              detail={reports(leg)}
            />
          )}
        </List>
      </Section>
    )
  );
}
