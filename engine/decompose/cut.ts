import type { Manifold, ManifoldToplevel } from "manifold-3d";
import type { Tool } from "../../schemas/process.js";
import { largest, minBy, smallest } from "../core/lists.js";
import { formatApart } from "../core/words.js";
import { firstInCone, rimDrop } from "../fabrication/clearance/tool-cone.js";
import { type Own, solidOf, toMesh, withManifold } from "../geometry/manifold.js";
import { boundsOfMesh, forEachNormal, type Mesh, vertexAt, verticesOf } from "../geometry/mesh.js";
import { findShells, meshOfSolids, nestShells } from "../geometry/repair/shells.js";
import { samplePoints } from "../geometry/surface.js";
import { distance, dot, frameAround, scale, tiltOf, type Vec3 } from "../geometry/vector.js";
import { assess, type Cut, heightOver, type Piece, type Plane, type Rules } from "./piece.js";

/** In degrees. Planning takes the cone as this much wider, so that the final check, on other points, agrees. */
export const CONE_MARGIN = 1;
export const planningTool = ({ tool }: Rules): Tool => ({
  ...tool,
  halfAngle: Math.min(89.5, tool.halfAngle + CONE_MARGIN),
});

/** A cut moved into the piece. Its tilted surfaces go further, to stay under what is newly taken. */
export function deepened({ planes, seed }: Cut, by: number): Cut {
  return {
    planes: planes.map(({ normal, offset }, i) => ({ normal, offset: offset - (i === 0 ? by : 1.5 * by) })),
    seed,
  };
}

export interface Split {
  parts: Piece[];
  rest: Piece;
}

/** A part stands on at least this share of a face of the cube of its volume. */
const LEAST_FOOTING = 0.1;

/** Why a cut cannot be made, and where. */
export interface Refusal {
  reason: string;
  at?: Vec3;
}

/** Takes parts off a piece, to be built after it. `earlier` is what stands before the piece itself. */
export async function applyCut(piece: Piece, cut: Cut, rules: Rules, earlier: Mesh[] = []): Promise<Split | Refusal> {
  const direction = cut.planes[0].normal;
  if (tiltOf(direction) > rules.maxTilt + 1e-6)
    return { reason: `it tilts by ${formatApart(tiltOf(direction), rules.maxTilt)[0]}°, past maxTilt` };
  const planes = cut.planes.map((plane) => offFaces(piece.mesh, plane, rules.nudge));
  const halves = await withManifold((library, own) => splitOff(library, own, piece.mesh, { ...cut, planes }, rules));
  if (!halves) return { reason: "it does not divide what is left" };

  const meshes = cut.seed
    ? [halves.taken]
    : (await nestShells(findShells(halves.taken).shells)).solids.map((solid) => meshOfSolids([solid]));
  const tool = planningTool(rules);
  const parts: Piece[] = [];
  for (const mesh of meshes) {
    const lowest = boundsOfMesh(mesh).min[2];
    const place = () => minBy([...verticesOf(mesh)], (vertex) => vertex[2]);
    if (lowest < rimDrop(tool, direction) - 1e-4) return { reason: "the tool would meet the plate", at: place() };
    const part = assess(mesh, direction, [...planes, ...piece.planes], rules);
    if (part.tips.length > 0) return { reason: "a tip would start in mid-air", at: vertexAt(mesh, part.tips[0]) };
    const isBeyond = (point: Vec3) => planes.every((plane) => heightOver(plane, point) > rules.nudge);
    const others = [halves.rest, ...earlier, ...parts.map((each) => each.mesh)].filter((other) =>
      reaches(other, planes[0], rules.nudge),
    );
    const obstacles = others.flatMap((other) => samplePoints(other, 4000)).filter(isBeyond);
    const hit =
      obstacles.length > 0 && firstInCone(tool, direction, samplePoints(mesh, 1000), obstacles, -rules.size / 200);
    if (hit) return { reason: "the tool would meet an earlier part", at: hit };
    parts.push(part);
  }
  const rest = assess(halves.rest, piece.direction, piece.planes, rules);
  if (rest.isLoose)
    return {
      reason: "it leaves a piece that rests on nothing",
      at: vertexAt(rest.mesh, rest.tips[rest.tips.length - 1]),
    };
  return { parts, rest: { ...rest, origin: { piece, cut, parts } } };
}

export function isSliver({ mesh, direction, volume, planes, footing }: Piece, rules: Rules): boolean {
  const heights = [...verticesOf(mesh)].map((vertex) => dot(vertex, direction));
  const isPerched = planes.length > 0 && footing < LEAST_FOOTING * volume ** (2 / 3);
  return isPerched || volume < rules.minVolume || largest(heights) - smallest(heights) < rules.layerHeight;
}

function reaches({ positions }: Mesh, { normal: [x, y, z], offset }: Plane, slack: number): boolean {
  for (let i = 0; i < positions.length; i += 3)
    if (x * positions[i] + y * positions[i + 1] + z * positions[i + 2] > offset + slack) return true;
  return false;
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

function splitOff(
  library: ManifoldToplevel,
  own: Own,
  mesh: Mesh,
  { planes, seed }: Cut,
  { size }: Rules,
): { taken: Mesh; rest: Mesh } | undefined {
  const solid = own(solidOf(library, mesh));
  const region = planes.map((plane) => halfSpace(library, own, plane, size)).reduce((a, b) => own(a.intersect(b)));
  const splitBy = (cutter: Manifold) => solid.split(cutter).map(own);
  const bodiesOf = (whole: Manifold) =>
    whole
      .decompose()
      .map(own)
      .filter((body) => body.volume() > 1e-9 * size ** 3);
  let [taken, rest] = splitBy(region);
  if (taken.isEmpty() || rest.isEmpty()) return undefined;
  const bodies = seed ? bodiesOf(taken) : [];
  if (seed && bodies.length > 1) {
    // Joining the other pieces on again would leave slivers between faces that coincide, so the cut is narrowed instead.
    const wanted = minBy(bodies, (body) =>
      smallest([...verticesOf(toMesh(body))].map((vertex) => distance(vertex, seed))),
    );
    const wrap = (body: Manifold) => {
      const hull = own(body.hull());
      const corners = [...verticesOf(toMesh(hull))];
      const middle = [0, 1, 2].map(
        (axis) => corners.reduce((total, corner) => total + corner[axis], 0) / corners.length,
      ) as Vec3;
      return own(own(own(hull.translate(scale(middle, -1))).scale(1.02)).translate(middle));
    };
    const narrowings = [
      () => own(region.intersect(wrap(wanted))),
      () => bodies.filter((body) => body !== wanted).reduce((cutter, body) => own(cutter.subtract(wrap(body))), region),
    ];
    const isRight = narrowings.some((narrow) => {
      [taken, rest] = splitBy(narrow());
      const found = bodiesOf(taken);
      return found.length === 1 && Math.abs(found[0].volume() / wanted.volume() - 1) < 1e-6;
    });
    if (!isRight) return undefined;
  }
  return { taken: toMesh(taken), rest: toMesh(rest) };
}

function halfSpace({ Manifold }: ManifoldToplevel, own: Own, { normal, offset }: Plane, size: number): Manifold {
  const [u, v] = frameAround(normal);
  const reach = 4 * size + Math.abs(offset);
  const block = own(own(Manifold.cube([2 * reach, 2 * reach, 2 * reach])).translate([-reach, -reach, 0]));
  return own(block.transform([...u, 0, ...v, 0, ...normal, 0, ...scale(normal, offset), 1]));
}
