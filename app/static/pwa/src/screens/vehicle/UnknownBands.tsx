/** Bands that were scanned at a vehicle's door, and belong to nobody known. Whoever wears one may
 * be aboard, so it stays in sight, and on the record, until someone says who it is. */
import { record } from "../../device/acting.ts";
import { choice } from "../../device/address.ts";
import type { Draft } from "../../model.ts";
import { Button } from "../../parts/Button.tsx";
import { Note } from "../../parts/Layout.tsx";

/** Each with the id of the report that questions the manifest. */
type Bands = Record<string, string>;

const kept = (callsign: string) => choice(`bands-${callsign}`);
const read = (callsign: string): Bands => JSON.parse(kept(callsign).value ?? "{}");
export const unknownBands = (callsign: string) => Object.keys(read(callsign));

/** Once the vehicle has gone, only its alert can settle them. */
export function forgetBands(callsign: string): void {
  kept(callsign).value = null;
}

async function noteBand(vehicle: string, band: string): Promise<void> {
  if (unknownBands(vehicle).includes(band)) return;
  const asking: Draft = { type: "vehicle.question", vehicle, ground: "unknown_band" };
  const [id] = await record(`Unknown band at ${vehicle}`, asking);
  kept(vehicle).value = JSON.stringify({ ...read(vehicle), [band]: id });
}

async function settleBand(vehicle: string, band: string): Promise<void> {
  const { [band]: target, ...others } = read(vehicle);
  if (!target) return;
  await record(`Band at ${vehicle} settled`, { type: "undo", target });
  kept(vehicle).value = JSON.stringify(others);
}

export const onBandAt = (vehicle: string) => (band: string, known: boolean) =>
  (known ? settleBand : noteBand)(vehicle, band);

/** `onAsk` is for a post that can register or link a band. A crew can only type the tag. */
export function UnknownBands(props: { callsign: string; onAsk?(band: string): unknown }) {
  const { callsign, onAsk } = props;
  return unknownBands(callsign).map((band) => (
    <Note key={band} tone="warn">
      <strong>Band {band} was scanned, and is NOT on this list.</strong>
      <div class="pair">
        {onAsk ? (
          <Button onClick={() => onAsk(band)}>Say who it is</Button>
        ) : (
          <Button onClick={() => settleBand(callsign, band)}>Loaded by their tag</Button>
        )}
        <Button onClick={() => settleBand(callsign, band)}>Not aboard</Button>
      </div>
    </Note>
  ));
}
