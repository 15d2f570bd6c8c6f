import { MACHINE_NAMES } from "../../../../schemas/machine-presets.js";
import { meshOptions } from "../../../../schemas/meshes.js";
import { type Component, machineInput, method } from "../component.js";
import { ICONS } from "../icons.js";
import { field, input, output, resultField } from "../ports.js";

const SLICE = "toolpath.slice";
const POST = "toolpath.post";

export const TOOLPATH: Component[] = [
  ...method(SLICE, {
    name: "Slice",
    panel: "Toolpath",
    icon: ICONS.slice,
    call: "slice_toolpath",
    inputs: [
      input(
        "source",
        "none",
        "The plan of a truss, of curved layers, of Decompose or of Design Porous; or a closed solid, for planar layers.",
        { fills: ["plan", "planFiles", ...Object.keys(meshOptions)] },
      ),
      input("plane", "plane", "A solid's build plate. Its normal is up. Default: the world's, or the plan's own."),
      input("printer", "none", "From Printer: its limits, tool and layer height. Default: the plan's own.", {
        fills: ["maxOverhang", "maxTilt", "tool", "layerHeight"],
      }),
      field(SLICE, "lineWidth"),
      field(SLICE, "fillRatio"),
      input(
        "planes_for",
        "str",
        "KUKA|prc, for normals that point from the tip into the tool; or Robots, for the opposite. Default: KUKA|prc.",
      ),
    ],
    outputs: [
      output("curves", "A polyline for each path, in print order."),
      output("planes", "The tool at each point, with no spin about its axis; a branch per path.", false),
      output("heights", "The bead's height under each plane; a branch per path. In document units."),
      output("widths", "Each path's width, to feed material for. In document units."),
      output("layers", "Each path's layer, from 0."),
      output("travel_planes", "The way to each path's start; a branch per path, and one to leave the part.", false),
      output("travels", "The moves between paths, as polylines.", false),
      output("fault_points", "Where support or clearance starts to fail, the gravest first."),
      output("faults", "For each of those, its kind, its path from 0, and its length in document units."),
      resultField(SLICE, "isSound"),
    ],
  }),
  ...method(POST, {
    name: "Post",
    panel: "Toolpath",
    icon: ICONS.post,
    call: "post_toolpath",
    inputs: [
      input("toolpath", "none", "The plan of Slice.", { fills: ["toolpath"] }),
      machineInput(MACHINE_NAMES),
      field(POST, "name"),
      field(POST, "dryRun"),
    ],
    outputs: [
      output("program", "The text of each file. The first is the one to start.", false),
      output("names", "Each file's name."),
      resultField(POST, "seconds"),
      output("feedstock", "The length of filament or wire, in mm."),
      output("axes", "The range that each axis uses, in mm or degrees."),
      output("machine_file", "The machine as JSON, to edit and give back.", false),
    ],
  }),
];
