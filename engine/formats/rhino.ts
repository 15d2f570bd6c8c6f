import loadRhino, { type GeometryBase, type RhinoModule } from "rhino3dm";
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

/** The library's types leave this method out. */
const free = (handle: object) => (handle as { delete(): void }).delete();

/** A `.3dm` file in mm. */
export async function writeRhino(layers: DrawingLayer[]): Promise<Uint8Array> {
  // An instance leaks unless every handle is freed by hand; dropping the whole instance frees all.
  const rhino = await loadRhino();
  const file = new rhino.File3dm();
  file.applicationName = "Layerwright";
  file.settings().modelUnitSystem = rhino.UnitSystem.Millimeters;
  const table = file.objects();
  for (const { name, colour, hidden, objects } of layers) {
    const layer = new rhino.Layer();
    layer.name = name;
    layer.color = toRgba(colour);
    layer.visible = !hidden;
    const layerIndex = file.layers().add(layer);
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
      // The table holds copies, and a toolpath has millions of points.
      for (const handle of [geometry, attributes]) free(handle);
    }
  }
  const options = new rhino.File3dmWriteOptions();
  options.version = FILE_VERSION;
  return file.toByteArrayOptions(options);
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
    free(polyline);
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
