/** For a post that is not watching a board: its alerts, in sight on its own screen. */
import { alerts } from "../../device/record.ts";
import { me } from "../../device/session.ts";
import { Section } from "../../parts/Layout.tsx";
import { Alerts } from "./Alerts.tsx";

export function OwnAlerts() {
  const own = ["crew", "receiver"].includes(me().role) && alerts.all().length > 0;
  return (
    own && (
      <Section title="Alerts">
        <Alerts page={2} />
      </Section>
    )
  );
}
