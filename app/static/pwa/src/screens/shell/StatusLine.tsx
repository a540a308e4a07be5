/** The one line that always says whether what is on screen can be trusted. */
import { CircleAlert, CloudOff, LoaderCircle, Radio } from "lucide-preact";
import { cursor } from "../../device/mirror.ts";
import { refused, stranded, waiting } from "../../device/outbox.ts";
import { alerts } from "../../device/record.ts";
import { link, trouble } from "../../device/sync.ts";
import { clock } from "../../device/time.ts";
import { Note } from "../../parts/Layout.tsx";
import { openSheet } from "../../parts/Sheet.tsx";
import { plural } from "../../words.ts";
import { leftOut, TextLink, textsToSend } from "../activity/SendByText.tsx";
import { Unsent } from "../activity/Unsent.tsx";
import { Alerts } from "../board/Alerts.tsx";
import { Stranded } from "../welcome/Stranded.tsx";

function Connection() {
  const untaken = refused.value.length + stranded.value.length;
  const rest = untaken
    ? `The server does not have ${plural(untaken, "report")} from this device.`
    : "The server has everything from this device.";
  return (
    <div class="stack">
      {link.value === "live" ? (
        <Note tone={untaken ? "warn" : "good"}>
          Live. {waiting.value.length ? "Sending…" : rest}
        </Note>
      ) : (
        <Note tone="warn">
          <strong>{trouble.value ?? "The server cannot be reached."}</strong>
          <p>
            Keep working. Reports are stored on this device with their times, and go by themselves
            when {trouble.value ? "the server can take them" : "the network is back"}.
          </p>
        </Note>
      )}
      {!isSecureContext && (
        <Note tone="warn">
          <strong>This address is not secure (http).</strong>
          <p>
            There is no live camera, so scan by photo, and the app cannot be reloaded without the
            network. Ask command for the https address.
          </p>
        </Note>
      )}
      <Stranded />
      <Unsent />
    </div>
  );
}

export function StatusLine() {
  const count = waiting.value.length;
  const since = cursor.value ? ` since ${clock(cursor.value.heardAt)}` : "";
  const [Icon, words] = {
    live: [Radio, isSecureContext ? "Live" : "Live, not secure"] as const,
    connecting: [LoaderCircle, "Connecting"] as const,
    offline: [CloudOff, `${trouble.value ? "Server trouble" : "Offline"}${since}`] as const,
  }[link.value];
  const open = alerts.all();
  const explain = () => openSheet("Connection", () => <Connection />);
  const [text] = link.value === "offline" ? textsToSend() : [];
  return (
    <div class={`status-line ${link.value} ${count ? "unsent" : ""}`}>
      <button type="button" class="link-state" onClick={explain}>
        <Icon aria-hidden />
        <span role="status">
          {words}
          {count > 0 && link.value !== "live" && ` with ${plural(count, "report")} waiting`}
        </span>
        {refused.value.length > 0 && <b class="pill urgent">{refused.value.length} refused</b>}
        {stranded.value.length > 0 && <b class="pill urgent">{stranded.value.length} unsent</b>}
      </button>
      {text &&
        (leftOut().length ? (
          <button type="button" onClick={explain}>
            <b class="pill">Text</b>
          </button>
        ) : (
          <TextLink text={text} small>
            Text
          </TextLink>
        ))}
      {open.length > 0 && (
        <button type="button" onClick={() => openSheet("Alerts", () => <Alerts page={40} />)}>
          <b class={`pill ${open.some(({ urgent }) => urgent) ? "urgent" : ""}`}>
            <CircleAlert aria-hidden />
            {text ? open.length : plural(open.length, "alert")}
          </b>
        </button>
      )}
    </div>
  );
}
