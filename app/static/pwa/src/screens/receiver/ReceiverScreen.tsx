/** The receiver's screen: who is coming and when, and confirming each arrival. */
import { BedDouble, Check, CheckCheck, ScanLine, Undo2 } from "lucide-preact";
import { record, undo } from "../../device/acting.ts";
import { isInDoubt } from "../../device/doubts.ts";
import { compare, equipment, patients, placeName, transfers } from "../../device/record.ts";
import { asLastHeard } from "../../device/sync.ts";
import { clock } from "../../device/time.ts";
import type { Admit, Draft, Patient } from "../../model.ts";
import { Button } from "../../parts/Button.tsx";
import { Badge, Empty, Screen, Section } from "../../parts/Layout.tsx";
import { List, Steady } from "../../parts/List.tsx";
import { openSheet } from "../../parts/Sheet.tsx";
import { refusedBy } from "../../rules/legs.ts";
import { useHandScanner } from "../../scanner/handScanner.ts";
import { type Answer, ScanStation, useStation } from "../../scanner/ScanStation.tsx";
import { ADMITS, dotted, keysOf, plural, spaced } from "../../words.ts";
import { OwnAlerts } from "../board/OwnAlerts.tsx";
import { Items, scanItem } from "../equipment/EquipmentScreen.tsx";
import { PatientRow } from "../patient/Identity.tsx";
import { openPatient } from "../patient/PatientSheet.tsx";
import { giveFigures, Owed } from "../surveys/Figures.tsx";
import { isOver } from "../transfers/stages.ts";
import { Transfers } from "../transfers/TransferSheet.tsx";
import { approachOf, confirmOne, confirmTogether } from "./confirming.tsx";
import { asTapped, isDone, keepInPlace, tripOf } from "./trips.ts";
import { Unlocated } from "./Unlocated.tsx";

const confirming = (tag: string, site: string, admit?: Admit): Draft => ({
  type: "patient.confirm",
  tag,
  site,
  admit,
});

async function scanIn(tag: string, site: string): Promise<Answer> {
  const before = patients.get(tag)?.ride;
  const expected = before?.destination === site;
  // A band is news after a confirmation of the whole vehicle, and may settle a doubt.
  const was = patients.get(tag)?.status;
  const settled = was === "arrived" && !isInDoubt(tag);
  const gone = was === "discharged" || was === "deceased";
  const again = expected && !!before.confirmed_at && !before.by_vehicle && settled;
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
      tone: expected && !gone ? "good" : "warn",
      headline: again ? "Already confirmed" : "Arrival confirmed",
      tag,
      lines: gone
        ? [`Was recorded as ${was}. Check the band, and tell command.`]
        : expected
          ? []
          : ["Not on your list. Check the band; command will look into it."],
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

function Arriving({ riders, site }: { riders: Patient[]; site: string }) {
  const callsign = riders[0]?.ride?.vehicle ?? "";
  const { stage, words } = approachOf(riders, site);
  const waiting = riders.filter((it) => !isDone(it));
  // Someone who may not be in the vehicle is confirmed only by name.
  const expected = waiting.filter(({ key, status }) => status !== "unaccounted" && !isInDoubt(key));
  const confirmAll = () => confirmTogether(expected, site, callsign);
  return (
    <Section
      title={dotted(callsign, plural(riders.length, "patient"))}
      aside={<Badge tone={stage === "here" || stage === "lost" ? "warn" : "info"}>{words}</Badge>}
    >
      <List items={riders}>
        {(patient) => (
          <PatientRow
            patient={patient}
            onOpen={() => openPatient(patient.key)}
            action={
              <Button
                icon={Check}
                label={`${isDone(patient) ? "Arrived:" : "Confirm"} ${patient.key}`}
                disabled={isDone(patient)}
                onClick={() => {
                  keepInPlace(patient);
                  return confirmOne(patient, site);
                }}
              >
                <span class="one-width">{isDone(patient) ? "Arrived" : "Confirm"}</span>
              </Button>
            }
          />
        )}
      </List>
      {expected.length > 1 && (
        <Steady meaning={`${expected.length} ${stage === "away"}`}>
          {stage !== "away" ? (
            <Button icon={CheckCheck} onClick={confirmAll}>
              Confirm {expected.length === 2 ? "both" : `all ${expected.length}`}
              {expected.length < waiting.length && " others"} on {callsign}
            </Button>
          ) : (
            <Button tone="quiet" onClick={confirmAll}>
              Is {callsign} here already?
            </Button>
          )}
        </Steady>
      )}
    </Section>
  );
}

function ConfirmedAt({ patient: { key, status, unsure, ride } }: { patient: Patient }) {
  const holds = status === "arrived" && !unsure && !isInDoubt(key);
  return (
    <Badge tone={holds ? "good" : "plain"} icon={holds ? Check : undefined}>
      {dotted(clock(ride?.confirmed_at), ride?.admit && ADMITS[ride.admit])}
    </Badge>
  );
}

export function ReceiverScreen({ site }: { site: string }) {
  const scan = (first?: string[]) =>
    openSheet("Scan each arrival", () => <Door site={site} first={first} />);
  useHandScanner(scan);
  const ours = patients.all().filter(({ ride }) => ride?.destination === site);
  const arrived = ours.filter(({ ride }) => ride?.confirmed_at);
  const lost = arrived.filter(({ status }) => status === "unaccounted").length;
  arrived.sort((a, b) => compare(b.ride?.confirmed_at ?? "", a.ride?.confirmed_at ?? ""));
  const refused = patients.all().filter((it) => refusedBy(it) === site);
  const coming = ours.map(asTapped).filter((it) => !it.ride?.confirmed_at && !refused.includes(it));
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
                {asLastHeard(`Nobody is on the way to ${placeName(site)}.`)} If someone arrives
                anyway, scan their band or type their tag.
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
            <Unlocated site={site} arrived={arrived} />
            {refused.length > 0 && (
              <Section title={`Not accepted: ${refused.length}`}>
                <List items={refused}>
                  {(it) => <PatientRow patient={it} placed onOpen={() => openPatient(it.key)} />}
                </List>
              </Section>
            )}
            <Items list={equipment.all().filter((it) => it.site === site && it.status === "out")} />
            <Button icon={BedDouble} onClick={() => giveFigures(site, "beds")}>
              Report free beds
            </Button>
          </div>
        </Steady>
        <Section
          title={dotted(`Confirmed here: ${arrived.length - lost}`, lost > 0 && `${lost} missing`)}
        >
          <List items={arrived} page={10} empty="Nobody yet.">
            {(patient) => (
              <PatientRow
                patient={patient}
                onOpen={() => openPatient(patient.key)}
                extra={<ConfirmedAt patient={patient} />}
              />
            )}
          </List>
        </Section>
      </div>
    </Screen>
  );
}
