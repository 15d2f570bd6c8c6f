import type { SlicedTruss } from "../../../../schemas/toolpath-plans.js";
import { DisjointSets } from "../../../core/disjoint-sets.js";
import { clamp, groupBy, largest, minBy, range, smallest, sum } from "../../../core/lists.js";
import { countOf, formatLength } from "../../../core/words.js";
import { middleOf } from "../../../geometry/convex-ring.js";
import { rectangleAround, simplifyArea, type Vec2 } from "../../../geometry/plane.js";
import { traceArea } from "../../../geometry/trace.js";
import { along, distance, dot, frameAround, norm, normalize, subtract, type Vec3 } from "../../../geometry/vector.js";
import { type BeadSize, CHORD_TOLERANCE, type Layers, type Sheet } from "./sheet.js";
import { type Slope, zoneSurfaces } from "./zone-surfaces.js";

/** In line widths: the radius of the thinnest strut, and half the length over which a fold is rounded. */
const [THINNEST, ROUNDING] = [0.6, 4];
/** The sine of the steepest angle to the layers at which a strut may have to be bridged. */
const LEVEL = 0.1;

/** A member with round ends. */
interface Strut {
  from: Vec3;
  span: Vec3;
  radius: number;
}

/** One of a row of balls that together hold a strut. */
interface Ball extends Slope {
  strut: Strut;
  centre: Vec3;
  radius: number;
}

interface ZoneLayer {
  surfaces: (point: Vec3) => Slope;
  floor: number;
  ceiling: number;
  /** The field's rise from one layer to the next. */
  pitch: number;
}

/** A truss on its zone surfaces, one zone layer after another. Without zones, the layers are flat. */
export function trussLayers(truss: SlicedTruss, { lineWidth, layerHeight }: BeadSize): Layers {
  const plateHeight = truss.zones?.z[0] ?? smallest(truss.nodes.map(([, , z]) => z));
  const { zones = { x: [0, 1], y: [0, 1], z: [plateHeight] }, surfaces: profiles = [{ f: [0, 0], g: [0, 0] }] } = truss;
  const struts = truss.members.map(({ nodes, area }): Strut => {
    const [from, to] = nodes.map((node) => truss.nodes[node]);
    // The plate takes the lower half of a member that lies on it, so the upper half makes up its area.
    const share = Math.max(from[2], to[2]) < plateHeight + layerHeight / 10 ? 0.5 : 1;
    const radius = Math.max(THINNEST * lineWidth, Math.sqrt(area / share / Math.PI));
    return { from, span: subtract(to, from), radius };
  });

  function* sheets() {
    for (const [k, profile] of profiles.entries()) {
      const surfaces = zoneSurfaces(zones, profile, ROUNDING * lineWidth);
      const [floor, ceiling] = [zones.z[k], k === profiles.length - 1 ? Infinity : zones.z[k + 1]];
      const balls = struts
        .flatMap((strut) => ballsOf(strut, surfaces))
        .filter(({ centre, radius }) => centre[2] + radius > floor && centre[2] - radius < ceiling);
      if (balls.length === 0) continue;
      // The flattest layers are the thickest, and a boundary between two of them lies in the floor.
      const flattest = minBy(balls, ({ gradient }) => norm(gradient));
      const pitch = layerHeight * norm(flattest.gradient);
      const base = flattest.value - flattest.centre[2] + floor;
      const byLayer = new Map<number, Ball[]>();
      for (const ball of balls) {
        const [middle, reach] = [(ball.value - base) / pitch - 0.5, (1.1 * ball.radius * norm(ball.gradient)) / pitch];
        for (let layer = Math.ceil(middle - reach); layer <= middle + reach; layer++)
          byLayer.get(layer)?.push(ball) ?? byLayer.set(layer, [ball]);
      }
      for (const [i, [layer, met]] of [...byLayer].sort(([a], [b]) => a - b).entries()) {
        const level = base + (layer + 0.5) * pitch;
        const zone = { surfaces, floor, ceiling, pitch };
        const own = clustersOf(met).map((cluster) => sheetOf(cluster, zone, level, lineWidth));
        yield { sheets: own, done: (k + (i + 1) / byLayer.size) / profiles.length };
      }
    }
  }

  const thinnest = THINNEST * lineWidth;
  const thickened = struts.filter(({ radius }) => radius === thinnest).length;
  const warning = `${countOf(thickened, "member")} had to be made ${formatLength(2 * thinnest)} thick to hold a bead, and each layer of one is a mere dot. Design the truss with a minDiameter of three line widths or more.`;
  return {
    plateHeight,
    volume: sum(struts.map(({ span, radius }) => Math.PI * radius ** 2 * norm(span))),
    planned: {
      volume: sum(truss.members.map(({ area }, i) => area * norm(struts[i].span))),
      over: "Members are made thick enough to hold a bead. Give a smaller lineWidth, or design the truss with a larger minDiameter.",
      under:
        "The plan counts every member in full, though members overlap at joints and the plate cuts into them. That takes nothing from a member's section.",
    },
    contains: (point) => struts.some((strut) => gapTo(strut, point) < 0),
    warnings: thickened > 0 ? [warning] : [],
    sheets: sheets(),
  };
}

