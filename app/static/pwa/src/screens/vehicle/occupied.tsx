/** Ending a trip whose riders nobody has reported anywhere, which leaves them unaccounted for. */
import { vehicles } from "../../device/record.ts";
import { Button } from "../../parts/Button.tsx";
import { Note } from "../../parts/Layout.tsx";
import { openSheet } from "../../parts/Sheet.tsx";
import { plural } from "../../words.ts";

export function askIfOccupied(key: string, endTrip: () => Promise<unknown>) {
  const { status, destination, aboard = [] } = vehicles.get(key) ?? {};
  const still = aboard.filter((it) => status !== "arrived" || it.bound_for !== destination);
  if (!still.length) return endTrip();
  return openSheet(`Is ${key} empty?`, (close) => (
    <div class="stack">
      <Note tone="warn">
        It has {plural(still.length, "patient")} recorded aboard. If it is empty, command is alerted
        to find them.
      </Note>
      <Button onClick={() => endTrip().then(close)}>It is empty</Button>
      <Button tone="main" onClick={close}>
        Leave them aboard
      </Button>
    </div>
  ));
}
