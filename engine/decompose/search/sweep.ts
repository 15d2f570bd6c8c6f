import type { Tool } from "../../../schemas/process.js";
import { DisjointSets } from "../../core/disjoint-sets.js";
import { largest, range, smallest, spreadOf, sum } from "../../core/lists.js";
import { firstInCone, rimDrop } from "../../fabrication/clearance/tool-cone.js";
import { heightsAlong, vertexAt, verticesOf } from "../../geometry/mesh.js";
import { type Ascent, type HangingPiece, hangingPieces, patchesOf, Surface } from "../../geometry/surface.js";
import type { Vec3 } from "../../geometry/vector.js";
import { planningTool } from "../cut.js";
import { floorNormal } from "../paper/separation.js";
import { findRidges, keelArea, type Ridge } from "../ridges.js";
import {
  type CutRules,
  heightOver,
  keelRadius,
  overhangLimit,
  type Plane,
  type PlaneCut,
  rests,
  type SubVolume,
} from "../sub-volume.js";

// No tuning of these constants is on record.
/** How many times as much new overhang counts as the old that it replaces. It is there to stay. */
export const STRICTNESS = [1.3, 5];
/** Twice this many patches of overhang, the largest, suggest floors, and one more floor than this is swept. */
const MOST_PATCHES = 3;
/** A cut leaves at least this share of the piece's height along its direction. */
const LEAST_LEFT = 0.08;
/** A deeper cut replaces a piece's offer only if it gains this many times as much, so that rounding moves no cut. */
const BETTER = 1.0005;
/** One that gains this many times as much is offered beside it, since it may turn out not to be allowed. */
const FAR_BETTER = 1.6;

export interface Proposal {
  cut: Required<PlaneCut>;
  /** The overhang taken off the piece, less what the new part has, by its strictness. */
  gain: number;
  /** An index in `STRICTNESS`. */
  strictness: number;
  /** A rough measure of the part's size. */
  vertices: number;
  /** Its furthest vertex. */
  peak: number;
}

/** What the sweeps along one direction share. */
interface SweepDirection extends Ascent {
  /** Each face's overhang in a part built this way. */
  losses: Float64Array;
  /** Each vertex's height along the floors' normal. */
  rises: Float64Array;
  hanging: HangingPiece[];
}

/**
 * Finds good cuts without making any. A plane sweeps down each direction; the connected pieces beyond it only grow and merge,
 * so their overhang is summed as it goes, and every offset is tried for the price of one pass.
 *
 *        peak
 *         /\          /\        direction      Over the level, each piece is a set of vertices with four `sums`.
 *        /  \   peak /  \           ^          They give what cutting it off there would take and lose:
 *     - / - -\- - - / - -\- - level |
 *      /      \    /      \                        takes = sums[0] - sums[1] * level     (`worth`: old overhang)
 *     /        \  /        \                       loss  = sums[2] - sums[3] * level     (`losses`: new overhang)
 *     \       vertex       /
 *   ~ ~\~ ~ ~ ~ ~ ~ ~ ~ ~ /~ ~ floor           As the level reaches `vertex`, the pieces next to it each make an
 *                                              `offer` and then merge. Nothing under the floor is taken.
 */
export class PlaneSweep {
  private readonly surface: Surface;
  private readonly ridges: Ridge[];
  private readonly tool: Tool;
  /** The vertices that rest on the plate or on earlier parts. */
  private readonly isStanding: Uint8Array;
  /** What taking each face off is worth. */
  private readonly worth: Float64Array;
  /** The vertices of the largest patches of overhang. */
  private readonly patches: number[][];

