/** The record as this device knows it: the server's rows with its own unsent reports on top. */
import { computed } from "@preact/signals";
import type { Area, Kinds, Tables } from "../model.ts";
import { sorter } from "../rules/order.ts";
import { cursor, mirror } from "./mirror.ts";
import { outbox } from "./outbox.ts";
import { overlay } from "./overlay.ts";
import { session } from "./session.ts";
import type { Report } from "./storage.ts";

const offset = computed(() => cursor.value?.offset ?? 0);

/** A manifest taken in by QR gives way to the server's word, and is not kept beyond a shift. */
export function isOutdated({ state, command }: Report): boolean {
  if (state !== "local") return false;
  const { patient, vehicle } = mirror.value;
  const known =
    "tag" in command
      ? patient.get(command.tag ?? "")?.ride
      : "vehicle" in command && vehicle.get(command.vehicle ?? "")?.departed_at;
  return !!known || Date.now() - Date.parse(command.at ?? "") > 8 * 3_600_000;
}

const tables = computed<Tables>(() => {
  const pending = outbox.value.filter(
    (report) => report.state !== "refused" && !isOutdated(report),
  );
  if (!pending.length || !session.value) return mirror.value;
  const { name, role, vehicle, site, office } = session.value.device;
  const by = { name, role, channel: "app", place: vehicle ?? site ?? office } as const;
  const commands = pending.map((report) => report.command);
  // The server may have taken a report whose answer was lost. Its rows then bear that time.
  const landed = ({ command }: Report) => {
    const row =
      "tag" in command && command.tag
        ? mirror.value.patient.get(command.tag)
        : mirror.value.vehicle.get(("vehicle" in command && command.vehicle) || "");
    const at = Date.parse(command.at ?? "") + offset.value;
    return row?.by?.name === name && Math.abs(Date.parse(row.since ?? "") - at) < 2000;
  };
  const unsent = new Set(pending.map((it) => it.state !== "sent" && !landed(it) && it.command.id));
  const undoing = pending.flatMap(({ command, about = [] }) =>
    command.type === "undo" && !unsent.has(command.target) ? [about] : [],
  );
  return overlay(mirror.value, commands, by, offset.value, undoing);
});

const natural = new Intl.Collator("en", { numeric: true, sensitivity: "base" });
export const compare = natural.compare;

/** One kind of row. Its readers are woken only when a row of that kind changes. */
function table<K extends keyof Kinds>(kind: K) {
  const byKey = computed(() => tables.value[kind] as Map<string, Kinds[K]>);
  const sort = sorter<Kinds[K]>((a, b) => compare(a.key, b.key));
  const sorted = computed(() => sort(byKey.value.values()));
  return {
    get: (key: string | null | undefined) => byKey.value.get(key ?? ""),
    all: () => sorted.value,
    unsorted: () => byKey.value.values(),
  };
}

const patientRows = table("patient");
const byAlias = computed(
  () => new Map([...patientRows.unsorted()].flatMap((it) => it.aliases.map((tag) => [tag, it]))),
);
export const patients = {
  ...patientRows,
  /** The tag of a merged duplicate finds the record that it was merged into. */
  get: (tag: string | null | undefined) => patientRows.get(tag) ?? byAlias.value.get(tag ?? ""),
};
export const vehicles = table("vehicle");
export const facilities = table("facility");
export const areas = table("area");
export const calls = table("call");
export const alerts = table("alert");
export const tallies = table("tally");
export const figures = table("figures");
export const surveys = table("survey");
export const beds = table("beds");
export const transfers = table("transfer");
export const requests = table("request");
export const log = table("log");
export const checklists = table("checklist");
export const periods = table("period");
export const shelters = table("shelter");
export const equipment = table("equipment");
export const upNext = table("upnext");
const outlooks = table("outlook");
export const outlook = () => outlooks.get("this");
const incidents = table("incident");
export const incident = () => incidents.get("this");

export const placeName = (key: string | null | undefined) =>
  (facilities.get(key) ?? areas.get(key))?.details.name ??
  incident()?.details.offices.find(({ code }) => code === key)?.name ??
  key ??
  "";

export const senders = () => facilities.all().filter(({ details }) => details.role === "sending");

/** The standard areas first, in their usual order. */
export function openAreas(site: string, use: Area["use"]): Area[] {
  const found = areas
    .all()
    .filter((area) => area.site === site && area.use === use && area.details.open);
  const added = (area: Area) => Number(!area.key.startsWith(`${site}-`));
  return found.sort((a, b) => added(a) - added(b));
}

export const oldestFirst = <T extends { since: string | null }>(rows: T[]) =>
  [...rows].sort((a, b) => Date.parse(a.since ?? "") - Date.parse(b.since ?? ""));

/** In a straight line, where both positions are known. */
export function kilometres(
  from: string | null | undefined,
  to: string | null | undefined,
): number | null {
  const [a, b] = [facilities.get(from)?.details, facilities.get(to)?.details];
  if (a?.lat == null || a.lon == null || b?.lat == null || b.lon == null) return null;
  const radians = Math.PI / 180;
  return (
    6371 *
    radians *
    Math.hypot(b.lat - a.lat, (b.lon - a.lon) * Math.cos(((a.lat + b.lat) / 2) * radians))
  );
}
