import type { LoadedFile } from "../../../schemas/common.js";
import { groupBy, sum } from "../../core/lists.js";
import { countOf } from "../../core/words.js";
import { withManifold } from "../../geometry/manifold.js";
import { splitPolygon, type Triangulate } from "../../geometry/split-polygon.js";
import { weld } from "../../geometry/weld.js";
import { badFile } from "../refusals.js";
import { CR, LF, MINUS } from "../text.js";
import { checkTriangleCount, type Model, NumberList } from "./model.js";
import { roundingOfDoubles } from "./rounding.js";
import { Scanner } from "./scanner.js";

const HASH = 35;
const SLASH = 47;

/** A stretch of faces under one name. */
interface FaceRun {
  object: string;
  group: string;
  from: number;
  to: number;
  triangles: number;
}

/** Wavefront OBJ: vertices and faces. Objects are the `o` statements, or the groups if there are none. */
export async function readObj(file: LoadedFile): Promise<Model> {
  const words = new Scanner(file, true);
  const vertices = new NumberList();
  /** Each face's count of corners, then their vertices. */
  const faces = new NumberList();
  let run: FaceRun = { object: "", group: "", from: 0, to: 0, triangles: 0 };
  const runs = [run];
  let [triangles, highest, hasSurfaces] = [0, -1, false];
  const corners: number[] = [];
  while (words.nextWord()) {
    if (words.is("v")) {
      for (let k = 0; k < 3; k++) {
        if (!words.nextInLine()) throw words.refuse("a vertex has fewer than three numbers", true);
        vertices.push(words.number());
      }
      checkTriangleCount(file.name, vertices.length / 9);
    } else if (words.is("f")) {
      corners.length = 0;
      while (words.nextInLine() && words.bytes[words.start] !== HASH)
        corners.push(vertexIndex(words, vertices.length / 3));
      if (corners.length < 3) throw words.refuse("a face has fewer than three corners", true);
      faces.push(corners.length);
      for (const corner of corners) {
        faces.push(corner);
        if (corner > highest) highest = corner;
      }
      run.to = faces.length;
      run.triangles += corners.length - 2;
      triangles += corners.length - 2;
      checkTriangleCount(file.name, triangles);
    } else if (words.is("o") || words.is("g")) {
      const key = words.is("o") ? "object" : "group";
      run = { ...run, [key]: words.restOfLine(), from: faces.length, to: faces.length, triangles: 0 };
      runs.push(run);
    } else hasSurfaces ||= words.is("surf");
    words.skipLine();
  }
  if (3 * highest >= vertices.length) {
    throw badFile(
      file.name,
      `has a face on vertex ${highest + 1}, but only ${vertices.length / 3} vertices. Export it again.`,
    );
  }
  if (hasSurfaces) throw badFile(file.name, "holds NURBS surfaces. Export it as a polygon mesh.");

  if (vertices.length > 0 && triangles === 0) {
    const held = `${countOf(vertices.length / 3, "vertex", "vertices")} and no faces`;
    throw badFile(
      file.name,
      `holds no triangles: with ${held}, it is cut short or is a point cloud. Export it again as a mesh.`,
    );
  }

  const filled = runs.filter((each) => each.triangles > 0);
  const key = filled.some(({ object }) => object) ? "object" : "group";
  const hasLargeFaces = faces.length > 0 && largestFace(faces.values()) > 4;
  const triangulate = hasLargeFaces ? await withManifold((library) => library.triangulate) : undefined;
  const objects = groupBy(filled, (each) => each[key]).map((own) => {
    const triangleCount = sum(own.map((each) => each.triangles));
    const load = () => ({
      bodies: [weld(cornersOf(own, faces.values(), vertices.values(), triangulate))],
      cutters: [],
    });
    return { name: own[0][key], triangleCount, load };
  });
  return {
    format: "OBJ",
    objects,
    notes: [],
    rounding: roundingOfDoubles(vertices.values(), words.digitsKept),
    signOfCut: signOfCut(words.bytes, vertices.length / 3 - highest - 1),
  };
}

/** OBJ has no mark at its end. */
function signOfCut(bytes: Buffer, spareVertices: number): string | undefined {
  if (![LF, CR].includes(bytes[bytes.length - 1])) return "its last line has no end";
  return spareVertices > 0 ? `no face uses its last ${countOf(spareVertices, "vertex", "vertices")}` : undefined;
}

/** From a word such as `7`, `7/2/5` or `-1//3`. Negative numbers count back from the last vertex so far. */
function vertexIndex(words: Scanner, count: number): number {
  const { bytes, start, end } = words;
  let at = bytes[start] === MINUS ? start + 1 : start;
  let number = 0;
  for (; at < end && bytes[at] >= 48 && bytes[at] <= 57; at++) number = 10 * number + bytes[at] - 48;
  const index = bytes[start] === MINUS ? count - number : number - 1;
  if (number === 0 || index < 0 || (at < end && bytes[at] !== SLASH))
    throw words.refuse(`${words.quote()} names no vertex`, bytes[end - 1] === MINUS);
  return index;
}

function largestFace(faces: Float64Array): number {
  let most = 0;
  for (let at = 0; at < faces.length; at += faces[at] + 1) most = Math.max(most, faces[at]);
  return most;
}

function cornersOf(
  runs: FaceRun[],
  faces: Float64Array,
  positions: Float64Array,
  triangulate?: Triangulate,
): Float64Array {
  const corners = new Float64Array(9 * sum(runs.map(({ triangles }) => triangles)));
  let size = 0;
  const add = (vertex: number) => {
    for (let axis = 0; axis < 3; axis++) corners[size++] = positions[3 * vertex + axis];
  };
  for (const { from, to } of runs) {
    for (let at = from; at < to; at += faces[at] + 1) {
      if (faces[at] === 3) for (let k = 1; k < 4; k++) add(faces[at + k]);
      else
        for (const vertex of splitPolygon([...faces.subarray(at + 1, at + 1 + faces[at])], positions, triangulate))
          add(vertex);
    }
  }
  return corners.subarray(0, size);
}
