/** The loading lead's screen: the camera, the vehicle at the bay, and who is aboard. */

import { useSignal } from "@preact/signals";
import { Ambulance, ArrowLeftRight, MapPin, Megaphone, UserMinus, UserPlus } from "lucide-preact";
import { useEffect, useRef } from "preact/hooks";
import { record } from "../../device/acting.ts";
import { choice } from "../../device/address.ts";
import { takeTag } from "../../device/outbox.ts";
import {
  areas,
  equipment,
  oldestFirst,
  openAreas,
  patients,
  placeName,
  vehicles,
} from "../../device/record.ts";
import { me } from "../../device/session.ts";
import { deviceTime } from "../../device/time.ts";
import type { Area, Draft, Vehicle } from "../../model.ts";
import { Button } from "../../parts/Button.tsx";
import { named, Select } from "../../parts/Form.tsx";
import { Note, Screen, Section } from "../../parts/Layout.tsx";
import { List, Row, Steady } from "../../parts/List.tsx";
import { type Answer, ScanStation, useStation } from "../../scanner/ScanStation.tsx";
import { AREA_KINDS, dotted, plural, spaced } from "../../words.ts";
import { Items, scanItem } from "../equipment/EquipmentScreen.tsx";
import { PatientRow } from "../patient/Identity.tsx";
import { openPatient } from "../patient/PatientSheet.tsx";
import { NextPatients } from "../plan/UpNext.tsx";
import { scanAboard, scanOut } from "../vehicle/boarding.tsx";
import { DepartButton } from "../vehicle/DepartButton.tsx";
import { askAndDivert, likelyDestination } from "../vehicle/destination.tsx";
import { Manifest } from "../vehicle/Manifest.tsx";
import { forgetBands, onBandAt, UnknownBands } from "../vehicle/UnknownBands.tsx";
import { pickVehicle } from "../vehicle/VehiclePicker.tsx";
import { kindOf, roomIn } from "../vehicle/VehicleRow.tsx";
import { openVehicle } from "../vehicle/VehicleSheet.tsx";
import { Coming, callForVehicle } from "./calling.tsx";
import { scanDischarged } from "./discharging.tsx";
import { whereIs } from "./returning.tsx";
import { scanWaiting } from "./unloaded.tsx";

export function LoadingScreen({ site }: { site: string }) {
  const chosen = choice(`area-${site}`);
  const area = areas.get(chosen.value ?? me().area);
  const open = openAreas(site, "loading");
  if (area) return <Bay key={area.key} area={area} onArea={(key) => (chosen.value = key)} />;
  return (
    <Screen>
      <Section title="Which loading area are you at?">
        <List items={open} empty="Every loading area is closed. Ask command to open one.">
          {({ key, details, kind }) => (
            <Row
              title={details.name}
              detail={AREA_KINDS[kind]}
              onOpen={() => (chosen.value = key)}
            />
          )}
        </List>
      </Section>
    </Screen>
  );
}

const stillAway =
  (callsign: string): Answer =>
  () => ({ tone: "info", headline: `Not loading ${callsign}` });

