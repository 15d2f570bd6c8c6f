import { z } from "zod";
import { measure, Point2 } from "./common.js";
import { PRINTER_NAMES } from "./machine-presets.js";
import { bedFields, bedHeight } from "./machines.js";

const PRINTER_HELP = "Changes to the machine. What is left out is the machine's.";

const Code = z.string().max(100_000);

const PrinterFields = z
  .strictObject({
    preset: z
      .enum(PRINTER_NAMES)
      .optional()
      .describe("In place of `machine`. Its name alone will do as the `printer`."),
    bedSize: bedFields.size.meta({ description: "The bed's width and depth.", unit: "mm" }),
    bedCentre: Point2.optional().meta({ description: "The part goes here. By default the bed's middle.", unit: "mm" }),
    maxHeight: bedHeight,
    filamentDiameter: measure("mm", 0.5, 20, "The filament's diameter.").optional(),
    nozzleTemperature: measure("°C", 0, 500, "The nozzle's temperature. The presets' suit PLA.").optional(),
    bedTemperature: measure("°C", 0, 200, "The bed's temperature. The presets' suit PLA.").optional(),
    speed: measure(
      "mm/s",
      0.1,
      1000,
      "The speed of the beads. The first layer goes at a share of it: half, on the presets.",
    ).optional(),
    travelSpeed: measure("mm/s", 0.1, 5000, "The speed of travels.").optional(),
    fan: z.number().min(0).max(1).optional().describe("The fan's share of full speed, from the second layer on."),
    retraction: measure("mm", 0, 50, "For travels between islands, and at the end.").optional(),
    startCode: Code.optional().describe("G-code in place of the machine's heating, homing and priming."),
    endCode: Code.optional().describe("G-code in place of the machine's, once the nozzle has lifted."),
  })
  .describe(PRINTER_HELP);

export const Printer = z
  .preprocess((printer) => (typeof printer === "string" ? { preset: printer } : printer), PrinterFields)
  .prefault({})
  .describe(PRINTER_HELP);
export type Printer = z.infer<typeof Printer>;
