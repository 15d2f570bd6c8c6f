import loadRhino, { type File3dm, type GeometryBase, type RhinoModule } from "rhino3dm";
import { asBuffer } from "../core/bytes.js";
import { internalError } from "../core/errors.js";
import type { Colour, DrawingLayer, Shape } from "../geometry/drawing.js";
import { LocalFrame } from "../geometry/local-frame.js";
import { keepFaces, verticesOf } from "../geometry/mesh.js";
import { distance, norm, type Vec3 } from "../geometry/vector.js";

/** Rhino 8 opens version 7 too, so writing it shuts nobody out. */
const FILE_VERSION = 7;
/** In mm: points that are nearer than this are one. */
const SAME_POINT = 1e-6;
/** As in Rhino's own test, so are those within this share of their distance from the origin. */
const SAME_SHARE = 2 ** -40;

/** Points in a batch, which is then about 3 MB. */
const BATCH_POINTS = 100_000;
/** An object's attributes take as much room as this many points. */
const OBJECT_POINTS = 30;
/** In bytes. A file is this header and then chunks, each with a code of 4 bytes and a length of 8 (openNURBS, opennurbs_3dm.h). */
const FILE_HEADER = 32;
const CHUNK_HEADER = 12;
const OBJECT_TABLE = 0x10000013;

/** A table's own `delete` removes an item, and hides the one that frees a handle. A layer has the latter. */
function free(rhino: RhinoModule, ...handles: object[]): void {
  for (const handle of handles) Object(rhino.Layer.prototype).delete.call(handle);
}

/** A `.3dm` file in mm. The library holds several copies of what it writes, so the objects go through it in batches. */
export async function writeRhino(layers: DrawingLayer[]): Promise<Uint8Array> {
  // An instance leaks unless every handle is freed by hand; dropping the whole instance frees all.
  const rhino = await loadRhino();
  const options = new rhino.File3dmWriteOptions();
  options.version = FILE_VERSION;
  const batches: Uint8Array[] = [];
  let [file, points] = [emptyFile(rhino, layers), 0];
  let table = file.objects();
  for (const [layerIndex, { name, objects }] of layers.entries()) {
    for (const object of objects) {
      const shape = withoutRepeats(object.shape);
      if (!shape) continue;
      const attributes = new rhino.ObjectAttributes();
      attributes.layerIndex = layerIndex;
      attributes.name = object.name;
      if ("arrow" in object.shape) attributes.objectDecoration = rhino.ObjectDecoration.EndArrowhead;
      for (const [key, value] of Object.entries(object.data ?? {})) attributes.setUserString(key, String(value));
      const geometry = toGeometry(rhino, shape);
      // The library saves invalid geometry without a word, and Rhino then drops it.
      if (!geometry.isValid)
        throw internalError(`"${object.name}" on the layer "${name}" is not valid Rhino geometry.`);
      table.add(geometry, attributes);
      free(rhino, geometry, attributes);
      points += OBJECT_POINTS + ("polyline" in shape ? shape.polyline.length : 0);
      if (points < BATCH_POINTS) continue;
      batches.push(file.toByteArrayOptions(options));
      free(rhino, table, file);
      [file, points] = [emptyFile(rhino, layers), 0];
      table = file.objects();
    }
  }
  return joinFiles([...batches, file.toByteArrayOptions(options)]);
}

function emptyFile(rhino: RhinoModule, layers: DrawingLayer[]): File3dm {
  const file = new rhino.File3dm();
  file.applicationName = "Layerwright";
  const [settings, table] = [file.settings(), file.layers()];
  settings.modelUnitSystem = rhino.UnitSystem.Millimeters;
  for (const { name, colour, hidden } of layers)
    table.add(Object.assign(new rhino.Layer(), { name, color: toRgba(colour), visible: !hidden }));
  // Each of these keeps the file alive.
  free(rhino, settings, table);
  return file;
}

