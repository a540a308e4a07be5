/** A draft of the tables, which keeps track of the rows that it cannot be sure of. */
import type { Kinds, Patient, Ride, Rider, Source, Tables, Vehicle } from "../model.ts";
import { blankPatient, blankRide, blankVehicle } from "./blanks.ts";

export type Riding = { rider: Rider; patient: Patient; ride: Ride };

export class Sketch {
  tables: Tables;
  /** Of the report being applied. */
  id = "";
  stamp: { since: string; by: Source };
  private copied = new Set<unknown>();
  private touched = new Set<Patient | Vehicle>();
  private guessed = false;

  constructor(tables: Tables, by: Source) {
    this.tables = { ...tables };
    this.stamp = { since: "", by };
  }

  own<K extends keyof Kinds>(kind: K): Tables[K] {
    if (!this.copied.has(kind))
      Object.assign(this.tables, { [kind]: new Map<string, unknown>(this.tables[kind]) });
    this.copied.add(kind);
    return this.tables[kind];
  }

  /** Applies one report. If it had to guess, every row that it touched is unsure from then on. */
  apply(id: string, since: string, rule: () => void): void {
    Object.assign(this, { id, stamp: { ...this.stamp, since }, guessed: false });
    this.touched.clear();
    rule();
    for (const row of this.guessed ? this.touched : []) {
      row.unsure = true;
      if ("aboard" in row) this.riders(row); // which adds them to this loop
    }
  }

  /** For a case that is the server's to judge. */
  guess(when: unknown): void {
    this.guessed ||= !!when;
  }

  minutesSince = (time: string | null) =>
    (Date.parse(this.stamp.since) - Date.parse(time ?? "")) / 60_000;

  private draft<T extends Patient | Vehicle>(table: Map<string, T>, blank: T): T {
    const held = table.get(blank.key);
    // The blank fills in what a row stored by an earlier release lacks.
    const row =
      held && this.copied.has(held)
        ? held
        : { ...blank, ...(held ? structuredClone(held) : { unsure: true }) };
    table.set(row.key, row);
    this.copied.add(row);
    this.touched.add(row);
    return row;
  }

  /** The record that a tag stands for, which after a merge is the other one. */
  patient(tag: string): Patient {
    const table = this.own("patient");
    const merged = !table.has(tag) && [...table.values()].find((it) => it.aliases.includes(tag));
    const patient = this.draft(table, blankPatient(merged ? merged.key : tag));
    patient.ride &&= Object.assign(patient.ride, { ...blankRide(), ...patient.ride });
    return patient;
  }

  vehicle(callsign: string): Vehicle {
    const vehicle = this.draft(this.own("vehicle"), blankVehicle(callsign));
    for (const rider of vehicle.aboard)
      if (rider.bound_for === undefined) rider.bound_for = vehicle.destination;
    this.guess(vehicle.unsure);
    return vehicle;
  }

  /** The vehicle that answers for this patient until a receiver confirms, if it is held here. */
  carrier({ key, ride, unsure }: Patient): Vehicle | undefined {
    const lists = ({ aboard, owed, delivered }: Vehicle) =>
      delivered.includes(key) || [...aboard, ...owed].some((it) => it.tag === key);
    const named = ride && !ride.confirmed_at && this.tables.vehicle.get(ride.vehicle ?? "");
    const found = named || (unsure && [...this.tables.vehicle.values()].find(lists));
    this.guess(found && unsure);
    return found ? this.vehicle(found.key) : undefined;
  }

  /** Those on the manifest whose own rows are held here. */
  riders({ aboard }: Vehicle): Riding[] {
    return aboard.flatMap((rider) => {
      const patient = this.tables.patient.has(rider.tag) ? this.patient(rider.tag) : null;
      return patient?.ride ? { rider, patient, ride: patient.ride } : [];
    });
  }
}
