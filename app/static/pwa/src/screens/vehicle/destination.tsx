/** Choosing where a vehicle goes and when it will be there. */
import { useSignal } from "@preact/signals";
import { act, complain } from "../../device/acting.ts";
import {
  beds,
  facilities,
  incident,
  kilometres,
  patients,
  placeName,
} from "../../device/record.ts";
import { me } from "../../device/session.ts";
import type { Facility, Rider, Vehicle } from "../../model.ts";
import { Button } from "../../parts/Button.tsx";
import { bound, Choice, Form, Quantity, Text } from "../../parts/Form.tsx";
import { Badge } from "../../parts/Layout.tsx";
import { List, Row } from "../../parts/List.tsx";
import { type Close, openSheet } from "../../parts/Sheet.tsx";
import { folded } from "../../rules/names.ts";
import { CATEGORIES, dotted } from "../../words.ts";
import { addFacility } from "../places/FacilityForm.tsx";
import { endsTooLate } from "../shift/StormClock.tsx";
import { plannedFor } from "../transfers/stages.ts";
import { depart } from "./departing.tsx";
import { laterStops } from "./stops.ts";

/** Minutes by road, where command has set them or both positions are known. */
export function estimate(
  from: string | null | undefined,
  to: string | null | undefined,
): number | null {
  const [km, limits] = [kilometres(from, to), incident()?.details];
  const set = limits?.travel_min?.[`${from}-${to}`] ?? limits?.travel_min?.[`${to}-${from}`];
  if (set !== undefined || km === null || !limits) return set ?? null;
  return Math.min(
    1440,
    Math.max(1, Math.round((60 * km * limits.road_factor) / limits.ground_kmh)),
  );
}

const MINUTES = [5, 10, 15, 20, 30, 45, 60, 90];
const MINUTE_CHIPS = Object.fromEntries(MINUTES.map((n) => [n, `${n}`]));

interface Asking {
  title: string;
  /** Listed first. */
  first?: string | null;
  /** Where the trip starts. Given, the sheet also asks for an ETA. */
  from?: string | null;
  /** The words of a last choice that names no facility. */
  nowhere?: { words: string; onPick(minutes: number | null): unknown };
  /** Those who need a bed there. */
  riders?: Rider[];
  onPick(code: string, minutes: number | null): unknown;
}

/** The roles that the server sends the counts to. */
const LOOK_FOR_BEDS = ["command", "coordinator", "facility"];

/** A bed already held for a rider is not free. */
function FreeBeds({ site, riders = [] }: { site: string; riders?: Rider[] }) {
  const lines = beds.get(site)?.lines;
  const others = riders.filter((it) => it.bound_for !== site);
  const kinds = others.map((it) => it.category ?? "medsurg");
  return (
    <>
      {LOOK_FOR_BEDS.includes(me().role) &&
        [...new Set(kinds)].map((kind) => {
          const line = lines?.[kind];
          const enough = (line?.available ?? 0) >= kinds.filter((it) => it === kind).length;
          return (
            <Badge key={kind} tone={enough ? "plain" : "warn"}>
              {CATEGORIES[kind]}: {line?.reported_at ? `${line.available} free` : "not reported"}
            </Badge>
          );
        })}
    </>
  );
}

