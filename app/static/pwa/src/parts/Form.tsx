import { type Signal, useSignal } from "@preact/signals";
import { Check } from "lucide-preact";
import type { ComponentChildren } from "preact";
import { useMemo, useRef } from "preact/hooks";
import { messageOf } from "../device/http.ts";
import { keysOf } from "../words.ts";
import { Button } from "./Button.tsx";
import { Note } from "./Layout.tsx";

export interface Bound<T> {
  value: T;
  onChange: (value: T) => void;
}

export const bound = <T,>(signal: Signal<T>): Bound<T> => ({
  value: signal.value,
  onChange: (value) => {
    signal.value = value;
  },
});

type Edit<T> = { details: Partial<T>; was: Partial<T> };

/** A form's values. They start from `initial` once, so live updates never touch what was typed. */
export function useDraft<T extends object>(initial: T) {
  const start = useMemo(() => initial, []);
  const values = useSignal(start);
  const set = (changes: Partial<T>) => {
    values.value = { ...values.value, ...changes };
  };
  const seen = useRef(start);
  function changedIn(from: T): Partial<T> {
    const changed = (name: keyof T) =>
      JSON.stringify(start[name]) !== JSON.stringify(values.value[name]);
    const names = (Object.keys(start) as (keyof T)[]).filter(changed);
    return Object.fromEntries(names.map((name) => [name, from[name]])) as Partial<T>;
  }
  return {
    get values() {
      return values.value;
    },
    set,
    bind: <K extends keyof T>(name: K): Bound<T[K]> => ({
      value: values.value[name],
      onChange: (value) => set({ [name]: value } as unknown as Partial<T>),
    }),
    changes: () => changedIn(values.value),
    /**
     * Sends what changed, with what it was. If someone else changed the same field, the refusal is
     * shown, the form keeps its values, and saving again overrules them knowingly.
     */
    async save(send: (edit: Edit<T>) => Promise<unknown>, present: () => T | undefined) {
      const details = changedIn(values.value);
      if (!Object.keys(details).length) return;
      await send({ details, was: changedIn(seen.current) }).catch((refusal) => {
        // What is ticked in a list is laid over theirs, so this form must not claim to have seen it.
        const lists = Object.entries(seen.current).filter(([field]) => field === "needs");
        seen.current = { ...(present() ?? seen.current), ...Object.fromEntries(lists) };
        throw refusal;
      });
    },
  };
}

export function Form(props: {
  action: string;
  onSubmit: () => unknown;
  children?: ComponentChildren;
}) {
  const error = useSignal<string | null>(null);
  const busy = useSignal(false);
  async function submit(event: Event) {
    event.preventDefault();
    if (busy.value) return;
    busy.value = true;
    error.value = null;
    try {
      await props.onSubmit();
    } catch (problem) {
      error.value = messageOf(problem);
    }
    busy.value = false;
  }
  return (
    <form class="stack" onSubmit={submit}>
      {props.children}
      <div class="form-end stack">
        {error.value && <Note tone="bad">{error.value}</Note>}
        {props.action && (
          <Button tone="main" submit disabled={busy.value}>
            {props.action}
          </Button>
        )}
      </div>
    </form>
  );
}

interface Labelled {
  label: string;
  hint?: string;
  required?: boolean;
}

interface TextProps extends Labelled {
  value: string | null;
  // A required field cannot be submitted empty, so its owner need not expect null.
  onChange(value: string | null): void;
  type?: "password" | "date" | "tel" | "time";
  autocomplete?: string;
  capitals?: boolean;
  /** The form is not sent until the text matches. */
  pattern?: string;
  max?: number;
  /** The last date that may be given. */
  latest?: string;
}

export function Text(props: TextProps) {
  const { label, hint, value, onChange, capitals, latest, max = 120, ...rest } = props;
  return (
    <label class="field">
      <span>{label}</span>
      <input
        {...(rest as object)}
        autocomplete={rest.autocomplete ?? "off"}
        autocapitalize={
          capitals ? "characters" : rest.autocomplete === "username" ? "none" : undefined
        }
        spellcheck={false}
        maxLength={max}
        max={latest}
        class={capitals ? "capitals" : undefined}
        value={value ?? ""}
        onInput={({ currentTarget }) => onChange(currentTarget.value.trimStart() || null)}
      />
      {hint && <small>{hint}</small>}
    </label>
  );
}

