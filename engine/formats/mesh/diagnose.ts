import { Failure } from "../../core/attempt.js";
import { badInput, type FieldPath, LayerwrightError } from "../../core/errors.js";
import { largest } from "../../core/lists.js";
import { countOf, formatLength, formatNumber, formatPoint } from "../../core/words.js";
import { boxSize } from "../../geometry/box.js";
import { farthestIn, isFar, LocalFrame } from "../../geometry/local-frame.js";
import { boundsOfMesh } from "../../geometry/mesh.js";
import type { RepairedMesh } from "../../geometry/repair/repair-mesh.js";
import { findSelfIntersection } from "../../geometry/self-intersection.js";
import type { Vec3 } from "../../geometry/vector.js";
import { badFile, COPY_AGAIN, cutShort } from "../refusals.js";
import type { Model } from "./model.js";

/** In mm. Rounding to a finer step is lost in any printer's own error. */
const HARMLESS_STEP = 0.01;
/** A part that is fewer steps across than this has lost its shape. Not tuned. */
const FEWEST_STEPS = 8;
const REPAIR_IT = "Repair it in a mesh editor, and export it again.";

export interface Diagnosis {
  /** Why it encloses no volume, if it does not. */
  problem?: Failure;
  /** A place where it passes through itself. */
  selfCrossing?: Vec3;
  /** In mm: how far apart the file's numbers are, if it rounded a mesh that is far from the origin. Otherwise 0. */
  step: number;
  warnings: string[];
}

/** What is still wrong with a mesh once it is mended, and the cause in its file. It throws if no shape is left. */
export function diagnoseMesh(
  name: string,
  { rounding, signOfCut }: Model,
  repaired: RepairedMesh,
  { millimetres, objectCount }: { millimetres: number; objectCount: number },
): Diagnosis {
  const { mesh, holes, volume } = repaired;
  const bounds = boundsOfMesh(mesh);
  const isEmpty = mesh.triangles.length === 0;
  const isSolid = holes.length === 0 && volume > 0;
  const fileStep = (rounding?.step ?? 0) * millimetres;
  // The file's step is that of its farthest object, which need not be the one that was picked.
  const isRounded =
    (isEmpty || (isFar(bounds) && 2 * farthestIn(bounds) > (rounding?.farthest ?? 0) * millimetres)) &&
    (rounding?.isCertain || !isSolid);
  const step = isRounded ? fileStep : 0;
  const apart = `is so far from the origin that the numbers in it are ${formatLength(step)} apart`;
  const moveIt = "Move it near the origin before you export it, or export all its digits, as OBJ and 3DM can.";
  const isCoarse = step > HARMLESS_STEP;
  if (isCoarse && (isEmpty || largest(boxSize(bounds)) < FEWEST_STEPS * step))
    throw badFile(name, `has lost its shape: it ${apart}. ${moveIt}`);
  if (isEmpty)
    throw signOfCut
      ? cutShort(name, `it holds no triangles, and ${signOfCut}`)
      : badFile(name, "holds no triangles. Export it again as a mesh.");

  const frame = LocalFrame.around(bounds);
  const crossing = holes.length === 0 ? findSelfIntersection(frame.meshToLocal(mesh)) : undefined;
  const selfCrossing = crossing && frame.toWorld(crossing);
  const crosses = selfCrossing && `${name} passes through itself at ${formatPoint(selfCrossing)}`;
  const rounded = isCoarse ? [`${name} ${apart}, and its corners may have moved by half of that. ${moveIt}`] : [];
  if (isSolid) {
    const warnings = [...rounded];
    if (signOfCut && repaired.repairs.some((repair) => repair.startsWith("filled")))
      warnings.push(`${name} may be cut short: ${signOfCut}, and it had a gap. Check that the whole part is there.`);
    if (crosses) warnings.push(`${crosses}, so its volume and its plan may be wrong there. ${REPAIR_IT}`);
    return { selfCrossing, step, warnings };
  }

  const picking = objectCount > 1 ? `, or pick one of its ${objectCount} objects with "object"` : "";
  let problem = `${name} is flat, and encloses no volume. Export a solid.`;
  if (crosses) problem = `${crosses}, and what is inside out cancels the rest. ${REPAIR_IT}`;
  else if (holes.length > 0 && signOfCut)
    problem = `${name} is cut short, it seems: ${signOfCut}, and it is not closed at ${formatPoint(holes[0].middle)}. ${COPY_AGAIN}.`;
  else if (holes.length > 0)
    problem = `${name} is not closed: it has ${holesOf(repaired)}. Fill it and export the mesh again${picking}.`;
  else if (signOfCut)
    problem = `${name} is cut short, it seems: ${signOfCut}, and it encloses no volume. ${COPY_AGAIN}.`;
  return { problem: new Failure([problem, ...rounded].join(" ")), selfCrossing, step, warnings: [] };
}

/**
 * Runs a planner's step on a mesh. A warning is not shown when a job fails, so if the mesh passes through itself, a
 * refusal says that too, and a failed check is put down to it.
 */
export async function blamingCrossing<T>(
  path: FieldPath,
  { selfCrossing }: Pick<Diagnosis, "selfCrossing">,
  work: () => T | Promise<T>,
): Promise<T> {
  try {
    return await work();
  } catch (error) {
    if (!selfCrossing || !(error instanceof LayerwrightError) || error.kind === "cancelled") throw error;
    const crosses = `passes through itself at ${formatPoint(selfCrossing)}`;
    if (error.kind === "internal") throw badInput(path, `${crosses}, so no sound plan could be made. ${REPAIR_IT}`);
    const message = `${error.message} The mesh also ${crosses}, which may be the cause.`;
    throw new LayerwrightError(error.kind, message, error.path);
  }
}

function holesOf({ holes }: RepairedMesh): string {
  const [{ middle, width, edges }] = holes;
  const which = holes.length > 1 ? `${formatNumber(holes.length)} holes. The largest is` : "a hole";
  return `${which} at ${formatPoint(middle)}, ${formatLength(width)} across, with ${countOf(edges, "open edge")}`;
}
