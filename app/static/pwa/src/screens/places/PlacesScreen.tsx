/** The incident's settings, its areas and its facilities. */
import { Plus } from "lucide-preact";
import { decide } from "../../device/acting.ts";
import { areas, facilities, incident, patients } from "../../device/record.ts";
import type { Area, Incident } from "../../model.ts";
import { Button } from "../../parts/Button.tsx";
import {
  Choice,
  Choices,
  Form,
  Lines,
  Quantity,
  Select,
  Text,
  useDraft,
  YesNo,
} from "../../parts/Form.tsx";
import { Badge, Screen, Section } from "../../parts/Layout.tsx";
import { List, Row } from "../../parts/List.tsx";
import { type Close, openSheet } from "../../parts/Sheet.tsx";
import { isReturning } from "../../rules/legs.ts";
import { AREA_KINDS, dotted, FACILITY_KINDS, keysOf, MODES } from "../../words.ts";
import { Closing } from "./Closing.tsx";
import { addFacility, editFacility } from "./FacilityForm.tsx";

export function zoneOptions(current: string): Record<string, string> {
  const zones = new Set([current, "UTC", ...(Intl.supportedValuesOf?.("timeZone") ?? [])]);
  return Object.fromEntries([...zones].map((zone) => [zone, zone.replaceAll("_", " ")]));
}

type Office = Incident["details"]["offices"][number];

/** The server checks it, and says which part is wrong. */
function asOffice(line: string): Office {
  const [code = "", name = "", level = "", above] = line.split(",").map((part) => part.trim());
  return { code, name, level: level.toLowerCase() as Office["level"], above: above || null };
}

const TIMERS = {
  overdue_min: "Minutes past its ETA until a vehicle is overdue",
  no_eta_min: "Minutes until a vehicle with no ETA is overdue",
  confirm_min: "Minutes for a receiver to confirm",
  aboard_min: "Minutes aboard with no departure",
  loading_min: "Minutes waiting at loading",
  holding_min: "Minutes waiting in holding",
  stalled_min: "Minutes with nobody leaving the units",
  forward_min: "Minutes for a called vehicle to come",
};
/** For a row that was stored on this device before the incident had these. */
const USUAL = {
  aboard_min: 30,
  loading_min: 60,
  holding_min: 120,
  stalled_min: 90,
  forward_min: 20,
};

function IncidentForm({ details, close }: { details: Incident["details"]; close: Close }) {
  const draft = useDraft({ ...USUAL, ...details });
  const save = () =>
    draft.save(
      (edit) => decide("Incident updated", { type: "incident.edit", ...edit }),
      () => incident()?.details,
    );
  return (
    <Form action="Save" onSubmit={() => save().then(close)}>
      <Text label="Name" required {...draft.bind("name")} />
      <Choice label="Kind of evacuation" required options={MODES} {...draft.bind("mode")} />
      <YesNo
        label="Coordinate a region: beds, transfers, requests and calls"
        required
        {...draft.bind("regional")}
      />
      {draft.values.regional && (
        <Lines
          label="Offices that requests pass through"
          rows={4}
          hint="One to a line: code, name, level (local, regional or state), and the code of the office above."
          value={draft.values.offices.map((it) =>
            [it.code, it.name, it.level, it.above].filter(Boolean).join(", "),
          )}
          onChange={(lines) => draft.set({ offices: lines.map(asOffice) })}
        />
      )}
      <Select
        label="Time zone"
        required
        options={zoneOptions(details.timezone)}
        {...draft.bind("timezone")}
      />
      {keysOf(TIMERS).map((timer) => (
        <Quantity key={timer} label={TIMERS[timer]} max={1440} required {...draft.bind(timer)} />
      ))}
      <Choices
        label="Also read these barcodes, which can misread"
        options={{ ITF: "ITF", Codabar: "Codabar" }}
        {...draft.bind("extra_formats")}
      />
    </Form>
  );
}

