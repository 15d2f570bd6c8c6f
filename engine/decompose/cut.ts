import type { Manifold } from "manifold-3d";
import type { Tool } from "../../schemas/process.js";
import { type Attempt, Failure } from "../core/attempt.js";
import { largest, minBy, smallest } from "../core/lists.js";
import { formatApart } from "../core/words.js";
import { firstInCone, rimDrop, widened } from "../fabrication/clearance/tool-cone.js";
import { middleOf } from "../geometry/convex-ring.js";
import { bodiesOf, solidOf, toMesh, withManifold } from "../geometry/manifold.js";
import { boundsOfMesh, forEachNormal, heightsAlong, type Mesh, vertexAt, verticesOf } from "../geometry/mesh.js";
import { findShells, meshOfSolids, nestShells } from "../geometry/repair/shells.js";
import { samplePoints } from "../geometry/surface.js";
import { distance, frameAround, scale, tiltOf, type Vec3 } from "../geometry/vector.js";
import { assess, type CutRules, heightOver, type Plane, type PlaneCut, type SubVolume } from "./sub-volume.js";

/** In degrees. Planning takes the cone as this much wider, so that the final check, on other points, agrees. */
export const CONE_MARGIN = 1;
export const planningTool = ({ tool }: CutRules): Tool => widened(tool, CONE_MARGIN);

/** A cut moved into the piece. Its tilted surfaces go further, to stay under what is newly taken. */
export function deepened({ planes, seed }: PlaneCut, by: number): PlaneCut {
  return {
    planes: planes.map(({ normal, offset }, i) => ({ normal, offset: offset - (i === 0 ? by : 1.5 * by) })),
    seed,
  };
}

/** A part stands on at least this share of a face of the cube of its volume. Not tuned. */
const LEAST_BASE = 0.1;

/** Takes parts off a piece, to be built after it. Gives what is left, and then those. */
export async function applyCut(piece: SubVolume, cut: PlaneCut, rules: CutRules): Promise<Attempt<SubVolume[]>> {
  const direction = cut.planes[0].normal;
  if (tiltOf(direction) > rules.maxTilt + 1e-6)
    return new Failure(`it tilts by ${formatApart(tiltOf(direction), rules.maxTilt)[0]}°, past maxTilt`);
  const planes = cut.planes.map((plane) => offFaces(piece.mesh, plane, rules.nudge));
  const halves = await splitOff(piece.mesh, { ...cut, planes }, rules.size);
  if (!halves) return new Failure("it does not divide what is left");
  const [taken, left] = halves;

  const meshes = cut.seed
    ? [taken]
    : (await nestShells(findShells(taken).shells)).solids.map((solid) => meshOfSolids([solid]));
  const tool = planningTool(rules);
  const parts: SubVolume[] = [];
  for (const mesh of meshes) {
    const lowest = boundsOfMesh(mesh).min[2];
    const place = () => minBy([...verticesOf(mesh)], (vertex) => vertex[2]);
    if (lowest < rimDrop(tool, direction) - 1e-4) return new Failure("the tool would meet the plate", place());
    const part = assess(mesh, direction, [...planes, ...piece.planes], rules);
    if (part.tips.length > 0) return new Failure("a tip would start in mid-air", vertexAt(mesh, part.tips[0]));
    const isBeyond = (point: Vec3) => planes.every((plane) => heightOver(plane, point) > rules.nudge);
    const obstacles = [left, ...rules.earlier, ...parts.map((each) => each.mesh)]
      .filter((other) => largest(heightsAlong(other, direction)) > planes[0].offset + rules.nudge)
      .flatMap((other) => samplePoints(other, 4000).filter(isBeyond));
    const hit =
      obstacles.length > 0 && firstInCone(tool, direction, samplePoints(mesh, 1000), obstacles, -rules.size / 200);
    if (hit) return new Failure("the tool would meet an earlier part", hit);
    parts.push(part);
  }
  const rest = assess(left, piece.direction, piece.planes, rules);
  if (rest.isLoose)
    return new Failure("it leaves a piece that rests on nothing", vertexAt(rest.mesh, rest.tips[rest.tips.length - 1]));
  return [{ ...rest, origin: { piece, cut, parts } }, ...parts];
}

