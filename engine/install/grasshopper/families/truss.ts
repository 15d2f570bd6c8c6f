import { type Component, method, SHAPES } from "../component.js";
import { ICONS } from "../icons.js";
import { field, input, output, resultField } from "../ports.js";

const OPTIMIZE = "truss.optimize";
const ORIENT = "truss.orient";

const PLANE = input("plane", "plane", "The build plate. Its normal is up. Default: the world's, or the wired truss's.");
const PRINTING = ["axes", "maxOverhang", "maxTilt", "tool", "layerHeight"].map((name) => `printing.${name}`);

const MEMBERS = [
  output("members", "A line for each member."),
  output("diameters", "Of each member. In document units."),
  output("forces", "In each member, tension positive; a branch per load case. In N."),
  output("solid", "The truss as a closed mesh.", false),
];

const SURFACES = [
  output("surfaces", "Print surfaces as meshes; a branch per zone layer."),
  output("directions", "A plane per zone, whose normal is the build direction; a branch per zone layer.", false),
];

export const TRUSS: Component[] = [
  ...method(OPTIMIZE, {
    name: "Optimize Truss",
    panel: "Truss",
    icon: ICONS.truss,
    call: "optimize_truss",
    inputs: [
      input("domain", "geometry", "Where members may lie: a closed solid, or a rectangle for a planar truss.", {
        fills: ["domain"],
      }),
      field(OPTIMIZE, "supports", { more: "From Support." }),
      field(OPTIMIZE, "loadCases", { name: "loads", tooltip: "From Load. The truss carries each case on its own." }),
      field(OPTIMIZE, "material", { more: "From Material." }),
      input("keep_out", "geometry", "Closed solids that no member may enter.", SHAPES),
      field(OPTIMIZE, "grid.spacing", {
        tooltip: "The distance between possible joints. In document units. By default there are a few hundred.",
      }),
      field(OPTIMIZE, "printing", { name: "printer", more: "From Printer.", fills: PRINTING }),
      PLANE,
      field(OPTIMIZE, "moveNodes"),
      field(OPTIMIZE, "minDiameter"),
    ],
    outputs: [
      ...MEMBERS,
      resultField(OPTIMIZE, "volume"),
      output("comparison", "The volume on the grid, nominal, for 3 axes, for 5, and before thickening."),
      resultField(OPTIMIZE, "members[].bucklingMargin", "buckling_margins"),
      resultField(OPTIMIZE, "members[].overhang", "overhangs"),
      ...SURFACES,
    ],
  }),
  ...method(ORIENT, {
    name: "Orient Truss",
    panel: "Truss",
    icon: ICONS.orient,
    call: "orient_truss",
    inputs: [
      input("truss", "none", "The plan from Optimize Truss, or lines.", { isList: true, fills: ["plan"] }),
      field(ORIENT, "printing", { name: "printer", more: "From Printer.", fills: PRINTING }),
      input("diameter", "float", "Of the members, if the truss is given as lines. In document units."),
      PLANE,
    ],
    outputs: [
      ...MEMBERS,
      resultField(ORIENT, "members[].overhang", "overhangs"),
      resultField(ORIENT, "members[].printable"),
      ...SURFACES,
      resultField(ORIENT, "midAirStarts"),
    ],
  }),
];
