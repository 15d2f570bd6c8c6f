import type { Zones } from "../../../schemas/truss.js";
import { Failure } from "../../core/attempt.js";
import { degrees, lineAngle, UP, type Vec3 } from "../../geometry/vector.js";

/** In degrees: what the LP solver's tolerance may leave over a limit. */
const ROUNDING = 1e-4;

/** What breaks the guarantee on build directions, judged from the finished vectors. Limits are in degrees. */
export function findZoneFaults({ directions }: Zones, limits: { maxTilt: number; maxTurn: number }): Failure[] {
  const lean = (direction: Vec3, axis: number) => degrees(Math.atan2(direction[axis], direction[2]));
  return directions.flatMap((layer, k) =>
    layer.flatMap((row, j) =>
      row.flatMap((here, i) => {
        const faults: string[] = [];
        if (!(here[2] > 0 && lineAngle(here, UP) <= limits.maxTilt + ROUNDING)) faults.push("is tilted too far");
        for (const [axis, before] of [row[i - 1], layer[j - 1]?.[i]].entries()) {
          if (!before) continue;
          if (lean(before, axis) - lean(here, axis) > limits.maxTurn + ROUNDING) faults.push("turns too sharply");
          if (Math.abs(lean(before, 1 - axis) - lean(here, 1 - axis)) > ROUNDING)
            faults.push("does not meet its neighbour");
        }
        return faults.map((fault) => new Failure(`zone [${k}][${j}][${i}] ${fault}`));
      }),
    ),
  );
}
