/** A patient's fit in a vehicle, in words. */
import type { Misfit, Vehicle } from "../../model.ts";
import { leastCare, type Needs, places, unknowns } from "../../rules/fit.ts";
import { CARES, capitalised, MISFITS } from "../../words.ts";

/** A warning that rests on a blank says so, and claims no more than is known. */
export function misfitWords(misfit: Misfit, vehicle: Vehicle, needs: Needs): string {
  if (misfit === "care" && !vehicle.details.kind)
    return `Needs ${CARES[leastCare(needs)]} care: check the vehicle`;
  if (misfit === "no_place" && !places(vehicle))
    return `Needs a ${needs.tal === "2" ? "wheelchair place" : "stretcher"}: check the vehicle`;
  if (misfit === "no_place" && !needs.tal) return "May need a stretcher, and there is none";
  return MISFITS[misfit];
}

export function unknownWords(vehicle: Vehicle, needs: Needs): string[] {
  const least = leastCare(needs);
  return unknowns(vehicle, needs).map((words, index) =>
    index === 0 && !needs.care && least !== "none"
      ? `${capitalised(words)}: taken as ${CARES[least]}`
      : capitalised(words),
  );
}
