/** One vehicle, and whatever this role can report about it. */
import { act, decide } from "../../device/acting.ts";
import { blankVehicle } from "../../device/blanks.ts";
import { openAreas, patients, vehicles } from "../../device/record.ts";
import { me } from "../../device/session.ts";
import { clock } from "../../device/time.ts";
import type { Role, Vehicle } from "../../model.ts";
import { Choice, Form, named, Quantity, Text, useDraft } from "../../parts/Form.tsx";
import { Empty, Note } from "../../parts/Layout.tsx";
import { Steps } from "../../parts/prompt.tsx";
import { type Close, openSheet } from "../../parts/Sheet.tsx";
import { dotted, KINDS, whoSaid } from "../../words.ts";
import { fetchForm, SHEET_ROLES } from "../forms/fetching.ts";
import { showCode } from "../people/Poster.tsx";
import { sendForward } from "../staging/queue.ts";
import { askAndDepart, askAndDivert, askEta } from "./destination.tsx";
import { Manifest } from "./Manifest.tsx";
import { askIfOccupied } from "./occupied.tsx";
import { doing, kindOf, roomIn } from "./VehicleRow.tsx";

export const openVehicle = (callsign: string) =>
  openSheet(callsign, (close) => <VehicleSheet callsign={callsign} close={close} />);

type Step = [words: string, roles: Role[], when: boolean, does: () => unknown];

const hasPacket = ({ key, aboard }: Vehicle) =>
  aboard.length > 0 ||
  patients
    .all()
    .some(
      ({ details, status }) =>
        details.assigned_vehicle === key && ["unit", "holding", "loading"].includes(status),
    );

function steps(it: Vehicle, close: Close): Step[] {
  const { key: vehicle, status } = it;
  const moving = status === "en_route";
  const idle = ["expected", "free", "released"].includes(status);
  const say = (words: string, draft: Parameters<typeof act>[1]) => () =>
    act(`${vehicle} ${words}`, draft).then(close);
  const stage = say("at staging", { type: "vehicle.stage", vehicle, site: me().site });
  const free = say("free", { type: "vehicle.free", vehicle });
  // Staging cannot see a vehicle that broke down on the road, so its word ends the trip.
  const mended = status === "out_of_service" && !(me().role === "staging" && it.departed_at);
  const whenEmpty = (does: () => Promise<unknown>) => () => askIfOccupied(vehicle, does);
  return [
    [
      idle ? "Check in" : "Back to the queue",
      ["staging", "loading", "crew"],
      status !== "staged",
      whenEmpty(stage),
    ],
    ["Depart", ["loading", "crew"], it.aboard.length > 0 && !moving, () => askAndDepart(it)],
    ["New ETA", ["loading", "crew"], moving, () => askEta(it)],
    [
      it.destination ? "Divert" : "Set destination",
      ["loading", "crew"],
      moving,
      () => askAndDivert(it),
    ],
    [
      "Crew says arrived",
      [],
      moving,
      say("arrived", { type: "vehicle.arrive", vehicle, destination: it.destination }),
    ],
    ["Free", ["staging", "crew"], !idle && status !== "staged", mended ? free : whenEmpty(free)],
    [
      "Out of service",
      ["staging", "loading", "crew"],
      status !== "out_of_service",
      say("out of service", { type: "vehicle.out_of_service", vehicle }),
    ],
    [
      "Release",
      ["staging"],
      status !== "released",
      whenEmpty(say("released", { type: "vehicle.release", vehicle })),
    ],
    ["HICS 260 packet", SHEET_ROLES, hasPacket(it), () => fetchForm("hics260", "pdf", { vehicle })],
    ["Crew's join code", ["loading"], true, () => showCode({ role: "crew", vehicle })],
    [
      "Edit",
      ["staging", "loading", "crew", "transport"],
      true,
      () => openSheet(`Edit ${vehicle}`, (done) => <Edit callsign={vehicle} close={done} />),
    ],
  ];
}

function VehicleSheet({ callsign, close }: { callsign: string; close: Close }) {
  const vehicle = vehicles.get(callsign);
  if (!vehicle) return <Empty>This vehicle is no longer on your list.</Empty>;
  const { role } = me();
  const may = (roles: Role[]) => role === "command" || roles.includes(role);
  return (
    <div class="stack">
      <p class="soft">{dotted(kindOf(vehicle), roomIn(vehicle), vehicle.details.company)}</p>
      <Note>
        <strong>{doing(vehicle)}</strong>
        <p>{vehicle.by && `${clock(vehicle.since)}, says ${whoSaid(vehicle.by)}`}</p>
      </Note>
      {vehicle.status === "staged" && vehicle.site && may(["staging"]) && (
        <Choice
          label="Send to"
          options={named(openAreas(vehicle.site, "loading"))}
          value={null}
          onChange={(area) => area && sendForward(vehicle, area).then(close)}
        />
      )}
      <Steps
        steps={steps(vehicle, close).map(([words, roles, when, does]) => [
          words,
          when && may(roles),
          does,
        ])}
      />
      {may(["loading", "unit", "facility"]) && <Manifest vehicle={vehicle} />}
    </div>
  );
}

function Edit({ callsign, close }: { callsign: string; close: Close }) {
  const draft = useDraft((vehicles.get(callsign) ?? blankVehicle(callsign)).details);
  const save = () =>
    draft.save(
      (edit) => decide(`${callsign} updated`, { type: "vehicle.edit", vehicle: callsign, ...edit }),
      () => vehicles.get(callsign)?.details,
    );
  return (
    <Form action="Save" onSubmit={() => save().then(close)}>
      <Choice label="Kind" options={KINDS} {...draft.bind("kind")} />
      <Text label="Company" {...draft.bind("company")} />
      <div class="pair three">
        <Quantity label="Stretchers" max={200} {...draft.bind("stretchers")} />
        <Quantity label="Wheelchairs" max={200} {...draft.bind("wheelchairs")} />
        <Quantity label="Seats" max={200} {...draft.bind("seats")} />
      </div>
      <p class="soft">Leave all three empty for what is usual for its kind.</p>
    </Form>
  );
}
