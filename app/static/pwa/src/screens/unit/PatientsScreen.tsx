/** The census: unit staff's own screen, and everyone's search. */
import { useSignal } from "@preact/signals";
import { ArrowRight, ScanLine, UserPlus, UserRoundSearch } from "lucide-preact";
import { act, record } from "../../device/acting.ts";
import { choice } from "../../device/address.ts";
import { isInDoubt } from "../../device/doubts.ts";
import { takeTag } from "../../device/outbox.ts";
import { compare, patients, senders } from "../../device/record.ts";
import { me } from "../../device/session.ts";
import type { Patient, Status } from "../../model.ts";
import { Button } from "../../parts/Button.tsx";
import { bound, Select } from "../../parts/Form.tsx";
import { Note, Screen, Section } from "../../parts/Layout.tsx";
import { List } from "../../parts/List.tsx";
import { type Close, openSheet } from "../../parts/Sheet.tsx";
import { folded, search } from "../../rules/names.ts";
import { useHandScanner } from "../../scanner/handScanner.ts";
import { ScanStation, useStation } from "../../scanner/ScanStation.tsx";
import { isPatient, keysOf, spaced } from "../../words.ts";
import { Identity, PatientRow, whereabouts } from "../patient/Identity.tsx";
import { isRecordedAway, move, otherUnit } from "../patient/moving.tsx";
import { registerPatient } from "../patient/PatientForm.tsx";
import { patientsByName, SearchBox } from "../patient/PatientPicker.tsx";
import { openPatient } from "../patient/PatientSheet.tsx";
import { DuplicatesButton } from "../patient/pairs.tsx";

const TABS = { unit: "On unit", holding: "Holding", loading: "Loading", rest: "Others" };
type Tab = keyof typeof TABS;
const tabOf = (status: Status): Tab => (status in TABS ? (status as Tab) : "rest");
const NEXT: Partial<Record<Status, "holding" | "loading">> = {
  unit: "holding",
  holding: "loading",
};
const EMPTY: Record<Tab, string> = {
  unit: "Nobody is on the unit. To register a patient, scan their band or tap New.",
  holding: "Nobody is in holding.",
  loading: "Nobody is at a loading area.",
  rest: "Nobody has left yet.",
};

const isMovedOn = ({ status }: Patient) => status === "holding" || status === "loading";

/** A band that is read in the building is most likely on someone who is in it. */
const askIfHere = (patient: Patient, site: string) =>
  openSheet(
    isMovedOn(patient) ? "Is this patient on the unit?" : "Is this patient with you?",
    (close) => (
      <div class="stack">
        <Identity patient={patient} />
        <Note tone="warn">The record says: {whereabouts(patient)}</Note>
        <Button
          tone="main"
          onClick={() => move(patient, site, "unit", { unit: otherUnit(patient) }).then(close)}
        >
          Yes, they are {isMovedOn(patient) ? "on the unit" : "here"}
          {otherUnit(patient) && `, on ${otherUnit(patient)}`}
        </Button>
        <Button
          onClick={() => {
            close();
            openPatient(patient.key);
          }}
        >
          No, only look them up
        </Button>
      </div>
    ),
  );

/** `tab` is the list in front of them, and so most likely where they are standing. */
function Lookup(props: { site: string; tab: Tab; close: Close; first?: string[] }) {
  const { site, close, first } = props;
  const onTheUnit = me().role === "unit" && props.tab === "unit";
  const isUnexpected = (it: Patient) =>
    isRecordedAway(it) || (onTheUnit && isMovedOn(it)) || (it.status === "unit" && otherUnit(it));
  const station = useStation({
    site,
    first,
    async onPatient(tag) {
      close();
      const patient = patients.get(tag);
      if (!patient?.registered) registerPatient({ site, tag });
      else if (isUnexpected(patient)) askIfHere({ ...patient, key: tag }, site);
      else {
        openPatient(tag);
        // This device may not have heard that someone else has them down as gone.
        if (me().role === "unit")
          await record(`${spaced(tag)} seen`, { type: "patient.seen", tag, site });
      }
      return undefined;
    },
    onNewBand(band) {
      close();
      registerPatient({ site, band });
    },
  });
  return <ScanStation station={station} />;
}