function Bay({ area, onArea }: { area: Area; onArea: (key: string | null) => void }) {
  const { site } = area;
  const place = { site, area: area.key };
  const picked = choice("vehicle");
  const scanningOut = useSignal(false);
  const picking = useRef<Promise<unknown>>(null);
  function atBay() {
    const found = vehicles.get(picked.value);
    return found?.status === "loading" && found.area === area.key ? found : undefined;
  }
  const vehicle = atBay();
  useEffect(() => {
    scanningOut.value = false;
  }, [vehicle?.key]);

  async function pick(callsign: string, adding: Draft[] = []): Promise<Answer> {
    const back = (await whereIs(vehicles.get(callsign), site)) === "back";
    return back ? bringIn(callsign, adding) : stillAway(callsign);
  }

  async function bringIn(callsign: string, adding: Draft[]): Promise<Answer> {
    if (vehicles.get(callsign)?.status !== "loading") forgetBands(callsign);
    const arriving: Draft = { type: "vehicle.bay", vehicle: callsign, ...place };
    const stored = record(`${callsign} at the bay`, ...adding, arriving).then(
      () => (picked.value = callsign),
    );
    picking.current = stored.catch(() => {});
    await stored;
    return () => ({
      tone: "info",
      headline: `Loading ${callsign}`,
      lines: ["Scan each patient as they go in."],
    });
  }

  async function onPatient(tag: string): Promise<Answer> {
    await picking.current; // a band may be scanned before a slow device has stored the pick
    const vehicle = atBay();
    if (vehicle && scanningOut.value) {
      scanningOut.value = false;
      return scanOut(tag, vehicle.key, () => station.take(tag));
    }
    if (vehicle) return scanAboard(tag, vehicle.key, place);
    if (area.kind === "discharge") return scanDischarged(tag, site);
    return scanWaiting(tag, area, (sighting) =>
      choose(async (callsign, adding) =>
        station.show(await loadOn(callsign, adding, tag, sighting)),
      ),
    );
  }

  async function loadOn(callsign: string, adding: Draft[], tag: string, sighting: string[]) {
    const chosen = vehicles.get(callsign);
    const found = await whereIs(chosen, site, tag);
    if (found === "away") return stillAway(callsign);
    if (found === "back") {
      await bringIn(callsign, adding);
      return scanAboard(tag, callsign, place);
    }
    // The tag was entered from memory or paper, so the load is dated before the departure.
    await record(
      `${spaced(tag)} not seen`,
      ...sighting.map((target): Draft => ({ type: "undo", target })),
    );
    const at = deviceTime(Date.parse(chosen?.departed_at ?? "")) - 1;
    return scanAboard(tag, callsign, { ...place, at });
  }

  async function onItem(item: string): Promise<Answer> {
    if (!vehicle) return () => ({ tone: "warn", headline: "Not loaded: no vehicle picked" });
    // Away from the equipment bay, it belongs with whoever was just loaded.
    const tag =
      area.kind === "equipment"
        ? undefined
        : (equipment.get(item)?.patient ?? vehicle.aboard.at(-1)?.tag);
    return scanItem(item, site, "out", { vehicle: vehicle.key, tag });
  }

  const station = useStation({
    onPatient,
    onItem,
    onVehicle: pick,
    onBand: vehicle && onBandAt(vehicle.key),
    site,
    about: vehicle?.key,
  });

  function choose(onPick: (callsign: string, adding: Draft[]) => unknown = pick) {
    const rank = (it: Vehicle) => (it.area === area.key ? 0 : it.status === "staged" ? 1 : 2);
    const offered = () =>
      oldestFirst(vehicles.all().filter((it) => it.site === site && it.status !== "released")).sort(
        (a, b) => rank(a) - rank(b),
      );
    pickVehicle({ title: "Which vehicle is at the bay?", verb: "Load", site, offered, onPick });
  }

  async function loadUnknown() {
    const tag = await takeTag();
    await record(`${spaced(tag)} registered`, { type: "patient.register", tag, site });
    await station.take(tag);
  }

  const ready = patients
    .all()
    .filter(
      (it) => it.status === "loading" && it.site === site && (it.area ?? area.key) === area.key,
    );
  const call = (
    <Button icon={Megaphone} onClick={() => callForVehicle(area)}>
      Call
    </Button>
  );
  return (
    <Screen
      wide
      actions={
        <>
          {call}
          <Steady meaning={vehicle && `${vehicle.key} ${likelyDestination(vehicle)}`}>
            {vehicle ? (
              <DepartButton vehicle={vehicle} />
            ) : (
              <Button tone="main" icon={Ambulance} onClick={() => choose()}>
                Pick a vehicle
              </Button>
            )}
          </Steady>
        </>
      }
    >
      {!area.details.open && (
        <Note tone="warn">Command has closed {area.details.name}. Choose another area below.</Note>
      )}
      {!vehicle && <TakenAway vehicle={vehicles.get(picked.value)} />}
      <div class="columns">
        <div class="stack tight stays">
          {vehicle ? (
            <AtBay vehicle={vehicle} onChange={() => choose()} />
          ) : (
            <Coming area={area} onPick={pick} />
          )}
          {scanningOut.value && vehicle && (
            <Note tone="warn">The next scan takes a patient off {vehicle.key}.</Note>
          )}
          <ScanStation station={station} />
        </div>
        <div class="stack">
          <NextPatients area={area} vehicle={vehicle?.key} onLoad={station.take} />
          {vehicle && (
            <>
              <UnknownBands
                callsign={vehicle.key}
                onAsk={(band) => station.scanned([band], false)}
              />
              <Manifest vehicle={vehicle} empty="Scan a wristband to load a patient." />
              <Items
                list={equipment
                  .all()
                  .filter((it) => it.vehicle === vehicle.key && it.status === "out")}
              />
              <div class="pair">
                <Button
                  icon={UserMinus}
                  pressed={scanningOut.value}
                  onClick={() => (scanningOut.value = !scanningOut.value)}
                >
                  Scan out
                </Button>
                <Button
                  icon={UserPlus}
                  label="No band: load an unknown patient"
                  onClick={loadUnknown}
                >
                  No band
                </Button>
              </div>
              <Coming area={area} except={vehicle.key} onPick={pick} />
            </>
          )}
          <Section title={`Waiting here: ${ready.length}`}>
            <List
              items={oldestFirst(ready)}
              page={8}
              empty="Nobody has been brought to this area. You can load any patient."
            >
              {(patient) => (
                <PatientRow
                  patient={patient}
                  onOpen={() => openPatient(patient.key)}
                  action={
                    vehicle && (
                      <Button
                        label={`Load ${patient.key}`}
                        onClick={() => station.take(patient.key)}
                      >
                        Load
                      </Button>
                    )
                  }
                />
              )}
            </List>
          </Section>
          <Select
            label="Your loading area"
            required
            options={{ [area.key]: area.details.name, ...named(openAreas(site, "loading")) }}
            value={area.key}
            onChange={onArea}
          />
        </div>
      </div>
    </Screen>
  );
}

