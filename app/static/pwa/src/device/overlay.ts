/**
 * The device's own unsent reports, laid over the server's rows. Only the ordinary cases of the rules
 * are copied; any other leaves its rows marked unsure. `tests/pwa/test_overlay.py` holds the rest
 * to the server's results.
 */
import type { Command, Equipment, Facility, Patient, Source, Tables } from "../model.ts";
import { blankVehicle, nulls, SUBJECT } from "./blanks.ts";
import {
  comeToBay,
  doubted,
  endTrip,
  needsOf,
  riderIn,
  route,
  setVehicleStatus,
} from "./custody.ts";
import { confirm, load, move, outcome, unload } from "./legs.ts";
import { Sketch } from "./sketch.ts";
import { arrive, depart, divert, free, updateEta } from "./trips.ts";

function copyNeeds(on: Sketch, patient: Patient): void {
  const vehicle = on.carrier(patient);
  const rider = riderIn(vehicle, patient.key);
  if (!vehicle || !rider) return;
  const meant = rider.destination;
  Object.assign(rider, needsOf(patient));
  const replanned = rider.destination !== meant && (rider.destination || !vehicle.departed_at);
  if (replanned && !doubted(patient, "missing")) route(on, vehicle, patient.key);
}

function sketch(on: Sketch, command: Command): void {
  switch (command.type) {
    case "patient.register":
    case "patient.edit": {
      const isNew = command.type === "patient.register" && !on.tables.patient.has(command.tag);
      const patient = on.patient(command.tag);
      const site = "site" in command ? command.site : null;
      if (isNew && !patient.registered) patient.unsure = false;
      Object.assign(patient.details, command.details);
      patient.registered = true;
      patient.since ??= on.stamp.since;
      patient.site ??= site;
      patient.home ??= site;
      copyNeeds(on, patient);
      break;
    }
    case "patient.link":
    case "patient.unlink":
      for (const [tag, other] of [
        [command.tag, command.other],
        [command.other, command.tag],
      ] as const) {
        const patient = on.patient(tag);
        patient.linked = patient.linked.filter((it) => it !== other);
        if (command.type === "patient.link") patient.linked.push(other);
        copyNeeds(on, patient);
      }
      break;
    case "bands.learn": {
      const site = on.tables.facility.get(command.site);
      const pattern = { prefix: null, suffix: null, padded: false, ...command.pattern };
      if (site)
        on.own("facility").set(site.key, {
          ...site,
          band_patterns: [...site.band_patterns, pattern],
        });
      break;
    }
    case "patient.move":
      move(on, on.patient(command.tag), command);
      break;
    case "patient.load":
      load(on, on.patient(command.tag), command);
      break;
    case "patient.unload":
      unload(on, on.patient(command.tag), command);
      break;
    case "patient.outcome":
      outcome(on, on.patient(command.tag), command);
      break;
    case "patient.override":
      riderIn(on.vehicle(command.vehicle), on.patient(command.tag).key)?.overridden.push(
        ...command.misfits,
      );
      break;
    case "patient.confirm": {
      const patient = on.patient(command.tag);
      confirm(on, patient, command.site, command.vehicle);
      if (patient.ride && command.admit) patient.ride.admit = command.admit;
      break;
    }
    case "vehicle.add":
    case "vehicle.edit": {
      if (!on.tables.vehicle.has(command.vehicle))
        on.own("vehicle").set(command.vehicle, blankVehicle(command.vehicle));
      const vehicle = on.vehicle(command.vehicle);
      if ("site" in command) vehicle.site ??= command.site ?? null;
      Object.assign(vehicle.details, command.details);
      break;
    }
    case "vehicle.stage": {
      const vehicle = on.vehicle(command.vehicle);
      const site = command.site ?? vehicle.site;
      if (vehicle.status !== "staged" || site !== vehicle.site) {
        endTrip(on, vehicle);
        setVehicleStatus(on, vehicle, "staged");
        Object.assign(vehicle, { site, area: null });
      }
      vehicle.area = command.area ?? vehicle.area;
      break;
    }
    case "vehicle.send":
    case "vehicle.forward": {
      const [vehicle, call] = [on.vehicle(command.vehicle), on.tables.call.get(command.call ?? "")];
      if (vehicle.status !== "staged") break;
      setVehicleStatus(on, vehicle, "sent");
      Object.assign(vehicle, { area: command.area, call: call?.key ?? null });
      if (call) on.own("call").set(call.key, { ...call, status: "sent", vehicle: vehicle.key });
      break;
    }
    case "vehicle.bay":
      comeToBay(on, on.vehicle(command.vehicle), command.site, command.area);
      break;
    case "vehicle.depart":
      depart(on, on.vehicle(command.vehicle), command.destination ?? null, command.eta_min ?? null);
      break;
    case "vehicle.eta":
      updateEta(on, on.vehicle(command.vehicle), command.eta_min);
      break;
    case "vehicle.divert":
      divert(on, on.vehicle(command.vehicle), command.destination, command.eta_min ?? null);
      break;
    case "vehicle.arrive":
      arrive(on, on.vehicle(command.vehicle), command);
      break;
    case "vehicle.free":
      free(on, on.vehicle(command.vehicle));
      break;
    case "vehicle.release":
      endTrip(on, on.vehicle(command.vehicle));
      setVehicleStatus(on, on.vehicle(command.vehicle), "released");
      break;
    case "vehicle.out_of_service":
      on.guess(on.vehicle(command.vehicle).status === "arrived");
      setVehicleStatus(on, on.vehicle(command.vehicle), "out_of_service");
      break;
    case "call.open": {
      const { id: key, site, area, kind } = command;
      const call = { ...SUBJECT, ...on.stamp, key, site, area, kind, vehicle: null };
      if (!on.tables.call.has(key)) on.own("call").set(key, { ...call, status: "open" });
      break;
    }
    case "call.cancel":
      on.own("call").delete(command.call);
      break;
    case "facility.add": {
      const usual = {
        name: "",
        kind: "hospital",
        role: "receiving",
        open: true,
        beds: {},
        contacts: [],
        capabilities: [],
        arrangements: [],
      } satisfies Partial<Facility["details"]>;
      const details = {
        ...nulls<Facility["details"]>("lat lon bays county system zone telephone office"),
        ...usual,
        ...command.details,
      } as Facility["details"];
      if (on.tables.facility.has(command.code)) break;
      on.own("facility").set(command.code, {
        ...SUBJECT,
        key: command.code,
        details,
        band_patterns: [],
        closed_at: null,
      });
      break;
    }
    case "equipment.add":
    case "equipment.move": {
      const { item: key, site } = command;
      const details = nulls<Equipment["details"]>("name serial unit");
      const blank = {
        ...SUBJECT,
        ...on.stamp,
        key,
        details,
        home: site,
        site,
        vehicle: null,
        patient: null,
        conditions: {},
      };
      const item: Equipment = { ...(on.tables.equipment.get(key) ?? { ...blank, status: "here" }) };
      if (command.type === "equipment.add") item.details = { ...item.details, ...command.details };
      else {
        const { step: status, condition, vehicle = null, tag: patient = null } = command;
        if (condition) item.conditions = { ...item.conditions, [status]: condition };
        if (status !== item.status || vehicle || patient)
          Object.assign(item, on.stamp, {
            status,
            vehicle,
            patient,
            site: status === "out" ? null : site,
          });
      }
      on.own("equipment").set(key, item);
      break;
    }
    case "alert.resolve":
      on.own("alert").delete(command.alert);
      break;
  }
}

/** Only the server can take back a report that it has, so the rows that it named wait for that. */
function awaitUndo(on: Sketch, keys: string[]): void {
  const named = keys.filter((key) => on.tables.patient.has(key)).map((tag) => on.patient(tag));
  const carriers = named.length ? [] : keys.filter((key) => on.tables.vehicle.has(key));
  const trips = carriers.map((key) => on.vehicle(key));
  const riders = trips.flatMap((it) => on.riders(it)).map(({ patient }) => patient);
  for (const row of [...named, ...trips, ...riders]) row.unsure = row.undoing = true;
}

/** `offset` is the server's clock minus the device's. `undoing` is for `awaitUndo`. */
export function overlay(
  tables: Tables,
  commands: Command[],
  by: Source,
  offset: number,
  undoing: string[][] = [],
): Tables {
  const undone = new Set(commands.map((command) => command.type === "undo" && command.target));
  const on = new Sketch(tables, by);
  for (const keys of undoing) awaitUndo(on, keys);
  for (const command of commands.filter(({ id }) => !undone.has(id))) {
    const at = new Date(Date.parse(command.at ?? "") + offset).toISOString();
    on.apply(command.id, at, () => sketch(on, command));
  }
  return on.tables;
}
