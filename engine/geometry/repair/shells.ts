import { DisjointSets } from "../../core/disjoint-sets.js";
import { groupBy, range, spreadOf, sum } from "../../core/lists.js";
import { type Box, boxCentre, boxContains, boxDiagonal, boxesMeet } from "../box.js";
import { areaOfMesh, boundsOfMesh, flipped, joinMeshes, type Mesh, splitMesh, vertexAt, volumeOf } from "../mesh.js";
import type { MeshBody } from "../mesh-body.js";
import { findHalfEdges, type HalfEdges, nextCorner, SHARED } from "./edges.js";
import { findPatches } from "./faces.js";

/** A connected, closed surface. A cavity's faces point into it, so its volume is negative. */
export interface Shell {
  mesh: Mesh;
  volume: number;
  box: Box;
}

/** An outer shell, then its cavities. */
export type Solid = Shell[];

/** Thinner on average than this share of its size, a shell encloses nothing. */
const FLAT = 1e-7;

/** Splits a closed mesh. `flat` counts the shells that enclose nothing, which are left out. */
export function findShells(mesh: Mesh, edges: HalfEdges = findHalfEdges(mesh)): { shells: Shell[]; flat: number } {
  const { patchOf, count } = findPatches(mesh, edges);
  const sets = new DisjointSets(count);
  if (edges.hasShared) joinUnfinished(mesh, edges, patchOf, sets);
  const all = splitMesh(mesh, (face) => sets.find(patchOf[face])).map((each) => ({
    mesh: each,
    volume: volumeOf(each),
    box: boundsOfMesh(each),
  }));
  const shells = all.filter(
    (shell) =>
      Math.abs(shell.volume) > FLAT * boxDiagonal(shell.box) * areaOfMesh(shell.mesh) &&
      Math.abs(shell.volume) > 1e-12 * boxDiagonal(shell.box) ** 3,
  );
  return { shells, flat: all.length - shells.length };
}

/** Shells that only touch along an edge stay apart. A patch that is open there belongs with the others. */
function joinUnfinished(mesh: Mesh, { twins }: HalfEdges, patchOf: Int32Array, sets: DisjointSets): void {
  const { positions, triangles } = mesh;
  const shared = [...twins.keys()].filter((side) => twins[side] === SHARED);
  const keyOf = (side: number) => {
    const [a, b] = [triangles[side], triangles[nextCorner(side)]];
    return Math.min(a, b) * positions.length + Math.max(a, b);
  };
  for (const sides of groupBy(shared, keyOf)) {
    const patch = (side: number) => patchOf[Math.floor(side / 3)];
    const unbalanced = groupBy(sides, patch).filter(
      (own) => sum(own.map((side) => (triangles[side] === triangles[sides[0]] ? 1 : -1))) !== 0,
    );
    for (const [side] of unbalanced) sets.join(patch(side), patch(unbalanced[0][0]));
  }
}

/** Gives each cavity to the shell round it, and turns any other inward-facing shell right side out. */
export async function nestShells(given: Shell[]): Promise<{ solids: Solid[]; turned: number }> {
  const turn = (shell: Shell): Shell => ({ ...shell, mesh: flipped(shell.mesh), volume: -shell.volume });
  const bySize = given.toSorted((a, b) => Math.abs(b.volume) - Math.abs(a.volume));
  if (bySize.every(({ volume }) => volume > 0)) return { solids: given.map((shell) => [shell]), turned: 0 };
  const { MeshBody } = await import("../mesh-body.js");
  const outers: { solid: Solid; wasTurned: boolean; body?: MeshBody }[] = [];
  let turned = 0;
  for (const shell of bySize) {
    const probes = spreadOf(range(shell.mesh.positions.length / 3), 8).map((vertex) => vertexAt(shell.mesh, vertex));
    const host = outers.findLast((outer) => {
      const [{ box, mesh }] = outer.solid;
      const fits = boxContains(box, shell.box.min, 0) && boxContains(box, shell.box.max, 0);
      if (!fits || shell.volume < 0 === outer.wasTurned) return false;
      outer.body ??= new MeshBody(mesh);
      const { body } = outer;
      return probes.every((probe) => body.side(probe, 1e-9 * boxDiagonal(box)) !== "outside");
    });
    const isWrong = shell.volume < 0 === (host === undefined);
    turned += Number(isWrong);
    if (host) host.solid.push(isWrong ? turn(shell) : shell);
    else outers.push({ solid: [isWrong ? turn(shell) : shell], wasTurned: isWrong });
  }
  return { solids: outers.map(({ solid }) => solid), turned };
}

export const meshOfSolids = (solids: Solid[]): Mesh => joinMeshes(solids.flat().map(({ mesh }) => mesh));

/** Unites solids that overlap, and takes `cutters` away. Solids that this would not change stay as they are. */
export async function uniteSolids(
  solids: Solid[],
  cutters: Solid[] = [],
): Promise<{ solids: Solid[]; united: number }> {
  const clusters = cutters.length > 0 ? [solids] : clustersOf(solids);
  if (clusters.length === solids.length && cutters.length === 0) return { solids, united: 0 };
  const { solidOf, toMesh, uniteAll, withManifold } = await import("../manifold.js");
  const outcome = { solids: [] as Solid[], united: 0 };
  for (const cluster of clusters) {
    const middle = boxCentre(cluster[0][0].box);
    const merged =
      cluster.length + cutters.length > 1 &&
      (await withManifold((library, own) => {
        const asManifold = (solid: Solid) => own(solidOf(library, meshOfSolids([solid]), middle));
        const union = (list: Solid[]) => uniteAll(list.map(asManifold), own);
        return toMesh(cutters.length > 0 ? own(union(cluster).subtract(union(cutters))) : union(cluster), middle);
      }));
    const before = sum(cluster.flat().map(({ volume }) => volume));
    const shells = merged ? findShells(merged).shells : cluster.flat();
    const isSame =
      shells.length === cluster.flat().length && Math.abs(sum(shells.map(({ volume }) => volume)) / before - 1) < 1e-5;
    for (const solid of isSame ? cluster : (await nestShells(shells)).solids) outcome.solids.push(solid);
    if (!isSame && cluster.length > 1) outcome.united += cluster.length;
  }
  return outcome;
}

/** Solids whose boxes meet, by a sweep along X. */
function clustersOf(solids: Solid[]): Solid[][] {
  const boxes = solids.map(([{ box }]) => box);
  const order = range(solids.length).sort((a, b) => boxes[a].min[0] - boxes[b].min[0]);
  const sets = new DisjointSets(solids.length);
  for (const [i, a] of order.entries()) {
    for (let k = i + 1; k < order.length && boxes[order[k]].min[0] <= boxes[a].max[0]; k++) {
      if (boxesMeet(boxes[a], boxes[order[k]])) sets.join(a, order[k]);
    }
  }
  return groupBy(solids, (_, i) => sets.find(i));
}
