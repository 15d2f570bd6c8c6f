import type { MethodName } from "../../../methods.js";
import { type Component, method, solidInputs } from "../component.js";
import { ICONS } from "../icons.js";
import { field, type Input, input, type Output, output, resultField } from "../ports.js";

const OPTIMIZE = "sequence.optimize";
const SIMULATE = "sequence.simulate";

const modelInputs = (name: MethodName): Input[] => [
  field(name, "layerThickness"),
  field(name, "voxelSize"),
  input("region", "geometry", "Distortion is measured in its bounding box, which may be flat. Default: everywhere.", {
    fills: ["measure.region"],
  }),
];

const layerOutputs = (name: MethodName): Output[] => [
  output("surfaces", "The layers as meshes trimmed to the solid, in build order; a branch per layer."),
  resultField(name, "thicknesses"),
  resultField(name, "layerCount"),
  resultField(name, "largestDisplacement"),
  resultField(name, "distortion"),
];

export const SEQUENCE: Component[] = [
  ...method(OPTIMIZE, {
    name: "Optimize Layers",
    panel: "Volume",
    icon: ICONS.layers,
    call: "optimize_layers",
    inputs: [
      ...solidInputs(),
      input("printer", "none", "From Printer: its limits and its tool. What it leaves out is no limit.", {
        fills: ["maxOverhang", "maxTilt", "tool"],
      }),
      ...modelInputs(OPTIMIZE),
    ],
    outputs: [
      ...layerOutputs(OPTIMIZE),
      output("planar_distortion", "The same measure in planar layers. In document units²."),
      output("planar_largest_displacement", "Of any node, in planar layers. In document units."),
      resultField(OPTIMIZE, "reduction"),
    ],
  }),
  ...method(SIMULATE, {
    name: "Simulate Distortion",
    panel: "Volume",
    icon: ICONS.distortion,
    call: "simulate_distortion",
    inputs: [
      ...solidInputs(),
      input(
        "layers",
        "none",
        "A plan from Optimize Layers for this solid. It brings its plane and voxel size. Default: planar layers.",
        { fills: ["time", "layerCount"] },
      ),
      ...modelInputs(SIMULATE),
    ],
    outputs: layerOutputs(SIMULATE),
  }),
];
