/** Reports left on a device by a post that it no longer works. Only a person can throw them away. */
import { Download } from "lucide-preact";
import { saveFile } from "../../device/files.ts";
import { discard, stranded } from "../../device/outbox.ts";
import type { Report } from "../../device/storage.ts";
import type { Role } from "../../model.ts";
import { Button } from "../../parts/Button.tsx";
import { Note } from "../../parts/Layout.tsx";
import { List, Row } from "../../parts/List.tsx";
import { openSheet } from "../../parts/Sheet.tsx";
import { dotted, plural, ROLES } from "../../words.ts";

function postOf({ post }: Report): string {
  const [, role, place] = post.split("/");
  return dotted(ROLES[role as Role], place);
}

export function Stranded() {
  const reports = stranded.value;
  if (!reports[0]) return null;
  const file = () =>
    new Blob([JSON.stringify({ commands: reports.map(({ command }) => command) }, null, 1)]);
  const review = () =>
    openSheet("Unsent reports", (close) => (
      <div class="stack">
        <List items={reports} keyOf={({ command }) => command.id}>
          {(report) => (
            <Row
              title={report.label}
              detail={dotted(
                postOf(report),
                new Date(report.command.at ?? "").toLocaleString(),
                report.reason,
              )}
            />
          )}
        </List>
        <Button icon={Download} onClick={() => saveFile("unsent-reports.json", file())}>
          Save them as a file
        </Button>
        <Button tone="danger" onClick={() => discard(reports).then(close)}>
          Throw them away for good
        </Button>
      </div>
    ));
  return (
    <Note tone="warn">
      <strong>This device holds {plural(reports.length, "unsent report")}.</strong>
      <p>
        Join again as {postOf(reports[0])}, and they will be sent. Or tell command what they say.
      </p>
      <Button onClick={review}>See them</Button>
    </Note>
  );
}
