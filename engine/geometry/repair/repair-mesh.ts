import { sum } from "../../core/lists.js";
import { countOf, formatNumber } from "../../core/words.js";
import { joinMeshes, type Mesh } from "../mesh.js";
import { rewelded } from "../weld.js";
import { type ClosedSurface, closeSurface } from "./close.js";
import { findHalfEdges } from "./edges.js";
import type { Hole } from "./gaps.js";
import { findShells, meshOfSolids, nestShells, type Shell, type Solid, uniteSolids } from "./shells.js";

const REPAIRS = {
  degenerate: (count: number) => `dropped ${countOf(count, "face")} with no area`,
  repeated: (count: number) => `dropped ${countOf(count, "repeated face")}`,
  merged: (count: number) => `merged ${countOf(count, "near-duplicate vertex", "near-duplicate vertices")}`,
  flipped: (count: number) => `turned over ${countOf(count, "face")}`,
  cracks: (count: number) => `closed ${countOf(count, "hairline crack")}`,
  filled: (count: number) => `filled ${countOf(count, "small hole")}`,
  flat: (count: number) => `dropped ${countOf(count, "flat scrap")}`,
  turned: (count: number) => `turned ${countOf(count, "shell")} right side out`,
  united: (count: number) => `united ${formatNumber(count)} shells that overlap or touch`,
};
type RepairCounts = Record<keyof typeof REPAIRS, number>;

export interface UnrepairedObject {
  bodies: Mesh[];
  /** What is to be taken away from them. */
  cutters: Mesh[];
  /** The file says that it is closed, so every gap is a fault of its meshing. */
  isSolid?: boolean;
}

export interface RepairedMesh {
  mesh: Mesh;
  /** What was done, as phrases in the past tense. */
  repairs: string[];
  /** What stays open, the widest first. */
  holes: Hole[];
  /** Of what is closed. A cavity counts as a shell. */
  shells: number;
  volume: number;
}

/** Makes one mesh of a file's objects, and repairs what is unambiguous. `faceCount` is the file's, before any welding. */
export async function repairMesh(objects: UnrepairedObject[], faceCount: number): Promise<RepairedMesh> {
  const tally = Object.fromEntries(Object.keys(REPAIRS).map((key) => [key, 0])) as RepairCounts;
  tally.degenerate = faceCount;
  const welded = (meshes: Mesh[]) => {
    const all = meshes.map(rewelded).filter(({ triangles }) => triangles.length > 0);
    tally.degenerate -= sum(all.map(({ triangles }) => triangles.length / 3));
    return all;
  };
  const plain = objects
    .filter(({ cutters, isSolid }) => cutters.length === 0 && !isSolid)
    .flatMap(({ bodies }) => bodies);
  const found = [await solidsOf(welded(plain), tally)];
  for (const { bodies } of objects.filter(({ isSolid }) => isSolid))
    found.push(await solidsOf(welded(bodies), tally, true));
  for (const { bodies, cutters } of objects.filter((object) => object.cutters.length > 0)) {
    const [own, taken] = [await solidsOf(welded(bodies), tally), await solidsOf(welded(cutters), tally)];
    const cut = own.solids.length > 0 ? (await uniteSolids(own.solids, taken.solids)).solids : [];
    found.push({ ...own, solids: cut, holes: [...own.holes, ...taken.holes] });
  }
  const { solids, united } = await uniteSolids(found.flatMap((each) => each.solids));
  tally.united = united;
  const holes = found.flatMap((each) => each.holes).sort((a, b) => b.width - a.width);
  const rest = found.flatMap((each) => each.rest);
  return {
    mesh: solids.length > 0 && holes.length === 0 ? meshOfSolids(solids) : joinMeshes([meshOfSolids(solids), ...rest]),
    repairs: (Object.keys(REPAIRS) as (keyof RepairCounts)[]).flatMap((key) =>
      tally[key] > 0 ? [REPAIRS[key](tally[key])] : [],
    ),
    holes,
    shells: solids.flat().length,
    volume: sum(solids.flat().map(({ volume }) => volume)),
  };
}

/** Bodies are closed one by one, so that those which touch stay sound. Those that stay open may be patches of one surface. */
async function solidsOf(
  bodies: Mesh[],
  tally: RepairCounts,
  isSolid = false,
): Promise<{ solids: Solid[]; holes: Hole[]; rest: Mesh[] }> {
  const closed: ClosedSurface[] = [];
  const open: Mesh[] = [];
  for (const body of bodies) {
    const edges = findHalfEdges(body);
    if (edges.open.length === 0 || bodies.length === 1 || isSolid)
      closed.push(closeSurface(body, edges, tally, isSolid));
    else open.push(body);
  }
  if (open.length > 0) {
    const pooled = rewelded(joinMeshes(open));
    closed.push(closeSurface(pooled, findHalfEdges(pooled), tally, false));
  }

  const shells: Shell[][] = [];
  const rest: Mesh[] = [];
  for (const { mesh, edges, holes } of closed) {
    const found = holes.length === 0 ? findShells(mesh, edges) : { shells: [], flat: 0 };
    shells.push(found.shells);
    if (found.shells.length === 0) rest.push(mesh);
    tally.flat += found.flat;
  }
  const { solids, turned } = await nestShells(shells.flat());
  tally.turned += turned;
  return { solids, holes: closed.flatMap(({ holes }) => holes), rest };
}
