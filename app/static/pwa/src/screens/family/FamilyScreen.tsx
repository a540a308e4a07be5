/** The family desk: one name and birth date in, one place out. */
import { useSignal } from "@preact/signals";
import { complain, decide } from "../../device/acting.ts";
import { api } from "../../device/session.ts";
import type { Found } from "../../model.ts";
import { Button } from "../../parts/Button.tsx";
import { Form, Text, useDraft } from "../../parts/Form.tsx";
import { Screen } from "../../parts/Layout.tsx";
import { dotted } from "../../words.ts";

const BLANK = { caller: "", family_name: "", given_name: null as string | null, birth_date: "" };

export function FamilyScreen() {
  const draft = useDraft(BLANK);
  const found = useSignal<Found | null>(null);
  const { caller, family_name, given_name } = draft.values;
  const answer = found.value;
  function next() {
    draft.set(BLANK);
    found.value = null;
  }
  const look = async () => {
    found.value = await api<Found>("POST lookups", draft.values);
  };
  return (
    <Screen>
      {answer ? (
        <>
          <div class="orders" role="status">
            <span>
              {dotted(
                [family_name, given_name].filter(Boolean).join(", "),
                answer.told && "a family member has been told before",
              )}
            </span>
            <strong>{answer.where}</strong>
            <span>{answer.telephone && `Their number is ${answer.telephone}`}</span>
          </div>
          {answer.tag ? (
            <Button
              tone="main"
              onClick={() =>
                decide(`Recorded that ${caller} was told`, {
                  type: "family.told",
                  tag: answer.tag ?? "",
                  whom: caller,
                  news: answer.news,
                }).then(next, (changed) => {
                  complain(changed);
                  return look();
                })
              }
            >
              I have told the family
            </Button>
          ) : (
            <Button onClick={() => (found.value = null)}>Change the details</Button>
          )}
          <Button onClick={next}>Next caller</Button>
        </>
      ) : (
        <Form action="Look up" onSubmit={look}>
          <Text
            label="Who is asking"
            required
            hint="Their name, and how they are related. Every look-up is recorded."
            {...draft.bind("caller")}
          />
          <div class="pair">
            <Text label="Family name" required {...draft.bind("family_name")} />
            <Text label="Given name" {...draft.bind("given_name")} />
          </div>
          <Text label="Birth date" type="date" required {...draft.bind("birth_date")} />
        </Form>
      )}
    </Screen>
  );
}
