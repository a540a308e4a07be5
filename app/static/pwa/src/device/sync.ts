/** Keeping in step with the server: send what waits, fetch what changed, and listen for more. */
import { effect, signal, untracked } from "@preact/signals";
import { io } from "socket.io-client";
import type { Changes, Row } from "../model.ts";
import { Failure } from "./http.ts";
import { clearMirror, cursor, loadMirror, takeRows } from "./mirror.ts";
import { discard, flush, flushStranded, loadOutbox, outbox, stockTags } from "./outbox.ts";
import { isOutdated } from "./record.ts";
import { about, api, session } from "./session.ts";
import type { Session } from "./storage.ts";
import { clock } from "./time.ts";

interface Push {
  audience: string;
  since: number;
  seq: number;
  /** Null when there were too many for a socket. */
  rows: Row[] | null;
}

export const link = signal<"connecting" | "live" | "offline">("connecting");
/** What the server said when it answered but could not do its job. */
export const trouble = signal<string | null>(null);

/** That there is nothing to show is known only as far as the last contact. */
export function asLastHeard(sentence: string): string {
  if (link.value === "live") return sentence;
  if (!cursor.value) return "Nothing has come from the server yet.";
  const rest = sentence.replace(/^./, (first) => first.toLowerCase());
  return `As of the last contact, at ${clock(cursor.value.heardAt)}, ${rest} That may have changed.`;
}

class Line {
  private open = true;
  private running: Promise<void> | null = null;
  private again = false;
  /** An earlier post's reports did not get through. */
  private owing = false;
  private timer?: ReturnType<typeof setTimeout>;
  /** How far each audience's pushes have taken the rows, beyond the cursor. */
  private reached = new Map<string, number>();
  private loaded: Promise<unknown>;
  private post: string;
  private registers: boolean;
  private socket;

  constructor({ post, token, incident, device }: Session) {
    this.post = post;
    this.registers = ["unit", "loading", "facility", "command"].includes(device.role);
    this.loaded = Promise.all([loadMirror(post), loadOutbox()]);
    this.socket = io({
      auth: { token, incident },
      forceNew: true,
      transports: ["websocket", "polling"],
      tryAllTransports: true,
      reconnectionDelayMax: 8000,
    });
    this.socket.on("rows", (push: Push) => void this.hear(push));
    this.socket.io.on("ping", () => {
      const at = cursor.peek();
      if (at && link.peek() === "live") cursor.value = { ...at, heardAt: Date.now() + at.offset };
    });
    // Whatever happened to the socket, a request shows where things stand.
    for (const event of ["connect", "disconnect"]) this.socket.on(event, () => void this.sync());
    void this.sync();
  }

  close(): void {
    this.open = false;
    clearTimeout(this.timer);
    this.socket.close();
  }

  /** Resolves after a round that began after this call, whether or not it reached the server. */
  sync(): Promise<void> {
    this.again = true;
    this.running ??= this.rounds();
    return this.running;
  }

  private async rounds(): Promise<void> {
    await this.loaded;
    while (this.again && this.open) {
      this.again = false;
      await this.round();
    }
    this.running = null;
    clearTimeout(this.timer);
    // With the socket up, this is only a safety net, unless a drill's clock is running fast.
    const pushed = this.socket.connected && (about.peek()?.speed ?? 1) === 1;
    const seconds = link.peek() === "live" && pushed && !this.owing ? 240 : 4;
    if (this.open)
      this.timer = setTimeout(() => this.sync(), seconds * 1000 * (1 + Math.random() / 2));
  }

  private async round(): Promise<void> {
    try {
      await flush().catch(async (error) => {
        // A server that cannot save may still be able to say what others have reported.
        if (error instanceof Failure && error.status === 503) await this.catchUp().catch(() => {});
        throw error;
      });
      const sent = outbox.peek().filter((report) => report.state === "sent");
      await this.catchUp();
      const spent = [...sent, ...outbox.peek().filter(isOutdated)];
      if (spent.length) await discard(spent);
      if (!this.open) return;
      link.value = "live";
      trouble.value = null;
      if (!this.socket.active) this.socket.connect();
      this.owing = await flushStranded();
      if (this.registers) await stockTags().catch(() => {});
    } catch (error) {
      if (!this.open) return;
      this.again = false;
      link.value = "offline";
      trouble.value = error instanceof Failure && error.status ? error.message : null;
    }
  }

  private async catchUp(): Promise<void> {
    const before = cursor.peek();
    const asked = Date.now();
    const changes = await api<Changes>(`GET changes?since=${before?.seq ?? 0}`);
    if (!this.open) return;
    const heardAt = Date.parse(changes.now);
    const measured = heardAt - (asked + Date.now()) / 2;
    const steady = before && Math.abs(measured - before.offset) < 1000 + (Date.now() - asked) / 2;
    this.reached.clear();
    const next = {
      seq: changes.seq,
      heardAt,
      offset: steady ? before.offset : Math.round(measured),
    };
    await takeRows(this.post, changes.rows, next, changes.snapshot);
  }

  private async hear({ audience, since, seq, rows }: Push): Promise<void> {
    // A fetch under way may or may not hold this change, so it is judged after that has landed.
    await this.running;
    const at = cursor.peek();
    const reached = Math.max(at?.seq ?? 0, this.reached.get(audience) ?? 0);
    if (!this.open || seq <= reached) return;
    // When an incident closes or reopens, what this device may hold changes wholesale.
    const wholesale = rows?.some(({ kind }) => kind === "incident");
    if (!at || !rows || wholesale || since > reached) return this.sync();
    this.reached.set(audience, seq);
    await takeRows(this.post, rows, { ...at, heardAt: Date.now() + at.offset }, false);
  }
}

let line: Line | null = null;

export const sync = () => line?.sync() ?? Promise.resolve();

export function keepInStep(): void {
  effect(() => {
    const current = session.value;
    untracked(() => {
      line?.close();
      clearMirror();
      outbox.value = [];
      link.value = "connecting";
      line = current?.incident ? new Line(current) : null;
      if (!line) loadOutbox().catch(() => {});
    });
  });
  // iOS has no background sync, so the page itself sends whenever it may have a chance.
  for (const event of ["online", "offline", "pageshow"]) addEventListener(event, () => void sync());
  document.addEventListener("visibilitychange", () => void (document.hidden || sync()));
}