/** "4 west" and "4 West" are one unit, under the spelling that comes first. */
function unitsOf(everyone: Patient[], chosen: string | null) {
  const spelt = [...new Set(everyone.map(({ details }) => details.unit))].filter(
    (it) => it !== null,
  );
  const keys = new Map(spelt.sort(compare).map((it) => [it, folded(it)]));
  const units = spelt.filter(
    (it) => spelt.find((other) => keys.get(other) === keys.get(it)) === it,
  );
  const only = units.find((it) => keys.get(it) === folded(chosen ?? ""));
  const isOurs = ({ details }: Patient) => !only || keys.get(details.unit ?? "") === keys.get(only);
  return { units, only, isOurs };
}

export function PatientsScreen({ site }: { site: string }) {
  const text = useSignal("");
  const tab = useSignal<Tab>("unit");
  const unit = choice("unit");
  const lookUp = (first?: string[]) =>
    openSheet("Scan a wristband", (close) => (
      <Lookup site={site} tab={tab.value} close={close} first={first} />
    ));
  useHandScanner(lookUp);

  const everyone = patientsByName.value;
  const ours =
    me().role === "command" && senders().length > 1
      ? everyone.filter((it) => (it.home ?? site) === site)
      : everyone;
  const { units, only, isOurs } = unitsOf(ours, unit.value);
  const inTab: Record<Tab, Patient[]> = { unit: [], holding: [], loading: [], rest: [] };
  for (const patient of ours.filter(isOurs)) inTab[tabOf(patient.status)].push(patient);
  const searching = !!text.value.trim();
  // Whoever calls the floor clear must first have looked for these.
  const mayBeHere = [
    ...inTab.rest.filter(
      (it) =>
        ["unaccounted", "sheltering"].includes(it.status) ||
        isInDoubt(it.key) ||
        (it.status === "deceased" && !it.ride),
    ),
    ...ours.filter((it) => only && it.status === "unit" && !it.details.unit),
  ];
  const unsure = !searching && tab.value === "unit" && mayBeHere.length > 0;

  async function addUnknown() {
    const tag = await takeTag();
    const details = unit.value ? { unit: unit.value } : undefined;
    await act(`Unknown patient is ${spaced(tag)}`, {
      type: "patient.register",
      tag,
      site,
      details,
    });
    openPatient(tag, true);
  }

  function forward(patient: Patient) {
    const to = NEXT[patient.status];
    return (
      to && (
        <Button
          icon={ArrowRight}
          label={`Move ${patient.key} to ${to}`}
          onClick={() => move(patient, patient.site ?? site, to)}
        >
          {TABS[to]}
        </Button>
      )
    );
  }

  return (
    <Screen
      actions={
        <div class="trio">
          <Button icon={UserRoundSearch} label="Unknown patient" onClick={addUnknown}>
            Unknown
          </Button>
          <Button icon={UserPlus} label="New patient" onClick={() => registerPatient({ site })}>
            New
          </Button>
          <Button tone="main" icon={ScanLine} onClick={() => lookUp()}>
            Scan
          </Button>
        </div>
      }
    >
      <div class="stack tight">
        <div class="entry">
          <SearchBox text={text} />
          <DuplicatesButton />
        </div>
        {!searching && units.length > 1 && (
          <div class="inline-field">
            <Select
              label="Unit"
              none="All units"
              options={Object.fromEntries(units.map((it) => [it, it]))}
              {...bound(unit)}
            />
          </div>
        )}
        {!searching && (
          <div class="tabs">
            {keysOf(TABS).map((name) => (
              <button
                key={name}
                type="button"
                aria-pressed={tab.value === name}
                onClick={() => (tab.value = name)}
              >
                <b>{inTab[name].filter(isPatient).length}</b> {TABS[name]}
              </button>
            ))}
          </div>
        )}
      </div>
      {unsure && (
        <Section title={`May still be here: ${mayBeHere.length}`}>
          <p class="soft">
            They are sheltering, missing or in doubt, died here, or have no unit recorded.
          </p>
          <List items={mayBeHere} page={10}>
            {(it) => <PatientRow patient={it} placed onOpen={() => openPatient(it.key)} />}
          </List>
        </Section>
      )}
      <List
        key={searching || tab.value}
        pure
        items={searching ? search(text.value, everyone) : inTab[tab.value]}
        empty={
          searching
            ? "Nobody matches. Check the spelling, or try the tag."
            : unsure
              ? "Nobody else is recorded on the unit."
              : EMPTY[tab.value]
        }
      >
        {(patient) => (
          <PatientRow
            patient={patient}
            placed
            action={forward(patient)}
            onOpen={() => openPatient(patient.key)}
          />
        )}
      </List>
    </Screen>
  );
}
