/** A trip's stops. A vehicle's destination is only the next; each rider has their own. */
import type { Rider, Vehicle } from "../../model.ts";

/** In a row stored by an earlier release, every rider shares the vehicle's. */
export const stopOf = (vehicle: Vehicle, { bound_for }: Rider) =>
  bound_for === undefined ? vehicle.destination : bound_for;

/** Where riders are bound, beyond the stop that the vehicle is making or has reached. */
export const laterStops = (vehicle: Vehicle) =>
  [...new Set(vehicle.aboard.map((rider) => stopOf(vehicle, rider)))].filter(
    (stop): stop is string => !!stop && stop !== vehicle.destination,
  );

/** Those in a vehicle at a stop who do not get off there. */
export const ridingOn = (vehicle: Vehicle) =>
  vehicle.aboard.filter(
    (rider) => vehicle.status === "arrived" && stopOf(vehicle, rider) !== vehicle.destination,
  );