function Destinations({ first, from, nowhere, riders, onPick, close }: Asking & { close: Close }) {
  const asked = from === undefined ? first : null; // a closed facility may still have them
  const minutes = useSignal<string | null>(null);
  const text = useSignal<string | null>(null);
  const eta = (code?: string) => (minutes.value ? Number(minutes.value) : estimate(from, code));
  const rank = ({ key, details }: Facility) =>
    key === first ? -1 : (details.role === "sending" ? 9000 : 0) + (estimate(from, key) ?? 2000);
  const open = facilities
    .all()
    .filter((it) => (it.details.open || it.key === asked) && it.details.role !== "supporting");
  const shown = open.filter(({ key, details }) =>
    folded(`${key} ${details.name}`).includes(folded(text.value ?? "")),
  );
  function finish(work: unknown) {
    close();
    Promise.resolve(work).catch(complain);
  }
  const pick = (code: string) => finish(onPick(code, eta(code)));
  return (
    <div class="stack">
      {from !== undefined && (
        <div class="even">
          <Choice label="ETA in minutes (optional)" options={MINUTE_CHIPS} {...bound(minutes)} />
        </div>
      )}
      {open.length > 8 && <Text label="Find a facility" {...bound(text)} />}
      <List items={shown.sort((a, b) => rank(a) - rank(b))} page={12} empty="No facility matches.">
        {({ key, details }) => (
          <Row
            title={details.name}
            detail={dotted(
              key,
              details.role === "sending" && "being evacuated",
              !details.open && "closed",
            )}
            badges={
              <>
                <FreeBeds site={key} riders={riders} />
                {from !== undefined && endsTooLate(eta(key)) && (
                  <Badge tone="bad">Ends after zero hour</Badge>
                )}
              </>
            }
            aside={key !== from && eta(key) && `${eta(key)} min`}
            onOpen={() => pick(key)}
          />
        )}
      </List>
      <div class="pair">
        <Button onClick={() => addFacility(pick)}>New receiver</Button>
        {nowhere && <Button onClick={() => finish(nowhere.onPick(eta()))}>{nowhere.words}</Button>}
      </div>
    </div>
  );
}

export const pickDestination = (asking: Asking) =>
  openSheet(asking.title, (close) => <Destinations {...asking} close={close} />);

/** The vehicle's next stop, or else the place that its patients are meant for. */
export function likelyDestination(vehicle: Vehicle): string | null {
  if (vehicle.status === "arrived") return laterStops(vehicle)[0] ?? null;
  const meant = ({ tag, destination }: Rider) => destination ?? plannedFor(patients.get(tag));
  return vehicle.destination ?? vehicle.aboard.map(meant).find(Boolean) ?? null;
}

/** Where the next drive starts. */
export const startOf = ({ status, destination, site }: Vehicle) =>
  status === "arrived" ? destination : site;

export const askAndDepart = (vehicle: Vehicle) =>
  pickDestination({
    title: `${vehicle.key} departs for`,
    first: likelyDestination(vehicle),
    from: startOf(vehicle),
    riders: vehicle.aboard,
    nowhere: { words: "Not known yet", onPick: (minutes) => depart(vehicle, null, minutes) },
    onPick: (code, minutes) => depart(vehicle, code, minutes),
  });

export function askAndDivert({ key, status, site, destination, aboard }: Vehicle) {
  const moving = status === "en_route" || status === "arrived";
  pickDestination({
    title: moving && destination ? `Divert ${key} to` : `${key} is going to`,
    // On the road nobody knows how far it has come, so no ETA is suggested.
    from: moving ? null : site,
    riders: aboard,
    onPick: (code, eta_min) =>
      act(`${key} bound for ${placeName(code)}`, {
        type: "vehicle.divert",
        vehicle: key,
        destination: code,
        eta_min,
      }),
  });
}

function Eta({ vehicle, close }: { vehicle: string; close: Close }) {
  const other = useSignal<number | null>(null);
  const give = (eta_min: number) =>
    act(`${vehicle} due in ${eta_min} min`, { type: "vehicle.eta", vehicle, eta_min }).then(close);
  return (
    <Form action="Give this ETA" onSubmit={() => give(other.value ?? 0)}>
      <div class="even">
        <Choice
          label="Minutes from now"
          options={MINUTE_CHIPS}
          value={null}
          onChange={(n) => give(Number(n))}
        />
      </div>
      <Quantity label="Another number of minutes" required max={1440} {...bound(other)} />
    </Form>
  );
}

export const askEta = ({ key }: Vehicle) =>
  openSheet(`New ETA for ${key}`, (close) => <Eta vehicle={key} close={close} />);
