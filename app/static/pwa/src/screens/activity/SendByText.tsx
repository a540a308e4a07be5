/** With bars but no data: the waiting reports, packed for the phone's own SMS app. */
import { useSignal } from "@preact/signals";
import { MessageSquareText } from "lucide-preact";
import { cursor } from "../../device/mirror.ts";
import { amend, waiting } from "../../device/outbox.ts";
import { about, session } from "../../device/session.ts";
import { Button } from "../../parts/Button.tsx";
import { bound, Choice } from "../../parts/Form.tsx";
import { Fold, Note } from "../../parts/Layout.tsx";
import { canPack, type PackedText, pack } from "../../rules/packing.ts";
import { plural } from "../../words.ts";

const KEY_LENGTH = 10;

/** The texts still to send, or none where there is no number or nothing that can go. */
export function textsToSend(): PackedText[] {
  const current = session.value;
  if (!current || current.device.account || !about.value?.text_numbers.length) return [];
  const commands = waiting.value.filter(({ texted }) => !texted).map(({ command }) => command);
  return pack(commands, current.token.slice(0, KEY_LENGTH), cursor.value?.offset ?? 0);
}

/** What a text cannot carry, which must not be taken to have gone with one. */
export const leftOut = () => waiting.value.filter(({ command }) => !canPack(command));

function markTexted({ commands }: PackedText) {
  const inside = waiting.value.filter(({ command }) => commands.includes(command));
  // Not before the browser has followed the link, which this redraws.
  setTimeout(() => amend(inside.map((report) => [report, { texted: true }])), 300);
}

export function TextLink(props: {
  text: PackedText;
  number?: string | null;
  children: string;
  small?: boolean;
}) {
  // "?&" is the one spelling that both iOS and Android accept.
  const href = `sms:${props.number ?? about.value?.text_numbers[0]}?&body=${encodeURIComponent(props.text.text)}`;
  return (
    <a
      class={props.small ? "pill" : "button main"}
      href={href}
      onClick={() => markTexted(props.text)}
    >
      <MessageSquareText aria-hidden />
      {props.children}
    </a>
  );
}

export function SendByText() {
  const numbers = about.value?.text_numbers ?? [];
  const number = useSignal(numbers[0] ?? null);
  const texts = textsToSend();
  const [first] = texts;
  const texted = waiting.value.filter((report) => report.texted);
  const held = [...new Set(leftOut().map(({ label }) => label))];
  if (!first && !texted.length) return null;
  return (
    <div class="stack tight">
      {held.length > 0 && (
        <Note tone="bad">
          <strong>
            NOT in the text: {held.slice(0, 5).join("; ")}
            {held.length > 5 && ", and more"}.
          </strong>
          <p>Names and notes must wait for data. If it is urgent, phone or radio command.</p>
        </Note>
      )}
      {numbers.length > 1 && (
        <Choice
          label="Text to (try the second if no reply comes)"
          required
          options={Object.fromEntries(numbers.map((it) => [it, it]))}
          {...bound(number)}
        />
      )}
      {first && (
        <TextLink text={first} number={number.value}>
          {`Send ${plural(first.commands.length, "report")} by text${texts.length > 1 ? ` (1 of ${texts.length})` : ""}`}
        </TextLink>
      )}
      <p class="soft">
        A reply that starts OK means they are recorded. They will not count twice when data is back.
      </p>
      {texted.length > 0 && (
        <Button onClick={() => amend(texted.map((report) => [report, { texted: false }]))}>
          No reply? Pack them again
        </Button>
      )}
      {first && (
        <Fold title="The SMS app does not open">
          <p>Send this, exactly, to {number.value} from any phone:</p>
          <p class="copyable">{first.text}</p>
          <Button onClick={() => markTexted(first)}>I have sent it</Button>
        </Fold>
      )}
    </div>
  );
}