function EditArea({ area: { key, details }, close }: { area: Area; close: Close }) {
  const draft = useDraft(details);
  const save = () =>
    draft.save(
      (edit) => decide(`${draft.values.name} updated`, { type: "area.edit", area: key, ...edit }),
      () => areas.get(key)?.details,
    );
  return (
    <Form action="Save" onSubmit={() => save().then(close)}>
      <Text
        label="Name"
        required
        hint="Say where it is: ED doors, north car park."
        {...draft.bind("name")}
      />
      <YesNo label="Open" required {...draft.bind("open")} />
    </Form>
  );
}

function AddArea({ site, use, close }: Pick<Area, "site" | "use"> & { close: Close }) {
  const draft = useDraft({ name: "", kind: "non_ambulatory" as Area["kind"] });
  const { name, kind } = draft.values;
  return (
    <Form
      action="Add"
      onSubmit={() =>
        decide(`${name} added`, { type: "area.add", site, use, kind, details: { name } }).then(
          close,
        )
      }
    >
      <Text label="Name" required {...draft.bind("name")} />
      <Choice label="For" required options={AREA_KINDS} {...draft.bind("kind")} />
    </Form>
  );
}

function AddButton({ label, onClick }: { label: string; onClick: () => void }) {
  return (
    <Button icon={Plus} label={label} onClick={onClick}>
      Add
    </Button>
  );
}

function Areas({ site, use }: Pick<Area, "site" | "use">) {
  const added = ({ key }: Area) => Number(!key.startsWith(`${site}-`));
  const list = areas.all().filter((area) => area.site === site && area.use === use);
  const title = `Add a ${use} area`;
  return (
    <Section
      title={use === "loading" ? "Loading areas" : "Staging areas"}
      aside={
        <AddButton
          label={title}
          onClick={() =>
            openSheet(title, (close) => <AddArea site={site} use={use} close={close} />)
          }
        />
      }
    >
      <List items={list.sort((a, b) => added(a) - added(b))}>
        {(area) => (
          <Row
            title={area.details.name}
            detail={AREA_KINDS[area.kind]}
            aside={!area.details.open && <Badge tone="warn">Closed</Badge>}
            onOpen={() =>
              openSheet(area.details.name, (close) => <EditArea area={area} close={close} />)
            }
          />
        )}
      </List>
    </Section>
  );
}

export function PlacesScreen({ site }: { site: string }) {
  const details = incident()?.details;
  const sent = new Map<string | null | undefined, number>();
  for (const { ride } of patients.all().filter((it) => !isReturning(it)))
    if (ride?.departed_at || ride?.reported_at || ride?.confirmed_at)
      sent.set(ride?.destination, (sent.get(ride?.destination) ?? 0) + 1);
  return (
    <Screen wide>
      <div class="columns">
        <div class="stack">
          <Section title="Incident">
            <List items={details ? [details] : []} keyOf={() => "this"}>
              {(it) => (
                <Row
                  title={it.name}
                  detail={dotted(MODES[it.mode], it.timezone)}
                  onOpen={() =>
                    openSheet("Incident", (close) => <IncidentForm details={it} close={close} />)
                  }
                />
              )}
            </List>
            {incident()?.closed_at ? (
              <Button onClick={() => decide("Incident reopened", { type: "incident.reopen" })}>
                Reopen the incident
              </Button>
            ) : (
              <Button
                onClick={() =>
                  openSheet("Close the incident", (close) => <Closing close={close} />)
                }
              >
                Close the incident
              </Button>
            )}
          </Section>
          <Section
            title="Facilities"
            aside={<AddButton label="Add a facility" onClick={() => addFacility()} />}
          >
            <List items={facilities.all()} page={12}>
              {(facility) => {
                const { name, kind, role, open } = facility.details;
                const count = sent.get(facility.key);
                return (
                  <Row
                    title={name}
                    detail={dotted(
                      facility.key,
                      FACILITY_KINDS[kind],
                      role === "sending" && "being evacuated",
                      count && `${count} sent`,
                    )}
                    aside={!open && <Badge tone="warn">Closed</Badge>}
                    onOpen={() => editFacility(facility)}
                  />
                );
              }}
            </List>
          </Section>
        </div>
        <div class="stack">
          <Areas site={site} use="loading" />
          <Areas site={site} use="staging" />
        </div>
      </div>
    </Screen>
  );
}
