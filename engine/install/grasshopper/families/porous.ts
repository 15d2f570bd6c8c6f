import { PRINTER_NAMES } from "../../../../schemas/machine-presets.js";
import type { MethodName } from "../../../methods.js";
import { type Component, gcodeInput, machineInput, method } from "../component.js";
import { ICONS } from "../icons.js";
import { field, type Input, input, output, resultField } from "../ports.js";

const DESIGN = "porous.design";
const INFILL = "porous.infill";

function grading(name: MethodName, where: string): Input[] {
  return [
    field(name, "supports", { more: `From Support. ${where}` }),
    field(name, "loadCases", { name: "loads", tooltip: `From Load. ${where}` }),
    input("density_points", "point", `Grade the cells in place of the loads. ${where}`, {
      isList: true,
      fills: ["density"],
    }),
    input("density_values", "float", "One for each density point. Only their ratios count.", { isList: true }),
    input("density_image", "str", "Instead of points: the path of a PNG, stretched over the part. Black is dense."),
  ];
}

const fillAndCells = (name: MethodName) => [field(name, "fillRatio"), field(name, "cells", { name: "cell_kind" })];

export const POROUS: Component[] = [
  ...method(DESIGN, {
    name: "Design Porous",
    panel: "Porous",
    icon: ICONS.porous,
    call: "design_porous",
    inputs: [
      input("curves", "curve", "Closed curves in one plane. One inside another is a hole; one apart is an island.", {
        isList: true,
        fills: ["domain"],
      }),
      ...grading(DESIGN, "Projected onto the curves' plane."),
      ...fillAndCells(DESIGN),
      field(DESIGN, "lineWidth"),
      field(DESIGN, "height"),
      input("plane", "plane", "Parallel to the curves: gives the printer's axes and the held ones. Its normal is up."),
      machineInput(PRINTER_NAMES),
    ],
    outputs: [
      output("cells", "The outline of each pore."),
      output("paths", "A closed path for each island, at the top of its layer; a branch per layer."),
      output("solid", "The walls as a closed mesh.", false),
      output("comparison", "How many times as stiff it is as each uniform pattern of its weight. Empty without loads."),
      resultField(DESIGN, "fillRatio", "reached_fill"),
      resultField(DESIGN, "underFill"),
      resultField(DESIGN, "overFill"),
    ],
  }),
  ...method(INFILL, {
    name: "Refill G-code",
    panel: "Porous",
    icon: ICONS.infill,
    call: "refill_gcode",
    inputs: [
      gcodeInput(INFILL),
      field(INFILL, "grading"),
      field(INFILL, "heldEnd"),
      ...grading(INFILL, "Seen from above, with the part's front left corner at the world's origin."),
      ...fillAndCells(INFILL),
    ],
    outputs: [
      output("changed", "If false, the G-code is as it was given."),
      output("filament", "The filament in sparse infill, before and after. In mm."),
      output("path_counts", "The unbroken runs of sparse infill, before and after."),
      output("seconds", "The estimated time, before and after."),
    ],
  }),
];
