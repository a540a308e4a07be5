import { Undo2 } from "lucide-preact";
import { undo } from "../../device/acting.ts";
import { me } from "../../device/session.ts";
import { clock } from "../../device/time.ts";
import type { Happening } from "../../model.ts";
import { Button } from "../../parts/Button.tsx";
import { Form } from "../../parts/Form.tsx";
import { List, Row } from "../../parts/List.tsx";
import { openSheet } from "../../parts/Sheet.tsx";
import { dotted, whoSaid } from "../../words.ts";

/** An undo cannot be undone, and nobody looks for a patient who is not listed. So this one asks. */
function askToUnlist(text: string, unlist: () => Promise<unknown>) {
  openSheet("Take them off the census?", (close) => (
    <Form action="Take off the census" onSubmit={() => unlist().then(close)}>
      <p>
        This undoes “{text}”. Their name leaves every list and form, and nobody will look for them.
      </p>
      <p>If they have gone home or cannot be found, report that instead.</p>
    </Form>
  ));
}

const askToOverrule = ({ text, by }: Happening, takeBack: () => Promise<unknown>) =>
  openSheet("Undo someone else's report?", (close) => (
    <Form action="Undo it" onSubmit={() => takeBack().then(close)}>
      <p>
        “{text}” was reported by {whoSaid(by)}. Check with them first: an undo cannot be undone.
      </p>
    </Form>
  ));

function askAndUndo(line: Happening, onUndone: () => void) {
  const takeBack = () => undo(line.text, [line.id]).then(onUndone);
  if (line.type === "patient.register") return askToUnlist(line.text, takeBack);
  const own = line.by.role === me().role && line.by.name === me().name;
  return own ? takeBack() : askToOverrule(line, takeBack);
}

export function Happenings({ lines, onUndone }: { lines: Happening[]; onUndone: () => void }) {
  return (
    <List items={lines} keyOf={(line) => line.id} empty="Nothing has been recorded here yet.">
      {(line) => {
        const { text, by, at, recorded_at, undone, can_undo } = line;
        const late = Date.parse(recorded_at) - Date.parse(at) > 120_000;
        return (
          <Row
            lead={<time class="stamp">{clock(at)}</time>}
            title={<span class="plain">{undone ? <s>{text}</s> : text}</span>}
            detail={dotted(
              whoSaid(by),
              late && `received ${clock(recorded_at)}`,
              undone && "undone",
            )}
            action={
              can_undo && (
                <Button
                  icon={Undo2}
                  label={`Undo: ${text}`}
                  onClick={() => askAndUndo(line, onUndone)}
                />
              )
            }
          />
        );
      }}
    </List>
  );
}
