import { z } from "zod";
import { Process } from "../../schemas/process.js";
import { mergeProcess } from "../fabrication/process.js";
import type { OpenResult } from "../formats/given-result.js";

/** The results that release 0.1.0 could slice, and the beads that it gave them. */
const KINDS = new Map<unknown, Process["kind"]>([
  ["truss.optimize", "filament"],
  ["truss.orient", "filament"],
  ["sequence.simulate", "wireArc"],
  ["sequence.optimize", "wireArc"],
  ["volume.decompose", "wireArc"],
  ["porous.design", "filament"],
]);

const Carried = z.object({ method: z.unknown().optional(), process: Process.prefault({}) });

const OlderFields = z.object({
  printing: z.object({ maxOverhang: Process.shape.maxOverhang }).optional(),
  ...Process.pick({ tool: true, lineWidth: true, layerHeight: true }).shape,
});

/**
 * A result's process. Release 0.1.0 stored only some of it, in fields that results still have beside `process`. A program
 * that was written for that release changes those, so they count where the two differ.
 */
export function processOfResult(read: OpenResult["read"]): { process: Process; warnings: string[] } {
  const { method, process: carried } = read(Carried);
  if (!KINDS.has(method)) return { process: carried, warnings: [] };
  const { printing, ...own } = read(OlderFields);
  const older = { ...own, ...printing };
  const process = mergeProcess(mergeProcess({ kind: KINDS.get(method) }, carried), older);
  const warnings = (Object.keys(older) as (keyof Process)[])
    .filter((key) => JSON.stringify(process[key]) !== JSON.stringify(carried[key] ?? process[key]))
    .map((key) => {
      const field = key === "maxOverhang" ? `printing.${key}` : key;
      return `The plan's ${field} differs from its process.${key}, and was used. Change both, or give it as a param.`;
    });
  return { process, warnings };
}
