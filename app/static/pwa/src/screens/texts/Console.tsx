/** Typing text commands for a unit, with completion and a preview of what they would do. */
import { useSignal } from "@preact/signals";
import { useEffect, useRef } from "preact/hooks";
import { notice } from "../../device/acting.ts";
import { messageOf } from "../../device/http.ts";
import { facilities, vehicles } from "../../device/record.ts";
import { api } from "../../device/session.ts";
import { randomText } from "../../device/storage.ts";
import { now } from "../../device/time.ts";
import type { Effect, Heard, Post } from "../../model.ts";
import { Button } from "../../parts/Button.tsx";
import { bound, Form, Quantity, Select, Text } from "../../parts/Form.tsx";
import { Note, type Tone } from "../../parts/Layout.tsx";
import { askAboutDeath } from "../patient/outcomes.tsx";
import { kindOf } from "../vehicle/VehicleRow.tsx";

const OUTCOMES = ["REFUSE", "MISSING", "DISCHARGED", "DIED"];
const VERBS: Partial<Record<Post["role"], string[]>> = {
  crew: [
    ...["STAGED", "LOAD", "DEP", "ETA", "ARR", "FREE", "DIVERT", "UNLOAD", "OOS", "NEED", "UNDO"],
    ...OUTCOMES,
  ],
  receiver: ["ARR", "BEDS", "ACCEPT", "DECLINE", "STATUS", "WHERE", "NEED", "UNDO", ...OUTCOMES],
  loading: ["LOAD", "DEP", "STAGED", "UNLOAD", "STATUS", "NEED", "UNDO"],
  staging: ["STAGED", "FREE", "OOS", "STATUS", "NEED", "UNDO"],
};
const TONES: Record<Effect["outcome"], Tone> = {
  done: "good",
  part: "warn",
  not_done: "warn",
  stranger: "warn",
  ignored: "plain",
};

export const unitKey = ({
  role,
  vehicle,
  site,
}: {
  role: string;
  vehicle: string | null;
  site: string | null;
}) => `${role}:${vehicle ?? site}`;

function units(): Record<string, string> {
  const crews = vehicles.all().map((it) => [`crew:${it.key}`, `${it.key} (${kindOf(it)})`]);
  const posts = facilities
    .all()
    .flatMap(({ key, details }) =>
      details.role !== "sending"
        ? [[`receiver:${key}`, `${key} ${details.name}`]]
        : ["loading", "staging"].map((role) => [`${role}:${key}`, `${key} ${role}`]),
    );
  return Object.fromEntries([...crews, ...posts]);
}

function postOf(key: string): Post {
  const [role, place] = key.split(":") as [Post["role"], string];
  return role === "crew" ? { role, vehicle: place } : { role, site: place };
}

/** What could come next, given the last verb and the word being typed. */
function completions(text: string, unit: Post): string[] {
  const words = text.toUpperCase().split(/\s+/);
  const typing = words.pop() ?? "";
  const verbs = VERBS[unit.role] ?? [];
  const verb = [...words].reverse().find((word) => verbs.includes(word));
  const own = vehicles
    .all()
    .filter((it) =>
      unit.vehicle ? it.key === unit.vehicle : [it.destination, it.site].includes(unit.site ?? ""),
    );
  const callsigns = unit.vehicle || words.some(vehicles.get) ? [] : own.map(({ key }) => key);
  const aboard = own.flatMap((it) => it.aboard.map(({ tag }) => tag));
  const codes = words.some(facilities.get) ? [] : facilities.all().map(({ key }) => key);
  const after: Record<string, string[]> = {
    DEP: [...callsigns, ...codes],
    DIVERT: codes,
    BEDS: ["ICU", "MS", "PEDS", "PICU", "BURN", "PSYCH", "ISO", "NURSING"],
    ETA: words.at(-1) === "ETA" ? ["5", "10", "15", "20", "30"] : [],
    ARR: unit.vehicle ? [] : [...callsigns, ...aboard, "ICU", "ER", "FLOOR"],
    UNLOAD: [...callsigns, ...aboard],
  };
  const options = [...(verb ? (after[verb] ?? callsigns) : []), ...verbs];
  return options.filter((word) => word.startsWith(typing) && !words.includes(word)).slice(0, 8);
}

export function Console(props: {
  unit?: string;
  text?: string;
  message?: string;
  onDone: () => void;
}) {
  const unit = useSignal(props.unit ?? null);
  const text = useSignal(props.text ?? null);
  const ago = useSignal<number | null>(null);
  const preview = useSignal<Effect | null>(null);
  const box = useRef<HTMLDivElement>(null);
  // One id for as long as the entry is unchanged, so that a second tap after a lost answer is safe.
  const id = useRef("");
  const heard = (): Heard => ({
    id: id.current,
    unit: postOf(unit.value ?? ""),
    text: text.value ?? "",
    at: ago.value ? new Date(now() - ago.value * 60_000).toISOString() : null,
    message: props.message,
  });
  const rehearse = () => api<Effect>("POST console", { ...heard(), preview: true });

  useEffect(() => {
    id.current = randomText(16);
    preview.value = null;
    if (!unit.value || !text.value) return;
    let wanted = true;
    const timer = setTimeout(async () => {
      const effect = await rehearse().catch(
        (error): Effect => ({ outcome: "not_done", reply: messageOf(error), death: false }),
      );
      if (wanted) preview.value = effect;
    }, 250);
    return () => {
      wanted = false;
      clearTimeout(timer);
    };
  }, [unit.value, text.value, ago.value]);

  async function enter(log_only: boolean) {
    const { outcome, reply } = await api<Effect>("POST console", { ...heard(), log_only });
    notice.value = { text: reply ?? "Logged", bad: outcome === "not_done" || outcome === "part" };
    if (outcome !== "not_done") [text.value, ago.value] = [null, null];
    props.onDone();
  }

  async function record() {
    const { death, reply } = await rehearse();
    if (death) askAboutDeath(<p>Would answer: {reply}</p>, () => enter(false));
    else await enter(false);
  }

  function complete(word: string) {
    text.value = `${(text.value ?? "").replace(/\S*$/, word)} `;
    box.current?.querySelector("input")?.focus();
  }

  return (
    <Form action="Record" onSubmit={record}>
      <Select
        label="Who said it"
        required
        none="Choose a unit"
        options={units()}
        {...bound(unit)}
      />
      <div class="stack tight" ref={box}>
        <Text label="What they said, as commands" required max={500} {...bound(text)} />
        <div class="chips completions">
          {unit.value &&
            completions(text.value ?? "", postOf(unit.value)).map((word) => (
              <button key={word} type="button" class="chip" onClick={() => complete(word)}>
                {word}
              </button>
            ))}
        </div>
      </div>
      <div class="preview" aria-live="polite">
        <Note tone={preview.value?.reply ? TONES[preview.value.outcome] : "info"}>
          {preview.value?.reply
            ? `Would answer: ${preview.value.reply}`
            : "What this would do shows here before you record it."}
        </Note>
      </div>
      {!props.message && (
        <div class="entry">
          <Quantity label="Minutes ago, if not just now" max={1440} {...bound(ago)} />
          <Button disabled={!unit.value || !text.value} onClick={() => enter(true)}>
            Log only
          </Button>
        </div>
      )}
    </Form>
  );
}
