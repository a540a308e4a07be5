/** One transfer: what it is waiting for, and the steps open to this person. */
import { useSignal } from "@preact/signals";
import { decide } from "../../device/acting.ts";
import { facilities, patients, placeName, transfers, vehicles } from "../../device/record.ts";
import { me } from "../../device/session.ts";
import { sum } from "../../forms.ts";
import type { StepTransfer, Transfer, Vehicle } from "../../model.ts";
import { Counts } from "../../parts/Blanks.tsx";
import { Button } from "../../parts/Button.tsx";
import { bound, Form, Quantity } from "../../parts/Form.tsx";
import { Badge, Empty, Facts, Note, Section } from "../../parts/Layout.tsx";
import { List, Row } from "../../parts/List.tsx";
import { prompt, Remarks, type Step, Steps } from "../../parts/prompt.tsx";
import { type Close, openSheet } from "../../parts/Sheet.tsx";
import { CARE_RANK, lacks, leastCare, takes } from "../../rules/fit.ts";
import { needsOf } from "../../rules/transfers.ts";
import { CARES, dotted, spaced, TAL_ORDER, TALS } from "../../words.ts";
import { isLike } from "../beds/BedsScreen.tsx";
import { misfitWords } from "../vehicle/fitting.ts";
import { kindOf, roomIn, VehicleRow } from "../vehicle/VehicleRow.tsx";
import { Naming, tally, unplaced } from "./NewTransfer.tsx";
import { bedWords, isConfirmed, isOver, STAGES, stageOf, talWords } from "./stages.ts";

export function waitingFor(it: Transfer): string {
  const { accepted, clinicians, progress, beds, exception } = it;
  const stage = stageOf(it);
  if (stage === "saved")
    return exception || isLike(facilities.get(it.site), facilities.get(it.to))
      ? "Holds no beds yet"
      : "Needs a commander's exception";
  if (stage === "reserved")
    return `Needs ${[!clinicians && "the clinicians' call", !accepted && "the receiver's yes"].filter(Boolean).join(" and ")}`;
  if (stage === "confirmed") return "Say what transport it needs";
  if (stage === "needs_transport") return talWords(it.by_tal);
  if (it.ended)
    return it.ended === "complete"
      ? `${it.arrived} said to have arrived, ${progress?.confirmed} confirmed`
      : "";
  return `${progress?.left} of ${sum(beds)} departed, ${progress?.confirmed} confirmed`;
}

export function Transfers({ list, empty }: { list: Transfer[]; empty?: string }) {
  return (
    <List items={list} page={15} empty={empty}>
      {(it) => (
        <Row
          lead={<span class="number">{it.key}</span>}
          title={`${placeName(it.site)} to ${placeName(it.to)}`}
          detail={dotted(bedWords(it.beds), waitingFor(it))}
          badges={<Badge tone={STAGES[stageOf(it)][1]}>{STAGES[stageOf(it)][0]}</Badge>}
          onOpen={() => openSheet(`Transfer ${it.key}`, () => <TransferSheet number={it.key} />)}
        />
      )}
    </List>
  );
}

function Transport({ transfer, close }: { transfer: Transfer; close: Close }) {
  const counts = useSignal(
    transfer.by_tal ?? tally(transfer.patients, (tag) => patients.get(tag)?.details.tal ?? "1"),
  );
  const ask = (label: string, by_tal: Record<string, number>) =>
    decide(label, { type: "transfer.transport", transfer: Number(transfer.key), by_tal }).then(
      close,
    );
  function send() {
    if (!sum(counts.value)) throw new Error("Say how many travel each way.");
    return ask("Sent to the transport desk", counts.value);
  }
  return (
    <Form action="Send to the transport desk" onSubmit={send}>
      <p>How will the {sum(transfer.beds)} travel?</p>
      <Counts options={TALS} order={TAL_ORDER} {...bound(counts)} />
      <Button onClick={() => ask("No transport needed", {})}>We have our own transport</Button>
    </Form>
  );
}

