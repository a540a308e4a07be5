/** Asks where each intensive care patient is, since a count of beds is read by the answer. */
import { act } from "../../device/acting.ts";
import { isInDoubt } from "../../device/doubts.ts";
import type { Admit, Patient } from "../../model.ts";
import { Choice } from "../../parts/Form.tsx";
import { Section } from "../../parts/Layout.tsx";
import { isUnlocated } from "../../rules/fit.ts";
import { ADMITS, nameOf, spaced } from "../../words.ts";

export function Unlocated({ site, arrived }: { site: string; arrived: Patient[] }) {
  const waiting = arrived.filter((it) => isUnlocated(it) && !isInDoubt(it.key));
  if (!waiting.length) return null;
  const place = (tag: string, admit: Admit | null) =>
    admit && act(`${spaced(tag)}: ${ADMITS[admit]}`, { type: "patient.confirm", tag, site, admit });
  return (
    <Section title="Where are they now?">
      <p class="soft">Until they are in intensive care, choose ER. That holds their bed.</p>
      {waiting.map((patient) => (
        <Choice
          key={patient.key}
          label={`${nameOf(patient)} · ${spaced(patient.key)}`}
          required
          options={ADMITS}
          value={null}
          onChange={(admit: Admit | null) => place(patient.key, admit)}
        />
      ))}
    </Section>
  );
}
