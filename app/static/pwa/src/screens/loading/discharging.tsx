/** What a scan does at the discharge door. It ends every timer on a patient, so a slip must show. */
import { Undo2 } from "lucide-preact";
import { record, undo } from "../../device/acting.ts";
import { patients, placeName } from "../../device/record.ts";
import type { Patient } from "../../model.ts";
import { Button } from "../../parts/Button.tsx";
import { CARE_RANK, leastCare } from "../../rules/fit.ts";
import type { Answer } from "../../scanner/ScanStation.tsx";
import { STATUSES, spaced } from "../../words.ts";

function surprises(patient: Patient | undefined): string[] {
  if (!patient) return ["Nobody has registered this tag"];
  const { status, details } = patient;
  return [
    CARE_RANK[leastCare(details)] >= CARE_RANK.als && "Needs advanced care on the way",
    ["aboard", "arrived", "unaccounted", "deceased"].includes(status) &&
      `Was recorded as ${STATUSES[status].toLowerCase()}`,
    details.destination && `Was meant for ${placeName(details.destination)}`,
  ].filter((line): line is string => !!line);
}

export async function scanDischarged(tag: string, site: string): Promise<Answer> {
  const lines = surprises(patients.get(tag));
  const label = `${spaced(tag)}: discharged`;
  const ids = await record(label, { type: "patient.move", tag, site, to: "discharged" });
  const actions = (
    <Button icon={Undo2} onClick={() => undo(label, ids)}>
      Undo
    </Button>
  );
  return () => {
    if (patients.get(tag)?.status !== "discharged")
      return { tone: "info", headline: "Not discharged", tag };
    if (!lines.length) return { tone: "good", headline: "Discharged", tag, actions };
    return { tone: "bad", headline: "Discharged: check the band", tag, lines, actions };
  };
}
