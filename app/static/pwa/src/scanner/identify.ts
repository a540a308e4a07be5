/** Deciding what a scan means. It never guesses between patients. */
import { equipment, facilities, patients, vehicles } from "../device/record.ts";
import { api, me } from "../device/session.ts";
import { link } from "../device/sync.ts";
import { bandKey, meanings, wearers } from "../rules/bands.ts";
import { asKey } from "../rules/names.ts";
import { isTag, looksLikeTag } from "../rules/tags.ts";

export type Meaning =
  | { is: "patient"; tag: string }
  | { is: "several"; tags: string[] }
  | { is: "vehicle"; callsign: string }
  | { is: "item"; item: string }
  | { is: "mistyped"; value: string }
  | { is: "unknown"; value: string }
  | { is: "other" };

export const PLACARD = "GURNEY:V:";

export function vehicleIn(values: string[]): string | undefined {
  const placard = values.find((value) => value.toUpperCase().startsWith(PLACARD));
  if (placard) return asKey(placard.slice(PLACARD.length));
  return values.map(asKey).find((key) => vehicles.get(key));
}

async function tagsOf(value: string): Promise<string[]> {
  const here = wearers(value, patients.all(), facilities.all()).map((patient) => patient.key);
  if (here.length) return here;
  // A crew or receiver holds only its own patients; the server knows everyone's bands.
  // Only it can tell a merged duplicate's tag from a record number that happens to pass for a tag.
  const asking =
    link.peek() === "live" &&
    api<string[]>("POST identify", { value, as_given: true }, { seconds: 3 });
  const there = (await Promise.resolve(asking).catch(() => false as const)) || [];
  return there.length || !isTag(bandKey(value)) ? there : [bandKey(value)];
}

export async function identify(scanned: string[], typed: boolean): Promise<Meaning> {
  const values = scanned.filter((value) => !/^(GURNEY:|https?:)/i.test(value) && bandKey(value));
  const tags = [...new Set((await Promise.all(values.map(tagsOf))).flat())];
  if (tags.length > 1) return { is: "several", tags };
  // A merged duplicate is reported by its own tag, so that undoing the merge gives the report back.
  const given = values.flatMap(meanings).find((it) => patients.get(tags[0])?.aliases.includes(it));
  if (tags[0]) return { is: "patient", tag: given ?? tags[0] };
  // At a sender, which labelled its own equipment, anything else that starts with E is a wristband.
  const numbers = values
    .map(bandKey)
    .flatMap((key) => (key[0] === "E" && isTag(key.slice(1)) ? [key.slice(1)] : []));
  const item = numbers.find((number) => equipment.get(number) || me().role === "receiver");
  if (item) return { is: "item", item };
  const callsign = vehicleIn(scanned);
  if (callsign) return { is: "vehicle", callsign };
  const [value] = values;
  if (!value) return { is: "other" };
  return { is: typed && looksLikeTag(bandKey(value)) ? "mistyped" : "unknown", value };
}