  constructor(
    private readonly piece: SubVolume,
    private readonly rules: CutRules,
    tipWorth: number,
    private readonly leastGain: number,
  ) {
    const { mesh, overhanging, tips } = piece;
    this.isStanding = Uint8Array.from(verticesOf(mesh), (point) => Number(rests([point], piece.planes, rules)));
    this.tool = planningTool(rules);
    this.surface = new Surface(mesh);
    const { areas, starts, faces } = this.surface;
    this.worth = new Float64Array(areas.length);
    for (const face of overhanging) this.worth[face] = areas[face];
    for (const { ridge, area } of piece.keels) for (const face of ridge.faces) this.worth[face] += area / 2;
    this.ridges = findRidges(this.surface);
    for (const tip of tips) this.worth[faces[starts[tip]]] += tipWorth;
    const worthOf = (patch: number[]) => sum(patch.map((face) => this.worth[face]));
    const flawed = range(areas.length).filter((face) => this.worth[face] > 0);
    this.patches = patchesOf(mesh, flawed)
      .sort((a, b) => worthOf(b) - worthOf(a))
      .slice(0, 2 * MOST_PATCHES)
      .map((patch) => [...new Set(patch.flatMap((face) => [...mesh.triangles.subarray(3 * face, 3 * face + 3)]))]);
  }

  /** A quick look, on vertices alone, at whether the tool would meet another piece beyond the same planes. */
  seemsClear({ cut: { planes }, peak }: Proposal): boolean {
    const { mesh, starts, neighbours } = this.surface;
    const isBeyond = (point: Vec3) => planes.every((plane) => heightOver(plane, point) > 0);
    const beyond = new Set(range(starts.length - 1).filter((vertex) => isBeyond(vertexAt(mesh, vertex))));
    const own = [peak];
    beyond.delete(peak);
    for (const vertex of own) {
      for (let at = starts[vertex]; at < starts[vertex + 1]; at++)
        if (beyond.delete(neighbours[at])) own.push(neighbours[at]);
    }
    const [tips, obstacles] = [own, [...beyond]].map((vertices) =>
      spreadOf(vertices, 250).map((vertex) => vertexAt(mesh, vertex)),
    );
    return !firstInCone(this.tool, planes[0].normal, tips, obstacles, -this.rules.size / 100);
  }

  along(direction: Vec3): Proposal[] {
    const { surface, rules } = this;
    const { normals, areas, mesh } = surface;
    const ascent = surface.along(direction);
    const limit = overhangLimit(rules);
    const [x, y, z] = direction;
    const losses = areas.map((area, face) =>
      x * normals[3 * face] + y * normals[3 * face + 1] + z * normals[3 * face + 2] < -limit * area ? area : 0,
    );
    for (const ridge of this.ridges) {
      const area = keelRadius(rules) * keelArea(ridge, direction, limit);
      if (area > 0) for (const face of ridge.faces) losses[face] += area / 2;
    }
    const normal = floorNormal(direction, this.piece.direction, rules);
    const rises = heightsAlong(mesh, normal);
    // A floor goes just under a patch, or under its further half.
    const floors = this.patches.flatMap((patch, i) => {
      const heights = patch.map((vertex) => ascent.heights[vertex]);
      const further = patch.filter((_, k) => heights[k] >= (smallest(heights) + largest(heights)) / 2);
      return (i < 2 ? [patch, further] : [patch]).map(
        (some) => smallest(some.map((vertex) => rises[vertex])) - rules.nudge * 4,
      );
    });
    const stands = (vertex: number) => this.isStanding[vertex] === 1;
    const hanging = hangingPieces(ascent, stands, rules.layerHeight);
    const distinct = floors.filter((floor, i) =>
      floors.slice(0, i).every((other) => Math.abs(other - floor) > rules.size / 50),
    );
    return [-Infinity, ...distinct.slice(0, MOST_PATCHES + 1)].flatMap((offset) =>
      this.sweep({ ...ascent, losses, rises, hanging }, { normal, offset }),
    );
  }

