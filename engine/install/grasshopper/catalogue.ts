import { METHODS, type MethodName } from "../../methods.js";
import { ICONS, type Icon } from "./icons.js";
import { field, type Input, input, type Output, output, remainingFields, resultField } from "./ports.js";

export interface Component {
  name: string;
  description: string;
  panel: string;
  /** It goes below the panel's first divider. */
  isSecondary?: boolean;
  icon: Icon;
  /** A name in `layerwright/rhino/components.py`. */
  call: string;
  method?: MethodName;
  inputs: Input[];
  outputs: Output[];
}

const [OPTIMIZE, ORIENT, ARRANGE, REORDER] = [
  "truss.optimize",
  "truss.orient",
  "multipart.arrange",
  "multipart.reorder",
] as const;
const SHAPES = { hint: "geometry", isList: true } as const;

const part = (name: string, description: string, icon: Icon, inputs: Input[]): Component => ({
  name,
  description,
  panel: "Setup",
  icon,
  call: name.toLowerCase(),
  inputs,
  outputs: [output(name.toLowerCase(), description)],
});

const PARTS: Component[] = [
  part("Support", "Where a truss is held.", ICONS.support, [
    input("regions", "geometry", "Points, or shapes. Every joint in a shape's bounding box is held.", SHAPES),
    field(OPTIMIZE, "supports[].fix"),
  ]),
  part("Load", "Forces on a truss.", ICONS.load, [
    field(OPTIMIZE, "loadCases[][].at", { name: "points", hint: "point" }),
    field(OPTIMIZE, "loadCases[][].force", {
      name: "forces",
      hint: "vector",
      more: "One for all points, or one for each.",
    }),
    input("case", "int", "Loads with the same number act together. Default: 0."),
  ]),
  part("Material", "The stress limits, with your safety factor applied.", ICONS.material, [
    field(OPTIMIZE, "material.tension"),
    field(OPTIMIZE, "material.compression", { more: "By default the same as in tension." }),
    field(OPTIMIZE, "material.density"),
    field(OPTIMIZE, "material.modulus"),
  ]),
  part("Printer", "What the machine can do.", ICONS.printer, [
    field(ORIENT, "printing.axes"),
    field(ORIENT, "printing.maxOverhang"),
    field(ORIENT, "printing.maxTilt"),
    input("tool", "none", "From Tool. It limits the tilt to what keeps its cone off the plate."),
    input("bed", "curve", "A level rectangle or circle. Parts are placed where it is drawn."),
    input("keep_out", "curve", "Closed curves on the bed that no part or brim may touch.", { isList: true }),
    field(ARRANGE, "bed.height"),
    field(ARRANGE, "printing.layerHeight"),
  ]),
  part("Tool", "The nozzle or torch, as a cone with its apex at the tip.", ICONS.tool, [
    input("half_angle", "float", "Between the cone's axis and its side. In degrees."),
  ]),
  part("Head", "The shape of a 3-axis printer's head.", ICONS.head, [
    field(REORDER, "head.preset", {
      tooltip: `A stock head. ${/One of.*/.exec(field(REORDER, "head.preset").tooltip)}`,
    }),
    field(REORDER, "head.tiers", {
      ...SHAPES,
      more: "Draw them around the tip; each counts from its underside upward.",
    }),
    input("tip", "point", "Where the nozzle's tip is among the tiers. Default: the origin."),
  ]),
  {
    ...part("Save", "Writes a plan's report, G-code and other files.", ICONS.save, [
      input("plan", "none", "From any method."),
      input("folder", "str", "The folder's whole path. Files of the same names are replaced."),
      input("write", "bool", "Nothing is written until this is true."),
    ]),
    isSecondary: true,
    outputs: [
      output("report", "The report's path."),
      output("gcode", "The G-code's path."),
      output("files", "The paths of all files."),
    ],
  },
];

const PLAN = [output("plan", "For Save, or for the next method."), output("summary", "The outcome in a sentence.")];
const PLANE = input("plane", "plane", "The build plate. Its normal is up. Default: the world's, or the wired truss's.");
const PRINTING = ["printing.axes", "printing.maxOverhang", "printing.maxTilt"];
const head = (method: MethodName) => field(method, "head", { tooltip: "From Head." });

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

/** A method's component, and one for its rarely used settings. */
function method(
  name: MethodName,
  own: Pick<Component, "name" | "panel" | "icon" | "call" | "inputs" | "outputs">,
): Component[] {
  const settings = `${own.name} Settings`;
  const inputs = [...own.inputs, input("settings", "none", `From ${settings}, if you need any.`)];
  return [
    { ...own, description: `${METHODS[name].summary}.`, method: name, inputs, outputs: [...PLAN, ...own.outputs] },
    {
      name: settings,
      description: `The rarely used settings of ${own.name}.`,
      panel: own.panel,
      isSecondary: true,
      icon: ICONS.settings,
      call: "settings",
      inputs: remainingFields(
        name,
        own.inputs.flatMap(({ fills }) => fills),
      ),
      outputs: [output("settings", `For ${own.name}.`)],
    },
  ];
}

/** Every component of the tab. Saved documents hold these input and output names, so none may change. */
export const COMPONENTS: Component[] = [
  ...PARTS,
  ...method(OPTIMIZE, {
    name: "Optimize Truss",
    panel: "Truss",
    icon: ICONS.truss,
    call: "optimize_truss",
    inputs: [
      input("domain", "geometry", "Where members may lie: a closed solid, or a rectangle for a planar truss.", {
        fills: ["domain"],
      }),
      field(OPTIMIZE, "supports", { hint: "none", more: "From Support." }),
      field(OPTIMIZE, "loadCases", {
        name: "loads",
        hint: "none",
        tooltip: "From Load. The truss carries each case on its own.",
      }),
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
  ...method(ARRANGE, {
    name: "Arrange Parts",
    panel: "Multi-part",
    icon: ICONS.arrange,
    call: "arrange_parts",
    inputs: [
      field(ARRANGE, "parts", { ...SHAPES, more: "Each stands the way up that it is printed." }),
      input("printer", "none", "From Printer, with a bed.", { fills: ["bed", "printing.layerHeight"] }),
      head(ARRANGE),
      field(ARRANGE, "parts[].copies", { isList: true, more: "One number for all parts, or one for each." }),
      field(ARRANGE, "brim"),
    ],
    outputs: [
      output("placed", "The parts on the bed; a branch per part, with its copies."),
      output("transforms", "What takes each part there; a branch per part."),
      output("unplaced", "The index of each part that does not fit."),
      output("travels", "The travels between parts, in print order."),
    ],
  }),
  ...method(REORDER, {
    name: "Reorder G-code",
    panel: "Multi-part",
    icon: ICONS.reorder,
    call: "reorder_gcode",
    inputs: [
      field(REORDER, "gcode", { hint: "str", more: "Give the file's path." }),
      head(REORDER),
      field(REORDER, "maxBandHeight"),
    ],
    outputs: [
      output("changed", "If false, the G-code is as it was sliced."),
      output("seconds", "The estimated time, before and after."),
      output("travel", "The travel, before and after. In mm."),
    ],
  }),
];
