import type { Machine } from "../../../../schemas/machines.js";
import { badInput } from "../../../core/errors.js";
import { gantryKinematics } from "./gantry.js";
import type { Kinematics } from "./kinematics.js";
import { robotKinematics } from "./robot.js";

/** By the field of a machine that describes it. Each gives nothing for a machine without that field. */
const KINEMATICS: Record<string, (machine: Machine, tolerance: number) => Kinematics | undefined> = {
  gantry: (machine, tolerance) => machine.gantry && gantryKinematics(machine, machine.gantry, tolerance),
  robot: (machine) => machine.robot && robotKinematics(machine, machine.robot),
};

export function kinematicsOf(machine: Machine, tolerance: number): Kinematics {
  for (const build of Object.values(KINEMATICS)) {
    const kinematics = build(machine, tolerance);
    if (kinematics) return kinematics;
  }
  throw badInput(["machine"], `needs a "${Object.keys(KINEMATICS).join('" or a "')}".`);
}
