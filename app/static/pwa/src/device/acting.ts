/** What a tap does: store a command, say so, offer undo, and send it when that is possible. */
import { signal } from "@preact/signals";
import type { Draft } from "../model.ts";
import { messageOf } from "./http.ts";
import { discard, enqueue, refused, waiting } from "./outbox.ts";
import { link, sync } from "./sync.ts";

export interface Notice {
  text: string;
  bad?: boolean;
  undo?: string[];
}

export const notice = signal<Notice | null>(null);

export function complain(error: unknown): void {
  notice.value = { text: messageOf(error), bad: true };
}

/** Stores the commands and returns their ids, saying nothing. */
export async function record(label: string, ...drafts: Draft[]): Promise<string[]> {
  const ids: string[] = [];
  if (notice.value?.undo) notice.value = null; // its Undo would seem to be for this step
  try {
    for (const draft of drafts) ids.push(await enqueue(draft, label));
  } catch (error) {
    throw new Error(`Not saved: this device's storage failed (${messageOf(error)}).`);
  }
  void sync();
  return ids;
}

export async function act(label: string, ...drafts: Draft[]): Promise<void> {
  await record(label, ...drafts).then((undo) => {
    notice.value = { text: label, undo };
  }, complain);
}

/** What the server will not undo. These have steps of their own for a change of mind. */
const FINAL =
  /^(area\.add|incident\.(close|reopen)|undo|survey|transfer|request|checklist\.tick|shelter\.edit)/;

/**
 * For a command that may be refused. Throws the reason if the server gives one promptly, so that a
 * form can keep what was typed; with no network it waits in the outbox like any report.
 */
export async function decide(label: string, ...drafts: Draft[]): Promise<string[]> {
  const ids = await record(label, ...drafts);
  if (link.peek() === "live")
    await Promise.race([sync(), new Promise((go) => setTimeout(go, 4000))]);
  const refusals = refused.peek().filter((report) => ids.includes(report.command.id));
  if (refusals.length) {
    await discard(refusals);
    throw new Error(refusals[0]?.reason);
  }
  // Never "Reserved" for a bed that the server has not yet been asked for.
  const unanswered = waiting.peek().some((report) => ids.includes(report.command.id));
  notice.value = {
    text: unanswered ? `NOT sent yet: ${label}` : label,
    undo: drafts.some(({ type }) => FINAL.test(type)) ? [] : ids,
  };
  return ids;
}

export async function undo(label: string, ids: string[]): Promise<void> {
  const drafts = ids.map((target): Draft => ({ type: "undo", target }));
  await decide(`Undone: ${label}`, ...drafts.reverse()).catch(complain);
}
