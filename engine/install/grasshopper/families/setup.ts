import { PRINTER_NAMES } from "../../../../schemas/machine-presets.js";

import { type Component, SHAPES } from "../component.js";
import { ICONS, type Icon } from "../icons.js";
import { defaultOf, field, type Input, input, output } from "../ports.js";

const OPTIMIZE = "truss.optimize";
const ORIENT = "truss.orient";
const ARRANGE = "multipart.arrange";
const REORDER = "multipart.reorder";
const DECOMPOSE = "volume.decompose";

const part = (name: string, description: string, icon: Icon, inputs: Input[]): Component => ({
  name,
  description,
  panel: "Setup",
  icon,
  call: name.toLowerCase(),
  inputs,
  outputs: [output(name.toLowerCase(), description)],
});

/** A Printer's input that Decompose reads too, with a default of its own. */
function sharedWithDecompose(own: Input, path: string): Input {
  return { ...own, tooltip: `${own.tooltip} For Decompose: ${defaultOf(DECOMPOSE, path)}.` };
}

export const SETUP: Component[] = [
  part("Support", "Where a truss or a porous part is held.", ICONS.support, [
    input("regions", "geometry", "Points, or shapes. All that is in a shape's bounding box is held.", SHAPES),
    field(OPTIMIZE, "supports[].fix"),
  ]),
  part("Load", "Forces on a truss or a porous part.", ICONS.load, [
    field(OPTIMIZE, "loadCases[][].at", { name: "points" }),
    field(OPTIMIZE, "loadCases[][].force", { name: "forces", more: "One for all points, or one for each." }),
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
    sharedWithDecompose(field(ORIENT, "printing.maxTilt"), "maxTilt"),
    input(
      "tool",
      "none",
      "From Tool. Its cone is kept off the plate, and by Decompose, Optimize Layers and Slice also off what is built.",
    ),
    input("bed", "curve", "A level rectangle or circle. Parts are placed where it is drawn."),
    input("keep_out", "curve", "Closed curves on the bed that no part or brim may touch.", { isList: true }),
    field(ARRANGE, "bed.height"),
    sharedWithDecompose(field(ARRANGE, "printing.layerHeight"), "layerHeight"),
  ]),
  part("Tool", "The nozzle or torch, as a cone with its apex at the tip.", ICONS.tool, [
    field(ORIENT, "printing.tool.halfAngle", { more: "By default the plan's own, or the method's." }),
    field(ORIENT, "printing.tool.length", { more: "By default the plan's own, or the method's." }),
  ]),
  part("Head", "The shape of a 3-axis printer's head.", ICONS.head, [
    field(REORDER, "head.preset", { tooltip: `A stock head. One of: ${PRINTER_NAMES.join(", ")}.` }),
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
      output("gcode", "The path of the G-code, or of the KRL file to start."),
      output("files", "The paths of all files."),
    ],
  },
];