function ballsOf(strut: Strut, surfaces: ZoneLayer["surfaces"]): Ball[] {
  const count = Math.max(1, Math.ceil(norm(strut.span) / strut.radius));
  return range(count + 1).map((i) => {
    const centre = along(strut.from, strut.span, i / count);
    return { strut, centre, radius: Math.hypot(strut.radius, strut.radius / 2), ...surfaces(centre) };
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

/** A cluster is small or nearly flat, so the plane across its mean normal serves as its sheet. */
function sheetOf(balls: Ball[], { surfaces, floor, ceiling, pitch }: ZoneLayer, level: number, width: number): Sheet {
  const origin = middleOf(balls.map(({ centre }) => centre));
  const axis = normalize(middleOf(balls.map(({ gradient }) => normalize(gradient))));
  const [first, second] = frameAround(axis);
  const lift = ([u, v]: Vec2) => {
    let centre = along(along(origin, first, u), second, v);
    for (let round = 0; ; round++) {
      const { value, gradient } = surfaces(centre);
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
  const isInZone = (place: Vec2) => {
    const [, , z] = lift(place).centre;
    return z > floor && z < ceiling;
  };
  const trace = (depth: number) => {
    const area = traceArea(rectangleAround([corners]), step, (point) => {
      const { centre, normal } = lift(point);
      if (depth === 0) return gapAt(centre);
      const ends = [-depth, depth].map((by) => along(centre, normal, by));
      return Math.max(...ends.map(gapAt));
    });
    const own = area.filter((ring) => depth > 0 || isOwn(lift(ring.find(isInZone) ?? ring[0]).centre));
    return simplifyArea(own, (CHORD_TOLERANCE * width) / 2);
  };
  const mayBridge = struts.some(({ span }) => Math.abs(dot(span, axis)) < LEVEL * norm(span));
  const under = mayBridge
    ? traceArea(rectangleAround([corners]), step, (point) => {
        const { centre, normal, thickness } = lift(point);
        return gapAt(along(centre, normal, -thickness));
      })
    : undefined;
  return { area: trace(0), under, core: trace, lift, step: width, floor, ceiling };
}

/** Negative inside. */
function gapTo({ from, span, radius }: Strut, point: Vec3): number {
  const x = point[0] - from[0];
  const y = point[1] - from[1];
  const z = point[2] - from[2];
  const share = clamp((x * span[0] + y * span[1] + z * span[2]) / dot(span, span) || 0, 0, 1);
  return Math.sqrt((x - share * span[0]) ** 2 + (y - share * span[1]) ** 2 + (z - share * span[2]) ** 2) - radius;
}