function Completing({ transfer, close }: { transfer: Transfer; close: Close }) {
  const most = sum(transfer.beds);
  const arrived = useSignal<number | null>(most - (transfer.progress?.strayed.length ?? 0));
  const save = () =>
    decide(`Transfer ${transfer.key} complete`, {
      type: "transfer.step",
      transfer: Number(transfer.key),
      step: "complete",
      arrived: arrived.value,
    });
  return (
    <Form action="Mark it complete" onSubmit={() => save().then(close)}>
      <Quantity label="How many arrived" required max={most} {...bound(arrived)} />
      <p>Their beds count as taken, and the rest are freed. It confirms no patient's arrival.</p>
    </Form>
  );
}

function Names({ transfer, close }: { transfer: Transfer; close: Close }) {
  const tags = useSignal(transfer.patients);
  const save = () =>
    decide("Patients named", {
      type: "transfer.name",
      transfer: Number(transfer.key),
      patients: tags.value,
    });
  return (
    <Form
      action={`Save: ${tags.value.length} of ${sum(transfer.beds)}`}
      onSubmit={() => save().then(close)}
    >
      <Naming
        among={unplaced(transfer.site, Object.keys(transfer.beds), transfer.key)}
        {...bound(tags)}
      />
    </Form>
  );
}

const assign = (transfer: Transfer, vehicle: string, assigned: boolean) =>
  decide(`${vehicle} ${assigned ? "assigned" : "taken off"}`, {
    type: "transfer.assign",
    transfer: Number(transfer.key),
    vehicle,
    assigned,
  });

export const isAvailable = (it: Vehicle) =>
  !it.assignment &&
  !it.aboard.length &&
  ["staged", "free", "expected", "arrived"].includes(it.status);

function Inventory({ transfer, close }: { transfer: Transfer; close: Close }) {
  const named = transfer.patients.map(patients.get).filter((each) => !!each);
  const needs = needsOf(transfer, named);
  const [level = "none"] = needs.map(leastCare).sort((a, b) => CARE_RANK[b] - CARE_RANK[a]);
  const offers = vehicles
    .all()
    .filter(isAvailable)
    .map((vehicle) => {
      const count = takes(vehicle, needs);
      const faults = needs.flatMap((each) =>
        lacks(vehicle, each).map((misfit) => misfitWords(misfit, vehicle, each)),
      );
      // First those that suit everyone, then those that take most, then those already there.
      const rank =
        (faults.length ? 0 : 1000) +
        (vehicle.details.kind ? count * 2 : 0) +
        Number(vehicle.site === transfer.site);
      return { key: vehicle.key, vehicle, count, faults: [...new Set(faults)], rank };
    })
    .sort((a, b) => b.rank - a.rank);
  function pick({ key, count, faults }: (typeof offers)[number]) {
    const go = () => assign(transfer, key, true).then(close);
    if (count) return go();
    return openSheet(`${key} suits none of them`, (done) => (
      <Form action={`Assign ${key} anyway`} onSubmit={() => go().then(done)}>
        <Note tone="bad">{faults.join(". ")}.</Note>
      </Form>
    ));
  }
  return (
    <div class="stack">
      {needs.some(({ care }) => !care) && (
        <Note tone="warn">
          Their level of care is not known here.{" "}
          {level === "none" ? "Ask the sender." : `Some need ${CARES[level]} at least.`}
        </Note>
      )}
      <List items={offers} page={12} empty="Every vehicle is busy. Add one, or request more.">
        {(offer) => {
          const { key, vehicle, count, faults } = offer;
          const { site, details } = vehicle;
          return (
            <Row
              title={dotted(key, kindOf(vehicle))}
              detail={dotted(roomIn(vehicle), details.company, site && `at ${placeName(site)}`)}
              badges={
                <>
                  {count > 0 && details.kind && (
                    <Badge tone={faults.length ? "plain" : "info"}>
                      Takes {count} of {needs.length}
                    </Badge>
                  )}
                  {faults.map((fault) => (
                    <Badge key={fault} tone="warn">
                      {count ? `For some: ${fault}` : fault}
                    </Badge>
                  ))}
                </>
              }
              onOpen={() => pick(offer)}
            />
          );
        }}
      </List>
    </div>
  );
}

