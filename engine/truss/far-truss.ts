import type { Truss } from "../../schemas/truss.js";
import { LocalFrame } from "../geometry/local-frame.js";
import { trussBounds } from "./members.js";
import type { Assessment } from "./printing/assess.js";

/** A truss in a frame of its own. */
export function localTruss(given: Truss): { truss: Truss; frame: LocalFrame } {
  const frame = LocalFrame.around(trussBounds(given));
  return { truss: { ...given, nodes: given.nodes.map((node) => frame.toLocal(node)) }, frame };
}

/** The surfaces' profiles are heights over their zones' first corner, so they stay as they are. */
export function printingToWorld(frame: LocalFrame, printing: Assessment): Assessment {
  const { zones, midAirStarts } = printing;
  const [x, y, z] = [zones.x, zones.y, zones.z].map((bounds, axis) => bounds.map((at) => at + frame.origin[axis]));
  return { ...printing, zones: { ...zones, x, y, z }, midAirStarts: midAirStarts.map((at) => frame.toWorld(at)) };
}
