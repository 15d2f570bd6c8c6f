import type { Machine } from "../../../schemas/machines.js";
import { noPlan } from "../../core/errors.js";
import { formatLength } from "../../core/words.js";
import type { Toolpath } from "../../fabrication/toolpath/columns.js";
import { HOLD_IT_UP, layerAndPoint } from "../../fabrication/toolpath/faults.js";
import { withPresentVerdict } from "../../migrations/toolpath-verdict.js";
import type { GivenToolpath } from "./given-toolpath.js";

/** The toolpath with its verdict on this machine. Unless faults are allowed, one that is not sound there is refused. */
export function judgedFor(machine: Machine, given: GivenToolpath, allowFaults: boolean): GivenToolpath {
  const toolpath = withPresentVerdict(given, given.warnings);
  const refusal = toolpath.isSound ? bridgeOnArc(toolpath, machine) : unsound(toolpath, given.isSound);
  if (!refusal) return toolpath;
  if (allowFaults) return { ...toolpath, isSound: false };
  throw noPlan(`${refusal} Or set "allowFaults" to post it as it is.`);
}

function unsound({ faults: [fault] }: Toolpath, wasSound: boolean): string {
  const start = `The toolpath is not sound${wasSound ? ", though an earlier Layerwright passed it" : ""}`;
  if (!fault) return `${start}. Mend the plan.`;
  const gravest = `${start}: its gravest fault is "${fault.kind}", in ${layerAndPoint(fault)}`;
  if (fault.kind === "collision" || fault.kind === "travel") return `${gravest}. Mend the plan.`;
  const slice = fault.span === undefined ? "" : " If a plastic can bridge that, slice again with a larger maxBridge.";
  const remedy = wasSound ? "Slice the plan again, which mends the fault or says how to." : `${HOLD_IT_UP}${slice}`;
  return `${gravest}, where ${formatLength(fault.length)} of bead rests on nothing. ${remedy}`;
}

function bridgeOnArc({ longestBridge }: Toolpath, { arc }: Machine): string | undefined {
  if (!arc || !longestBridge) return undefined;
  return `The toolpath is not sound for an arc: in ${layerAndPoint(longestBridge)}, a bead bridges ${formatLength(longestBridge.length)}, which molten metal cannot. Slice with a solid fill and a maxBridge of 0 to see each such place, and decompose the part or add supports there.`;
}
