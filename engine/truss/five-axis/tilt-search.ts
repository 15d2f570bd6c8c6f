import { clamp, range, sum } from "../../core/lists.js";
import { normalize, subtract } from "../../geometry/vector.js";
import type { TiltLimits, Tilts } from "../printing/tilts.js";
import { splitSegment } from "../printing/zones.js";
import { type Iterate, lengthOfStrut, volumeOfIterate, type ZonePlan, zonesOf } from "../shaping/iterate.js";

/** Not tuned. */
const TRIALS_PER_TILT = 150;
/** A joint in mid-air costs as much as this share of the volume would at a radian past the limit. Not tuned. */
const MID_AIR_PENALTY = 0.01;
/** A little room inside the limit is worth having, since joints will move. In radians; not tuned. */
const OVERHANG_MARGIN = 0.03;

/**
 * Tilts for the least overhang (Eq. 7 of Ye et al. 2025), by annealing. Unlike that LP it counts true angles, lets each
 * member choose the end that it grows from, and sees joints that would start in mid-air.
 */
export function annealTilts(
  iterate: Iterate,
  plan: ZonePlan,
  limits: TiltLimits,
  freeAxes: number[],
  random: () => number,
  temperature: number,
): ZonePlan {
  const tilts = structuredClone(plan.tilts);
  const lossOf = lossFunction(iterate, plan, limits);
  const steepest = Math.tan(limits.maxTilt);
  const isAllowed = (layer: Tilts) =>
    Math.hypot(...layer.map((angles) => Math.tan(Math.max(...angles.map(Math.abs))))) <= steepest &&
    layer.every((angles) => angles.every((angle, i) => i === 0 || angles[i - 1] - angle <= limits.maxTurn));

  const trials = TRIALS_PER_TILT * sum(tilts.flatMap((layer) => freeAxes.map((axis) => layer[axis].length)));
  let loss = lossOf(tilts);
  for (let trial = 0; trial < trials && loss > 0; trial++) {
    const k = Math.floor(random() * tilts.length);
    const axis = freeAxes[Math.floor(random() * freeAxes.length)];
    const old = tilts[k];
    const [first, last] = range(2)
      .map(() => Math.floor(random() * old[axis].length))
      .sort((a, b) => a - b);
    const [isRun, shift] = [random() < 0.5, 2 * (random() - 0.5) * random() ** 2];
    const turned = old[axis].map((angle, i) =>
      i === first || (isRun && i > first && i <= last) ? clamp(angle + shift, -limits.maxTilt, limits.maxTilt) : angle,
    );
    tilts[k] = axis === 0 ? [turned, old[1]] : [old[0], turned];
    const tried = isAllowed(tilts[k]) ? lossOf(tilts) : Infinity;
    if (tried <= loss - temperature * (1 - trial / trials) ** 3 * Math.log(random())) loss = tried;
    else tilts[k] = old;
  }
  return { ...plan, tilts };
}

/** The mean excess over the volume, as `growthOf` would give it, from pieces that are cut only once. */
function lossFunction(iterate: Iterate, plan: ZonePlan, { maxOverhang }: TiltLimits): (tilts: Tilts[]) => number {
  const [zones, volume] = [zonesOf(plan), volumeOfIterate(iterate)];
  const struts = iterate.struts.map((strut) => {
    const [from, to] = strut.ends.map(({ at }) => at);
    const pieces = splitSegment(from, to, zones).map((piece) => piece.zones);
    const axis = normalize(subtract(to, from));
    const isInOneLayer = pieces[0][0][2] === pieces[pieces.length - 1][0][2];
    const [first, second] = strut.ends.map((end) => iterate.joints.indexOf(end));
    const [mayRise, mayFall] = [isInOneLayer || axis[2] > 0, isInOneLayer || axis[2] < 0];
    return { pieces, axis, mayRise, mayFall, first, second, weight: (strut.area * lengthOfStrut(strut)) / volume };
  });
  const onPlate = Uint8Array.from(iterate.joints, ({ at }) => Number(at[2] < 1e-6));
  const slopesOf = new WeakMap<number[], number[]>();
  const slopes = (angles: number[]) =>
    slopesOf.get(angles) ?? slopesOf.set(angles, angles.map(Math.tan)).get(angles) ?? [];

  return (tilts) => {
    const layers = tilts.map((layer) => layer.map(slopes));
    const isReached = onPlate.slice();
    let loss = 0;
    for (const { pieces, axis, mayRise, mayFall, first, second, weight } of struts) {
      let forward = mayRise ? 1 : -1;
      let backward = mayFall ? 1 : -1;
      for (const choices of pieces) {
        let most = -1;
        let least = 1;
        for (const zone of choices) {
          const x = layers[zone[2]][0][zone[0]];
          const y = layers[zone[2]][1][zone[1]];
          const cosine = (axis[0] * x + axis[1] * y + axis[2]) / Math.sqrt(1 + x * x + y * y);
          most = Math.max(most, cosine);
          least = Math.min(least, cosine);
        }
        forward = Math.min(forward, most);
        backward = Math.min(backward, -least);
      }
      const excess = Math.acos(Math.max(forward, backward)) - maxOverhang;
      loss += weight * (Math.max(0, excess) + 0.05 * Math.max(0, excess + OVERHANG_MARGIN));
      isReached[forward > backward ? second : first] = 1;
    }
    return loss + MID_AIR_PENALTY * (isReached.length - sum(isReached));
  };
}
