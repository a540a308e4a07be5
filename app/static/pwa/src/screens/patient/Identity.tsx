/** How a patient looks wherever they appear. */
import {
  Accessibility,
  BedSingle,
  Footprints,
  Link,
  type LucideIcon,
  Search,
  TriangleAlert,
  Weight,
  Wind,
} from "lucide-preact";
import type { ComponentChildren } from "preact";
import { isInDoubt } from "../../device/doubts.ts";
import { placeName } from "../../device/record.ts";
import type { Patient, Tal } from "../../model.ts";
import { Badge } from "../../parts/Layout.tsx";
import { Row } from "../../parts/List.tsx";
import { INTENSIVE } from "../../rules/fit.ts";
import { isReturning, refusedBy } from "../../rules/legs.ts";
import {
  ADMITS,
  birthDate,
  CARES,
  CATEGORIES,
  dotted,
  NEEDS,
  nameOf,
  PERSONS,
  STATUSES,
  spaced,
  TALS,
  unsureWords,
} from "../../words.ts";

export const TAL_ICONS: Record<Tal, LucideIcon> = {
  "1": BedSingle,
  "1v": Wind,
  "1b": Weight,
  "2": Accessibility,
  "3": Footprints,
};

export function NeedBadges({ patient: { details, linked } }: { patient: Patient }) {
  return (
    <>
      {details.person && details.person !== "patient" && (
        <Badge tone="good">{PERSONS[details.person]}</Badge>
      )}
      {linked.length > 0 && <Badge icon={Link}>Linked</Badge>}
      {details.tal && <Badge icon={TAL_ICONS[details.tal]}>{TALS[details.tal]}</Badge>}
      {details.care && details.care !== "none" && <Badge tone="info">{CARES[details.care]}</Badge>}
      {details.category && INTENSIVE.includes(details.category) && (
        <Badge tone="info">{CATEGORIES[details.category]}</Badge>
      )}
      {details.needs.map((need) => (
        <Badge key={need}>{NEEDS[need]}</Badge>
      ))}
    </>
  );
}

export function whereabouts(patient: Patient): string {
  const { status, ride, site, area, note, details } = patient;
  const refuser = refusedBy(patient);
  const goal = ride?.destination ? ` for ${placeName(ride.destination)}` : "";
  if (status === "aboard" && ride) {
    if (isReturning(patient))
      return `${ride.reported_at ? "Back at" : "Returning to"} ${placeName(patient.home)} on ${ride.vehicle}`;
    if (refuser) return `Aboard ${ride.vehicle}, refused at ${placeName(refuser)}`;
    return `${ride.departed_at ? "En route on" : "Aboard"} ${ride.vehicle}${goal}`;
  }
  if (status === "arrived") {
    const where = site ? ` at ${placeName(site)}` : "";
    const admit = ride?.admit ? `, ${ADMITS[ride.admit]}` : "";
    if (refuser) return `Refused${where}, and left there`;
    return ride?.confirmed_at ? `Confirmed${where}${admit}` : `Reported${where}, not confirmed`;
  }
  if (status === "unit" && details.unit) return `On ${details.unit}`;
  const last = ride?.confirmed_at
    ? `at ${placeName(ride.destination)}`
    : ride?.vehicle && `on ${ride.vehicle}`;
  const leg = last && (status === "unaccounted" ? `last recorded ${last}` : last);
  const more = area ? placeName(area) : dotted(leg, note);
  return more ? `${STATUSES[status]}: ${more}` : STATUSES[status];
}

/** What sets this patient apart from the others on a manifest or a receiver's list. */
export function StateBadges({ patient }: { patient: Patient }) {
  const { status } = patient;
  return (
    <>
      {status === "unaccounted" && (
        <Badge tone="bad" icon={Search}>
          Unaccounted for: look for them
        </Badge>
      )}
      {(status === "deceased" || status === "discharged") && <Badge>{STATUSES[status]}</Badge>}
      {isReturning(patient) && <Badge tone="warn">Returning: not evacuated</Badge>}
      {refusedBy(patient) && <Badge tone="bad">Refused at {placeName(refusedBy(patient))}</Badge>}
    </>
  );
}

/** Why what the row says may not be so. */
function DoubtBadges({ patient }: { patient: Patient }) {
  return (
    <>
      {isInDoubt(patient.key) && (
        <Badge tone="warn" icon={TriangleAlert}>
          In doubt
        </Badge>
      )}
      {patient.doubts.some(({ kind }) => kind === "unsaved_needs") && (
        <Badge tone="warn">May need more: ask the unit</Badge>
      )}
      {patient.unsure && <Badge tone="warn">{unsureWords(patient)}</Badge>}
    </>
  );
}

const born = ({ details }: Patient) =>
  details.birth_date && `born ${birthDate(details.birth_date)}`;

export function Identity({ patient }: { patient: Patient }) {
  return (
    <div class="identity">
      <strong>{nameOf(patient)}</strong>
      <span>{dotted(`Tag ${spaced(patient.key)}`, born(patient), patient.details.sex)}</span>
      <span class="badges">
        <NeedBadges patient={patient} />
      </span>
    </div>
  );
}

export function PatientRow(props: {
  patient: Patient;
  /** Where the patient is, rather than when they were born. */
  placed?: boolean;
  extra?: ComponentChildren;
  action?: ComponentChildren;
  onOpen?: () => unknown;
}) {
  const { patient } = props;
  return (
    <Row
      title={nameOf(patient)}
      detail={dotted(spaced(patient.key), props.placed ? whereabouts(patient) : born(patient))}
      badges={
        <>
          <NeedBadges patient={patient} />
          {!props.placed && <StateBadges patient={patient} />}
          <DoubtBadges patient={patient} />
          {props.extra}
        </>
      }
      action={props.action}
      onOpen={props.onOpen}
    />
  );
}
