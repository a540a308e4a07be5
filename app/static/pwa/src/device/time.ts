/** Times as the incident keeps them: the server's clock, its zone, 24 hours. */
import { computed, signal } from "@preact/signals";
import { cursor } from "./mirror.ts";
import { incident } from "./record.ts";

const tick = signal(0);
setInterval(() => tick.value++, 10_000);
const offset = computed(() => cursor.value?.offset ?? 0);

export function now(): number {
  void tick.value; // so that whatever shows a duration is drawn again
  return Date.now() + offset.value;
}

/** What this device's clock read at a time by the server's. */
export const deviceTime = (time: number) => time - offset.peek();

function formatter(options: Intl.DateTimeFormatOptions) {
  return computed(() => {
    try {
      return new Intl.DateTimeFormat("en-GB", {
        ...options,
        timeZone: incident()?.details.timezone,
      });
    } catch {
      // An old browser may not know the zone. Its own is named, so that nobody is misled.
      return new Intl.DateTimeFormat("en-GB", { ...options, timeZoneName: "short" });
    }
  });
}
const hours = formatter({ hour: "2-digit", minute: "2-digit", hourCycle: "h23" });
const days = formatter({ day: "numeric", month: "short" });

export const hourAndMinute = (time: number) => hours.value.format(time);

/** With the date, if it is more than half a day away. */
export function clock(time: string | number | null | undefined): string {
  if (time == null) return "";
  const moment = new Date(time);
  const far = Math.abs(moment.getTime() - now()) > 12 * 3_600_000;
  return `${far ? `${days.value.format(moment)} ` : ""}${hours.value.format(moment)}`;
}

export const span = (minutes: number) =>
  minutes < 60 ? `${minutes} min` : `${Math.floor(minutes / 60)} h ${minutes % 60} min`;

export const elapsed = (since: string | null) =>
  span(Math.max(0, Math.floor((now() - Date.parse(since ?? "")) / 60_000)) || 0);

export function due(eta: string | null): string {
  if (!eta) return "no ETA";
  const minutes = Math.round((Date.parse(eta) - now()) / 60_000);
  const when =
    minutes > 0 ? `in ${span(minutes)}` : minutes < 0 ? `${span(-minutes)} late` : "due now";
  return `ETA ${clock(eta)}, ${when}`;
}
