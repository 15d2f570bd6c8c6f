import type { Machine } from "../../../schemas/machines.js";
import { badInput, type FieldPath } from "../../core/errors.js";
import { DIALECT_TRAITS } from "./dialects.js";
import { hasPrimingLine } from "./start-code.js";

const refuse = (path: FieldPath, cause: string) => badInput(["machine", ...path], cause);

/** Refuses a machine whose fields do not go together. */
export function checkMachine(machine: Machine): void {
  const { dialect, origin, gantry, table, bed, filament, arc } = machine;
  checkKinematics(machine);
  if (!filament === !arc) throw refuse([], 'give either "filament" or "arc". A null removes a preset\'s.');
  checkAxisNames(machine);
  const tilts = table?.errors.map(({ tilt }) => tilt) ?? [];
  if (new Set(tilts).size < tilts.length) throw refuse(["table", "errors"], "has one tilt twice. Keep one.");
  if (hasPrimingLine(machine) && !DIALECT_TRAITS[dialect].flavor)
    throw refuse(["filament", "heatCode"], `has {prime}, which cannot be written in ${dialect}. Remove that line.`);
  for (const [i, { min, max }] of gantry ? [gantry.x, gantry.y].entries() : []) {
    const half = (bed?.size?.[i] ?? bed?.diameter ?? 0) / 2;
    if (half > Math.max(0, Math.min(origin[i] - min, max - origin[i])) + 1e-6)
      throw refuse(["bed"], `about the origin, it passes the range of gantry.${"xy"[i]}. Change them together.`);
  }
}

function checkKinematics({ dialect, gantry, robot, table }: Machine): void {
  if (!gantry && !robot) throw refuse(["gantry"], 'is missing. A machine needs a "gantry" or a "robot".');
  if (gantry && robot) throw refuse([], 'give either "gantry" or "robot". A null removes a preset\'s.');
  const carrier = robot ? "robot" : "gantry";
  const kind = table ? (`${carrier} and table` as const) : carrier;
  if (DIALECT_TRAITS[dialect].writes.includes(kind)) return;
  const able = Object.entries(DIALECT_TRAITS).flatMap(([name, { writes }]) => (writes.includes(kind) ? [name] : []));
  const field = DIALECT_TRAITS[dialect].writes.includes(carrier) ? "table" : carrier;
  throw refuse([field], `needs the dialect ${able.join(" or ")}.`);
}

function checkAxisNames({ dialect, table, filament }: Machine): void {
  const { spareAxes, flavor } = DIALECT_TRAITS[dialect];
  const taken = new Set<string>();
  const take = (name: string, ...path: FieldPath) => {
    if (!spareAxes[0].test(name)) throw refuse(path, `${name} is no axis in ${dialect}. Choose from ${spareAxes[1]}.`);
    if (taken.has(name)) throw refuse(path, `${name} is already another axis.`);
    taken.add(name);
  };
  if (table) for (const axis of ["tilt", "spin"] as const) take(table[axis].name, "table", axis, "name");
  if (filament && !flavor) take(filament.axis, "filament", "axis");
  else if (filament && filament.axis !== "E") throw refuse(["filament", "axis"], `must be E in ${dialect}.`);
}
