import { range } from "../../core/lists.js";
import { formatNumber } from "../../core/words.js";
import { boxDiagonal } from "../../geometry/box.js";
import { boundsOfMesh, type Mesh } from "../../geometry/mesh.js";
import { add, lerp, norm, scale, type Vec3 } from "../../geometry/vector.js";
import type { Voxels } from "../../geometry/voxels.js";
import type { Item, View } from "../../report/model.js";
import { placeOf, type VoxelPart } from "../model/part.js";
import { moveOf, type Simulation } from "../model/simulation.js";

/** The corners of a voxel's low and high face along X, Y and Z. */
const FACES = [
  [0, 4, 6, 2],
  [1, 3, 7, 5],
  [0, 1, 5, 4],
  [2, 6, 7, 3],
  [0, 2, 3, 1],
  [4, 5, 7, 6],
];
/** The largest displacement is drawn at about this share of the part's size. */
const DRAWN = 0.08;

/** The voxels as they end up, and beside them those of `planar`, with one magnification and one scale of colour. */
export function distortionView(part: VoxelPart, simulation: Simulation, planar?: Simulation): View {
  const bounds = boundsOfMesh(part.mesh);
  const size = boxDiagonal(bounds);
  const most = Math.max(simulation.largestDisplacement, planar?.largestDisplacement ?? 0);
  const times = most > 0 ? Number(Math.max(1, (DRAWN * size) / most).toPrecision(1)) : 1;
  const { nodes, triangles } = exposedFaces(part.voxels);
  const aside = (bounds.max[0] - bounds.min[0]) / 2 + DRAWN * size;
  const shown = planar
    ? [
        { text: "Planar", of: planar, shift: -aside },
        { text: "Curved", of: simulation, shift: aside },
      ]
    : [{ text: "", of: simulation, shift: 0 }];
  const meshesAt = (magnified: number): Mesh[] =>
    shown.map(({ of, shift }) => {
      const placed = (node: number) =>
        add(
          add(placeOf(part, part.voxels.nodeAt(node)), [shift, 0, 0]),
          scale(moveOf(of.displacements, node), magnified),
        );
      return { positions: Float64Array.from(nodes.flatMap(placed)), triangles };
    });
  const values = shown.map(({ of }) =>
    nodes.map((node) => Number(norm(moveOf(of.displacements, node)).toPrecision(3))),
  );
  const [x, y] = lerp(bounds.min, bounds.max, 0.5);
  const captions = shown.map(({ text, shift }) => ({ text, at: [x + shift, y, bounds.max[2] + 0.18 * size] as Vec3 }));
  const items: Item[] = [
    {
      kind: "meshes",
      label: `Displacement, drawn ×${formatNumber(times)}`,
      colour: "#ffffff",
      meshes: meshesAt(times),
      scale: { values, most, unit: "mm" },
    },
    { kind: "ghosts", label: "As designed", colour: "#6b7280", meshes: meshesAt(0) },
    { kind: "captions", label: "Names", colour: "#7b8594", parts: planar ? captions : [] },
  ];
  return { name: "Distortion", items, isFramed: true };
}

/** The exposed faces of the voxels, as triangles that index `nodes`. */
function exposedFaces(voxels: Voxels): { nodes: number[]; triangles: Uint32Array } {
  const corners = range(6 * voxels.count)
    .filter((side) => voxels.neighbours[side] < 0)
    .flatMap((side) => [0, 1, 2, 0, 2, 3].map((k) => voxels.cornerOf(Math.floor(side / 6), FACES[side % 6][k])));
  const nodes = [...new Set(corners)];
  const places = new Map(nodes.map((node, i) => [node, i]));
  return { nodes, triangles: Uint32Array.from(corners, (node) => places.get(node) as number) };
}