  private sweep({ direction, heights, order, losses, rises, hanging }: SweepDirection, floor: Plane): Proposal[] {
    const { surface, rules, worth } = this;
    const { starts, neighbours, faces, mesh } = surface;
    const { positions, triangles } = mesh;
    const count = heights.length;
    const lowest = rimDrop(this.tool, direction);
    const deepest = heights[order[0]] + LEAST_LEFT * (heights[order[count - 1]] - heights[order[0]]);
    const isUnder = (vertex: number) => rises[vertex] <= floor.offset;
    // Past the joint of a hanging piece, a cut would leave that piece loose, or start it in mid-air.
    const isBarred = new Uint8Array(count);
    for (const { tip, joint } of hanging) if (joint >= 0 && !isUnder(tip)) isBarred[joint] = 1;

    const sets = new DisjointSets(count);
    const isIn = new Uint8Array(count);
    const [peaks, sizes] = [new Uint32Array(count), new Uint32Array(count)];
    // For each piece, the gain and the loss are each `constant - slope * level`: a face comes in evenly between its ends.
    const sums = new Float64Array(4 * count);
    // Each piece offers its best level so far.
    const offers: (Omit<Proposal, "cut"> & { level: number; first: number })[] = [];
    const latest = new Int32Array(STRICTNESS.length * count).fill(-1);
    const offer = (root: number, level: number) => {
      if (isBarred[root] || heights[peaks[root]] - level < rules.layerHeight) return;
      const takes = sums[4 * root] - sums[4 * root + 1] * level;
      if (takes < this.leastGain) return;
      const loss = sums[4 * root + 2] - sums[4 * root + 3] * level;
      for (let k = 0; k < STRICTNESS.length; k++) {
        const gain = takes - STRICTNESS[k] * loss;
        const slot = k * count + peaks[root];
        const last = latest[slot] < 0 ? undefined : offers[latest[slot]];
        if (gain <= BETTER * (last?.gain ?? this.leastGain)) continue;
        if (!last || gain > FAR_BETTER * last.first) latest[slot] = offers.length;
        const first = offers[latest[slot]]?.first ?? gain;
        offers[latest[slot]] = { gain, strictness: k, level, peak: peaks[root], vertices: sizes[root], first };
      }
    };
    for (let i = count - 1; i >= 0; i--) {
      const vertex = order[i];
      if (isUnder(vertex)) continue;
      const level = heights[vertex];
      if (level < deepest) break;
      peaks[vertex] = vertex;
      sizes[vertex] = 1;
      let root = vertex;
      let isBlocked = isBarred[vertex] === 1 || positions[3 * vertex + 2] < lowest;
      isBarred[vertex] = 0;
      for (let at = starts[vertex]; at < starts[vertex + 1]; at++) {
        const next = neighbours[at];
        // The cut would cross the edge to a vertex that is too low, and might be too low there itself.
        if (!isIn[next]) {
          isBlocked ||= !isUnder(next) && positions[3 * next + 2] < lowest;
          continue;
        }
        const other = sets.find(next);
        if (other === root) continue;
        offer(other, level);
        isBlocked ||= isBarred[other] === 1;
        sets.join(other, root);
        const kept = Math.min(other, root);
        const gone = Math.max(other, root);
        for (let k = 0; k < 4; k++) sums[4 * kept + k] += sums[4 * gone + k];
        if (heights[peaks[gone]] > heights[peaks[kept]]) peaks[kept] = peaks[gone];
        sizes[kept] += sizes[gone];
        root = kept;
      }
      isBarred[root] = Number(isBlocked);
      isIn[vertex] = 1;
      for (let at = starts[vertex]; at < starts[vertex + 1]; at++) {
        const face = faces[at];
        if (worth[face] === 0 && losses[face] === 0) continue;
        const a = triangles[3 * face];
        const b = triangles[3 * face + 1];
        const c = triangles[3 * face + 2];
        const entered = isIn[a] + isIn[b] + isIn[c];
        if (isUnder(a) || isUnder(b) || isUnder(c)) {
          if (entered === 1) sums[4 * root + 2] += losses[face] / 2;
          continue;
        }
        if (entered === 2) continue;
        const top = Math.max(heights[a], heights[b], heights[c]);
        const span = top - Math.min(heights[a], heights[b], heights[c]);
        const rate = span > rules.nudge ? (entered === 1 ? 1 : -1) / span : 0;
        const step = rate * top + Number(entered === 3);
        sums[4 * root] += worth[face] * step;
        sums[4 * root + 1] += worth[face] * rate;
        sums[4 * root + 2] += losses[face] * step;
        sums[4 * root + 3] += losses[face] * rate;
      }
    }
    const floors = floor.offset > -Infinity ? [floor] : [];
    return offers.map(({ gain, strictness, level, peak, vertices }) => {
      const planes = [{ normal: direction, offset: level + rules.nudge }, ...floors];
      return { gain, strictness, vertices, peak, cut: { planes, seed: vertexAt(mesh, peak) } };
    });
  }
}
