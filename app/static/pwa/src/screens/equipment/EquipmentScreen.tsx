/** Beds and devices: labelled, scanned out, received, and returned. */
import { Plus, Printer, ScanLine } from "lucide-preact";
import { act } from "../../device/acting.ts";
import { takeTag } from "../../device/outbox.ts";
import { equipment, placeName } from "../../device/record.ts";
import { me } from "../../device/session.ts";
import { clock } from "../../device/time.ts";
import type { Equipment, MoveEquipment } from "../../model.ts";
import { Button } from "../../parts/Button.tsx";
import { Choice, Form, Text, useDraft } from "../../parts/Form.tsx";
import { Badge, Facts, Screen, Section } from "../../parts/Layout.tsx";
import { List, Row } from "../../parts/List.tsx";
import { Steps } from "../../parts/prompt.tsx";
import { type Close, openSheet } from "../../parts/Sheet.tsx";
import { type Answer, ScanStation, useStation } from "../../scanner/ScanStation.tsx";
import { dotted, spaced, whoSaid } from "../../words.ts";
import { pickPatient } from "../patient/PatientPicker.tsx";
import { printLabels } from "../printing/PrintScreen.tsx";

const CONDITIONS = { good: "Good", damaged: "Damaged", incomplete: "Parts missing" };
const STATUSES: Record<Equipment["status"], string> = {
  out: "Out",
  received: "At a receiver",
  here: "Not left",
  returned: "Returned",
};

const nameOf = (item: string) => dotted(`E ${spaced(item)}`, equipment.get(item)?.details.name);

function whereabouts({ status, site, vehicle, patient }: Equipment): string {
  const company = dotted(patient && `with ${spaced(patient)}`, vehicle && `on ${vehicle}`);
  return status === "out"
    ? dotted("Out", company, site && `for ${placeName(site)}`)
    : dotted(`At ${placeName(site)}`, company);
}

const move = (
  item: string,
  site: string,
  step: MoveEquipment["step"],
  more: Partial<Omit<MoveEquipment, "id" | "at">> = {},
) => act(`${nameOf(item)} ${step}`, { ...more, type: "equipment.move", item, site, step });

function Condition({ item, site }: { item: string; site: string }) {
  const { status = "here", conditions = {} } = equipment.get(item) ?? {};
  if (status === "here") return null;
  return (
    <Choice
      label="Its condition"
      required
      options={CONDITIONS}
      value={conditions[status] ?? null}
      onChange={(condition) => move(item, site, status, { condition })}
    />
  );
}

/** What scanning a label does at a bay or at a receiver's door. */
export async function scanItem(
  item: string,
  site: string,
  step: MoveEquipment["step"],
  more: Partial<Omit<MoveEquipment, "id" | "at">> = {},
): Promise<Answer> {
  await move(item, site, step, more);
  return () => {
    const found = equipment.get(item);
    return {
      tone: "info",
      headline: nameOf(item),
      lines: found ? [whereabouts(found)] : [],
      actions: <Condition item={item} site={site} />,
    };
  };
}

function ItemSheet({ item }: { item: string }) {
  const found = equipment.get(item);
  if (!found) return null;
  const { status, home, details, conditions } = found;
  const site =
    me().site ?? (status === "out" || status === "received" ? found.site : null) ?? home ?? "";
  const owns = me().role === "command" || site === home;
  const away = status === "out" || status === "received";
  return (
    <div class="stack">
      <Facts
        facts={{
          Where: whereabouts(found),
          Since: dotted(clock(found.since), whoSaid(found.by)),
          Owner: dotted(placeName(home), details.unit),
          Serial: details.serial,
          ...Object.fromEntries(
            Object.entries(conditions).map(([step, it]) => [`Condition ${step}`, CONDITIONS[it]]),
          ),
        }}
      />
      <Steps
        steps={[
          [
            "Goes with a patient",
            owns && !away,
            () =>
              pickPatient("Whom does it go with?", (tag) =>
                move(item, home ?? site, "out", { tag }),
              ),
            true,
          ],
          ["Received", status === "out" && site !== home, () => move(item, site, "received"), true],
          [
            "Back home",
            owns && away,
            () => move(item, home ?? site, "returned"),
            status === "received",
          ],
          ["Print its label", owns, () => printLabels([item])],
        ]}
      />
      <Condition item={item} site={status === "received" ? site : (me().site ?? home ?? site)} />
    </div>
  );
}

const openItem = (item: string) => openSheet(nameOf(item), () => <ItemSheet item={item} />);

export function Items({ list, empty }: { list: Equipment[]; empty?: string }) {
  return (
    <List items={list} page={12} empty={empty}>
      {(it) => {
        const condition =
          it.conditions.returned ?? it.conditions.received ?? it.conditions.out ?? "good";
        return (
          <Row
            title={nameOf(it.key)}
            detail={whereabouts(it)}
            aside={condition !== "good" && <Badge tone="warn">{CONDITIONS[condition]}</Badge>}
            onOpen={() => openItem(it.key)}
          />
        );
      }}
    </List>
  );
}

function Label({ site, close }: { site: string; close: Close }) {
  const draft = useDraft({
    name: null as string | null,
    serial: null as string | null,
    unit: null as string | null,
  });
  async function add() {
    const item = await takeTag();
    await act(`Write E ${spaced(item)} on it`, {
      type: "equipment.add",
      item,
      site,
      details: draft.changes(),
    });
    close();
    openItem(item);
  }
  return (
    <Form action="Give it a number" onSubmit={add}>
      <Text label="What it is" required hint="IV pump, ventilator, bed." {...draft.bind("name")} />
      <div class="pair">
        <Text label="Serial or asset number" {...draft.bind("serial")} />
        <Text label="Unit" {...draft.bind("unit")} />
      </div>
    </Form>
  );
}

function Find({ close }: { close: Close }) {
  const station = useStation({
    onPatient: async (tag) => () => ({ tone: "warn", headline: "That is a patient's band", tag }),
    async onItem(item) {
      close();
      openItem(item);
      return undefined;
    },
  });
  return <ScanStation station={station} />;
}

export function EquipmentScreen({ site }: { site: string }) {
  const all = equipment.all();
  const unlabelled = all
    .filter(({ status, home }) => status === "here" && home === site)
    .map(({ key }) => key);
  return (
    <Screen
      wide
      actions={
        <>
          <Button
            icon={ScanLine}
            onClick={() => openSheet("Scan a label", (close) => <Find close={close} />)}
          >
            Scan
          </Button>
          <Button
            tone="main"
            icon={Plus}
            onClick={() =>
              openSheet("Label equipment", (close) => <Label site={site} close={close} />)
            }
          >
            Label equipment
          </Button>
        </>
      }
    >
      {!all.length && (
        <Items
          list={[]}
          empty="Label each bed or device that leaves. Then scan it at a loading area, straight after its patient if it goes with one."
        />
      )}
      <div class="masonry">
        {Object.entries(STATUSES).map(([status, title]) => {
          const list = all.filter((it) => it.status === status);
          const print = status === "here" && unlabelled.length > 0 && (
            <Button icon={Printer} tone="quiet" onClick={() => printLabels(unlabelled)}>
              Labels
            </Button>
          );
          return (
            list.length > 0 && (
              <Section key={status} title={`${title}: ${list.length}`} aside={print}>
                <Items list={list} />
              </Section>
            )
          );
        })}
      </div>
    </Screen>
  );
}
