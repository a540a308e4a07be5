/**
 * What the device keeps. Everything is filed under a *post*: an incident, a role and a place. So two
 * tabs can work two posts, and reports outlive the sign-in that made them.
 *
 * Unsent reports live here, so a later version must open this database without losing one.
 */
import { type DBSchema, type IDBPDatabase, openDB } from "idb";
import type { Command, Device, Row } from "../model.ts";

export interface Session {
  post: string;
  token: string;
  device: Device;
  incident: string | null;
}

export interface Report {
  post: string;
  /** Counts up, and so gives the order of sending. */
  number: number;
  command: Command;
  /** What the user did, in words, with tags and no names. */
  label: string;
  /** `sent` is recorded, but not yet in this device's rows; `local` is only shown, never sent. */
  state: "waiting" | "sent" | "refused" | "local";
  reason?: string;
  texted?: boolean;
  /** For an undo: the tags and callsigns that its target may be about. */
  about?: string[];
}

export interface Counters {
  prefix: string;
  number: number;
  lastAt: number;
  tags: string[];
}

export interface Cursor {
  seq: number;
  heardAt: number;
  /** The server's clock minus this device's. */
  offset: number;
}

interface Schema extends DBSchema {
  sessions: { key: string; value: Session };
  outbox: { key: [string, number]; value: Report };
  counters: { key: string; value: Counters };
  rows: { key: [string, string, string]; value: Row };
  cursors: { key: string; value: Cursor };
}

let opening: Promise<IDBPDatabase<Schema>> | undefined;

export function database(): Promise<IDBPDatabase<Schema>> {
  const reopen = () => {
    opening = undefined;
  };
  opening ??= openDB<Schema>("gurney", 1, {
    upgrade(db) {
      db.createObjectStore("sessions", { keyPath: "post" });
      db.createObjectStore("outbox", { keyPath: ["post", "number"] });
      for (const name of ["counters", "rows", "cursors"] as const) db.createObjectStore(name);
    },
    // A newer version in another tab must not wait for this one.
    blocking: () => void opening?.then((db) => db.close()).finally(reopen),
    // Safari drops the connection of a page that has been in the background.
    terminated: reopen,
  });
  return opening;
}

/** Every key that starts with this post. Arrays sort after numbers and strings. */
export const ofPost = (post: string) => IDBKeyRange.bound([post], [post, []]);

export function randomText(length: number): string {
  // Not randomUUID, which is missing on plain HTTP.
  const bytes = crypto.getRandomValues(new Uint8Array(length));
  return [...bytes].map((byte) => (byte % 36).toString(36)).join("");
}