function AtBay({ vehicle, onChange }: { vehicle: Vehicle; onChange: () => void }) {
  const goal = likelyDestination(vehicle);
  return (
    <div class="at-bay">
      <button type="button" class="at-bay-name" onClick={() => openVehicle(vehicle.key)}>
        <strong>{vehicle.key}</strong>
        <span>
          <b>{vehicle.aboard.length} aboard</b>
          <small>{dotted(kindOf(vehicle), roomIn(vehicle))}</small>
        </span>
      </button>
      <Button
        icon={MapPin}
        label={goal ? `Going to ${placeName(goal)}: change` : "Set the destination"}
        onClick={() => askAndDivert(vehicle)}
      />
      <Button icon={ArrowLeftRight} label="Another vehicle" onClick={onChange} />
    </div>
  );
}

/** Why the vehicle that was being loaded has left the screen, if it is not that it drove off. */
function TakenAway({ vehicle }: { vehicle?: Vehicle }) {
  if (!vehicle || vehicle.departed_at) return null;
  const { key, status, aboard, delivered, destination, by } = vehicle;
  if (status === "out_of_service" && aboard.length)
    return (
      <Note tone="bad">
        {key} is out of service with {plural(aboard.length, "patient")} aboard. Load them on another
        vehicle.
      </Note>
    );
  const hearsay = status === "arrived" && by?.role !== "crew" && delivered.length > 0;
  return (
    hearsay && (
      <Note tone="warn">
        {placeName(destination)} says that {key} has arrived. If it is still here, tell command.
      </Note>
    )
  );
}
