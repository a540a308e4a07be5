/** The count. Every patient is in exactly one figure, so the figures add up to the census. */
import { numberInDoubt } from "../../device/doubts.ts";
import type { Status, Tally } from "../../model.ts";
import { Note } from "../../parts/Layout.tsx";
import { keysOf, plural, STATUSES } from "../../words.ts";

export const total = (tallies: Tally[], ...statuses: Status[]) =>
  tallies.reduce((sum, { counts }) => statuses.reduce((n, it) => n + (counts[it] ?? 0), sum), 0);

export const stillToGo = (tallies: Tally[]) => total(tallies, "unit", "holding", "loading");

export function Count({ tallies }: { tallies: Tally[] }) {
  const statuses = keysOf(STATUSES);
  const census = total(tallies, ...statuses);
  const confirmed = tallies.reduce((sum, tally) => sum + tally.confirmed, 0);
  const companions = tallies.reduce((sum, tally) => sum + tally.companions, 0);
  const unconfirmed = total(tallies, "arrived") - confirmed;
  const doubted = numberInDoubt();
  return (
    <section class="count" aria-label="The count">
      <div class="count-head">
        <p>
          <b>{stillToGo(tallies)}</b> still to go
        </p>
        <p>
          <b>{confirmed}</b> confirmed
        </p>
        <p>
          <b>{census}</b> census
        </p>
      </div>
      <div class="count-bar" aria-hidden>
        {statuses.map((status) => (
          <i
            key={status}
            class={`is-${status}`}
            style={{ flexGrow: total(tallies, status) }}
            hidden={!total(tallies, status)}
          />
        ))}
      </div>
      <dl class="count-parts">
        {statuses.map((status) => {
          const count = total(tallies, status);
          return (
            <div key={status} class={`is-${status} ${count ? "some" : "none"}`}>
              <dt>{STATUSES[status]}</dt>
              <dd>
                {count}
                {status === "arrived" && unconfirmed > 0 && (
                  <small>({unconfirmed} to confirm)</small>
                )}
              </dd>
            </div>
          );
        })}
      </dl>
      {doubted > 0 && (
        <Note tone="warn">
          {plural(doubted, "patient")} may not be where these figures have them. See the alerts.
        </Note>
      )}
      {companions > 0 && (
        <p class="soft">Also tracked, outside the census: {plural(companions, "companion")}</p>
      )}
    </section>
  );
}
