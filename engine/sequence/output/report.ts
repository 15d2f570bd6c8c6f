import type { SequenceResult, SimulateResult } from "../../../schemas/sequence.js";
import { clamp, range } from "../../core/lists.js";
import { formatNumber } from "../../core/words.js";
import { GridField } from "../../fabrication/fields/grid-field.js";
import { middleOf, stripsOf } from "../../geometry/convex-ring.js";
import { decimate } from "../../geometry/decimate.js";
import { joinMeshes, type Mesh, trianglesOf } from "../../geometry/mesh.js";
import type { Vec2 } from "../../geometry/plane.js";
import type { Vec3 } from "../../geometry/vector.js";
import { meshOfConvexPolygons } from "../../geometry/weld.js";
import type { Chart, Item, Report } from "../../report/model.js";
import type { VoxelPart } from "../model/part.js";
import type { Simulation } from "../model/simulation.js";
import { distortionView } from "./distortion-view.js";

const BLUE = "#1f7ae0";
const RED = "#d6453d";
/** Triangles of the part in a report. */
const MOST_SHOWN = 60_000;

export interface SequenceSubject<Result = SimulateResult | SequenceResult> {
  result: Result;
  name: string;
  part: VoxelPart;
  simulation: Simulation;
  /** To compare with. */
  planar?: Simulation;
}

/** `surfaces` are the tops of the layers. */
export function sequenceReport(subject: SequenceSubject, surfaces: Mesh[]): Report {
  const { result, name, part, simulation, planar } = subject;
  const likeness = decimate(part.mesh, MOST_SHOWN);
  const sides = layerSides(likeness, GridField.of(result.grid, result.time), result.layerCount);
  const tops: Item = {
    kind: "meshes",
    label: "Tops",
    colour: "#f0a030",
    // The last layer has no top but the part's own.
    meshes: [...surfaces, joinMeshes([])],
    isStepped: true,
    isSmooth: true,
  };
  const walls: Item = { kind: "meshes", label: "Sides", colour: "#3d8fe8", meshes: sides, isStepped: true };
  const ghost: Item = { kind: "ghosts", label: "Part", colour: "#6b7280", meshes: [likeness] };
  const history = "history" in result ? result.history : [];
  const steps = history.map((step) => [
    String(step.iteration),
    formatNumber(step.smooth, 3),
    formatNumber(step.crisp, 3),
  ]);
  const limits =
    "Each layer but the last is within 10% of the target on average, none is far thicker anywhere, and nothing is laid in mid-air.";
  return {
    title: planar ? "Curved layers" : "Distortion",
    subtitle: `${result.method} · ${name}`,
    checked: ["Every figure is from crisp layers, and every solve converged.", ...(planar ? [limits] : [])],
    notChecked: [
      "Inherent strain is a qualitative model until you calibrate it.",
      "What the part does when it is cut off the plate.",
    ],
    views: [
      { name: "Layers", items: [walls, tops, ghost], isFramed: true },
      { name: "Surfaces", items: [tops, ghost], isFramed: true },
      distortionView(part, simulation, planar),
    ],
    charts: [
      thicknessChart(result.thicknesses, planar && part.thickness),
      ...("history" in result ? [convergenceChart(result)] : []),
    ],
    tables: [
      {
        title: "Thickness of each layer",
        columns: ["Layer", "Mean, mm"],
        rows: result.thicknesses.map((mean, i) => [String(i + 1), formatNumber(mean, 3)]),
      },
      ...(steps.length > 0 ? [{ title: "Convergence, mm²", columns: ["Step", "Blurred", "Crisp"], rows: steps }] : []),
    ],
  };
}

/** Each layer's share of the mesh, for a field that runs from 0 to 1. */
function layerSides(mesh: Mesh, field: GridField, layerCount: number): Mesh[] {
  const polygons = range(layerCount).map((): Vec3[][] => []);
  const stageAt = (point: Vec3): number => layerCount * field.at(point).value;
  // Within a cube of the grid, the field is nearly linear.
  const cuts = [...range(3).map((axis) => (point: Vec3) => field.inVoxels(point)[axis]), stageAt];
  for (const triangle of trianglesOf(mesh)) {
    for (const piece of cuts.reduce<Vec3[][]>((rings, cut) => rings.flatMap((ring) => stripsOf(ring, cut)), [triangle]))
      polygons[clamp(Math.ceil(stageAt(middleOf(piece))), 1, layerCount) - 1].push(piece);
  }
  return polygons.map(meshOfConvexPolygons);
}

/** `target` is what the layers were meant to be, if that is known. */
function thicknessChart(thicknesses: number[], target?: number): Chart {
  const level = target === undefined ? [] : [0.5, thicknesses.length + 0.5].map((x): Vec2 => [x, target]);
  return {
    title: "Thickness, mm",
    across: "Layer",
    series: [
      { label: "Mean", colour: BLUE, mark: "bars", points: thicknesses.map((mean, i) => [i + 1, mean]) },
      { label: "Target", colour: RED, mark: "line", points: level },
    ],
  };
}

function convergenceChart({ history, planar }: SequenceResult): Chart {
  const level = history.map((step): Vec2 => [step.iteration, planar.distortion]);
  return {
    title: "Distortion, mm²",
    across: "Step",
    isLogarithmic: true,
    series: [
      { label: "Planar", colour: RED, mark: "line", points: level },
      { label: "Blurred", colour: BLUE, mark: "line", points: history.map((step) => [step.iteration, step.smooth]) },
      { label: "Crisp", colour: BLUE, mark: "dots", points: history.map((step) => [step.iteration, step.crisp]) },
    ],
  };
}
