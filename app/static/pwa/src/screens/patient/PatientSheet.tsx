/** One patient: where they are, who says so, what can be done, and their whole history. */
import { CircleCheck, Copy, DoorOpen, FileDown, Pencil, Printer } from "lucide-preact";
import { act } from "../../device/acting.ts";
import { doubtWords, isInDoubt } from "../../device/doubts.ts";
import { mirror } from "../../device/mirror.ts";
import { alerts, openAreas, patients, placeName, senders } from "../../device/record.ts";
import { api, me } from "../../device/session.ts";
import { link } from "../../device/sync.ts";
import { clock } from "../../device/time.ts";
import type { Patient, PatientHistory } from "../../model.ts";
import { useAsked } from "../../parts/asking.tsx";
import { Button } from "../../parts/Button.tsx";
import { Choice, named, Select } from "../../parts/Form.tsx";
import { Empty, Facts, Fold, Note, Section } from "../../parts/Layout.tsx";
import { type Close, openSheet } from "../../parts/Sheet.tsx";
import { isReturning } from "../../rules/legs.ts";
import { ADMITS, CATEGORIES, STATUSES, spaced, unsureWords, whoSaid } from "../../words.ts";
import { Happenings } from "../activity/Happenings.tsx";
import { fetchForm, SHEET_ROLES } from "../forms/fetching.ts";
import { printTags } from "../printing/PrintScreen.tsx";
import { confirmOne } from "../receiver/confirming.tsx";
import { pickDestination } from "../vehicle/destination.tsx";
import { Handover } from "./Handover.tsx";
import { Identity, whereabouts } from "./Identity.tsx";
import { Legs } from "./Legs.tsx";
import { discharge, move } from "./moving.tsx";
import { Outcomes } from "./outcomes.tsx";
import { editPatient } from "./PatientForm.tsx";
import { pickTwin, Together, Twins } from "./pairs.tsx";

export const openPatient = (tag: string, isNew = false) =>
  openSheet(`Patient ${spaced(tag)}`, (close) => <PatientSheet {...{ tag, isNew, close }} />);

function PatientSheet({ tag, isNew, close }: { tag: string; isNew: boolean; close: Close }) {
  const patient = patients.get(tag);
  if (!patient) return <Empty>This patient is no longer on your list.</Empty>;
  const { details, status, by, ride } = patient;
  const met = ride?.confirmed_at && ride.destination === details.destination;
  const { role, site } = me();
  // Opened by a merged duplicate's tag, it reports by that tag.
  const given = { ...patient, key: tag };
  const sender = site ?? patient.home ?? senders()[0]?.key;
  const works =
    role === "command" || (role !== "receiver" && sender === patient.home && site)
      ? sender
      : undefined;
  const naming = alerts.all().filter(({ tags, until }) => !until && tags.includes(patient.key));
  const doubts = [...new Set([...doubtWords(tag), ...naming.map(({ text }) => text)])];
  const doubtful = isReturning(patient) || patient.unsure || doubts.length;
  const safe = status === "arrived" && ride?.confirmed_at;
  const tone = status === "unaccounted" ? "bad" : doubtful ? "warn" : safe ? "good" : "info";
  return (
    <div class="stack">
      {isNew && (
        <p class="big-code">
          <small>Write this on their band</small>
          {spaced(tag)}
        </p>
      )}
      <Identity patient={patient} />
      <Note tone={tone}>
        <strong>{whereabouts(patient)}</strong>
        <p>{by && `${clock(patient.since)}, says ${whoSaid(by)}`}</p>
        {doubts.length > 0 && <p>{doubts.join(" ")}</p>}
        {patient.unsure && <p>{unsureWords(patient)}</p>}
      </Note>
      {works && <Twins tag={patient.key} />}
      {works && <Moves patient={patient} given={given} site={works} />}
      {(role === "receiver" ||
        (role === "facility" && ride?.destination === site) ||
        (role === "command" && ride)) && <Arrival patient={patient} tag={tag} />}
      <Outcomes patient={given} close={close} />
      <Legs patient={patient} />
      <Facts
        facts={{
          "Record number": details.mrn,
          From: [placeName(patient.home), details.unit].filter(Boolean).join(", "),
          Category: details.category && CATEGORIES[details.category],
          "Meant for": !met && details.destination && placeName(details.destination),
          "Assigned vehicle": details.assigned_vehicle,
          Bands: [...patient.aliases, ...details.bands].join(", "),
          Note: details.note,
        }}
      />
      <Handover patient={patient} />
      {SHEET_ROLES.includes(role) && (
        <Button icon={FileDown} onClick={() => fetchForm("hics260", "pdf", { tag })}>
          HICS 260 sheet
        </Button>
      )}
      <Together patient={patient} site={works} />
      <History tag={patient.key} />
    </div>
  );
}

