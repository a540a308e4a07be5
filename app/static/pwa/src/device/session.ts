/** Who this tab is signed in as. */
import { signal } from "@preact/signals";
import type { About, Device, SignedIn } from "../model.ts";
import { call, Failure, type Sending } from "./http.ts";
import { database, ofPost, type Session } from "./storage.ts";

export const session = signal<Session | null>(null);
/** Why the last sign-in ended, if the user did not end it. */
export const farewell = signal<string | null>(null);
export const about = signal<About | null>(JSON.parse(localStorage.getItem("about") ?? "null"));

export function me(): Device {
  if (!session.value) throw new Error("Nobody is signed in.");
  return session.value.device;
}

export async function restore(): Promise<void> {
  const post = sessionStorage.getItem("post") ?? localStorage.getItem("post");
  session.value = (post && (await (await database()).get("sessions", post))) || null;
  if (post) sessionStorage.setItem("post", post);
  call<About>("GET /about").then(
    (answer) => {
      about.value = answer;
      localStorage.setItem("about", JSON.stringify(answer));
    },
    () => {},
  );
}

export async function begin({ token, device }: SignedIn, incident = device.incident) {
  const place = device.account ?? device.vehicle ?? device.site ?? device.office ?? "";
  const next = { post: `${incident}/${device.role}/${place}`, token, device, incident };
  await (await database()).put("sessions", next);
  for (const storage of [sessionStorage, localStorage]) storage.setItem("post", next.post);
  // Or a browser short of space, and Safari after a week, may clear unsent reports.
  void navigator.storage?.persist?.();
  farewell.value = null;
  session.value = next;
}

const erasable = async () =>
  (await database()).transaction(["sessions", "rows", "cursors", "outbox"], "readwrite");

async function erase(erasing: Awaited<ReturnType<typeof erasable>>, post: string): Promise<void> {
  void erasing.objectStore("rows").delete(ofPost(post));
  void erasing.objectStore("cursors").delete(post);
  for (const key of Object.keys(localStorage))
    if (key.startsWith(`${post}:bands-`)) localStorage.removeItem(key); // they may be record numbers
  for await (const each of erasing.objectStore("outbox").iterate(ofPost(post))) {
    if (each.value.state === "sent" || each.value.state === "local") void each.delete();
  }
}

export async function forgetPatients(post: string): Promise<void> {
  const erasing = await erasable();
  await erase(erasing, post);
  await erasing.done;
}

/** Patient data leaves the device. Unsent reports stay, for when the post is joined again. */
export async function end(token: string, why: string | null): Promise<void> {
  // One transaction, begun before the screen changes: no later read sees the patients, and a tab
  // closed half way cannot leave them behind with no session to erase them by.
  const erasing = await erasable().finally(() => {
    if (session.peek()?.token !== token) return;
    farewell.value = why;
    session.value = null;
  });
  for (const each of await erasing.objectStore("sessions").getAll()) {
    if (each.token !== token) continue;
    void erasing.objectStore("sessions").delete(each.post);
    await erase(erasing, each.post);
  }
  await erasing.done;
}

export async function signOut(): Promise<void> {
  const token = session.value?.token;
  if (!token) return;
  // Before any wait: by the time that a slow server answers, the next poster may be open.
  location.replace("#/");
  await end(token, null);
  await call("DELETE /session", { token }).catch(() => {});
}

/** A route with no leading slash is one of this incident's. */
export function fullRoute(route: string, { incident }: Session): string {
  return route.replace(/ (?!\/)/, ` /incidents/${incident}/`);
}

export const api = <T>(route: string, body?: unknown, more?: Sending) =>
  apiAs<T>(session.peek(), route, body, more);

export async function apiAs<T>(
  current: Session | null,
  route: string,
  body?: unknown,
  more: Sending = {},
): Promise<T> {
  if (!current) throw new Failure("Join or sign in first.", 401);
  try {
    return await call<T>(fullRoute(route, current), { ...more, body, token: current.token });
  } catch (error) {
    if (error instanceof Failure && error.status === 401) await end(current.token, error.message);
    throw error;
  }
}
