/** A manifest as a QR code, from one device to another with no network. It holds tags, no names. */
import { QrCode } from "lucide-preact";
import { complain } from "../../device/acting.ts";
import { enqueue } from "../../device/outbox.ts";
import { patients, placeName, vehicles } from "../../device/record.ts";
import { me, session } from "../../device/session.ts";
import { sync } from "../../device/sync.ts";
import { deviceTime } from "../../device/time.ts";
import type { Draft, Vehicle } from "../../model.ts";
import { Button } from "../../parts/Button.tsx";
import { Qr } from "../../parts/Qr.tsx";
import { openSheet } from "../../parts/Sheet.tsx";
import { isTag } from "../../rules/tags.ts";
import type { Card } from "../../scanner/ScanStation.tsx";
import { dotted, plural } from "../../words.ts";

const MARK = "GURNEY:M:";
const base36 = (time: string | null | undefined) => (time ? Date.parse(time).toString(36) : "");

function encode({ key, destination, departed_at, eta, aboard }: Vehicle): string {
  const times = [aboard.at(-1)?.loaded_at, departed_at, eta].map(base36);
  return (
    MARK +
    [
      session.value?.incident,
      key,
      destination,
      ...times,
      aboard.map(({ tag }) => tag).join(""),
    ].join(":")
  );
}

function Code({ callsign }: { callsign: string }) {
  const vehicle = vehicles.get(callsign);
  return (
    <div class="poster">
      <h3>
        {dotted(
          callsign,
          plural(vehicle?.aboard.length ?? 0, "patient"),
          placeName(vehicle?.destination),
        )}
      </h3>
      {vehicle && <Qr of={encode(vehicle)} label="The manifest as a QR code" />}
      <p>
        The crew or the receiver taps Scan on their own screen and points it here. No network is
        needed.
      </p>
    </div>
  );
}

export function HandOver({ callsign }: { callsign: string }) {
  return (
    <Button
      icon={QrCode}
      tone="quiet"
      onClick={() => openSheet("Hand over by QR", () => <Code callsign={callsign} />)}
    >
      Hand over
    </Button>
  );
}

export const manifestIn = (values: string[]) => values.find((value) => value.startsWith(MARK));

/**
 * A crew reports the manifest as its own, at the times in the code, so the record gets it even if the
 * tablet is never seen again. A receiver only lists it: who has arrived is still theirs to confirm.
 */
export async function takeIn(code: string): Promise<Card> {
  const [incident, vehicle = "", goal, loaded = "", left, eta, digits] = code
    .slice(MARK.length)
    .split(":");
  const tags = digits?.match(/.{1,6}/g) ?? [];
  const { role, vehicle: own, site } = me();
  const refuse = (headline: string): Card => ({
    tone: "bad",
    headline,
    lines: ["Nothing was taken in."],
  });
  if (
    !tags.length ||
    !tags.every(isTag) ||
    !/^[A-Z0-9]+$/.test(vehicle) ||
    !/^[0-9a-z]{8,9}$/.test(loaded)
  )
    return refuse("That code is damaged");
  if (incident !== session.peek()?.incident) return refuse("From another incident");
  if (role !== "crew" && role !== "receiver") return refuse("This is for a crew or a receiver");
  if (own && own !== vehicle) return refuse(`That is ${vehicle}'s manifest`);

  const timeOf = (packed: string) => deviceTime(Number.parseInt(packed, 36));
  const label = `Manifest of ${vehicle} taken in`;
  const add = (draft: Draft, time: string) =>
    enqueue({ ...draft, at: timeOf(time) }, label, own ? "waiting" : "local");
  for (const tag of tags.filter((it) => patients.get(it)?.ride?.vehicle !== vehicle)) {
    await add({ type: "patient.load", tag, vehicle }, loaded);
  }
  const destination = site ?? (goal || undefined);
  const known = vehicles.get(vehicle);
  const eta_min = left && eta ? Math.round((timeOf(eta) - timeOf(left)) / 60_000) : undefined;
  if (left && !known?.departed_at)
    await add({ type: "vehicle.depart", vehicle, destination, eta_min }, left);
  else if (destination && (site || !known?.destination))
    await add({ type: "vehicle.divert", vehicle, destination }, loaded);
  sync().catch(complain);
  const elsewhere = site && goal && goal !== site;
  return {
    tone: elsewhere ? "warn" : "good",
    headline: `${vehicle}: ${plural(tags.length, "patient")} taken in`,
    lines: [
      goal ? `Bound for ${placeName(goal)}${elsewhere ? ", not here" : ""}` : "No destination set",
      site ? "Now confirm each patient." : tags.join(" "),
    ],
  };
}
