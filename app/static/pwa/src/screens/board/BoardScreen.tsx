/** Command's board and the wall display: the count, the alerts and the flow. It shows no names. */
import { CalendarClock, ChartLine, FileUp, Map as MapIcon, QrCode } from "lucide-preact";
import { go } from "../../device/address.ts";
import {
  alerts,
  incident,
  openAreas,
  outlook,
  placeName,
  senders,
  tallies,
  vehicles,
} from "../../device/record.ts";
import { me } from "../../device/session.ts";
import { asLastHeard } from "../../device/sync.ts";
import { clock, elapsed } from "../../device/time.ts";
import type { Vehicle } from "../../model.ts";
import { Button } from "../../parts/Button.tsx";
import { Badge, Empty, Note, Screen, Section } from "../../parts/Layout.tsx";
import { List, Row } from "../../parts/List.tsx";
import { BUILDS } from "../../rules/fit.ts";
import { KINDS, keysOf, VEHICLE_STATUSES } from "../../words.ts";
import { timeOf } from "../plan/wording.ts";
import { stormLine } from "../shift/StormClock.tsx";
import { openCalls, queueAt } from "../staging/queue.ts";
import { GatewayNote } from "../texts/TextsScreen.tsx";
import { VehicleRow } from "../vehicle/VehicleRow.tsx";
import { openVehicle } from "../vehicle/VehicleSheet.tsx";
import { Alerts } from "./Alerts.tsx";
import { Count, stillToGo, total } from "./Count.tsx";
import { StillToGo } from "./StillToGo.tsx";

const opener = ({ key }: Vehicle) => (me().role === "wall" ? undefined : () => openVehicle(key));

export function BoardScreen() {
  const counts = tallies.all();
  const sites = senders();
  const moving = vehicles.all().filter(({ status }) => status === "en_route");
  const stopped = vehicles.all().filter(({ status }) => status === "arrived");
  moving.sort((a, b) => (a.eta ?? "9").localeCompare(b.eta ?? "9"));
  return (
    <Screen wide>
      {me().role === "command" && !counts.some(({ census }) => census) && <FirstSteps />}
      {stormLine() && (
        <Note tone="warn">
          <strong>{stormLine()}</strong> · zero hour is {clock(incident()?.details.zero_hour)}
        </Note>
      )}
      <Count tallies={counts} />
      {me().role !== "wall" && counts.some(({ census }) => census) && <Ahead />}
      <div class="columns three">
        <div class="stack">
          <Section title={`Alerts: ${alerts.all().length}`}>
            <Alerts />
            {me().role === "command" && <GatewayNote />}
          </Section>
          <Section title={`On the road: ${moving.length}`}>
            <List items={moving} page={8} empty={asLastHeard("No vehicle is on the road.")}>
              {(vehicle) => <VehicleRow vehicle={vehicle} onOpen={opener(vehicle)} />}
            </List>
          </Section>
          {stopped.length > 0 && (
            <Section title={`At a facility: ${stopped.length}`}>
              <List items={stopped} page={8}>
                {(vehicle) => <VehicleRow vehicle={vehicle} onOpen={opener(vehicle)} />}
              </List>
            </Section>
          )}
        </div>
        <div class="stack">
          {sites.length > 1 && <Senders />}
          {sites.map(({ key }) => (
            <Areas key={key} site={key} alone={sites.length === 1} />
          ))}
        </div>
        <div class="stack">
          <StillToGo tallies={counts} />
          <Fleet />
        </div>
      </div>
    </Screen>
  );
}

function Ahead() {
  const forecast = outlook()?.forecast;
  const clear =
    forecast?.trips && !forecast.unplaced && `Clear at ${timeOf(forecast, forecast.clear_min)}`;
  return (
    <div class="trio">
      <Button icon={CalendarClock} onClick={() => go("plan")}>
        {clear || (forecast?.unplaced ? `${forecast.unplaced} with no trip` : "Plan")}
      </Button>
      <Button icon={ChartLine} onClick={() => go("progress")}>
        Progress
      </Button>
      <Button icon={MapIcon} onClick={() => go("map")}>
        Map
      </Button>
    </div>
  );
}

