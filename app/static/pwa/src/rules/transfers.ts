/** What a transfer's patients need of a vehicle. */
import type { Patient, Transfer } from "../model.ts";
import { CARE_RANK, leastCare, type Needs } from "./fit.ts";

const LEAST_MOBILE = ["1v", "1b", "1", "2", "3"] as const;
const rank = (needs: Needs) => CARE_RANK[leastCare(needs)];

/**
 * From the patients' own rows, if this device has them all. Otherwise only counts are known, and
 * the sickest bed types are paired with the least mobile.
 */
export function needsOf(
  { beds, by_tal }: Pick<Transfer, "beds" | "by_tal">,
  named: Patient[],
): Needs[] {
  const tals = LEAST_MOBILE.flatMap((tal) => Array<Needs["tal"]>(by_tal?.[tal] ?? 0).fill(tal));
  if (named.length >= tals.length && named.every(({ details }) => details.tal))
    return named.map(({ details }) => details).sort((a, b) => rank(b) - rank(a));
  const kinds = Object.entries(beds)
    .flatMap(([category, count]) => Array<Needs>(count).fill({ category, tal: "3" } as Needs))
    .sort((a, b) => rank(b) - rank(a));
  return tals.map((tal, index) => ({ tal, category: kinds[index]?.category ?? null, care: null }));
}
