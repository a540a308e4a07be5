/** Runs the app's own overlay for a Python test: jobs as JSON in, the rows after each report out. */
import { readFileSync } from "node:fs";
import { overlay } from "../../app/static/pwa/src/device/overlay.ts";
import {
  type Command,
  emptyTables,
  type Row,
  type Source,
} from "../../app/static/pwa/src/model.ts";

interface Job {
  rows: Row[];
  commands: Command[];
  by: Source;
}

function run({ rows, commands, by }: Job) {
  const tables = emptyTables();
  for (const { kind, key, data } of rows)
    (tables as Record<string, Map<string, unknown>>)[kind]?.set(key, data);
  const before = JSON.stringify(rows);
  const shown = commands.map((_, index) => {
    const { patient, vehicle } = overlay(tables, commands.slice(0, index + 1), by, 0);
    return { patient: Object.fromEntries(patient), vehicle: Object.fromEntries(vehicle) };
  });
  if (JSON.stringify(rows) !== before) throw new Error("The overlay changed the server's rows.");
  return shown;
}

console.log(JSON.stringify((JSON.parse(readFileSync(0, "utf8")) as Job[]).map(run)));