function FirstSteps() {
  return (
    <Note>
      <strong>The incident is open, with five loading areas and five staging areas.</strong>
      <p>
        Next, give your staff their join codes. Unit staff can then register patients, or you can
        import your list.
      </p>
      <div class="pair">
        <Button tone="main" icon={QrCode} onClick={() => go("people")}>
          Join codes
        </Button>
        <Button icon={FileUp} onClick={() => go("import")}>
          Import a census
        </Button>
      </div>
    </Note>
  );
}

function Senders() {
  return (
    <Section title="Facilities">
      <table>
        <thead>
          <tr>
            <th>Sender</th>
            <th>To go</th>
            <th>Aboard</th>
            <th>Arrived</th>
          </tr>
        </thead>
        <tbody>
          {tallies.all().map((tally) => (
            <tr key={tally.key}>
              <th scope="row">{tally.key === "-" ? "Not known" : placeName(tally.key)}</th>
              <td>{stillToGo([tally])}</td>
              <td>{total([tally], "aboard")}</td>
              <td>{total([tally], "arrived")}</td>
            </tr>
          ))}
        </tbody>
      </table>
    </Section>
  );
}

/** With several senders, only the areas where something is happening. */
function Areas({ site, alone }: { site: string; alone: boolean }) {
  const staging = openAreas(site, "staging");
  const stagedAt = ({ area, details: { kind } }: Vehicle) =>
    area ?? (staging.find((it) => kind && it.kind === BUILDS[kind][4]) ?? staging[0])?.key;
  const rows = [...openAreas(site, "loading"), ...staging].map((area) => {
    const here =
      area.use === "loading"
        ? vehicles.all().filter((it) => it.area === area.key)
        : queueAt(site).filter((it) => stagedAt(it) === area.key);
    return { ...area, here, called: openCalls(site).filter((call) => call.area === area.key) };
  });
  const shown = rows.filter(({ here, called }) => alone || here.length || called.length);
  const group = (title: string, list: typeof rows) =>
    list.length > 0 && (
      <Section title={title}>
        <div class="compact">
          <List items={list}>
            {({ details, use, here, called }) => (
              <Row
                title={details.name}
                aside={
                  !here.length && !called.length
                    ? "Empty"
                    : use === "staging" && `${here.length} waiting`
                }
                detail={
                  use === "staging" &&
                  here[0] &&
                  `${here
                    .slice(0, 6)
                    .map(({ key }) => key)
                    .join(" ")}${here.length > 6 ? " …" : ""} · longest ${elapsed(here[0].since)}`
                }
                badges={
                  use === "loading" &&
                  here.length + called.length > 0 && [
                    ...here.map(({ key, status, aboard }) => (
                      <Badge key={key} tone="info">
                        {key} {status === "sent" ? "coming" : `loading, ${aboard.length} aboard`}
                      </Badge>
                    )),
                    ...called.map(({ key, kind, since }) => (
                      <Badge key={key} tone="warn">
                        {KINDS[kind]} called, {elapsed(since)}
                      </Badge>
                    )),
                  ]
                }
              />
            )}
          </List>
        </div>
      </Section>
    );
  if (!alone) return group(placeName(site), shown) || null;
  return (
    <>
      {group(
        "Loading areas",
        shown.filter(({ use }) => use === "loading"),
      )}
      {group(
        "Staging areas",
        shown.filter(({ use }) => use === "staging"),
      )}
    </>
  );
}

function Fleet() {
  const fleet = vehicles.all();
  const rows = keysOf(VEHICLE_STATUSES).map((status) => ({
    status,
    count: fleet.filter((it) => it.status === status).length,
  }));
  return (
    <Section title={`Vehicles: ${fleet.length}`}>
      {fleet.length ? (
        <table>
          <tbody>
            {rows.map(
              ({ status, count }) =>
                count > 0 && (
                  <tr key={status}>
                    <th scope="row">{VEHICLE_STATUSES[status]}</th>
                    <td>{count}</td>
                  </tr>
                ),
            )}
          </tbody>
        </table>
      ) : (
        <Empty>Vehicles appear as staging checks them in.</Empty>
      )}
    </Section>
  );
}
