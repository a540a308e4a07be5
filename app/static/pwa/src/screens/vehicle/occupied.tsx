/** Ending a trip whose riders nobody has reported anywhere, which leaves them unaccounted for. */
import { act } from "../../device/acting.ts";
import { placeName, vehicles } from "../../device/record.ts";
import { me } from "../../device/session.ts";
import { Button } from "../../parts/Button.tsx";
import { Note } from "../../parts/Layout.tsx";
import { openSheet } from "../../parts/Sheet.tsx";
import { plural, spaced } from "../../words.ts";

export function askIfOccupied(key: string, endTrip: () => Promise<unknown>) {
  const { status, destination, departed_at, aboard = [] } = vehicles.get(key) ?? {};
  const { role, site } = me();
  const atStaging = role === "staging" && !!departed_at && destination !== site;
  // A crew may have said "arrived" on coming back with them.
  const still = aboard.filter(
    (it) => atStaging || status !== "arrived" || it.bound_for !== destination,
  );
  if (!still.length) return endTrip();
  const seenBack = () =>
    act(`${key} is here with its patients`, {
      type: "vehicle.question",
      vehicle: key,
      ground: "seen_back",
      place: site,
    });
  const tags = still.length <= 4 && `: ${still.map(({ tag }) => spaced(tag)).join(", ")}`;
  return openSheet(`Is ${key} empty?`, (close) => (
    <div class="stack">
      <Note tone="warn">
        It has {plural(still.length, "patient")} recorded aboard
        {destination && ` for ${placeName(destination)}`}
        {tags}. No receiver has confirmed them, so command will follow them up.
      </Note>
      <Button onClick={() => endTrip().then(close)}>It is empty</Button>
      {atStaging && (
        <Button onClick={() => seenBack().then(close)}>It is here, with them aboard</Button>
      )}
      <Button tone="main" onClick={close}>
        {atStaging ? "It is not here" : "Leave them aboard"}
      </Button>
    </div>
  ));
}
