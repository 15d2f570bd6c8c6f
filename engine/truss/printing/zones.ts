import { LIMITS } from "../../../schemas/limits.js";
import type { Member, Truss, Zones } from "../../../schemas/truss.js";
import { badInput } from "../../core/errors.js";
import { clamp, largest, minBy, range } from "../../core/lists.js";
import { formatNumber } from "../../core/words.js";
import { type Box, boxDiagonal, boxSize } from "../../geometry/box.js";
import { AXES, distance, lerp, perAxis, UP, type Vec3 } from "../../geometry/vector.js";
import { axisOf, endsOf, trussBounds } from "../members.js";

/** Column, row and layer. */
export type ZoneIndex = Vec3;

/** The part of a member within one zone. */
export interface ZonePiece {
  member: number;
  /** Both in the member's own order. */
  ends: [Vec3, Vec3];
  axis: Vec3;
  /** More than one where the piece lies in a boundary: then either zone may print it. */
  zones: ZoneIndex[];
}

/** A size that makes one zone of any truss. */
export const ONE_ZONE: Vec3 = [Number.MAX_VALUE, Number.MAX_VALUE, Number.MAX_VALUE];

/** Zones over the truss, from its lowest corner, all printed straight up. */
export function zonesOver(truss: Truss, size: Vec3 | undefined): Zones {
  const bounds = trussBounds(truss);
  const [x, y, z] = zoneBoundaries(bounds, size ?? defaultZoneSize(boxSize(bounds)), size ? [] : truss.nodes);
  return { x, y, z, directions: z.slice(1).map(() => y.slice(1).map(() => x.slice(1).map(() => UP))) };
}

/** Along each axis. A boundary that is near one of `nodes` goes through it, and so cuts fewer members in two. */
export function zoneBoundaries(bounds: Box, size: Vec3, nodes: Vec3[] = []): number[][] {
  const extent = boxSize(bounds);
  const counts = perAxis((axis) => Math.max(1, Math.ceil(extent[axis] / size[axis] - 1e-4)));
  const total = counts[0] * counts[1] * counts[2];
  if (total > LIMITS.zones.value) {
    const limit = formatNumber(LIMITS.zones.value);
    throw badInput(
      ["printing", "zoneSize"],
      `gives ${formatNumber(total)} zones, past the limit of ${limit}. Make them larger.`,
    );
  }
  // A planar truss still gets zones with some width, so that its surfaces can be seen and sliced.
  const width = boxDiagonal(bounds) / 10;
  return AXES.map((axis) => {
    const low = bounds.min[axis];
    if (extent[axis] < 1e-5 * width) return axis === 2 ? [low, low + width] : [low - width / 2, low + width / 2];
    const even = [...range(counts[axis]).map((i) => low + i * size[axis]), bounds.max[axis]];
    return even.map((boundary) => {
      const nearest = nodes.length > 0 ? minBy(nodes, (node) => Math.abs(node[axis] - boundary))[axis] : boundary;
      return Math.abs(nearest - boundary) <= 0.4 * size[axis] ? nearest : boundary;
    });
  });
}

/** One zone: the flat layers of a 3-axis printer. */
export const flatZones = (truss: Truss): Zones => zonesOver(truss, ONE_ZONE);

/** Tilt changes more usefully across a layer than from one layer to the next, so zones are taller than wide. */
function defaultZoneSize(extent: Vec3): Vec3 {
  const width = largest(extent) / 8;
  return perAxis(
    (axis) => extent[axis] / Math.max(1, Math.round(extent[axis] / (axis === 2 ? 2 * width : width))) || width,
  );
}

/** Points closer than this are one, and a point this close to a boundary is on it. */
export function zoneTolerance({ x, y, z }: Zones): number {
  return 1e-6 * Math.hypot(...[x, y, z].map((bounds) => bounds[bounds.length - 1] - bounds[0]));
}

/** A segment's pieces in order, each with the zones that it lies in, the lowest layer first. */
export function splitSegment(from: Vec3, to: Vec3, zones: Zones): Pick<ZonePiece, "ends" | "zones">[] {
  const boundaries = [zones.x, zones.y, zones.z];
  const tolerance = zoneTolerance(zones);
  const zonesAt = (point: Vec3): ZoneIndex[] => {
    const [columns, rows, layers] = boundaries.map((bounds, axis) => {
      const touched: number[] = [];
      const at = clamp(point[axis], bounds[0], bounds[bounds.length - 1]);
      for (let i = 0; i < bounds.length - 1; i++)
        if (at >= bounds[i] - tolerance && at <= bounds[i + 1] + tolerance) touched.push(i);
      return touched;
    });
    const found: ZoneIndex[] = [];
    for (const k of layers) for (const j of rows) for (const i of columns) found.push([i, j, k]);
    return found;
  };
  const shortest = Math.max(1e-4, tolerance / distance(from, to));
  const crossings: number[] = [];
  for (const axis of AXES) {
    if (Math.abs(to[axis] - from[axis]) <= tolerance) continue;
    for (const boundary of boundaries[axis]) {
      const t = (boundary - from[axis]) / (to[axis] - from[axis]);
      if (t > 0 && t < 1 - shortest) crossings.push(t);
    }
  }
  const cuts = [0];
  for (const t of crossings.sort((a, b) => a - b)) if (t > cuts[cuts.length - 1] + shortest) cuts.push(t);
  return [...cuts.slice(1), 1].map((end, i) => ({
    ends: [lerp(from, to, cuts[i]), lerp(from, to, end)],
    zones: zonesAt(lerp(from, to, (cuts[i] + end) / 2)),
  }));
}

/** Each member's pieces, from its first node to its second. */
export function splitIntoPieces(truss: Truss, zones: Zones): ZonePiece[][] {
  return truss.members.map((member, index) =>
    splitSegment(...endsOf(truss, member), zones).map((piece) => ({
      ...piece,
      member: index,
      axis: axisOf(truss, member),
    })),
  );
}

/** The plate carries such a member, whatever its angle. */
export function liesOnPlate(truss: Truss, member: Member, zones: Zones): boolean {
  return endsOf(truss, member).every(([, , z]) => z <= zones.z[0] + zoneTolerance(zones));
}

export function directionIn({ directions }: Zones, [i, j, k]: ZoneIndex): Vec3 {
  return directions[k][j][i];
}
