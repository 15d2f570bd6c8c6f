import { type Process, USUAL_OVERHANG } from "../../../schemas/process.js";
import { type OrientParams, TRUSS_TILTS } from "../../../schemas/truss.js";
import { steepestTilt } from "../../fabrication/clearance/tool-cone.js";
import { mergeProcess, settleProcess } from "../../fabrication/process.js";

/** The limits to plan for and the process to carry on: what `printing` states, over the process of a given truss. */
export function settlePrinting({ axes, maxTurn, zoneSize, ...own }: OrientParams["printing"], given: Process = {}) {
  const stated = mergeProcess({ kind: "filament", maxOverhang: USUAL_OVERHANG }, mergeProcess(given, own));
  const tool = stated.tool && settleProcess(stated).tool;
  const allowed = stated.maxTilt ?? (tool ? Infinity : TRUSS_TILTS.usual);
  const maxTilt = Math.min(allowed, TRUSS_TILTS.most, tool ? steepestTilt(tool) : Infinity);
  const process = mergeProcess(stated, { tool, maxTilt: axes === 5 ? maxTilt : undefined });
  return { axes, maxTurn, zoneSize, maxOverhang: stated.maxOverhang ?? USUAL_OVERHANG, maxTilt, process };
}
