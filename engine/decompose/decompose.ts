import type { DecomposeParams, DecomposeResult } from "../../schemas/decompose.js";
import { LIMITS } from "../../schemas/limits.js";
import { Failure } from "../core/attempt.js";
import { badInput, blaming, noPlan } from "../core/errors.js";
import { sum } from "../core/lists.js";
import { type Context, headerOf, type Plan, stage } from "../core/planner.js";
import { formatLength, formatNumber, formatPoint } from "../core/words.js";
import { mergeProcess } from "../fabrication/process.js";
import { blamingCrossing } from "../formats/mesh/diagnose.js";
import { writeStl } from "../formats/mesh/stl.js";
import { type ReadMesh, readClosedMesh } from "../formats/meshes.js";
import { writeRhino } from "../formats/rhino.js";
import { compose, IDENTITY, moving, transformMesh, transformPoint, transformVector } from "../geometry/affine.js";
import { boxCentre, boxDiagonal } from "../geometry/box.js";
import { LocalFrame } from "../geometry/local-frame.js";
import { areaOfMesh, boundsOfMesh, type Mesh, vertexAt, volumeOf } from "../geometry/mesh.js";
import { add, dot, normalize, scale, subtract, tiltOf, UP, type Vec3 } from "../geometry/vector.js";
import { planOf } from "../report/plan.js";
import { applyCut } from "./cut.js";
import { decomposeFigures, decomposeSummary, warningsOn } from "./output/figures.js";
import { decomposeDrawing, decomposeReport, type PartsScene } from "./output/scene.js";
import { decomposeAsInPaper } from "./paper/recursion.js";
import { fillHoles } from "./prepare/fill-holes.js";
import { bestStance } from "./prepare/orient.js";
import { searchCuts } from "./search/search.js";
import { assess, type CutRules, type Plane, type SubVolume } from "./sub-volume.js";
import { supportsFor } from "./supports.js";
import { verifyParts } from "./verify.js";

/**
 * Cuts a part into pieces that are each built along one direction (after Lettori et al. 2023).
 *
 * Guarantee: each part is a closed mesh that rests on the plate or on earlier parts; they add up to the input; the tool's cone
 * clears the plate and all earlier parts; and no direction tilts past the limit. No cut makes a tip that starts in mid-air.
 */
export async function decomposeVolume(params: DecomposeParams, context: Context): Promise<Plan<DecomposeResult>> {
  context.progress(0, "Reading the mesh");
  const read = await blaming(["mesh"], () => readClosedMesh(params.mesh, params));
  return blamingCrossing(["mesh"], read, () => decomposeMesh(read, params, context));
}

