import type { SequenceResult, SimulateResult } from "../../../schemas/sequence.js";
import { formatNumber } from "../../core/words.js";
import { joinMeshes, type Mesh } from "../../geometry/mesh.js";
import type { Item, Report } from "../../report/model.js";
import type { VoxelPart } from "../model/part.js";
import type { Simulation } from "../model/simulation.js";
import { convergenceChart, thicknessChart } from "./charts.js";
import { distortionView } from "./distortion-view.js";

interface SequenceSubject {
  result: SimulateResult | SequenceResult;
  name: string;
  part: VoxelPart;
  simulation: Simulation;
  planar?: Simulation;
  /** Of each layer. */
  surfaces: Mesh[];
  sides: Mesh[];
  /** The part, light enough to show. */
  likeness: Mesh;
}

export function sequenceReport(subject: SequenceSubject): Report {
  const { result, name, part, simulation, planar, surfaces, sides, likeness } = subject;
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
  const steps = history.map(({ iteration, smooth, crisp }) => [
    String(iteration),
    formatNumber(smooth, 3),
    formatNumber(crisp, 3),
  ]);
  return {
    title: planar ? "Curved layers" : "Distortion",
    subtitle: `${result.method} · ${name}`,
    checked: [
      "Every figure is from crisp layers, and every solve converged.",
      ...(planar
        ? [
            "Each layer but the last is within 10% of the target on average, none is far thicker anywhere, and nothing is laid in mid-air.",
          ]
        : []),
    ],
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
