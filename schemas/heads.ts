import { z } from "zod";
import { MACHINE_PRESETS, PRINTER_NAMES } from "./machine-presets.js";
import { type Tier, Tiers } from "./machines.js";

export const HEAD_PRESETS: Record<string, Tier[]> = Object.fromEntries(
  PRINTER_NAMES.map((name) => [name, MACHINE_PRESETS[name].head?.tiers ?? []]),
);

const HEAD_HELP = `The print head, in place of the machine's: ${PRINTER_NAMES.join(", ")}, or tiers of your own. Tiers beside a preset are added to it, and tiers with no nozzle among them to the machine's.`;

const HeadFields = z
  .strictObject({
    preset: z.enum(PRINTER_NAMES).optional().describe("A stock head. Its name alone will do as the `head`."),
    tiers: Tiers.optional(),
  })
  .describe(HEAD_HELP);

export const Head = z
  .preprocess((head) => (typeof head === "string" ? { preset: head } : head), HeadFields)
  .describe(HEAD_HELP);
export type Head = z.infer<typeof Head>;