/** The first file, with the objects of all. Only two lengths change: that of the table of objects, and the file's own at its end. */
function joinFiles(files: Uint8Array[]): Uint8Array {
  const tables = files.map(asBuffer).map((file) => {
    const endOf = (chunk: number) => chunk + CHUNK_HEADER + Number(file.readBigInt64LE(chunk + 4));
    let at = FILE_HEADER;
    while (file.readUInt32LE(at) !== OBJECT_TABLE) at = endOf(at);
    // An empty chunk marks the end of the table.
    return { start: at + CHUNK_HEADER, end: endOf(at) - CHUNK_HEADER };
  });
  const [[first], [{ start, end }]] = [files, tables];
  const records = tables.map((table, i) => files[i].subarray(table.start, table.end));
  const joined = Buffer.concat([first.subarray(0, start), ...records, first.subarray(end)]);
  joined.writeBigInt64LE(BigInt(joined.length - first.length + end - start + CHUNK_HEADER), start - 8);
  joined.writeBigInt64LE(BigInt(joined.length), joined.length - 8);
  return joined;
}

/** A point that repeats the one before would make a curve invalid. Undefined if nothing is left to draw. */
function withoutRepeats(shape: Shape): Shape | undefined {
  const points = "polyline" in shape ? shape.polyline : "line" in shape ? shape.line : "arrow" in shape && shape.arrow;
  if (!points) return shape;
  const [first, last] = [points[0], points[points.length - 1]];
  const least = Math.max(SAME_POINT, SAME_SHARE * norm(first));
  const kept: Vec3[] = [];
  for (const point of points) if (kept.length === 0 || distance(point, kept[kept.length - 1]) > least) kept.push(point);
  if (distance(first, last) <= least) {
    while (kept.length > 1 && distance(first, kept[kept.length - 1]) <= least) kept.pop();
    if (kept.length > 2) kept.push(first);
  }
  if (kept.length < 2) return undefined;
  return "polyline" in shape ? { polyline: kept } : shape;
}

function toGeometry(rhino: RhinoModule, shape: Shape): GeometryBase {
  if ("point" in shape) return new rhino.Point(shape.point);
  if ("line" in shape) return new rhino.LineCurve(...shape.line);
  if ("polyline" in shape) {
    const polyline = new rhino.Polyline(shape.polyline.length);
    for (const point of shape.polyline) polyline.add(...point);
    const curve = polyline.toPolylineCurve();
    free(rhino, polyline);
    return curve;
  }
  if ("arrow" in shape) return new rhino.LineCurve(...shape.arrow);
  const mesh = new rhino.Mesh();
  const [vertices, faces] = [mesh.vertices(), mesh.faces()];
  // Rhino calls a mesh invalid if a face collapses. It goes by the doubles, so a face is dropped only if it is too
  // small for float32 wherever the mesh stands.
  const { positions } = LocalFrame.aroundMesh(shape.mesh).meshToLocal(shape.mesh);
  const rounded = new Float32Array(positions);
  const isSame = (a: number, b: number) => [0, 1, 2].every((axis) => rounded[3 * a + axis] === rounded[3 * b + axis]);
  const collapses = (face: number) =>
    [0, 1, 2].some((k) => isSame(shape.mesh.triangles[3 * face + k], shape.mesh.triangles[3 * face + ((k + 1) % 3)]));
  const { triangles } = keepFaces(shape.mesh, (face) => !collapses(face));
  for (const vertex of verticesOf(shape.mesh)) vertices.addPoint3d(...vertex);
  for (let i = 0; i < triangles.length; i += 3) faces.addTriFace(triangles[i], triangles[i + 1], triangles[i + 2]);
  mesh.normals().computeNormals();
  return mesh;
}

function toRgba(colour: Colour): { r: number; g: number; b: number; a: number } {
  const [r, g, b] = Buffer.from(colour.slice(1), "hex");
  return { r, g, b, a: 255 };
}
