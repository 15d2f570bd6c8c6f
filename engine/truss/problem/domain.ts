import type { OptimizeParams } from "../../../schemas/truss.js";
import { badInput, blaming, type FieldPath } from "../../core/errors.js";
import { clamp, largest } from "../../core/lists.js";
import { readClosedMesh } from "../../formats/meshes.js";
import { type Body, BoxBody } from "../../geometry/body.js";
import { type Box, boxDiagonal, boxSize } from "../../geometry/box.js";
import { farthestIn, LocalFrame } from "../../geometry/local-frame.js";
import { boundsOfMesh, FLOAT32_STEP, type Mesh } from "../../geometry/mesh.js";
import { AXES, AXIS_NAMES } from "../../geometry/vector.js";
import { DesignSpace } from "./design-space.js";

/** A volume as the user gave it. `step` is in mm: how coarsely the mesh's file holds it, if it is far out. */
export type GivenVolume = { box: Box } | { mesh: Mesh; step: number };

export interface Domain {
  space: DesignSpace;
  outline: GivenVolume;
  keepOuts: GivenVolume[];
}

export async function readDomain(params: OptimizeParams, warnings: string[]): Promise<Domain> {
  const outline = await readVolume(params.domain, ["domain"], warnings);
  const keepOuts: GivenVolume[] = [];
  for (const [i, given] of params.domain.keepOut.entries())
    keepOuts.push(await readVolume(given, ["domain", "keepOut", i], warnings));
  const frame = LocalFrame.around("box" in outline ? outline.box : boundsOfMesh(outline.mesh));
  const volumes = [outline, ...keepOuts];
  const [within, ...bodies] = await Promise.all(volumes.map((volume) => bodyOf(volume, frame)));
  const whole = within.bounds;
  if (boxDiagonal(whole) < 1e-9) throw badInput(["domain"], "has no size. Give it a length on at least one axis.");

  // STL holds float32, so a face can sit a rounding step away from where the user drew it.
  const steps = volumes.map((volume) =>
    "mesh" in volume ? Math.max(FLOAT32_STEP * farthestIn(whole), volume.step) : 0,
  );
  const tolerance = Math.max(5e-7 * boxDiagonal(whole) + largest(steps), frame.step);

  const bounds = workingBounds(whole, params, frame, tolerance);
  const space = new DesignSpace(within, bodies, bounds, tolerance, frame);
  for (const [i, body] of bodies.entries()) {
    const thin = AXES.find((axis) => !space.isFlat(axis) && boxSize(body.bounds)[axis] <= 2 * tolerance);
    if (thin === undefined) continue;
    throw badInput(
      ["domain", "keepOut", i],
      `has no thickness in ${AXIS_NAMES[thin]}, so it keeps nothing out. Give it one.`,
    );
  }
  return { space, outline, keepOuts };
}

async function readVolume(
  { box, mesh: file, ...options }: OptimizeParams["domain"]["keepOut"][number],
  path: FieldPath,
  warnings: string[],
): Promise<GivenVolume> {
  if (box) return { box };
  if (!file) throw badInput(path, 'give either "box" or "mesh".');
  const { mesh, step, warnings: said } = await blaming([...path, "mesh"], () => readClosedMesh(file, options));
  warnings.push(...said);
  return { mesh, step };
}

async function bodyOf(outline: GivenVolume, frame: LocalFrame): Promise<Body> {
  if ("box" in outline) return new BoxBody(frame.boxToLocal(outline.box));
  // Loading three.js takes longer than a small job on a box does.
  const { MeshBody } = await import("../../geometry/mesh-body.js");
  return new MeshBody(frame.meshToLocal(outline.mesh));
}

/** A planar problem in a domain with thickness lies in the plane of its loads. */
function workingBounds(whole: Box, params: OptimizeParams, frame: LocalFrame, tolerance: number): Box {
  const bounds = structuredClone(whole);
  for (const axis of AXES) {
    if (params.grid?.divisions?.[axis] !== 0 && boxSize(whole)[axis] > tolerance) continue;
    bounds.min[axis] = clamp(frame.toLocal(params.loadCases[0][0].at)[axis], whole.min[axis], whole.max[axis]);
    bounds.max[axis] = bounds.min[axis];
  }
  if (boxDiagonal(bounds) === 0)
    throw badInput(["grid", "divisions"], "leaves a single node. Divide the domain along an axis that it spans.");
  return bounds;
}
