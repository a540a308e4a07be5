/** A hand scanner types quickly and ends with Enter, wherever the focus happens to be. */
import { useEffect, useRef } from "preact/hooks";
import { complain } from "../device/acting.ts";
import { sheets } from "../parts/Sheet.tsx";
import { signalResult } from "./feedback.ts";

export type OnScan = (values: string[], typed: boolean) => unknown;

/** Each takes scans while the screen or sheet that it is on, at this depth, is in front. */
const listeners = new Set<{ depth: number; onScan: OnScan }>();
/** Fewer keys than this, with nothing to take a scan, are someone using the keyboard. */
const SHORTEST_CODE = 4;
let typed = "";
let lastKey = 0;

/** Nobody's fingers keep up this pace, in milliseconds a key, for the length of a tag. */
const [SCANNER_PACE, TAG_LENGTH] = [50, 6];
let burst = { keys: "", last: 0, before: "" };

function notRecorded(advice: string) {
  signalResult("bad");
  complain(new Error(`That scan was NOT recorded. ${advice}`));
}

/** What a scanner has just typed into this field, once its last key comes. */
function scanInto(event: KeyboardEvent, field: HTMLInputElement): string | null {
  if (event.timeStamp - burst.last > SCANNER_PACE)
    burst = { keys: "", last: 0, before: field.value };
  burst.last = event.timeStamp;
  if (event.key.length === 1 && !event.repeat) burst.keys += event.key;
  if (!["Enter", "Tab"].includes(event.key) || burst.keys.length < TAG_LENGTH) return null;
  event.preventDefault();
  burst.last = 0;
  return burst.keys;
}

function restore(field: HTMLInputElement) {
  field.value = burst.before;
  field.dispatchEvent(new Event("input", { bubbles: true }));
}

/** A scan must neither save a form nor spoil what a field holds. It may fill an empty one. */
function hearInForm(event: KeyboardEvent, field: HTMLInputElement) {
  if (!scanInto(event, field)) return;
  if (!burst.before) return notRecorded("It went into this form: check it before you go on.");
  restore(field);
  notRecorded("Close this form, and scan it again.");
}

/** It is a scan all the same, though the search box happened to have the focus. */
function hearInSearch(event: KeyboardEvent, field: HTMLInputElement, onScan: OnScan) {
  const value = scanInto(event, field);
  if (!value) return;
  restore(field);
  Promise.resolve(onScan([value], false)).catch(complain);
}

function hear(event: KeyboardEvent) {
  const field = event.target as HTMLInputElement;
  const listener = [...listeners].find(({ depth }) => depth === sheets.peek().length);
  if (listener && field.type === "search") return hearInSearch(event, field, listener.onScan);
  if (field.matches?.("dialog form:not(.entry) :is(input:not([type=password]), textarea)"))
    return hearInForm(event, field);
  if (field.matches?.("input, textarea, select")) return;
  if (event.timeStamp - lastKey > 400) typed = "";
  lastKey = event.timeStamp;
  if (event.key.length === 1 && !event.ctrlKey) typed += event.key;
  // Or the scanner's Enter, or a space in the value, would press the last button tapped.
  if (event.key === " " && typed.trim()) event.preventDefault();
  const ends = event.key === "Enter" || event.key === "Tab";
  if (!ends || typed.length < (listener ? 2 : SHORTEST_CODE)) return;
  event.preventDefault();
  if (listener) Promise.resolve(listener.onScan([typed], false)).catch(complain);
  else notRecorded("Go back to scanning, and scan it again.");
  typed = "";
}

addEventListener("keydown", hear, true);

export function useHandScanner(onScan: OnScan): void {
  const latest = useRef(onScan);
  latest.current = onScan;
  const depth = useRef(sheets.peek().length).current;
  useEffect(() => {
    const listener = { depth, onScan: ((...scan) => latest.current(...scan)) as OnScan };
    listeners.add(listener);
    return () => listeners.delete(listener);
  }, []);
}
