/** Giving a facility's figures: from its desk, for it by phone, or from a survey's link. */
import { useSignal } from "@preact/signals";
import { ClipboardList } from "lucide-preact";
import { useMemo, useRef } from "preact/hooks";
import { decide } from "../../device/acting.ts";
import { call } from "../../device/http.ts";
import { figures, patients, placeName, surveys } from "../../device/record.ts";
import { randomText } from "../../device/storage.ts";
import { clock, elapsed } from "../../device/time.ts";
import { formOf, labelled, type Values } from "../../forms.ts";
import type { Asked, Figures } from "../../model.ts";
import { useAsked } from "../../parts/asking.tsx";
import { Blanks } from "../../parts/Blanks.tsx";
import { bound, Form, Text } from "../../parts/Form.tsx";
import { Facts, Note } from "../../parts/Layout.tsx";
import { List, Row } from "../../parts/List.tsx";
import { type Close, openSheet } from "../../parts/Sheet.tsx";
import { isUnlocated } from "../../rules/fit.ts";
import { dotted, spaced } from "../../words.ts";
import { Doorway } from "../welcome/Doorway.tsx";

export const valuesOf = (given: Figures | undefined): Values =>
  Object.fromEntries(Object.entries(given?.values ?? {}).map(([key, { value }]) => [key, value]));

function checked(values: Values): Values {
  if (!Object.keys(values).length) throw new Error("Fill in at least one figure. Use 0 for none.");
  return values;
}

function Answer({ site, form, close }: { site: string; form: string; close: Close }) {
  // Never filled in from last time: a figure that nobody counted again must not look fresh.
  const values = useSignal<Values>({});
  const last = figures.get(`${site}:${form}`);
  const { title, hint } = formOf(form);
  const here = patients.all().filter((it) => it.site === site && isUnlocated(it));
  const unlocated = here.map(({ key }) => spaced(key));
  // Each count is as old as its typing: whoever is admitted while the form lies open takes a bed.
  const typedAt = useRef(new Map<string, number>()).current;
  function change(next: Values) {
    for (const key of Object.keys(next))
      if (next[key] !== values.value[key]) typedAt.set(key, Date.now());
    values.value = next;
  }
  function send() {
    const report = { type: "figures.report" as const, site, form, values: checked(values.value) };
    const singly = Object.entries(report.values)
      .map(([key, value]) => ({ ...report, values: { [key]: value }, at: typedAt.get(key) }))
      .sort((a, b) => (a.at ?? 0) - (b.at ?? 0));
    return decide(`${title} answered`, ...(form === "beds" ? singly : [report]));
  }
  return (
    <Form action="Send" onSubmit={() => send().then(close)}>
      <p class="soft">{hint} Anything left empty keeps its last figure.</p>
      {form === "beds" && unlocated.length > 0 && (
        <Note tone="warn">
          No bed is held for {unlocated.join(", ")}. If they are not in intensive care yet, first
          mark them as in the ER.
        </Note>
      )}
      <Blanks form={form} value={values.value} onChange={change} />
      {last && (
        <>
          <p class="soft">Last given {elapsed(last.since)} ago:</p>
          <Facts facts={labelled(form, valuesOf(last))} />
        </>
      )}
    </Form>
  );
}

export const giveFigures = (site: string, form: string) =>
  openSheet(dotted(formOf(form).title, placeName(site)), (close) => (
    <Answer site={site} form={form} close={close} />
  ));

/** The surveys that are waiting for this facility. It shows nothing when there are none. */
export function Owed({ site }: { site: string }) {
  return (
    <List
      items={surveys.all().filter(({ round, ended }) => !ended && round?.silent.includes(site))}
    >
      {({ form, round }) => (
        <Row
          lead={<ClipboardList aria-hidden class="caution" />}
          title={`Please answer: ${formOf(form).title}`}
          detail={`Due ${clock(round?.due)}`}
          onOpen={() => giveFigures(site, form)}
        />
      )}
    </List>
  );
}

export function SurveyLink({ token }: { token: string }) {
  const asked = useAsked(() => call<Asked>("POST /surveys/question", { body: { token } }), [token]);
  const values = useSignal<Values>({});
  const name = useSignal<string | null>(null);
  const done = useSignal(false);
  const id = useMemo(() => randomText(16), [values.value, name.value]);
  async function send() {
    await call("POST /surveys/answer", {
      body: { token, id, name: name.value, values: checked(values.value) },
    });
    done.value = true;
  }
  return (
    <Doorway>
      {asked.show(({ incident, drill, facility, form, due, timezone }) => (
        <>
          <div class="orders">
            <span>{dotted(drill && "DRILL", incident)}</span>
            <strong>{formOf(form).title}</strong>
            <span>
              {dotted(
                facility,
                `due ${new Date(due).toLocaleTimeString("en-GB", { timeZone: timezone, timeStyle: "short" })}`,
              )}
            </span>
          </div>
          {done.value ? (
            <>
              <Note tone="good">
                Thank you. This is recorded. Open the link again if it changes.
              </Note>
              <Facts facts={labelled(form, values.value)} />
            </>
          ) : (
            <Form action="Send" onSubmit={send}>
              <Text label="Your name" required autocomplete="name" {...bound(name)} />
              <p class="soft">{formOf(form).hint} Leave empty what you do not have.</p>
              <Blanks form={form} {...bound(values)} />
            </Form>
          )}
        </>
      ))}
    </Doorway>
  );
}
