import { HEAD_PRESETS, type Head } from "../../../schemas/heads.js";
import { PRINTER_NAMES } from "../../../schemas/machine-presets.js";
import { isNozzle, type Machine, NO_NOZZLE, type Tier } from "../../../schemas/machines.js";
import { badInput } from "../../core/errors.js";

/** A job's `head` if that is a whole one, and else the machine's with the job's tiers added. */
export function tiersOf(machine: Machine | undefined, head: Head = {}): Tier[] {
  const { preset, tiers = [] } = head;
  const base = preset ? HEAD_PRESETS[preset] : tiers.some(isNozzle) ? [] : machine?.head?.tiers;
  if (base) return [...base, ...tiers];
  if (head.tiers) throw badInput(["head", "tiers"], `${NO_NOZZLE} Or give a "preset".`);
  const cause = machine ? `the machine, ${machine.name}, has none. Give` : 'is missing. Name a "machine", or give';
  throw badInput(["head"], `${cause} the head's shape: ${PRINTER_NAMES.join(", ")}, or {"tiers": [...]} of your own.`);
}
