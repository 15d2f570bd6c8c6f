import { PRINTER_NAMES } from "../../../../schemas/machine-presets.js";
import type { MethodName } from "../../../methods.js";
import { type Component, gcodeInput, machineInput, method, SHAPES } from "../component.js";
import { ICONS } from "../icons.js";
import { field, input, output } from "../ports.js";

const ARRANGE = "multipart.arrange";
const REORDER = "multipart.reorder";

const head = (method: MethodName) => field(method, "head", { tooltip: "From Head, in place of the machine's." });

export const MULTIPART: Component[] = [
  ...method(ARRANGE, {
    name: "Arrange Parts",
    panel: "Multi-part",
    icon: ICONS.arrange,
    call: "arrange_parts",
    inputs: [
      field(ARRANGE, "parts", { ...SHAPES, more: "Each stands the way up that it is printed." }),
      input("printer", "none", "From Printer. Its bed is used in place of the machine's.", {
        fills: ["bed", "printing.layerHeight"],
      }),
      head(ARRANGE),
      field(ARRANGE, "parts[].copies", { isList: true, more: "One number for all parts, or one for each." }),
      field(ARRANGE, "brim"),
      machineInput(PRINTER_NAMES),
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
    inputs: [gcodeInput(REORDER), head(REORDER), field(REORDER, "maxBandHeight"), machineInput(PRINTER_NAMES)],
    outputs: [
      output("changed", "If false, the G-code is as it was sliced."),
      output("seconds", "The estimated time, before and after."),
      output("travel", "The travel, before and after. In mm."),
    ],
  }),
];