function steps(it: Transfer): Step[] {
  const { role, site } = me();
  const [transfer, stage, open] = [Number(it.key), stageOf(it), !isOver(it)];
  const office = role === "command" || role === "coordinator";
  const sends = open && (office || (role === "facility" && (site === it.site || it.homecoming)));
  const answers = open && !!it.reserved_at && (office || site === it.to);
  const unlike =
    !isLike(facilities.get(it.site), facilities.get(it.to)) && !it.exception && !it.homecoming;
  const step = (label: string, to: StepTransfer["step"], note?: string) =>
    decide(`Transfer ${transfer} ${label}`, { type: "transfer.step", transfer, step: to, note });
  const withNote = (action: string, label: string, to: StepTransfer["step"]) => () =>
    prompt(action, { note: "Why" }, ({ note }) => step(label, to, note), "note");
  const sheet = (title: string, Body: typeof Names) => () =>
    openSheet(title, (close) => <Body transfer={it} close={close} />);
  const call = () =>
    prompt(
      "Record the call",
      { sending: "Sending clinician", receiving: "Receiving clinician" },
      (who) => decide("Call recorded", { type: "transfer.call", transfer, ...who }),
    );
  const except = () =>
    prompt("Approve the exception", { note: "Why" }, ({ note }) =>
      decide("Exception approved", { type: "transfer.exception", transfer, reason: note }),
    );
  const desk = open && !!sum(it.by_tal) && (office || role === "transport");
  return [
    ["Approve exception", open && unlike && role === "command", except, true],
    [
      "Reserve the beds",
      sends && stage === "saved" && !unlike,
      () => step("reserved", "reserve"),
      true,
    ],
    [
      office ? "They accept" : "Accept",
      answers && !it.accepted,
      () => step("accepted", "accept"),
      !office,
    ],
    ["Clinicians spoke", (sends || answers) && it.reserved_at && !it.clinicians, call, true],
    ["Transport", sends && isConfirmed(it), sheet("Transport", Transport), stage === "confirmed"],
    ["Assign a vehicle", desk, sheet(`Vehicle for ${talWords(it.by_tal)}`, Inventory), true],
    ["Name patients", sends && role !== "coordinator" && !it.homecoming, sheet("Who goes", Names)],
    [
      office ? "They decline" : "Decline",
      answers,
      withNote("Decline the transfer", "declined", "decline"),
    ],
    [
      "Mark complete",
      (sends || desk) && (isConfirmed(it) || stage === "in_transport"),
      sheet("Mark it complete", Completing),
    ],
    [
      "Cancel it",
      sends && stage !== "in_transport",
      withNote("Cancel the transfer", "cancelled", "cancel"),
    ],
    [
      "Add a note",
      true,
      () =>
        prompt("Add the note", { note: "What you learnt (tags, not names)" }, ({ note }) =>
          step("noted", "comment", note),
        ),
    ],
  ];
}

function TransferSheet({ number }: { number: string }) {
  const it = transfers.get(number);
  if (!it) return <Empty>This transfer is no longer on your list.</Empty>;
  const [stage, tone] = STAGES[stageOf(it)];
  const assigns = ["command", "coordinator", "transport"].includes(me().role);
  return (
    <div class="stack">
      <Note tone={tone === "plain" ? "info" : tone}>
        <strong>{stage}</strong>
        <p>{waitingFor(it)}</p>
      </Note>
      <Steps steps={steps(it)} />
      <Facts
        facts={{
          From: dotted(placeName(it.site), facilities.get(it.site)?.details.telephone),
          To: dotted(placeName(it.to), facilities.get(it.to)?.details.telephone),
          Beds: bedWords(it.beds),
          Tags: it.patients.map(spaced).join(", "),
          Clinicians: it.clinicians,
          Exception: it.exception,
          Transport: talWords(it.by_tal),
        }}
      />
      <List items={it.vehicles.map(vehicles.get).filter((each) => !!each)}>
        {(vehicle) => (
          <VehicleRow
            vehicle={vehicle}
            action={
              assigns &&
              vehicle.assignment?.transfer === number && (
                <Button onClick={() => assign(it, vehicle.key, false)}>Take off</Button>
              )
            }
          />
        )}
      </List>
      <Section title="So far">
        <Remarks remarks={it.remarks} />
      </Section>
    </div>
  );
}
