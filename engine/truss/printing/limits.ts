import { type Process, USUAL_OVERHANG } from "../../../schemas/process.js";
import { type OrientParams, TRUSS_TILTS } from "../../../schemas/truss.js";
import { steepestTilt } from "../../fabrication/clearance/tool-cone.js";
import { mergeProcess, settleProcess } from "../../fabrication/process.js";

/** The limits to plan for and the process to carry on: what `printing` states, over the process of a given truss. */
export function settlePrinting(printing: OrientParams["printing"], given: Process = {}) {
  const { maxTilt: allowed, ...stated } = mergeProcess({ kind: "filament", ...given }, printing);
  const maxOverhang = stated.maxOverhang ?? USUAL_OVERHANG;
  const tool = stated.tool && settleProcess(stated).tool;
  const limit = tool ? Math.min(allowed ?? Infinity, steepestTilt(tool)) : (allowed ?? TRUSS_TILTS.usual);
  const maxTilt = Math.min(limit, TRUSS_TILTS.most);
  // Flat layers carry on no limit, which would keep a later `truss.orient` from tilting them.
  const process = mergeProcess(stated, { tool, maxOverhang, ...(printing.axes === 5 && { maxTilt }) });
  return { ...printing, maxOverhang, maxTilt, process };
}
