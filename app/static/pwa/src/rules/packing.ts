/** Packing reports into texts. The format is described where it is read: `app/gateway/packing.py`. */
import layouts from "../../../../gateway/packing.json" with { type: "json" };
import type { Command } from "../model.ts";

/** Three segments. Beyond that some phones switch to MMS, which needs the data that is missing. */
export const LONGEST = 459;

type Fields = Record<string, string>;

function flat(value: object, prefix = ""): [string, unknown][] {
  return Object.entries(value).flatMap(([name, inner]): [string, unknown][] =>
    inner && typeof inner === "object" && !Array.isArray(inner) && Object.keys(inner).length
      ? flat(inner, `${prefix}${name}.`)
      : [[prefix + name, Array.isArray(inner) && name === "misfits" ? inner.join("/") : inner]],
  );
}

/** Null for a report that holds anything a text must not carry, such as a name or a note. */
function fieldsOf(command: Command): { letter: string; names: string[]; fields: Fields } | null {
  const { id: _id, at: _at, type: _type, ...rest } = command;
  const given = flat(rest);
  const plain = (value: unknown) => typeof value !== "object" && /^\w[\w:./-]*$/.test(`${value}`);
  // A layout never changes, so a report with a later field has a second one.
  const [letter, [, ...names] = []] =
    Object.entries(layouts).find(
      ([, [type, ...held]]) => type === command.type && given.every(([it]) => held.includes(it)),
    ) ?? [];
  if (!letter || !given.every(([, value]) => plain(value))) return null;
  return {
    letter,
    names,
    fields: Object.fromEntries(given.map(([name, value]) => [name, `${value}`])),
  };
}

export const canPack = (command: Command) => fieldsOf(command) !== null;

function compose(commands: Command[], key: string, offset: number): string {
  const prefix = commands[0]?.id.split("-")[0];
  let time = Date.parse(commands[0]?.at ?? "");
  let number = 0;
  const last: Fields = {};
  const words = ["GY1", key, prefix, offset.toString(36), time.toString(36)];
  for (const command of commands) {
    const { letter, names = [], fields = {} } = fieldsOf(command) ?? {};
    const [at, own] = [Date.parse(command.at ?? ""), Number(command.id.split("-")[1])];
    const values = names.map((name) => {
      const value = fields[name] ?? "-";
      const same = value === (last[name] ?? "-");
      last[name] = value;
      return same ? "" : value;
    });
    const skip = own === number + 1 ? "" : `+${(own - number).toString(36)}`;
    words.push(
      [`${letter}${(at - time).toString(36)}${skip}`, ...values].join(",").replace(/,+$/, ""),
    );
    [time, number] = [at, own];
  }
  const text = words.join(" ");
  const check = [...text].reduce(
    (sum, character) => (sum * 31 + character.charCodeAt(0)) % 46_649,
    0,
  );
  return `${text} =${check.toString(36)}`;
}

export interface PackedText {
  text: string;
  commands: Command[];
}

/** As few texts as will hold the reports, in order. Each can be read without the others. */
export function pack(commands: Command[], key: string, offset: number): PackedText[] {
  const texts: PackedText[] = [];
  for (const command of commands.filter(canPack)) {
    const open = texts.at(-1);
    const more = [...(open?.commands ?? []), command];
    const text = compose(more, key, offset);
    if (open && text.length <= LONGEST) Object.assign(open, { text, commands: more });
    else texts.push({ text: compose([command], key, offset), commands: [command] });
  }
  return texts;
}
