/** Who is aboard, with anything that is wrong about it. */
import { MapPin, TriangleAlert } from "lucide-preact";
import { blankPatient } from "../../device/blanks.ts";
import { patients, placeName } from "../../device/record.ts";
import { me } from "../../device/session.ts";
import type { Rider, Vehicle } from "../../model.ts";
import { Button } from "../../parts/Button.tsx";
import { Badge, Section } from "../../parts/Layout.tsx";
import { List } from "../../parts/List.tsx";
import { openMisfits } from "../../rules/fit.ts";
import { PatientRow } from "../patient/Identity.tsx";
import { openPatient } from "../patient/PatientSheet.tsx";
import { misfitWords } from "./fitting.ts";
import { HandOver } from "./handover.tsx";
import { stopOf } from "./stops.ts";
import { askAndTakeOff } from "./unloading.tsx";

function Line({
  tag,
  vehicle,
  warnings,
  canTakeOff,
  stop,
}: {
  tag: string;
  vehicle: string;
  warnings: string[];
  canTakeOff: boolean;
  stop?: string | false;
}) {
  return (
    <PatientRow
      patient={patients.get(tag) ?? blankPatient(tag)}
      onOpen={() => openPatient(tag)}
      extra={
        <>
          {stop && (
            <Badge tone="info" icon={MapPin}>
              {stop}
            </Badge>
          )}
          {warnings.map((warning) => (
            <Badge key={warning} tone="warn" icon={TriangleAlert}>
              {warning}
            </Badge>
          ))}
        </>
      }
      action={
        canTakeOff && (
          <Button label={`Take off ${tag}`} onClick={() => askAndTakeOff(tag, vehicle)}>
            Take off
          </Button>
        )
      }
    />
  );
}

/** Said of each rider only when they are not all going to one place. */
function stopWords(vehicle: Vehicle, rider: Rider): string | false {
  const stop = placeName(stopOf(vehicle, rider));
  const goals = vehicle.aboard.map((it) => stopOf(vehicle, it) ?? it.destination);
  if (patients.get(rider.tag)?.ride?.reported_at) return `At ${stop || "a stop"}, not confirmed`;
  if (new Set([...goals, vehicle.destination].filter(Boolean)).size < 2) return false;
  return stop ? `For ${stop}` : !!rider.destination && `Meant for ${placeName(rider.destination)}`;
}

export function Manifest({ vehicle, empty }: { vehicle: Vehicle; empty?: string }) {
  const { key, aboard, owed, status } = vehicle;
  const tagOf = ({ tag }: { tag: string }) => tag;
  return (
    <>
      {(empty || aboard.length > 0) && (
        <Section
          title={`Aboard: ${aboard.length}`}
          aside={aboard.length > 0 && <HandOver callsign={key} />}
        >
          <List items={aboard} keyOf={tagOf} empty={empty}>
            {(rider) => {
              const warnings = openMisfits(vehicle, rider).map((misfit) =>
                misfitWords(misfit, vehicle, rider),
              );
              return (
                <Line
                  tag={rider.tag}
                  vehicle={key}
                  warnings={warnings}
                  stop={stopWords(vehicle, rider)}
                  canTakeOff={
                    status === "loading" && ["loading", "crew", "command"].includes(me().role)
                  }
                />
              );
            }}
          </List>
        </Section>
      )}
      {owed.length > 0 && (
        <Section title="Off the vehicle, not confirmed">
          <List items={owed} keyOf={tagOf}>
            {({ tag, reported, destination }) => {
              const warning = reported
                ? `${placeName(destination) || "The receiver"} has not confirmed`
                : "No arrival reported";
              return (
                <Line
                  tag={tag}
                  vehicle={key}
                  warnings={[warning]}
                  canTakeOff={!reported && me().role === "loading"}
                />
              );
            }}
          </List>
        </Section>
      )}
    </>
  );
}
