import type { Strut } from "../../../../schemas/build-plan.js";
import { DisjointSets } from "../../../core/disjoint-sets.js";
import { clamp, groupBy, largest, minBy, range, smallest, sum } from "../../../core/lists.js";
import type { FieldSample, LayerField } from "../../../fabrication/fields/layer-field.js";
import type { BeadSize } from "../../../fabrication/process.js";
import { middleOf } from "../../../geometry/convex-ring.js";
import { marchingSquares } from "../../../geometry/marching-squares.js";
import { rectangleAround, simplifyArea, type Vec2 } from "../../../geometry/plane.js";
import { along, distance, dot, frameAround, norm, normalize, subtract, type Vec3 } from "../../../geometry/vector.js";
import { CHORD_TOLERANCE, type Layers, type Sheet, type Spot } from "./sheet.js";

/** The sine of the steepest angle to the layers at which a strut may have to be bridged. Not tuned. */
const LEVEL = 0.1;

/** A strut's solid. */
interface Capsule {
  from: Vec3;
  span: Vec3;
  radius: number;
}

/** One of a row of balls that together hold a strut. */
interface Ball extends FieldSample {
  strut: Capsule;
  centre: Vec3;
  radius: number;
}

/** A stage's field between its two heights. */
interface Slab {
  field: LayerField;
  floor: number;
  ceiling: number;
}

export function strutLayers(given: Strut[], slab: Slab, { lineWidth, layerHeight }: BeadSize): Layers {
  const { field, floor, ceiling } = slab;
  const struts = given.map(({ from, to, radius }): Capsule => ({ from, span: subtract(to, from), radius }));
  const isBetween = ([, , z]: Vec3) => z >= floor && z < ceiling;
  const shareBetween = ({ from, span }: Capsule) =>
    span[2] === 0
      ? Number(isBetween(from))
      : (clamp(from[2] + span[2], floor, ceiling) - clamp(from[2], floor, ceiling)) / span[2];

  function* inOrder() {
    const balls = struts
      .flatMap((strut) => ballsOf(strut, field))
      .filter(({ centre, radius }) => centre[2] + radius > floor && centre[2] - radius < ceiling);
    if (balls.length === 0) return;
    // The flattest layers are the thickest, and a boundary between two of them lies in the floor.
    const { value, gradient, centre } = minBy(balls, ({ gradient }) => norm(gradient));
    const pitch = layerHeight * norm(gradient);
    const base = value - gradient[2] * centre[2] + gradient[2] * floor;
    const byLayer = new Map<number, Ball[]>();
    for (const ball of balls) {
      const [middle, reach] = [(ball.value - base) / pitch - 0.5, (1.1 * ball.radius * norm(ball.gradient)) / pitch];
      for (let layer = Math.ceil(middle - reach); layer <= middle + reach; layer++)
        byLayer.get(layer)?.push(ball) ?? byLayer.set(layer, [ball]);
    }
    for (const [i, [layer, met]] of [...byLayer].sort(([a], [b]) => a - b).entries()) {
      const level = base + (layer + 0.5) * pitch;
      const sheets = () => clustersOf(met).map((cluster) => sheetOf(cluster, slab, level, pitch, lineWidth));
      yield { sheets, done: (i + 1) / byLayer.size };
    }
  }
  return {
    volume: sum(struts.map((strut) => Math.PI * strut.radius ** 2 * norm(strut.span) * shareBetween(strut))),
    contains: (point) => isBetween(point) && struts.some((strut) => gapTo(strut, point) < 0),
    inOrder,
  };
}

function ballsOf(strut: Capsule, field: LayerField): Ball[] {
  const count = Math.max(1, Math.ceil(norm(strut.span) / strut.radius));
  return range(count + 1).map((i) => {
    const centre = along(strut.from, strut.span, i / count);
    return { strut, centre, radius: Math.hypot(strut.radius, strut.radius / 2), ...field.at(centre) };
  });
}

