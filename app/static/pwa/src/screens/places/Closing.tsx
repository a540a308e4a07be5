/** Ending an incident, with everyone who is not yet accounted for in plain view. */
import { decide } from "../../device/acting.ts";
import { patients } from "../../device/record.ts";
import type { Patient } from "../../model.ts";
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
  const open = patients.all().filter((patient) => !settled(patient));
  return (
    <Form
      action={open.length ? "Close it anyway" : "Close the incident"}
      onSubmit={() => decide("Incident closed", { type: "incident.close" }).then(close)}
    >
      <Note tone={open.length ? "bad" : "good"}>
        {open.length
          ? `${plural(open.length, "patient")} not confirmed anywhere.`
          : "Everyone is accounted for."}
      </Note>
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
