import { useSignal } from "@preact/signals";
import { FileDown, FolderOpen, Hand, LogOut, type LucideIcon, RefreshCw } from "lucide-preact";
import { complain, decide } from "../../device/acting.ts";
import { choice, go } from "../../device/address.ts";
import { download } from "../../device/files.ts";
import { waiting } from "../../device/outbox.ts";
import { incident } from "../../device/record.ts";
import { about, me, signOut } from "../../device/session.ts";
import { updateReady } from "../../device/updates.ts";
import { Button } from "../../parts/Button.tsx";
import { bound, Choice, Form, Text } from "../../parts/Form.tsx";
import { Note } from "../../parts/Layout.tsx";
import { List, Row } from "../../parts/List.tsx";
import { type Close, openSheet } from "../../parts/Sheet.tsx";
import { dotted, plural } from "../../words.ts";
import { postName } from "../people/Poster.tsx";
import { pagesOf } from "./pages.tsx";

export const theme = choice("theme", "device");

function AskForHelp({ close }: { close: Close }) {
  const words = useSignal<string | null>(null);
  return (
    <Form
      action="Send to command"
      onSubmit={() =>
        decide("Help asked for", { type: "help.ask", words: words.value ?? "" }).then(close)
      }
    >
      <Text
        label="What do you need?"
        required
        max={500}
        hint="If a life is at risk, use the radio or phone as well."
        {...bound(words)}
      />
    </Form>
  );
}

export function Menu({ close }: { close: Close }) {
  const { role, name, account } = me();
  const pages = pagesOf(role);
  const groups = pages.length > 12 ? [...new Set(pages.map(({ group }) => group))] : [null];
  const drill = incident()?.drill ? "DRILL-" : "";
  const items: [string, LucideIcon, unknown, () => unknown][] = [
    [
      "Ask command for help",
      Hand,
      me().site || me().vehicle,
      () => openSheet("Ask for help", (done) => <AskForHelp close={done} />),
    ],
    [
      "Download HICS 255",
      FileDown,
      role === "command",
      () => download("GET exports/hics255.csv", `${drill}hics255.csv`),
    ],
    ["Incidents and accounts", FolderOpen, account, () => go("incidents")],
    ["Reload to update the app", RefreshCw, updateReady.value, () => location.reload()],
  ];
  return (
    <div class="stack">
      <p class="soft">{dotted(name, postName(me()), incident()?.details.name)}</p>
      {groups.map((group) => (
        <nav key={group} class="tiles" aria-label={group ?? "Pages"}>
          {group && <h3>{group}</h3>}
          {pages
            .filter((it) => !group || it.group === group)
            .map(({ path, title, icon }) => (
              <Button
                key={path}
                icon={icon}
                onClick={() => {
                  close();
                  go(path);
                }}
              >
                {title}
              </Button>
            ))}
        </nav>
      ))}
      <div class="compact">
        <List items={items.filter(([, , shown]) => shown)} keyOf={([title]) => title}>
          {([title, Icon, , does]) => (
            <Row
              lead={<Icon aria-hidden />}
              title={title}
              onOpen={() => {
                close();
                Promise.resolve(does()).catch(complain);
              }}
            />
          )}
        </List>
      </div>
      <Choice
        label="Colours"
        required
        options={{ auto: "As the device", light: "Light", dark: "Dark" }}
        value={(theme.value ?? "auto") as "auto"}
        onChange={(value) => (theme.value = value === "auto" ? null : value)}
      />
      {waiting.value.length > 0 && (
        <Note tone="warn">
          {plural(waiting.value.length, "report")} not sent yet. If you sign out, they stay on this
          device until it joins this post again.
        </Note>
      )}
      <Button icon={LogOut} onClick={signOut}>
        {about.value?.demo ? "Try another role" : "Sign out"}
      </Button>
    </div>
  );
}
