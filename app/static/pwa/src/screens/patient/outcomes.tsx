/** What a crew or a receiver says of one patient, when the trip does not simply end in arrival. */
import type { ComponentChildren } from "preact";
import { act } from "../../device/acting.ts";
import { patients, placeName, vehicles } from "../../device/record.ts";
import { me } from "../../device/session.ts";
import type { Draft, Patient } from "../../model.ts";
import { Button } from "../../parts/Button.tsx";
import { type Step, Steps } from "../../parts/prompt.tsx";
import { type Close, openSheet } from "../../parts/Sheet.tsx";
import { refusedBy } from "../../rules/legs.ts";
import { spaced } from "../../words.ts";
import { pickDestination } from "../vehicle/destination.tsx";
import { Identity } from "./Identity.tsx";

type Outcome = Extract<Draft, { type: "patient.outcome" }>["outcome"];

export const askAboutDeath = (who: ComponentChildren, report: () => Promise<unknown>) =>
  openSheet("Has this patient died?", (close) => (
    <div class="stack">
      {who}
      <p>Command will be told.</p>
      <Button tone="danger" onClick={() => report().then(close)}>
        Yes, record the death
      </Button>
      <Button onClick={close}>No, go back</Button>
    </div>
  ));

function reporter(patient: Patient, close: Close, from: { site?: string; vehicle?: string }) {
  const { key: tag } = patient;
  return (words: string, outcome: Outcome, offered: unknown): Step => {
    const label = `${spaced(tag)}: ${words.toLowerCase()}`;
    const report = () => act(label, { type: "patient.outcome", tag, outcome, ...from }).then(close);
    return [
      words,
      offered,
      outcome === "died" ? () => askAboutDeath(<Identity patient={patient} />, report) : report,
    ];
  };
}

function crewSteps(patient: Patient, vehicle: string, close: Close): Step[] {
  const { key: tag, status, ride, died_at } = patient;
  const step = reporter(patient, close, { vehicle });
  const carrier = vehicles.get(vehicle);
  const aboard = carrier?.aboard.some((it) => it.tag === patients.get(tag)?.key);
  const stop = aboard && carrier?.status === "arrived" ? carrier.destination : null;
  const leave = (destination: string) =>
    act(`${spaced(tag)} left at ${placeName(destination)}`, {
      type: "vehicle.arrive",
      vehicle,
      tag,
      destination,
    }).then(close);
  const askWhere = () =>
    pickDestination({
      title: "Where did you leave them?",
      first: ride?.destination,
      onPick: leave,
    });
  const setOff = ride?.departed_at || ride?.reported_at;
  return [
    [
      "Left here",
      setOff && (aboard || !ride?.reported_at),
      () => (stop ? leave(stop) : askWhere()),
    ],
    step("Refused here", "refused", setOff && !refusedBy(patient)),
    step("Not aboard", "missing", status !== "unaccounted"),
    step("Discharged or left", "discharged", status !== "discharged" && !died_at),
    step("Died", "died", !died_at),
  ];
}

function receiverSteps(patient: Patient, site: string, close: Close): Step[] {
  const { status, ride, died_at } = patient;
  const step = reporter(patient, close, { site });
  const gone = status === "discharged" || died_at;
  const has = (ride?.confirmed_at || ride?.reported_at) && !gone;
  return [
    step("Cannot accept", "refused", !gone && !refusedBy(patient)),
    step(
      ride?.confirmed_at ? "Not here" : "Not on this vehicle",
      "missing",
      status !== "unaccounted" && status !== "discharged",
    ),
    step("Discharged", "discharged", has),
    step("Died", "died", has),
  ];
}

export function Outcomes({ patient, close }: { patient: Patient; close: Close }) {
  const { role, site, vehicle } = me();
  const { ride, home } = patient;
  if (vehicle && ride?.vehicle === vehicle && !ride.confirmed_at)
    return <Steps steps={crewSteps(patient, vehicle, close)} />;
  const receives = role === "receiver" || (role === "facility" && site !== home);
  if (receives && site && (ride?.destination ?? refusedBy(patient)) === site)
    return <Steps steps={receiverSteps(patient, site, close)} />;
  return null;
}
