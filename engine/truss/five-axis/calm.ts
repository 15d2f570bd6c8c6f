import { type Design, judge } from "../shaping/reshape.js";
import type { Setting } from "../shaping/sketch.js";

const SHARES = [1, 0.5, 0.25, 0.1];
const ROUNDS = 2;

/** The search leaves any tilt where nothing depends on it. This takes each back towards upright, as far as the truss allows. */
export function calmTilts(design: Design, setting: Setting): Design {
  const plan = structuredClone(design.plan);
  if (!plan) return design;
  let calm = design;
  for (let round = 0; round < ROUNDS; round++) {
    for (const angles of plan.tilts.flat()) {
      for (const [i, angle] of angles.entries()) {
        for (const share of angle === 0 ? [] : SHARES) {
          angles[i] = (1 - share) * angle;
          const tried = judge(design.truss, setting, structuredClone(plan));
          if (tried.faults.length === 0) {
            calm = tried;
            break;
          }
          angles[i] = angle;
        }
      }
    }
  }
  return calm;
}