async function decomposeMesh({ mesh: read, warnings }: ReadMesh, params: DecomposeParams, context: Context) {
  const frame = LocalFrame.aroundMesh(read);
  const given = frame.meshToLocal(read);
  const { mesh: filled, filled: filledHoles } =
    params.fillHoles > 0 ? fillHoles(given, params.fillHoles) : { mesh: given, filled: 0 };
  const turn = params.orient ? bestStance(filled, params.maxOverhang) : IDENTITY;
  const turned = transformMesh(filled, turn);
  // A part that is turned keeps its plate, and its place over it.
  const [foot, stand] = [footOf(turned), footOf(filled)];
  const origin = frame.toWorld(stand);
  const standing = compose(moving(subtract(stand, foot)), turn);
  const placement = compose(moving(frame.origin), compose(standing, moving(scale(frame.origin, -1))));
  const size = boxDiagonal(boundsOfMesh(turned));
  const rules: CutRules = {
    ...params,
    size,
    minVolume: params.minPartShare * volumeOf(turned),
    nudge: Math.max(0.01, 2e-5 * size),
    // Twice the volume over the area is a plate's thickness. A part's own thin walls are no fault of a cut.
    thinnest: Math.min(params.layerHeight, (2 * volumeOf(turned)) / areaOfMesh(turned) / 3),
    earlier: [],
  };
  const inPlace = (point: Vec3) => add(point, origin);

  if (size / params.layerHeight > LIMITS.partLayers.value) {
    throw badInput(
      ["layerHeight"],
      `gives more than the limit of ${formatNumber(LIMITS.partLayers.value)} layers across a part of ${formatLength(size)}.`,
    );
  }
  const whole = assess(transformMesh(turned, moving(scale(foot, -1))), UP, [], rules);
  if (whole.isLoose) {
    const place = formatPoint(inPlace(vertexAt(whole.mesh, whole.tips[whole.tips.length - 1])));
    throw noPlan(
      `The shell at ${place} touches neither the plate nor the rest. Lower it, join it, or pick one "object".`,
    );
  }
  const planning = stage(context, 0.05, 0.85);
  const planes = params.planes.map((plane): Plane => {
    const normal = transformVector(turn, normalize(plane.normal));
    return { normal, offset: dot(normal, subtract(transformPoint(turn, frame.toLocal(plane.point)), foot)) };
  });
  const pieces =
    planes.length > 0
      ? await cutAsGiven(whole, planes, rules, inPlace)
      : params.strategy === "search"
        ? await searchCuts(whole, rules, planning)
        : await decomposeAsInPaper(whole, params.strategy, rules, planning);

  context.progress(0.85, "Checking the parts");
  const measured = verifyParts(whole.mesh, pieces, rules);
  const toUser = (mesh: Mesh) => transformMesh(mesh, moving(origin));
  const scene: PartsScene = { whole: { mesh: toUser(whole.mesh), overhanging: whole.overhanging }, parts: [] };
  for (const [i, piece] of pieces.entries()) {
    const { overhanging } = measured[i];
    const support = params.supports ? await supportsFor({ ...piece, overhanging }, whole.mesh, rules) : undefined;
    scene.parts.push({ mesh: toUser(piece.mesh), overhanging, support: support && toUser(support) });
  }

  const nameOf = (kind: string, i: number) => `${kind}-${String(i + 1).padStart(2, "0")}.stl`;
  const facts = {
    parts: pieces.map(({ direction, volume, planes }, i) => ({
      mesh: { file: nameOf("part", i) },
      direction,
      tilt: tiltOf(direction),
      volume,
      overhang: measured[i].overhang,
      cuts: planes.map(({ normal, offset }) => ({ point: inPlace(scale(normal, offset)), normal })),
      ...(scene.parts[i].support && { support: { file: nameOf("support", i) } }),
    })),
    overhangBefore: whole.overhang,
    overhangAfter: sum(measured.map(({ overhang }) => overhang)),
    hangingEdges: sum(pieces.flatMap(({ keels }) => keels.map(({ ridge }) => ridge.length))),
    midAirStarts: measured.flatMap(({ tips }) => tips.map(inPlace)),
  };
  warnings.push(...warningsOn(facts, whole, params, filledHoles));
  const result: DecomposeResult = {
    ...headerOf("volume.decompose", warnings, decomposeSummary(facts)),
    ...facts,
    plateHeight: origin[2],
    layerHeight: params.layerHeight,
    tool: params.tool,
    process: mergeProcess({ kind: "wireArc" }, params),
    filledHoles,
    placement,
  };
  const meshFiles = scene.parts.flatMap(({ mesh, support }, i) => [
    [nameOf("part", i), async () => writeStl(mesh)],
    ...(support ? [[nameOf("support", i), async () => writeStl(support)]] : []),
  ]);
  const draw = () => decomposeReport(result, params, scene);
  const model = async () => writeRhino(decomposeDrawing(result, scene));
  return planOf(result, decomposeFigures(result), draw, { model: ["parts.3dm", model] }, Object.fromEntries(meshFiles));
}

/** The middle of the bottom of a mesh's box. */
function footOf(mesh: Mesh): Vec3 {
  const bounds = boundsOfMesh(mesh);
  return boxCentre(bounds).with(2, bounds.min[2]) as Vec3;
}

/** The last plane is cut first. */
async function cutAsGiven(whole: SubVolume, planes: Plane[], rules: CutRules, toUser: (point: Vec3) => Vec3) {
  const order = [whole];
  for (const [i, plane] of [...planes.entries()].reverse()) {
    const split = await applyCut(order[0], { planes: [plane] }, rules);
    if (split instanceof Failure) {
      const place = split.at ? ` near ${formatPoint(toUser(split.at))}` : "";
      throw noPlan(`planes[${i}] cannot be used: ${split.reason}${place}. Move it, turn it, or change the order.`);
    }
    order.splice(0, 1, ...split);
  }
  return order;
}
