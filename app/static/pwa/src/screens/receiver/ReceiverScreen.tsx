/** The receiver's screen: who is coming and when, and confirming each arrival. */
import { Check, CheckCheck, ScanLine, Undo2 } from "lucide-preact";
import { act, record, undo } from "../../device/acting.ts";
import {
  compare,
  equipment,
  patients,
  placeName,
  transfers,
  vehicles,
} from "../../device/record.ts";
import { clock, due, now } from "../../device/time.ts";
import type { Admit, Draft, Patient } from "../../model.ts";
import { Button } from "../../parts/Button.tsx";
import { Badge, Empty, Note, Screen, Section } from "../../parts/Layout.tsx";
import { List, Steady } from "../../parts/List.tsx";
import { openSheet } from "../../parts/Sheet.tsx";
import { refusedBy } from "../../rules/legs.ts";
import { useHandScanner } from "../../scanner/Scanner.tsx";
import { type Answer, ScanStation, useStation } from "../../scanner/ScanStation.tsx";
import { ADMITS, dotted, keysOf, plural, spaced } from "../../words.ts";
import { OwnAlerts } from "../board/OwnAlerts.tsx";
import { Items, scanItem } from "../equipment/EquipmentScreen.tsx";
import { PatientRow } from "../patient/Identity.tsx";
import { openPatient } from "../patient/PatientSheet.tsx";
import { Owed } from "../surveys/Figures.tsx";
import { isOver } from "../transfers/stages.ts";
import { Transfers } from "../transfers/TransferSheet.tsx";

const confirming = (tag: string, site: string, admit?: Admit): Draft => ({
  type: "patient.confirm",
  tag,
  site,
  admit,
});

async function scanIn(tag: string, site: string): Promise<Answer> {
  const before = patients.get(tag)?.ride;
  const expected = before?.destination === site;
  const again = expected && !!before.confirmed_at && patients.get(tag)?.status !== "unaccounted";
  const label = `${spaced(tag)} confirmed`;
  const ids = again ? [] : await record(label, confirming(tag, site));
  return () => {
    const ride = patients.get(tag)?.ride;
    if (patients.get(tag)?.status === "loading" && patients.get(tag)?.home === site)
      return { tone: "warn", headline: "Back here: not evacuated", tag };
    if (!ride?.confirmed_at) return { tone: "info", headline: "Not confirmed", tag };
    const admit = async (to: Admit) =>
      ids.push(...(await record(`${label}, ${ADMITS[to]}`, confirming(tag, site, to))));
    return {
      tone: expected ? "good" : "warn",
      headline: again ? "Already confirmed" : "Arrival confirmed",
      tag,
      lines: expected ? [] : ["Not on your list. Check the band; command will look into it."],
      actions: (
        <>
          {keysOf(ADMITS).map((to) => (
            <Button key={to} pressed={ride.admit === to} onClick={() => admit(to)}>
              To {ADMITS[to]}
            </Button>
          ))}
          {!again && (
            <Button icon={Undo2} onClick={() => undo(label, ids)}>
              Undo
            </Button>
          )}
        </>
      ),
    };
  };
}

function Door({ site, first }: { site: string; first?: string[] }) {
  return (
    <ScanStation
      station={useStation({
        first,
        onPatient: (tag) => scanIn(tag, site),
        onItem: (item) =>
          scanItem(item, site, equipment.get(item)?.home === site ? "returned" : "received"),
      })}
    />
  );
}

const isAboard = ({ key, ride }: Patient) =>
  !!vehicles.get(ride?.vehicle ?? "")?.aboard.some(({ tag }) => tag === key);

/** A vehicle can be on its next trip here before its last one is confirmed. */
const tripOf = (patient: Patient) =>
  [
    patient.ride?.vehicle,
    isAboard(patient) || patient.ride?.departed_at,
    !!patient.ride?.reported_at,
  ].join();

/** Before this long ahead of its ETA, a vehicle is more likely on the road than at the door. */
const EARLY_MS = 10 * 60_000;

