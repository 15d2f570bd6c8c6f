import type { Machine } from "../../../schemas/machines.js";
import type { PostParams } from "../../../schemas/post.js";
import { Failure } from "../../core/attempt.js";
import { formatPoint } from "../../core/words.js";
import { sectionOf } from "../../fabrication/machine/start-code.js";
import type { Toolpath } from "../../fabrication/toolpath/columns.js";
import { type Affine, transformPoint } from "../../geometry/affine.js";
import type { Vec3 } from "../../geometry/vector.js";
import type { Kinematics } from "./kinematics/kinematics.js";
import { rigidInverse } from "./kinematics/rotation.js";

/** A toolpath placed on a machine. */
export interface PostSetup extends Pick<PostParams, "name" | "tolerance" | "angleTolerance" | "dryRun"> {
  toolpath: Toolpath;
  machine: Machine;
  kinematics: Kinematics;
  placement: Affine;
}

type PlacedPart = Pick<PostSetup, "toolpath" | "placement" | "machine">;
type PathPoint = { path: number; tip: Vec3 };

/** A point of the plate's frame as the user knows it: in the plan's frame, and counted from 1 as the report does. */
export function placeOf({ toolpath, placement }: PlacedPart, { path, tip }: PathPoint): string {
  const point = transformPoint(rigidInverse(placement), tip).map((value) => Number(value.toFixed(2)));
  return `layer ${toolpath.columns.layers[path] + 1} (path ${path + 1}) at ${formatPoint(point)}`;
}

/** What another placement of the part might mend. */
export function outOfReach(part: PlacedPart, at: PathPoint, cause: string): Failure {
  const tool = part.machine.robot ? " mount the tool at another angle," : "";
  const remedy = `Move the part with "offset" or "turn",${tool} or check the machine's figures.`;
  return new Failure(`In ${placeOf(part, at)}, ${cause}. ${remedy}`);
}

/** In mm/s: a path's bead, before any limit slows it. */
export const beadSpeedOf = ({ machine, toolpath: { columns } }: PostSetup, path: number): number =>
  machine.speed * (columns.layers[path] === columns.layers[0] ? (machine.firstLayerShare ?? 1) : 1);

/** Of the filament or the wire, in mm². */
export function feedstockSection({ filament, arc }: Machine): number {
  return sectionOf({ diameter: filament?.diameter ?? arc?.wireDiameter ?? Number.NaN });
}

/** In mm/s. Welders count in m/min. */
export const METRE_PER_MINUTE = 1000 / 60;

/** In mm³/s. */
export function mostFlowOf(machine: Machine): number {
  const { filament, arc } = machine;
  return feedstockSection(machine) * (filament?.maxSpeed ?? (arc?.maxFeed ?? 0) * METRE_PER_MINUTE);
}
