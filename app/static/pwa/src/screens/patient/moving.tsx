/** Moving a patient anywhere that needs no vehicle. */
import { useSignal } from "@preact/signals";
import { act } from "../../device/acting.ts";
import { choice } from "../../device/address.ts";
import { openAreas, placeName } from "../../device/record.ts";
import { me } from "../../device/session.ts";
import type { Area, Draft, MovePatient, Patient } from "../../model.ts";
import { Button } from "../../parts/Button.tsx";
import { bound, Form, Text } from "../../parts/Form.tsx";
import { type Close, openSheet } from "../../parts/Sheet.tsx";
import { folded } from "../../rules/names.ts";
import { STATUSES, spaced } from "../../words.ts";
import { Identity } from "./Identity.tsx";
import { askAboutDeath } from "./outcomes.tsx";

export const isRecordedAway = ({ status }: Patient) =>
  ["aboard", "arrived", "discharged", "unaccounted"].includes(status);

function usualArea({ details: { tal } }: Patient, site: string): string | undefined {
  const kind: Area["kind"] =
    tal === "2" ? "wheelchair" : tal === "3" ? "ambulatory" : "non_ambulatory";
  const open = openAreas(site, "loading");
  return (open.find((area) => area.kind === kind) ?? open[0])?.key;
}

/** The unit that this device is showing, if the patient is recorded on another, or on none. */
export function otherUnit({ details }: Patient): string | null {
  const own = me().role === "unit" ? choice("unit").value : null;
  return own && folded(own) !== folded(details.unit ?? "") ? own : null;
}

function askWhichUnit(patient: Patient, site: string, to: MovePatient["to"], own: string) {
  const units = [own, patient.details.unit].filter((it) => it !== null);
  openSheet("Which unit are they on now?", (close) => (
    <div class="stack">
      <Identity patient={patient} />
      {units.map((unit) => (
        <Button key={unit} onClick={() => move(patient, site, to, { unit }).then(close)}>
          {unit}
        </Button>
      ))}
    </div>
  ));
}

export async function move(
  patient: Patient,
  site: string,
  to: MovePatient["to"],
  more: { area?: string; note?: string | null; unit?: string | null } = {},
): Promise<void> {
  const own = (to === "unit" || to === "sheltering") && !more.unit && otherUnit(patient);
  if (own) return askWhichUnit(patient, site, to, own);
  const { key: tag, details } = patient;
  const changing: Draft[] =
    more.unit && more.unit !== details.unit
      ? [{ type: "patient.edit", tag, details: { unit: more.unit }, was: { unit: details.unit } }]
      : [];
  const area = to === "loading" ? (more.area ?? usualArea(patient, site)) : undefined;
  const label = `${spaced(tag)}: ${STATUSES[to].toLowerCase()}${area ? `, ${placeName(area)}` : ""}`;
  const report = () =>
    act(label, { type: "patient.move", tag, site, to, area, note: more.note }, ...changing);
  return to === "deceased" ? askAboutDeath(<Identity patient={patient} />, report) : report();
}

function Discharge({ patient, site, close }: { patient: Patient; site: string; close: Close }) {
  const note = useSignal<string | null>("Home");
  return (
    <Form
      action="Discharge"
      onSubmit={() => move(patient, site, "discharged", { note: note.value }).then(close)}
    >
      <Identity patient={patient} />
      <Text label="Where to, and with whom" max={500} {...bound(note)} />
    </Form>
  );
}

export const discharge = (patient: Patient, site: string) =>
  openSheet(`Discharge ${spaced(patient.key)}`, (close) => (
    <Discharge patient={patient} site={site} close={close} />
  ));