/** The same on the first piece of a plan, for a cut that the planner chose itself, which must make no sliver either. */
export async function tryCut(plan: SubVolume[], cut: PlaneCut, rules: CutRules): Promise<Attempt<SubVolume[]>> {
  const split = await applyCut(plan[0], cut, rules);
  if (split instanceof Failure) return split;
  return split.some((each) => isSliver(each, rules)) ? new Failure("it makes a sliver") : [...split, ...plan.slice(1)];
}

function isSliver({ mesh, direction, volume, planes, baseArea }: SubVolume, rules: CutRules): boolean {
  const heights = heightsAlong(mesh, direction);
  const isPerched = planes.length > 0 && baseArea < LEAST_BASE * volume ** (2 / 3);
  return isPerched || volume < rules.minVolume || largest(heights) - smallest(heights) < rules.layerHeight;
}

/** A cut in a face would leave a sheet of no thickness, so it is moved a little into the air beside that face. */
function offFaces(mesh: Mesh, plane: Plane, nudge: number): Plane {
  const { normal } = plane;
  let [facing, offset] = [0, plane.offset];
  forEachNormal(mesh, (x, y, z, face) => {
    const along = x * normal[0] + y * normal[1] + z * normal[2];
    if (along * along < 0.9999 * (x * x + y * y + z * z)) return;
    const height = heightOver(plane, vertexAt(mesh, mesh.triangles[3 * face]));
    if (Math.abs(height) > 2 * nudge) return;
    facing += along;
    if (along * facing > 0) offset = plane.offset + height;
  });
  return facing === 0 ? plane : { normal, offset: offset + Math.sign(facing) * nudge };
}

/** What a cut takes, and the rest. */
function splitOff(mesh: Mesh, { planes, seed }: PlaneCut, size: number): Promise<Mesh[] | undefined> {
  const speck = 1e-9 * size ** 3;
  return withManifold((library, own) => {
    const halfSpace = ({ normal, offset }: Plane) => {
      const [u, v] = frameAround(normal);
      const reach = 4 * size + Math.abs(offset);
      const block = own(own(library.Manifold.cube(2 * reach)).translate([-reach, -reach, 0]));
      return own(block.transform([...u, 0, ...v, 0, ...normal, 0, ...scale(normal, offset), 1]));
    };
    const solid = own(solidOf(library, mesh));
    const region = planes.map(halfSpace).reduce((a, b) => own(a.intersect(b)));
    const splitBy = (cutter: Manifold) => solid.split(cutter).map(own);
    let [taken, rest] = splitBy(region);
    if (taken.isEmpty() || rest.isEmpty()) return undefined;
    const bodies = seed ? bodiesOf(taken, speck, own) : [];
    if (!seed || bodies.length < 2) return [toMesh(taken), toMesh(rest)];

    // Joining the other pieces on again would leave slivers between faces that coincide, so the cut is narrowed instead.
    const cornersOf = (body: Manifold) => [...verticesOf(toMesh(body))];
    const wanted = minBy(bodies, (body) => smallest(cornersOf(body).map((corner) => distance(corner, seed))));
    const wrap = (body: Manifold) => {
      const hull = own(body.hull());
      const middle = middleOf(cornersOf(hull));
      return own(own(own(hull.translate(scale(middle, -1))).scale(1.02)).translate(middle));
    };
    const narrowings = [
      () => own(region.intersect(wrap(wanted))),
      () => bodies.filter((body) => body !== wanted).reduce((cutter, body) => own(cutter.subtract(wrap(body))), region),
    ];
    for (const narrow of narrowings) {
      [taken, rest] = splitBy(narrow());
      const found = bodiesOf(taken, speck, own);
      if (found.length === 1 && Math.abs(found[0].volume() / wanted.volume() - 1) < 1e-6)
        return [toMesh(taken), toMesh(rest)];
    }
    return undefined;
  });
}