function Arriving({ riders, site }: { riders: Patient[]; site: string }) {
  const ride = riders[0]?.ride;
  const callsign = ride?.vehicle ?? "";
  const vehicle = riders.some(isAboard) ? vehicles.get(callsign) : undefined;
  const first = vehicle?.destination !== site && placeName(vehicle?.destination);
  const atDoor = vehicle?.status === "arrived" && !first;
  const lost = (atDoor || !vehicle) && riders.every(({ status }) => status === "unaccounted");
  const here = !lost && (ride?.reported_at || atDoor);
  const when = here
    ? `Here since ${clock(ride?.reported_at ?? vehicle?.since)}`
    : lost
      ? "May be with you"
      : !ride?.departed_at
        ? "Still loading"
        : first
          ? `Stops first at ${first}`
          : vehicle?.status === "out_of_service"
            ? "Out of service"
            : due(ride.eta);
  const isDue = ride?.departed_at && !first && !(Date.parse(ride.eta ?? "") - now() > EARLY_MS);
  // Someone who may not be in the vehicle is confirmed only by name.
  const expected = riders.filter(({ status }) => status !== "unaccounted");
  // By tag rather than by vehicle, so that it confirms exactly the people on this screen.
  const confirm = (label: string, who: Patient[]) =>
    act(label, ...who.map(({ key }) => confirming(key, site)));
  const confirmAll = () => confirm(`${expected.length} on ${callsign} confirmed`, expected);
  const askFirst = () =>
    openSheet(`${callsign} is not due yet`, (close) => (
      <div class="stack">
        <Note tone="warn">{when}. Confirm only people whom you can see.</Note>
        <Button onClick={() => confirmAll().then(close)}>They are all here with me</Button>
        <Button tone="main" onClick={close}>
          Not yet
        </Button>
      </div>
    ));
  return (
    <Section
      title={dotted(callsign, plural(riders.length, "patient"))}
      aside={<Badge tone={here || lost ? "warn" : "info"}>{when}</Badge>}
    >
      <List items={riders}>
        {(patient) => (
          <PatientRow
            patient={patient}
            onOpen={() => openPatient(patient.key)}
            action={
              <Button
                icon={Check}
                label={`Confirm ${patient.key}`}
                onClick={() => confirm(`${spaced(patient.key)} confirmed`, [patient])}
              >
                Confirm
              </Button>
            }
          />
        )}
      </List>
      {expected.length > 1 && (
        <Steady meaning={`${expected.length} ${!!(here || isDue)}`}>
          {here || isDue ? (
            <Button icon={CheckCheck} onClick={confirmAll}>
              Confirm {expected.length === 2 ? "both" : `all ${expected.length}`}
              {expected.length < riders.length && " others"} on {callsign}
            </Button>
          ) : (
            <Button tone="quiet" onClick={askFirst}>
              Is {callsign} here already?
            </Button>
          )}
        </Steady>
      )}
    </Section>
  );
}

export function ReceiverScreen({ site }: { site: string }) {
  const scan = (first?: string[]) =>
    openSheet("Scan each arrival", () => <Door site={site} first={first} />);
  useHandScanner(scan);
  const ours = patients.all().filter(({ ride }) => ride?.destination === site);
  const arrived = ours.filter(({ ride }) => ride?.confirmed_at);
  arrived.sort((a, b) => compare(b.ride?.confirmed_at ?? "", a.ride?.confirmed_at ?? ""));
  const refused = patients.all().filter((it) => refusedBy(it) === site);
  const coming = ours.filter((it) => !it.ride?.confirmed_at && !refused.includes(it));
  const soonest = ({ ride }: Patient) => (ride?.reported_at ? "0" : (ride?.eta ?? "9999"));
  coming.sort((a, b) => compare(soonest(a), soonest(b)));
  const trips = [...new Set(coming.map(tripOf))];
  return (
    <Screen
      wide
      actions={
        <Button tone="main" icon={ScanLine} onClick={() => scan()}>
          Scan an arrival
        </Button>
      }
    >
      <div class="columns">
        <Steady meaning={trips.join()}>
          <div class="stack">
            <OwnAlerts />
            <Owed site={site} />
            <Transfers
              list={transfers.all().filter((it) => it.to === site && !it.accepted && !isOver(it))}
            />
            {!coming.length && (
              <Empty>
                Nobody is on the way to {placeName(site)}. If someone arrives anyway, scan their
                band or type their tag.
              </Empty>
            )}
            {trips.map((trip) => (
              <Arriving
                key={trip}
                site={site}
                riders={coming.filter((it) => tripOf(it) === trip)}
              />
            ))}
            {coming.length > 0 && (
              <p class="soft">
                Tap a patient whom you cannot accept, or who is not on the vehicle.
              </p>
            )}
            {refused.length > 0 && (
              <Section title={`Not accepted: ${refused.length}`}>
                <List items={refused}>
                  {(it) => <PatientRow patient={it} placed onOpen={() => openPatient(it.key)} />}
                </List>
              </Section>
            )}
            <Items list={equipment.all().filter((it) => it.site === site && it.status === "out")} />
          </div>
        </Steady>
        <Section title={`Confirmed here: ${arrived.length}`}>
          <List items={arrived} page={10} empty="Nobody yet.">
            {(patient) => (
              <PatientRow
                patient={patient}
                onOpen={() => openPatient(patient.key)}
                extra={
                  <Badge tone={patient.status === "arrived" ? "good" : "plain"} icon={Check}>
                    {dotted(
                      clock(patient.ride?.confirmed_at),
                      patient.ride?.admit && ADMITS[patient.ride.admit],
                    )}
                  </Badge>
                }
              />
            )}
          </List>
        </Section>
      </div>
    </Screen>
  );
}
