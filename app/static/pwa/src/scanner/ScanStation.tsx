/** A scanner and the card that answers it. Each screen says what a patient's scan does there. */
import { useSignal } from "@preact/signals";
import { Link, UserPlus } from "lucide-preact";
import type { ComponentChildren } from "preact";
import { useEffect, useRef } from "preact/hooks";
import { act, complain, record } from "../device/acting.ts";
import { blankPatient } from "../device/blanks.ts";
import { doubtWords } from "../device/doubts.ts";
import { takeTag } from "../device/outbox.ts";
import { patients } from "../device/record.ts";
import type { Draft } from "../model.ts";
import { Button } from "../parts/Button.tsx";
import { TONE_ICONS, type Tone } from "../parts/Layout.tsx";
import { learn } from "../rules/bands.ts";
import { Identity } from "../screens/patient/Identity.tsx";
import { pickPatient } from "../screens/patient/PatientPicker.tsx";
import { manifestIn, takeIn } from "../screens/vehicle/handover.tsx";
import { dotted, nameOf, spaced, UNDOING } from "../words.ts";
import { signalResult } from "./feedback.ts";
import { identify } from "./identify.ts";
import { Scanner } from "./Scanner.tsx";

export interface Card {
  tone: Tone;
  headline: string;
  tag?: string;
  lines?: string[];
  actions?: ComponentChildren;
}

/** A card is drawn afresh from the record each time, so it follows an undo or an override. */
export type Answer = () => Card;

/** No card is green for a patient whose whereabouts are in question. */
function withDoubts(card: Card): Card {
  const doubts = card.tag ? doubtWords(card.tag) : [];
  if (patients.get(card.tag)?.undoing) doubts.unshift(UNDOING);
  if (!doubts.length) return card;
  const tone = card.tone === "bad" ? "bad" : "warn";
  return { ...card, tone, lines: [...doubts, ...(card.lines ?? [])] };
}

interface Props {
  onPatient(tag: string): Promise<Answer | undefined>;
  onItem?(item: string): Promise<Answer | undefined>;
  onVehicle?(callsign: string): Promise<Answer>;
  /** Where an unknown band may be registered or linked. */
  site?: string;
  /** The card is cleared when this changes. */
  about?: unknown;
  /** A scan that was made before the station opened. */
  first?: string[];
  /** Instead of registering an unknown band at once, with no details. */
  onNewBand?(band: string): unknown;
  /** Told of a band that nobody is known by, and again if it comes to be known. */
  onBand?(band: string, known: boolean): Promise<unknown> | undefined;
}

export function useStation(props: Props) {
  const answer = useSignal<{ draw: Answer } | null>(null);
  const latest = useRef(props);
  latest.current = props;
  const shownAt = useRef(0);
  useEffect(() => {
    // Unless it was the scan itself that changed it.
    if (Date.now() - shownAt.current > 300) answer.value = null;
  }, [props.about]);

  function show(draw: Answer | undefined) {
    answer.value = draw ? { draw: () => withDoubts(draw()) } : null;
    shownAt.current = Date.now();
    signalResult(answer.value?.draw().tone ?? "good");
  }
  const take = async (tag: string) => show(await latest.current.onPatient(tag));

  async function register(site: string, band: string) {
    const tag = await takeTag();
    await record(`${tag} registered`, {
      type: "patient.register",
      tag,
      site,
      details: { bands: [band] },
    });
    await latest.current.onBand?.(band, true);
    await take(tag);
  }

  async function link(tag: string, band: string) {
    const { home, details } = patients.get(tag) ?? blankPatient(tag);
    const edit = { details: { bands: [...details.bands, band] }, was: { bands: details.bands } };
    const linking: Draft = { type: "patient.edit", tag, ...edit };
    const pattern = home === latest.current.site && learn(band, details.mrn);
    if (home && pattern) {
      await act("Linked. Bands like it will now be known.", linking, {
        type: "bands.learn",
        site: home,
        pattern,
      });
    } else await act(`Band linked to ${spaced(tag)}`, linking);
    await latest.current.onBand?.(band, true);
    await take(tag);
  }

  async function scanned(values: string[], typed: boolean) {
    const manifest = manifestIn(values);
    if (manifest) return takeIn(manifest).then((card) => show(() => card));
    const meaning = await identify(values, typed);
    const { site, onItem, onVehicle, onNewBand } = latest.current;
    if (meaning.is === "unknown") await latest.current.onBand?.(meaning.value, false);
    if (meaning.is === "patient") {
      await take(meaning.tag);
      for (const value of values) await latest.current.onBand?.(value, true);
      return;
    }
    if (meaning.is === "item" && onItem) return show(await onItem(meaning.item));
    if (meaning.is === "vehicle" && onVehicle) return show(await onVehicle(meaning.callsign));
    show((): Card => {
      if (meaning.is === "several") {
        const choose = (tag: string) => {
          const patient = patients.get(tag) ?? blankPatient(tag);
          const detail = dotted(spaced(tag), patient.details.birth_date, patient.details.unit);
          return (
            <Button key={tag} detail={detail} onClick={() => take(tag)}>
              {nameOf(patient)}
            </Button>
          );
        };
        return {
          tone: "warn",
          headline: "Which patient is it?",
          actions: meaning.tags.map(choose),
        };
      }
      if (meaning.is === "mistyped") {
        const lines = [`${spaced(meaning.value)} fails its check digit. Read the tag again.`];
        return { tone: "bad", headline: "Not a valid tag", lines };
      }
      if (meaning.is !== "unknown") return { tone: "warn", headline: "That is not a wristband" };
      const { value } = meaning;
      return {
        tone: "warn",
        headline: "Band not known",
        lines: [
          site
            ? `Nobody here wears ${value}.`
            : `Nobody is known by ${value}. Use their six-digit tag.`,
        ],
        actions: site && (
          <>
            <Button
              icon={UserPlus}
              onClick={() => (onNewBand ? onNewBand(value) : register(site, value))}
            >
              New patient
            </Button>
            <Button
              icon={Link}
              onClick={() => pickPatient("Whose band is it?", (tag) => link(tag, value))}
            >
              Link to a patient
            </Button>
          </>
        ),
      };
    });
  }

  useEffect(() => {
    if (props.first) scanned(props.first, false).catch(complain);
  }, []);

  return { answer, show, take, scanned };
}

export function ScanStation({
  station: { answer, scanned },
}: {
  station: ReturnType<typeof useStation>;
}) {
  const place = useRef<HTMLDivElement>(null);
  useEffect(() => {
    if (answer.value) place.current?.scrollIntoView({ block: "nearest" });
  }, [answer.value]);
  return (
    <div class={`station ${answer.value ? "answered" : ""}`}>
      <div ref={place} aria-live="assertive">
        {answer.value && <ScanCard {...answer.value.draw()} />}
      </div>
      <Scanner onScan={scanned} />
    </div>
  );
}

function ScanCard({ tone, headline, tag, lines, actions }: Card) {
  const Icon = TONE_ICONS[tone];
  return (
    <div class={`scan-card ${tone}`}>
      <h2>
        <Icon aria-hidden />
        {headline}
      </h2>
      <div class="stack tight">
        {tag && <Identity patient={patients.get(tag) ?? blankPatient(tag)} />}
        {lines?.map((line) => (
          <p key={line} class="scan-line">
            {line}
          </p>
        ))}
        {actions && <div class="pair">{actions}</div>}
      </div>
    </div>
  );
}
