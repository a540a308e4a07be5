import { Navigation } from "lucide-preact";
import { placeName } from "../../device/record.ts";
import type { Vehicle } from "../../model.ts";
import { Button } from "../../parts/Button.tsx";
import { dotted } from "../../words.ts";
import { endsTooLate } from "../shift/StormClock.tsx";
import { depart } from "./departing.tsx";
import { askAndDepart, estimate, likelyDestination, startOf } from "./destination.tsx";

/** One tap when the destination is known, and it says where that is. */
export function DepartButton({ vehicle }: { vehicle: Vehicle }) {
  const goal = likelyDestination(vehicle);
  const minutes = vehicle.planned_min ?? estimate(startOf(vehicle), goal);
  return (
    <Button
      tone="main"
      icon={Navigation}
      detail={
        goal
          ? dotted(
              endsTooLate(minutes) && "After zero hour",
              minutes !== null && `${minutes} min`,
              placeName(goal),
            )
          : "Choose where to"
      }
      onClick={() => (goal ? depart(vehicle, goal, minutes) : askAndDepart(vehicle))}
    >
      Depart {vehicle.key}
    </Button>
  );
}
