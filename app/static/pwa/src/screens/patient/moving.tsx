/** Moving a patient anywhere that needs no vehicle. */
import { useSignal } from "@preact/signals";
import { act } from "../../device/acting.ts";
import { openAreas, placeName } from "../../device/record.ts";
import type { Area, MovePatient, Patient } from "../../model.ts";
import { bound, Form, Text } from "../../parts/Form.tsx";
import { type Close, openSheet } from "../../parts/Sheet.tsx";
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

export async function move(
  patient: Patient,
  site: string,
  to: MovePatient["to"],
  more: { area?: string; note?: string | null } = {},
): Promise<void> {
  const area = to === "loading" ? (more.area ?? usualArea(patient, site)) : undefined;
  const label = `${spaced(patient.key)}: ${STATUSES[to].toLowerCase()}${area ? `, ${placeName(area)}` : ""}`;
  const report = () =>
    act(label, { type: "patient.move", tag: patient.key, site, to, area, note: more.note });
  return to === "deceased" ? askAboutDeath(<Identity patient={patient} />, report) : report();
}

function Discharge({ patient, site, close }: { patient: Patient; site: string; close: Close }) {
  const note = useSignal<string | null>("Home");
  return (
    <Form
      action="Discharge"
      onSubmit={() => move(patient, site, "discharged", { note: note.value }).then(close)}
    >
      <Text label="Where to, and with whom" max={500} {...bound(note)} />
    </Form>
  );
}

export const discharge = (patient: Patient, site: string) =>
  openSheet(`Discharge ${spaced(patient.key)}`, (close) => (
    <Discharge patient={patient} site={site} close={close} />
  ));