/** The groups of balls that touch. */
function clustersOf(balls: Ball[]): Ball[][] {
  const sorted = balls.toSorted((a, b) => a.centre[0] - a.radius - (b.centre[0] - b.radius));
  const sets = new DisjointSets(sorted.length);
  for (const [i, { centre, radius }] of sorted.entries()) {
    for (let j = i + 1; j < sorted.length && sorted[j].centre[0] - sorted[j].radius < centre[0] + radius; j++)
      if (distance(centre, sorted[j].centre) < radius + sorted[j].radius) sets.join(i, j);
  }
  return groupBy(sorted, (_, i) => sets.find(i));
}

/** A cluster is small or nearly flat, so the plane across its mean normal serves as its sheet. `pitch` is a layer's rise in the field. */
function sheetOf(balls: Ball[], { field, floor, ceiling }: Slab, level: number, pitch: number, width: number): Sheet {
  const origin = middleOf(balls.map(({ centre }) => centre));
  const axis = normalize(middleOf(balls.map(({ gradient }) => normalize(gradient))));
  const [first, second] = frameAround(axis);
  const lift = ([u, v]: Vec2) => {
    let centre = along(along(origin, first, u), second, v);
    for (let round = 0; ; round++) {
      const { value, gradient } = field.at(centre);
      const [rate, steepness] = [Math.max(0.2, dot(gradient, axis)), norm(gradient)];
      if (Math.abs(value - level) < 1e-4 * pitch || round === 20)
        return { centre, normal: normalize(gradient), thickness: pitch / steepness, stretch: steepness / rate };
      centre = along(centre, axis, (level - value) / rate);
    }
  };

  const struts = [...new Set(balls.map(({ strut }) => strut))];
  const gapAt = (point: Vec3) => struts.reduce((least, strut) => Math.min(least, gapTo(strut, point)), Infinity);
  const corners = balls.flatMap(({ centre, radius }) => {
    const [u, v] = [first, second].map((side) => dot(subtract(centre, origin), side));
    return [-radius, radius].map((reach): Vec2 => [u + reach, v + reach]);
  });
  const radii = struts.map(({ radius }) => radius);
  const step = Math.max(smallest(radii) / 5, Math.min(width / 3, largest(radii) / 5));
  // A strut may meet this level in several clusters, and each keeps to its own balls.
  const isOwn = (point: Vec3) => balls.some(({ centre, radius }) => distance(centre, point) < radius + step);
  // A ring may run on past the floor or the ceiling, where there are no balls.
  const isInSlab = (place: Vec2) => {
    const [, , z] = lift(place).centre;
    return z > floor && z < ceiling;
  };
  const areaBy = (gapOf: (spot: Spot) => number) =>
    marchingSquares(rectangleAround([corners]), step, (at) => gapOf(lift(at)));
  const trace = (depth: number) => {
    const area = areaBy(({ centre, normal }) =>
      depth === 0 ? gapAt(centre) : Math.max(gapAt(along(centre, normal, -depth)), gapAt(along(centre, normal, depth))),
    );
    const own = area.filter((ring) => depth > 0 || isOwn(lift(ring.find(isInSlab) ?? ring[0]).centre));
    return simplifyArea(own, (CHORD_TOLERANCE * width) / 2);
  };
  const mayBridge = struts.some(({ span }) => Math.abs(dot(span, axis)) < LEVEL * norm(span));
  const under = mayBridge ? areaBy((spot) => gapAt(along(spot.centre, spot.normal, -spot.thickness))) : undefined;
  return { area: trace(0), under, core: trace, lift, step: width, floor, ceiling };
}

/** Negative inside. */
function gapTo({ from, span, radius }: Capsule, point: Vec3): number {
  const x = point[0] - from[0];
  const y = point[1] - from[1];
  const z = point[2] - from[2];
  const share = clamp((x * span[0] + y * span[1] + z * span[2]) / dot(span, span) || 0, 0, 1);
  return Math.sqrt((x - share * span[0]) ** 2 + (y - share * span[1]) ** 2 + (z - share * span[2]) ** 2) - radius;
}
