/** The staging manager's screen: the calls, the queues, and one large "Send next". */
import { Plus, Send, X } from "lucide-preact";
import { act } from "../../device/acting.ts";
import { areas, oldestFirst, placeName, tallies, vehicles } from "../../device/record.ts";
import { me } from "../../device/session.ts";
import { asLastHeard } from "../../device/sync.ts";
import { elapsed } from "../../device/time.ts";
import type { Vehicle } from "../../model.ts";
import { Button } from "../../parts/Button.tsx";
import { Badge, Empty, Fold, Screen, Section } from "../../parts/Layout.tsx";
import { List, Row, Steady } from "../../parts/List.tsx";
import { BUILDS } from "../../rules/fit.ts";
import { dotted, KINDS, keysOf } from "../../words.ts";
import { StillToGo } from "../board/StillToGo.tsx";
import { NextVehicles } from "../plan/UpNext.tsx";
import { askIfOccupied } from "../vehicle/occupied.tsx";
import { pickVehicle } from "../vehicle/VehiclePicker.tsx";
import { roomIn, VehicleRow } from "../vehicle/VehicleRow.tsx";
import { openVehicle } from "../vehicle/VehicleSheet.tsx";
import { matches, queueAt, sendForward } from "./queue.ts";

const here = (site: string, ...statuses: Vehicle["status"][]) =>
  statuses.flatMap((status) =>
    vehicles.all().filter((it) => it.site === site && it.status === status),
  );

const checkIn = (site: string) =>
  pickVehicle({
    title: "Check in a vehicle",
    verb: "Check in",
    site,
    offered: () => here(site, "free", "expected", "out_of_service", "arrived"),
    onPick: (vehicle, adding) =>
      askIfOccupied(vehicle, () =>
        act(`${vehicle} checked in`, ...adding, {
          type: "vehicle.stage",
          vehicle,
          site,
          area: me().area,
        }),
      ),
  });

function Vehicles({ list }: { list: Vehicle[] }) {
  return (
    <List items={list} empty="None.">
      {(vehicle) => <VehicleRow vehicle={vehicle} onOpen={() => openVehicle(vehicle.key)} />}
    </List>
  );
}

export function StagingScreen({ site }: { site: string }) {
  // The manager of one staging area answers for its kinds first.
  const own = areas.get(me().area)?.kind;
  const others = (kind: keyof typeof KINDS) => Number(!!own && BUILDS[kind][4] !== own);
  const wanted = matches(site).sort((a, b) => others(a.call.kind) - others(b.call.kind));
  const next = wanted.find(({ vehicle }) => vehicle);
  const queue = queueAt(site);
  const kinds = [...keysOf(KINDS).sort((a, b) => others(a) - others(b)), null];
  const away = here(site, "en_route", "arrived", "free");
  const off = here(site, "expected", "out_of_service", "released");
  const forward = oldestFirst(here(site, "sent", "loading"));
  return (
    <Screen
      wide
      actions={
        <>
          <Button icon={Plus} onClick={() => checkIn(site)}>
            Check in
          </Button>
          <Steady meaning={`${next?.call.key} ${next?.vehicle?.key}`}>
            <Button
              tone="main"
              icon={Send}
              disabled={!next}
              detail={
                next?.vehicle
                  ? `${next.vehicle.key} to ${placeName(next.call.area)}`
                  : wanted.length
                    ? "None of that kind here"
                    : "No call is waiting"
              }
              onClick={() => next?.vehicle && sendForward(next.vehicle, next.call.area, next.call)}
            >
              Send next
            </Button>
          </Steady>
        </>
      }
    >
      <div class="columns">
        <div class="stack">
          <Section title="Calls from loading">
            <List
              items={wanted}
              keyOf={({ call }) => call.key}
              empty={`${asLastHeard("No calls are waiting.")} One will appear here when a loading area wants a vehicle.`}
            >
              {({ call, vehicle }) => (
                <Row
                  title={`${KINDS[call.kind]} to ${placeName(call.area)}`}
                  detail={dotted(`Waiting ${elapsed(call.since)}`, call.by.name)}
                  badges={
                    vehicle?.details.kind === call.kind ? (
                      <Badge tone="info">{vehicle.key} is next</Badge>
                    ) : (
                      <Badge tone="warn">
                        {dotted(
                          `No ${KINDS[call.kind]} waiting`,
                          vehicle && `${vehicle.key} can stand in`,
                        )}
                      </Badge>
                    )
                  }
                  action={
                    <Button
                      icon={X}
                      tone="quiet"
                      label="Cancel this call"
                      onClick={() =>
                        act("Call cancelled", { type: "call.cancel", site, call: call.key })
                      }
                    />
                  }
                />
              )}
            </List>
          </Section>
          <NextVehicles site={site} />
          {!queue.length && <Empty>No vehicle is waiting. Tap Check in as each one arrives.</Empty>}
          {kinds.map((kind) => {
            const line = queue.filter(({ details }) => details.kind === kind);
            return (
              line.length > 0 && (
                <Section key={kind} title={`${kind ? KINDS[kind] : "Other"} queue: ${line.length}`}>
                  <List items={line} page={4}>
                    {(vehicle) => (
                      <VehicleRow
                        vehicle={vehicle}
                        detail={dotted(
                          roomIn(vehicle),
                          vehicle.assignment
                            ? `for ${placeName(vehicle.assignment.to)}`
                            : placeName(vehicle.area) || vehicle.details.company,
                        )}
                        onOpen={() => openVehicle(vehicle.key)}
                      />
                    )}
                  </List>
                </Section>
              )
            );
          })}
        </div>
        <div class="stack">
          <StillToGo tallies={tallies.all().filter(({ key }) => key === site)} />
          <Section title={`Gone forward: ${forward.length}`}>
            <Vehicles list={forward} />
          </Section>
          <Fold title={`On a trip or coming back: ${away.length}`}>
            <Vehicles list={away} />
          </Fold>
          <Fold title={`Not checked in, out of service or released: ${off.length}`}>
            <Vehicles list={off} />
          </Fold>
        </div>
      </div>
    </Screen>
  );
}
