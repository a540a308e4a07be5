/** Reports wait here, on disk, from before the screen says "done" until the server has them. */
import { computed, signal } from "@preact/signals";
import type { Answer, Command, Draft } from "../model.ts";
import { api, apiAs, session } from "./session.ts";
import {
  type Counters,
  database,
  ofPost,
  type Report,
  randomText,
  type Session,
} from "./storage.ts";

const BATCH = 100;
const TAGS_HELD = 40;

export const outbox = signal<Report[]>([]);
export const waiting = computed(() => outbox.value.filter((each) => each.state === "waiting"));
export const refused = computed(() => outbox.value.filter((each) => each.state === "refused"));

/** What was recorded here under another post, and the server has not taken. */
export const stranded = signal<Report[]>([]);

const fresh = (): Counters => ({ prefix: randomText(8), number: 0, lastAt: 0, tags: [] });
/** What each report made since the page opened is about. The reports themselves are soon gone. */
const subjects = new Map<string, string[]>();
const subjectsOf = (draft: Draft) =>
  Object.entries(draft).flatMap(([name, it]) =>
    /^(tag|vehicle)$/.test(name) && it ? `${it}` : [],
  );
const currentPost = () => session.peek()?.post ?? "";

export async function loadOutbox(): Promise<void> {
  const post = currentPost();
  const reports = await (await database()).getAll("outbox");
  if (post !== currentPost()) return;
  outbox.value = reports.filter((it) => it.post === post);
  const untaken = reports.filter((it) => it.state === "waiting" || it.state === "refused");
  stranded.value = untaken.filter((it) => it.post !== post);
}

/** Resolves with the command's id once it is safe on this device. */
export async function enqueue(draft: Draft, label: string, state: Report["state"] = "waiting") {
  const post = currentPost();
  const db = await database();
  const writing = db.transaction(["outbox", "counters"], "readwrite", { durability: "strict" });
  const counters = (await writing.objectStore("counters").get(post)) ?? fresh();
  counters.number += 1;
  // Two reports in one millisecond still need an order. A clock set back is the server's to correct.
  const now = Date.now();
  counters.lastAt = counters.lastAt - now < 1000 ? Math.max(now, counters.lastAt + 1) : now;
  const id = `${counters.prefix}-${counters.number}`;
  const given = Object.entries(draft).filter(([, value]) => value != null);
  const at = new Date(draft.at ?? counters.lastAt).toISOString();
  const command = { ...Object.fromEntries(given), id, at } as Command;
  subjects.set(id, subjectsOf(draft));
  // Of a line in the history the device has only the words, which name its tag or callsign.
  const about = draft.type === "undo" ? (subjects.get(draft.target) ?? label.split(/\W+/)) : [];
  const report = { post, number: counters.number, command, label, state, about };
  void writing.objectStore("outbox").add(report);
  void writing.objectStore("counters").put(counters, post);
  await writing.done;
  await loadOutbox();
  return id;
}

/** Changes reports, or with null removes them. One that another tab has removed stays removed. */
export async function amend(changes: [Report, Partial<Report> | null][]): Promise<void> {
  const writing = (await database()).transaction("outbox", "readwrite");
  for (const [{ post, number }, change] of changes) {
    const stored = await writing.store.get([post, number]);
    if (stored && change) void writing.store.put({ ...stored, ...change });
    else void writing.store.delete([post, number]);
  }
  await writing.done;
  await loadOutbox();
}

export const discard = (reports: Report[]) => amend(reports.map((report) => [report, null]));

async function send(reports: Report[], as: Session | null): Promise<void> {
  const commands = reports.map((report) => report.command);
  const answers = await apiAs<Answer[]>(as, "POST batches", { commands }, { seconds: 30 });
  await amend(
    reports.map((report, index) => {
      const answer = answers[index];
      if (answer?.id !== report.command.id) throw new Error("The answers are out of step.");
      const reason = answer.message ?? undefined;
      return [
        report,
        answer.outcome === "recorded" ? { state: "sent" } : { state: "refused", reason },
      ];
    }),
  );
}

async function sendAll(as: Session | null): Promise<void> {
  for (;;) {
    const stored = await (await database()).getAll("outbox", ofPost(as?.post ?? ""));
    const reports = stored.filter((it) => it.state === "waiting").slice(0, BATCH);
    if (!reports.length) return;
    await send(reports, as);
  }
}

/** Sends what is waiting, oldest first. Throws if the server was not reached. */
export async function flush(): Promise<void> {
  const own = session.peek();
  await loadOutbox();
  await sendAll(own);
}

/**
 * Sends what earlier posts left waiting, each under its own sign-in, if it still has one. Resolves
 * with whether any should be tried again.
 */
export async function flushStranded(): Promise<boolean> {
  let failed = false;
  const posts = new Set(stranded.peek().map((it) => it.post));
  for (const post of posts) {
    const earlier = await (await database()).get("sessions", post);
    if (earlier) await sendAll(earlier).catch(() => (failed = true));
  }
  return failed;
}

async function withCounters<T>(post: string, change: (counters: Counters) => T): Promise<T> {
  const writing = (await database()).transaction("counters", "readwrite", { durability: "strict" });
  const counters = (await writing.store.get(post)) ?? fresh();
  const result = change(counters);
  void writing.store.put(counters, post);
  await writing.done;
  return result;
}

/** Keeps a block of tags that are this device's alone, for registering with no network. */
export async function stockTags(): Promise<void> {
  const post = currentPost();
  const held = (await (await database()).get("counters", post))?.tags.length ?? 0;
  if (held > TAGS_HELD / 2) return;
  const tags = await api<string[]>("POST tags", { count: TAGS_HELD - held });
  await withCounters(post, (counters) => counters.tags.push(...tags));
}

export async function takeTag(): Promise<string> {
  const take = () => withCounters(currentPost(), (counters) => counters.tags.shift());
  const tag = (await take()) ?? (await stockTags().then(take, () => undefined));
  if (!tag)
    throw new Error("This device has no unused tags until it is online. Use a printed tag.");
  return tag;
}
