import { sum } from "../../core/lists.js";
import { boxDiagonal } from "../box.js";
import { boundsOfMesh, flipped, type Mesh, vertexAt } from "../mesh.js";
import { distance } from "../vector.js";
import { findHalfEdges, type HalfEdges, nextCorner } from "./edges.js";
import { dropRepeats, findPatches } from "./faces.js";
import { closeGaps, type Hole, weldBoundary } from "./gaps.js";

/** As shares of the diagonal. Each is tried only on the edges that are still open. Not tuned. */
const WELD_TOLERANCES = [1e-6, 1e-5, 1e-4];

type ClosingCounts = Record<"degenerate" | "repeated" | "merged" | "flipped" | "cracks" | "filled", number>;

export interface ClosedSurface {
  mesh: Mesh;
  edges: HalfEdges;
  holes: Hole[];
}

/** Closes a surface if it can, and counts what that took. */
export function closeSurface(mesh: Mesh, edges: HalfEdges, tally: ClosingCounts, isSolid: boolean): ClosedSurface {
  // Folded slivers, as in a CAD program's display mesh, look like repeated or flipped faces but must stay as they are.
  const tallies = [{ ...tally }, { ...tally }];
  const first = attempt(mesh, edges, tallies[0], true, isSolid);
  const hasChanged = tallies[0].repeated > tally.repeated || tallies[0].flipped > tally.flipped;
  const second = first.holes.length > 0 && hasChanged ? attempt(mesh, edges, tallies[1], false, isSolid) : undefined;
  const isSecond = second?.holes.length === 0;
  Object.assign(tally, tallies[Number(isSecond)]);
  return isSecond ? second : first;
}

function attempt(
  mesh: Mesh,
  edges: HalfEdges,
  tally: ClosingCounts,
  changesFaces: boolean,
  isSolid: boolean,
): ClosedSurface {
  const diagonal = boxDiagonal(boundsOfMesh(mesh));
  const adopt = (next: Mesh, dropped?: keyof ClosingCounts) => {
    if (next === mesh) return;
    if (dropped) tally[dropped] += (mesh.triangles.length - next.triangles.length) / 3;
    [mesh, edges] = [next, findHalfEdges(next)];
  };
  /** Two sides that run their edge the same way both lack a twin. */
  const unmatched = () => {
    const clashes = (side: number) =>
      edges.twins[side] >= 0 && mesh.triangles[edges.twins[side]] === mesh.triangles[side];
    return edges.hasClash ? [...edges.open, ...[...edges.twins.keys()].filter(clashes)] : edges.open;
  };

  for (const share of WELD_TOLERANCES) {
    if (edges.open.length === 0) break;
    const welded = weldBoundary(mesh, edges.open, share * diagonal);
    tally.merged += welded.merged;
    adopt(welded.mesh, "degenerate");
  }
  if (changesFaces && edges.hasShared) adopt(dropRepeats(mesh, edges), "repeated");
  if (changesFaces && edges.hasClash) {
    const { isWrong } = findPatches(mesh, edges);
    tally.flipped += sum(isWrong);
    adopt(flipped(mesh, (face) => isWrong[face] === 1));
  }
  if (unmatched().length === 0) return { mesh, edges, holes: [] };

  const { holes, cracks, filled, mesh: patched } = closeGaps(mesh, unmatched(), diagonal, isSolid);
  tally.cracks += cracks;
  tally.filled += filled;
  adopt(patched);
  // A stray fin is closed by its own reverse, and the two then cancel.
  if (changesFaces && edges.hasShared) adopt(dropRepeats(mesh, edges));
  const strays = unmatched();
  if (holes.length > 0 || strays.length === 0) return { mesh, edges, holes };
  const [from, to] = [strays[0], nextCorner(strays[0])].map((corner) => vertexAt(mesh, mesh.triangles[corner]));
  return { mesh, edges, holes: [{ middle: from, width: distance(from, to), edges: strays.length }] };
}