function Moves({ patient, given, site }: { patient: Patient; given: Patient; site: string }) {
  const { unit, holding, loading, sheltering, deceased, unaccounted } = STATUSES;
  const choose = <
    T extends "unit" | "holding" | "loading" | "sheltering" | "deceased" | "unaccounted",
  >(
    label: string,
    options: Record<T, string>,
  ) => (
    <Choice
      label={label}
      options={options}
      required
      value={patient.status as T}
      onChange={(to) => to && (to !== patient.status || to !== "deceased") && move(given, site, to)}
    />
  );
  const inside = choose(patient.ride ? "Back in the building" : "Move to", {
    unit,
    holding,
    loading,
  });
  return (
    <>
      {!patient.ride && inside}
      {patient.status === "loading" && (
        <Select
          label="Loading area"
          required
          options={named(openAreas(site, "loading"))}
          value={patient.area}
          onChange={(area) => area && move(given, site, "loading", { area })}
        />
      )}
      <div class="pair">
        <Button icon={Pencil} onClick={() => editPatient(patient.key)}>
          Edit
        </Button>
        {!patient.ride && (
          <Button icon={DoorOpen} onClick={() => discharge(given, site)}>
            Discharge
          </Button>
        )}
      </div>
      <Fold title="Something else has happened">
        {patient.ride && inside}
        {choose("The patient is", { sheltering, deceased, unaccounted })}
        <div class="pair">
          <Button icon={Printer} onClick={() => printTags([patient.key])}>
            New band
          </Button>
          <Button icon={Copy} onClick={() => pickTwin(patient)}>
            Duplicate
          </Button>
        </div>
      </Fold>
    </>
  );
}

function Arrival({ patient, tag }: { patient: Patient; tag: string }) {
  const { ride } = patient;
  const confirm = (site: string, admit?: keyof typeof ADMITS | null) =>
    act(`${spaced(tag)} confirmed at ${placeName(site)}`, {
      type: "patient.confirm",
      tag,
      site,
      admit,
    });
  const site = me().site ?? ride?.destination;
  // Naming a ward confirms the tag, which must not settle a doubt by the way.
  if (ride?.confirmed_at && site && patient.status !== "unaccounted" && !isInDoubt(tag)) {
    const admit = (to: keyof typeof ADMITS | null) => confirm(site, to);
    return (
      <Choice label="Admitted to" required options={ADMITS} value={ride.admit} onChange={admit} />
    );
  }
  const own = me().site;
  const ask = () =>
    pickDestination({
      title: "Who has read the wristband?",
      first: site,
      onPick: (code) => confirm(code),
    });
  return (
    <Button
      tone="main"
      icon={CircleCheck}
      onClick={own ? () => confirmOne(patient, own, tag) : ask}
    >
      {own ? "Confirm arrival" : "Confirm for a receiver who phoned"}
    </Button>
  );
}

function History({ tag }: { tag: string }) {
  const changes = [mirror.value.patient.get(tag), link.value];
  const asked = useAsked(() => api<PatientHistory>(`GET patients/${tag}`), changes);
  return (
    <Section title="History">
      {(link.value === "offline" || !changes[0]) && !asked.value ? (
        <Empty>The history is on the server. It will show once this device is in touch.</Empty>
      ) : (
        asked.show(({ history }) => (
          <Happenings lines={[...history].reverse()} onUndone={asked.again} />
        ))
      )}
    </Section>
  );
}
