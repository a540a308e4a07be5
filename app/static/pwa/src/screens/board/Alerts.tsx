import { useSignal } from "@preact/signals";
import { CircleAlert, TriangleAlert } from "lucide-preact";
import { act, complain, decide } from "../../device/acting.ts";
import { alerts, oldestFirst, patients, placeName, vehicles } from "../../device/record.ts";
import { api, me } from "../../device/session.ts";
import { asLastHeard, sync } from "../../device/sync.ts";
import { elapsed } from "../../device/time.ts";
import type { Alert } from "../../model.ts";
import { Button } from "../../parts/Button.tsx";
import { bound, Form, Text } from "../../parts/Form.tsx";
import { Note } from "../../parts/Layout.tsx";
import { List, Row } from "../../parts/List.tsx";
import { type Close, openSheet } from "../../parts/Sheet.tsx";
import { openMisfits, shownNeeds } from "../../rules/fit.ts";
import { dotted, ROLES, spaced } from "../../words.ts";
import { PatientRow } from "../patient/Identity.tsx";
import { openPatient } from "../patient/PatientSheet.tsx";
import { VehicleRow } from "../vehicle/VehicleRow.tsx";
import { openVehicle } from "../vehicle/VehicleSheet.tsx";

const ownerOf = ({ taken_by, owner, site }: Alert) =>
  taken_by
    ? `${taken_by} is on it`
    : `For ${owner === "receiver" ? placeName(site) : ROLES[owner].toLowerCase()}`;

/** Someone is waiting on these, so they go above older alerts that only question the record. */
const WAITED_ON: Alert["kind"][] = ["help", "missing", "broken_down", "refused", "cannot_receive"];
const weight = ({ urgent, kind, owner }: Alert) =>
  Number(urgent) +
  Number(WAITED_ON.includes(kind)) +
  Number(owner === "receiver" && me().role === "receiver");

/** Every urgent alert is in sight, however short the page. */
export function Alerts({ page = 6 }: { page?: number }) {
  const open = oldestFirst(alerts.all()).sort((a, b) => weight(b) - weight(a));
  const show = (alert: Alert) =>
    openSheet("Alert", (close) => <AlertSheet shown={alert} close={close} />);
  return (
    <List
      items={open}
      page={Math.max(page, open.filter((it) => it.urgent).length)}
      empty={asLastHeard("No alerts.")}
    >
      {(alert) => (
        <Row
          lead={
            alert.urgent ? (
              <CircleAlert class="urgent" aria-label="Urgent" />
            ) : (
              <TriangleAlert class="caution" aria-label="To check" />
            )
          }
          title={alert.text}
          detail={dotted(ownerOf(alert), elapsed(alert.since))}
          onOpen={me().role === "wall" ? undefined : () => show(alert)}
        />
      )}
    </List>
  );
}

function AlertSheet({ shown, close }: { shown: Alert; close: Close }) {
  const note = useSignal<string | null>(null);
  const alert = alerts.get(shown.key);
  const { key, text, advice, tags, urgent } = alert ?? shown;
  const { role } = me();
  const carrier = vehicles.get(shown.vehicles[0]);
  const rider =
    shown.kind === "misfit" ? carrier?.aboard.find(({ tag }) => tag === tags[0]) : undefined;
  const forCommand = shown.kind === "claims";
  const resolve = () =>
    decide("Alert resolved", { type: "alert.resolve", alert: key, note: note.value }).then(close);
  return (
    <div class="stack">
      <Note tone={alert ? (urgent ? "bad" : "warn") : "good"}>
        <strong>{text}</strong>
        <p>{alert ? advice : "This has been dealt with."}</p>
      </Note>
      <List
        items={[...shown.vehicles.map(vehicles.get), ...tags.map(patients.get)].filter(
          (it) => !!it,
        )}
      >
        {(it) =>
          "aboard" in it ? (
            <VehicleRow vehicle={it} onOpen={() => openVehicle(it.key)} />
          ) : (
            <PatientRow patient={it} placed onOpen={() => openPatient(it.key)} />
          )
        }
      </List>
      {alert && carrier && rider && ["loading", "crew", "command"].includes(role) && (
        <Button
          onClick={() => {
            const overriding = {
              tag: rider.tag,
              vehicle: carrier.key,
              misfits: openMisfits(carrier, rider),
              ...shownNeeds(rider),
            };
            return act(`${spaced(rider.tag)} kept on ${carrier.key}`, {
              type: "patient.override",
              ...overriding,
            }).then(close);
          }}
        >
          Keep on {carrier.key}
        </Button>
      )}
      {alert && forCommand && role === "command" && (
        <Button
          onClick={() => api("POST claims/allow", { alert: key }).then(sync).then(close, complain)}
        >
          Allow: show them the names
        </Button>
      )}
      {alert && (forCommand ? role === "command" : role !== "crew") && (
        <>
          <Button
            disabled={alert.taken_by === me().name}
            onClick={() => decide("It is yours", { type: "alert.take", alert: key })}
          >
            {alert.taken_by
              ? dotted(ownerOf(alert), alert.taken_by !== me().name && "take over")
              : "I am on it"}
          </Button>
          <Form action={forCommand ? "Resolve without allowing" : "Resolve"} onSubmit={resolve}>
            <Text
              label="What happened"
              hint="Resolving says that the places above are right, and ends any doubt. If one is wrong, report or undo that instead."
              max={500}
              {...bound(note)}
            />
          </Form>
        </>
      )}
    </div>
  );
}
