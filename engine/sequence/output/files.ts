import type { SequenceResult, SimulateResult } from "../../../schemas/sequence.js";
import { range } from "../../core/lists.js";
import type { Figure } from "../../core/planner.js";
import { formatLength, formatNumber } from "../../core/words.js";
import { GridField } from "../../fabrication/fields/grid-field.js";
import { LevelSets } from "../../fabrication/fields/level-sets.js";
import { levelSurface } from "../../fabrication/fields/level-surface.js";
import { writeStl } from "../../formats/mesh/stl.js";
import { writeRhino } from "../../formats/rhino.js";
import { writeVtu } from "../../formats/vtu.js";
import type { Mesh } from "../../geometry/mesh.js";
import { planOf } from "../../report/plan.js";
import { placeOf, type VoxelPart } from "../model/part.js";
import { type Simulation, thicknessesOf } from "../model/simulation.js";
import { type SequenceSubject, sequenceReport } from "./report.js";

/** VTK goes round a hexahedron's faces, where our corners count in binary. */
const VTK_CORNERS = [0, 1, 3, 2, 4, 5, 7, 6];

export const measuresOf = ({ distortion, wholeDistortion, largestDisplacement }: Simulation) => ({
  distortion,
  wholeDistortion,
  largestDisplacement,
});

/** The fields that both methods' results have. */
export function describe(part: VoxelPart, simulation: Simulation) {
  const { voxels, origin, size } = part;
  const { stages, layerCount } = simulation;
  return {
    grid: { origin, voxelSize: size, dims: voxels.dims },
    time: Array.from(voxels.numbers, (cell) => (cell < 0 ? null : Number((stages[cell] / layerCount).toFixed(9)))),
    layerCount,
    thicknesses: thicknessesOf(part, stages),
    ...measuresOf(simulation),
  };
}

export function sequencePlan<Result extends SimulateResult | SequenceResult>(subject: SequenceSubject<Result>) {
  const { result, part, simulation, planar } = subject;
  const compared = (label: string, of: (each: Simulation) => string): Figure => ({
    label,
    value: of(simulation),
    ...(planar && { note: `${of(planar)} in planar layers` }),
  });
  const figures = [
    compared("Distortion", ({ distortion }) => `${formatNumber(distortion, 3)} mm²`),
    compared("Largest displacement", ({ largestDisplacement }) => formatLength(largestDisplacement)),
    compared("Layers", ({ layerCount }) => formatNumber(layerCount)),
    { label: "Voxels", value: formatNumber(part.voxels.count), note: `of ${formatLength(part.size)}` },
  ];
  let made: Mesh[] | undefined;
  const { grid, time, layerCount } = result;
  // The top of each layer but the last, from the times as they are stored, since those are what the slicer is given.
  const surfaces = () => {
    if (made) return made;
    const sets = new LevelSets(GridField.of(grid, time), part.mesh);
    made = range(layerCount - 1).map((layer) => levelSurface(sets, (layer + 1) / layerCount));
    return made;
  };
  const drawing = () => {
    const objects = surfaces().flatMap((mesh, i) =>
      mesh.triangles.length > 0 ? [{ name: `Layer ${i + 1}`, data: { layer: i }, shape: { mesh } }] : [],
    );
    return writeRhino([
      { name: "Layers", colour: "#1f7ae0", objects },
      { name: "Part", colour: "#8d99a8", hidden: true, objects: [{ name: "Part", shape: { mesh: part.mesh } }] },
    ]);
  };
  const draw = () => sequenceReport(subject, surfaces());
  return planOf(result, figures, draw, {
    mesh: ["simulated.stl", async () => writeStl(part.mesh)],
    model: ["layers.3dm", drawing],
    field: ["sequence.vtu", async () => fieldFile(subject)],
  });
}

function fieldFile({ part, simulation, planar }: SequenceSubject): Uint8Array {
  const { stages, layerCount, displacements } = simulation;
  const { voxels } = part;
  return writeVtu({
    points: Float64Array.from(range(voxels.nodeCount).flatMap((node) => placeOf(part, voxels.nodeAt(node)))),
    corners: new Int32Array(8 * voxels.count).map((_, i) => voxels.cornerOf(i >> 3, VTK_CORNERS[i & 7])),
    pointData: {
      displacement: new Float32Array(displacements),
      ...(planar && { planarDisplacement: new Float32Array(planar.displacements) }),
    },
    cellData: {
      time: new Float32Array(stages.map((stage) => stage / layerCount)),
      layer: new Int32Array(stages.map(Math.ceil)),
    },
  });
}
