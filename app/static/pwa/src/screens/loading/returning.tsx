/** Picking a vehicle at the bay ends its trip, so a slip of the thumb must not be enough. */
import { useEffect } from "preact/hooks";
import { placeName } from "../../device/record.ts";
import { clock, now } from "../../device/time.ts";
import type { Vehicle } from "../../model.ts";
import { Button } from "../../parts/Button.tsx";
import { Note } from "../../parts/Layout.tsx";
import { type Close, openSheet } from "../../parts/Sheet.tsx";
import { dotted, plural, spaced, whoSaid } from "../../words.ts";

export type Whereabouts = "back" | "left with them" | "away";

function Question(props: {
  vehicle: Vehicle;
  tag?: string;
  answer(it: Whereabouts): void;
  close: Close;
}) {
  const { key, status, since, departed_at, destination, aboard } = props.vehicle;
  useEffect(() => () => props.answer("away"), []);
  const say = (it: Whereabouts) => () => {
    props.answer(it);
    props.close();
  };
  return (
    <div class="stack">
      <p>
        {key} left at {clock(departed_at)}
        {destination && ` for ${placeName(destination)}`}
        {status === "arrived"
          ? `, and was reported there at ${clock(since)}.`
          : ` with ${plural(aboard.length, "patient")} recorded, and nobody has said that it arrived.`}
      </p>
      <Button tone="main" onClick={say("back")}>
        Yes, {key} is at my bay
      </Button>
      {props.tag && (
        <Button onClick={say("left with them")}>No, it left with {spaced(props.tag)}</Button>
      )}
      <Button onClick={props.close}>No, wrong vehicle</Button>
    </div>
  );
}

function Unfit(props: { vehicle: Vehicle; answer(it: Whereabouts): void; close: Close }) {
  const { by, since, note } = props.vehicle;
  useEffect(() => () => props.answer("away"), []);
  function anyway() {
    props.answer("back");
    props.close();
  }
  return (
    <div class="stack">
      <Note tone="warn">{dotted(by && `${clock(since)}, says ${whoSaid(by)}`, note)}</Note>
      <Button onClick={anyway}>It is fit to go, and at my bay</Button>
      <Button tone="main" onClick={props.close}>
        Do not load it
      </Button>
    </div>
  );
}

/** By the record it is on a trip, or has had no time to come back from one. */
function isOut({ status, aboard, destination, departed_at, since }: Vehicle, site: string) {
  const far = (destination ?? site) !== site;
  if (status === "en_route") return far || aboard.length > 0;
  const [left, there] = [Date.parse(departed_at ?? ""), Date.parse(since ?? "")];
  return status === "arrived" && far && now() < there + (there - left) / 2;
}

/** `tag` is that of a patient who is being entered for it. */
export function whereIs(vehicle: Vehicle | undefined, site: string, tag?: string) {
  return new Promise<Whereabouts>((answer) => {
    if (vehicle?.status === "out_of_service")
      return openSheet(`${vehicle.key} is out of service`, (close) => (
        <Unfit {...{ vehicle, answer, close }} />
      ));
    if (!vehicle || !isOut(vehicle, site)) return answer("back");
    openSheet(`Is ${vehicle.key} back?`, (close) => (
      <Question {...{ vehicle, tag, answer, close }} />
    ));
  });
}
