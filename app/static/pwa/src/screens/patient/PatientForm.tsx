import { useSignal } from "@preact/signals";
import { act, decide } from "../../device/acting.ts";
import { choice } from "../../device/address.ts";
import { blankPatient } from "../../device/blanks.ts";
import { takeTag } from "../../device/outbox.ts";
import { facilities, patients, vehicles } from "../../device/record.ts";
import { clock, now } from "../../device/time.ts";
import type { PatientDetails } from "../../model.ts";
import {
  bound,
  Choice,
  Choices,
  Form,
  named,
  Select,
  Text,
  useDraft,
  YesNo,
} from "../../parts/Form.tsx";
import { Fold } from "../../parts/Layout.tsx";
import { type Close, openSheet } from "../../parts/Sheet.tsx";
import { bandKey, wearers } from "../../rules/bands.ts";
import { isTag } from "../../rules/tags.ts";
import { CARES, CATEGORIES, NEEDS, nameOf, PERSONS, spaced, TAL_ORDER, TALS } from "../../words.ts";

// Today in any time zone.
const tomorrow = () => new Date(Date.now() + 86_400_000).toISOString().slice(0, 10);

type Draft = ReturnType<typeof useDraft<PatientDetails>>;
const TRIAGE = { immediate: "Immediate", delayed: "Delayed", minor: "Minor" };

function Fields({ draft: { bind, values, set } }: { draft: Draft }) {
  const receivers = facilities.all().filter(({ details }) => details.role === "receiving");
  const callsigns = Object.fromEntries(vehicles.all().map(({ key }) => [key, key]));
  return (
    <>
      <div class="pair">
        <Text label="Family name" {...bind("family_name")} />
        <Text label="Given name" {...bind("given_name")} />
      </div>
      <div class="pair">
        <Text label="Birth date" type="date" latest={tomorrow()} {...bind("birth_date")} />
        <Text label="Record number" {...bind("mrn")} />
      </div>
      <Choice label="How they travel (TAL)" options={TALS} order={TAL_ORDER} {...bind("tal")} />
      <Choice label="Care on the way" options={CARES} {...bind("care")} />
      <Choices label="Needs" options={NEEDS} {...bind("needs")} />
      <Fold title="Unit, category and destination">
        <Choice
          label="Sex"
          options={{ F: "Female", M: "Male", X: "Other", U: "Unknown" }}
          {...bind("sex")}
        />
        <Choice label="Person" options={PERSONS} {...bind("person")} />
        <Text label="Unit" {...bind("unit")} />
        <Select label="Category" options={CATEGORIES} {...bind("category")} />
        <Choice label="Evacuation triage" options={TRIAGE} {...bind("triage")} />
        <Select
          label="Destination"
          none="Not decided"
          options={named(receivers)}
          {...bind("destination")}
        />
        <Select
          label="Assigned vehicle"
          none="Any"
          options={callsigns}
          {...bind("assigned_vehicle")}
        />
        <Text label="Note for the crew and receiver" max={500} {...bind("note")} />
      </Fold>
      <Fold title="For HICS 255">
        <YesNo
          label={`Receiver contacted ${clock(values.contacted_at)}`}
          value={values.contacted_at ? true : null}
          onChange={(yes) => set({ contacted_at: yes ? new Date(now()).toISOString() : null })}
        />
        <YesNo label="Medical record sent" {...bind("record_sent")} />
        <YesNo label="Medication sent" {...bind("medication_sent")} />
        <YesNo label="Family notified" {...bind("family_notified")} />
      </Fold>
    </>
  );
}

function Edit({ tag, close }: { tag: string; close: Close }) {
  const draft = useDraft((patients.get(tag) ?? blankPatient(tag)).details);
  const warned = useSignal(false);
  async function save() {
    // The levels exclude each other, so a tap on Bariatric would take the ventilator away.
    const weaned = "tal" in draft.changes() && draft.values.tal !== "1v";
    if (weaned && patients.get(tag)?.details.tal === "1v" && !warned.value) {
      warned.value = true;
      throw new Error(
        "This says that they are OFF the ventilator. If not, keep Ventilator and put the rest in the note. If they are, save again.",
      );
    }
    await draft.save(
      (edit) => decide(`${spaced(tag)} updated`, { type: "patient.edit", tag, ...edit }),
      () => patients.get(tag)?.details,
    );
  }
  return (
    <Form action="Save" onSubmit={() => save().then(close)}>
      <Fields draft={draft} />
    </Form>
  );
}

export const editPatient = (tag: string) =>
  openSheet(`Edit ${spaced(tag)}`, (close) => <Edit tag={tag} close={close} />);

interface Start {
  site: string;
  tag?: string;
  band?: string;
}

function Register({ site, close, ...start }: Start & { close: Close }) {
  const draft = useDraft({ ...blankPatient("").details, unit: choice("unit").value });
  const printed = useSignal<string | null>(start.tag ?? null);
  const warned = useSignal<string | null>(null);
  async function save() {
    const given = bandKey(printed.value ?? "");
    if (given && !isTag(given)) throw new Error(`${given} is not a valid tag. Read it again.`);
    if (patients.get(given)?.registered)
      throw new Error(`Tag ${given} already belongs to a patient.`);
    const { mrn, unit } = draft.values;
    const [twin] = wearers(mrn ?? "", patients.all());
    if (twin && warned.value !== mrn) {
      warned.value = mrn;
      throw new Error(
        `${nameOf(twin)} (${twin.key}) has this record number. Register again if this is someone else.`,
      );
    }
    const tag = given || (await takeTag());
    const details = {
      ...draft.changes(),
      ...(unit && { unit }),
      ...(start.band && { bands: [start.band] }),
    };
    await act(`Registered as ${spaced(tag)}`, { type: "patient.register", tag, site, details });
    close();
  }
  return (
    <Form action="Register" onSubmit={save}>
      {start.band && <p>Band {start.band} will find this patient. Everything below can wait.</p>}
      <Fields draft={draft} />
      <Text
        label="Printed tag, if they wear one"
        hint="Otherwise a tag is issued."
        {...bound(printed)}
      />
    </Form>
  );
}

export const registerPatient = (start: Start) =>
  openSheet("New patient", (close) => <Register {...start} close={close} />);
