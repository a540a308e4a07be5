/** Ending an incident, with everyone who is not yet accounted for in plain view. */
import { decide } from "../../device/acting.ts";
import { isInDoubt } from "../../device/doubts.ts";
import { alerts, patients } from "../../device/record.ts";
import { api } from "../../device/session.ts";
import type { Patient, Summary } from "../../model.ts";
import { useAsked } from "../../parts/asking.tsx";
import { Form } from "../../parts/Form.tsx";
import { Note } from "../../parts/Layout.tsx";
import { List } from "../../parts/List.tsx";
import type { Close } from "../../parts/Sheet.tsx";
import { plural } from "../../words.ts";
import { PatientRow } from "../patient/Identity.tsx";
import { openPatient } from "../patient/PatientSheet.tsx";

const settled = ({ status, ride }: Patient) =>
  ["discharged", "sheltering", "deceased"].includes(status) ||
  (status === "arrived" && !!ride?.confirmed_at);

export function Closing({ close }: { close: Close }) {
  const inbox = useAsked(() => api<Summary>("GET gateway")).value?.inbox;
  const unplaced = patients.all().filter((it) => !settled(it));
  const doubted = patients.all().filter((it) => isInDoubt(it.key));
  const open = [...new Set([...doubted, ...unplaced])];
  const warnings = [
    unplaced.length && `${plural(unplaced.length, "patient")} not confirmed anywhere.`,
    doubted.length && `${plural(doubted.length, "patient")} in doubt.`,
    alerts.all().length && `${plural(alerts.all().length, "alert")} still open.`,
    inbox && `${plural(inbox, "text")} unread in the inbox.`,
  ].filter(Boolean);
  return (
    <Form
      action={warnings.length ? "Close it anyway" : "Close the incident"}
      onSubmit={() => decide("Incident closed", { type: "incident.close" }).then(close)}
    >
      {warnings.length ? (
        <Note tone="bad">{warnings.join(" ")}</Note>
      ) : inbox === undefined ? (
        <Note tone="warn">The inbox has not been checked yet.</Note>
      ) : (
        <Note tone="good">Everyone is accounted for.</Note>
      )}
      <p>
        Closing makes the record read-only and clears patients from every field device. You can
        reopen it.
      </p>
      <List items={open} page={10}>
        {(patient) => (
          <PatientRow patient={patient} placed onOpen={() => openPatient(patient.key)} />
        )}
      </List>
    </Form>
  );
}