/** A list typed one item to a line. */
export function Lines(props: Labelled & Bound<string[]> & { rows?: number }) {
  // Kept as typed, or the empty line that a new item starts as would vanish under the cursor.
  const typed = useSignal(props.value.join("\n"));
  function input({ currentTarget: { value } }: { currentTarget: HTMLTextAreaElement }) {
    typed.value = value;
    props.onChange(
      value
        .split("\n")
        .map((line) => line.trim())
        .filter(Boolean),
    );
  }
  return (
    <label class="field">
      <span>{props.label}</span>
      <textarea rows={props.rows ?? 3} value={typed.value} onInput={input} />
      {props.hint && <small>{props.hint}</small>}
    </label>
  );
}

export function Quantity(
  props: Labelled & { value: number | null; onChange(value: number | null): void; max: number },
) {
  return (
    <label class="field short">
      <span>{props.label}</span>
      <input
        type="number"
        inputMode="numeric"
        min={0}
        max={props.max}
        required={props.required}
        value={props.value ?? ""}
        onInput={({ currentTarget: { value } }) => props.onChange(value ? Number(value) : null)}
      />
      {props.hint && <small>{props.hint}</small>}
    </label>
  );
}

interface OneOf<T extends string> extends Labelled {
  options: Record<T, string>;
  order?: NoInfer<T>[];
  value: NoInfer<T> | null;
  onChange(value: NoInfer<T> | null): void;
}

export function Select<T extends string>(props: OneOf<T> & { none?: string }) {
  return (
    <label class="field">
      <span>{props.label}</span>
      <select
        required={props.required}
        value={props.value ?? ""}
        onChange={({ currentTarget }) => props.onChange((currentTarget.value as T) || null)}
      >
        {(!props.required || !props.value) && <option value="">{props.none ?? "Not known"}</option>}
        {(props.order ?? keysOf(props.options)).map((key) => (
          <option key={key} value={key}>
            {props.options[key]}
          </option>
        ))}
      </select>
      {props.hint && <small>{props.hint}</small>}
    </label>
  );
}

function Chips<T extends string>(props: {
  label: string;
  options: Record<T, string>;
  order?: T[];
  chosen: (T | null)[];
  onTap: (key: T) => void;
}) {
  return (
    <fieldset class="field">
      <legend>{props.label}</legend>
      <div class="chips">
        {(props.order ?? keysOf(props.options)).map((key) => {
          const on = props.chosen.includes(key);
          return (
            <button
              key={key}
              type="button"
              class="chip"
              aria-pressed={on}
              onClick={() => props.onTap(key)}
            >
              {on && <Check aria-hidden />}
              {props.options[key]}
            </button>
          );
        })}
      </div>
    </fieldset>
  );
}

/** One of a few, each a tap away. Tapping the chosen one clears it, unless one is required. */
export function Choice<T extends string>({ value, onChange, required, ...rest }: OneOf<T>) {
  const tap = (key: T) => onChange(key === value && !required ? null : key);
  return <Chips {...rest} chosen={[value]} onTap={tap} />;
}

export function Choices<T extends string>(
  props: Bound<NoInfer<T>[]> & { label: string; options: Record<T, string> },
) {
  const { value, onChange } = props;
  const tap = (key: T) =>
    onChange(value.includes(key) ? value.filter((k) => k !== key) : [...value, key]);
  return <Chips {...props} chosen={value} onTap={tap} />;
}

export function YesNo(
  props: Labelled & { value: boolean | null; onChange(value: boolean | null): void },
) {
  const value = props.value === null ? null : props.value ? "yes" : "no";
  const change = (key: string | null) => props.onChange(key === null ? null : key === "yes");
  return <Choice {...props} options={{ yes: "Yes", no: "No" }} value={value} onChange={change} />;
}

export const named = (rows: { key: string; details: { name: string } }[]) =>
  Object.fromEntries(rows.map((row) => [row.key, row.details.name]));
