import type { BoundingBox, File3dm, GeometryBase, Mesh as RhinoMesh, RhinoModule, SubD } from "rhino3dm";
import loadRhino from "rhino3dm";
import type { LoadedFile } from "../../../schemas/common.js";
import { Failure } from "../../core/attempt.js";
import { asBuffer } from "../../core/bytes.js";
import { LayerwrightError } from "../../core/errors.js";
import { range } from "../../core/lists.js";
import { type Affine, IDENTITY } from "../../geometry/affine.js";
import { isFar } from "../../geometry/local-frame.js";
import { withManifold } from "../../geometry/manifold.js";
import { joinMeshes, type Mesh } from "../../geometry/mesh.js";
import type { Triangulate } from "../../geometry/split-polygon.js";
import { scale, type Vec3 } from "../../geometry/vector.js";
import { badFile, cutShort } from "../refusals.js";
import { Assembly } from "./assembly.js";
import type { Model } from "./model.js";
import { meshExtrusion } from "./rhino-extrusion.js";
import { type Rounding, roundingOfDoubles, roundingOfFloats } from "./rounding.js";

/** By the values of openNURBS's ON::LengthUnitSystem. */
const UNITS: Record<number, Model["unit"]> = {
  1: { name: "um", millimetres: 0.001 },
  2: { name: "mm", millimetres: 1 },
  3: { name: "cm", millimetres: 10 },
  4: { name: "m", millimetres: 1000 },
  5: { name: "km", millimetres: 1e6 },
  6: { name: "microinch", millimetres: 25.4e-6 },
  7: { name: "mil", millimetres: 0.0254 },
  8: { name: "inch", millimetres: 25.4 },
  9: { name: "foot", millimetres: 304.8 },
  13: { name: "nm", millimetres: 1e-6 },
  14: { name: "dm", millimetres: 100 },
  19: { name: "yard", millimetres: 914.4 },
};

/** A SubD is divided until it has this many triangles, up to four times. Not tuned. */
const SMOOTH_ENOUGH = 4000;

const NO_MESH =
  'holds a surface or polysurface with no cached mesh, and only Rhino can mesh one. In Rhino, show it in a shaded view and save without "Save small"; or run Mesh, or export STL.';

/** The visible meshes, Breps, extrusions, SubDs and blocks of a Rhino file. */
export async function read3dm({ name, bytes }: LoadedFile): Promise<Model> {
  if (!hasEndMark(bytes)) throw cutShort(name, "it lacks the mark that ends a Rhino file");
  const [rhino, triangulate] = await Promise.all([loadRhino(), withManifold((library) => library.triangulate)]);
  const unreadable = badFile(name, "is damaged, or from a later Rhino than 8. Save it again.");
  try {
    const file = rhino.File3dm.fromByteArray(bytes);
    if (!file) throw unreadable;
    return modelOf(rhino, file, name, triangulate);
  } catch (error) {
    // The library traps, or gives null, on what it cannot read.
    throw error instanceof LayerwrightError ? error : unreadable;
  }
}

/** The last chunk has the type TCODE_ENDOFFILE, and holds the file's length: in 8 bytes, or in 4 before Rhino 5. */
function hasEndMark(bytes: Uint8Array): boolean {
  const buffer = asBuffer(bytes);
  return ["ff7f00000800000000000000", "ff7f000004000000"].some((hex) => {
    const mark = Buffer.from(hex, "hex");
    const at = buffer.lastIndexOf(mark);
    return at >= 0 && at + mark.length + mark[4] <= buffer.length;
  });
}

function modelOf(rhino: RhinoModule, file: File3dm, fileName: string, triangulate: Triangulate): Model {
  const [table, layerTable] = [file.objects(), file.layers()];
  const layers = range(layerTable.count).map((i) => layerTable.get(i));
  const entries = range(table.count).map((i) => {
    const object = table.get(i);
    const attributes = object.attributes();
    const layer = layers.find(({ index }) => index === attributes.layerIndex);
    return { attributes, geometry: object.geometry(), layer, isShown: attributes.visible && layer?.visible !== false };
  });
  const byId = new Map(entries.map((entry) => [entry.attributes.id, entry]));
  const { Mesh, Brep, Extrusion, SubD, InstanceReference, MeshType } = rhino;
  const isBody = (geometry: GeometryBase) =>
    [Mesh, Brep, Extrusion, SubD, InstanceReference].some((kind) => geometry instanceof kind);
  const notes = new Set<string>();

  const unit = UNITS[(file.settings().modelUnitSystem as unknown as { value: number }).value];
  let rounding: Rounding | undefined;

  const meshFor = (geometry: GeometryBase): Mesh | undefined => {
    // The declared type has an argument that the function lacks.
    const box: BoundingBox = Reflect.apply(geometry.getBoundingBox, geometry, []);
    const [min, max] = [box.min, box.max].map((corner) => scale(corner as Vec3, unit?.millimetres ?? 1));
    const needsDoubles = isFar({ min, max });
    const plainMesh = (mesh: RhinoMesh): Mesh => {
      const copy = copyOf(mesh, needsDoubles);
      if (!needsDoubles) return copy;
      const own = mesh.vertices().useDoublePrecisionVertices
        ? roundingOfDoubles(copy.positions)
        : roundingOfFloats(new Float32Array(copy.positions));
      if (own && own.step > (rounding?.step ?? 0)) rounding = own;
      return copy;
    };
    if (geometry instanceof Mesh) return plainMesh(geometry);
    if (geometry instanceof Extrusion) {
      const cached = geometry.getMesh(MeshType.Any);
      return cached ? plainMesh(cached) : meshExtrusion(geometry, triangulate);
    }
    if (geometry instanceof SubD) {
      notes.add("meshed its SubD by dividing it, which is near to its smooth shape but not on it");
      return meshSubD(rhino, geometry, plainMesh);
    }
    const faces = geometry instanceof Brep ? geometry.faces() : undefined;
    const cached = range(faces?.count ?? 0).map((i) => faces?.get(i).getMesh(MeshType.Any));
    return faces && cached.every(Boolean) ? joinMeshes(cached.map((mesh) => plainMesh(mesh as RhinoMesh))) : undefined;
  };

  const assembly = new Assembly(fileName, (id) => {
    const { geometry } = byId.get(id) as (typeof entries)[number];
    if (!(geometry instanceof InstanceReference)) {
      const mesh = meshFor(geometry);
      if (!mesh) return new Failure(NO_MESH);
      return { bodies: [mesh], instances: [], isSolid: geometry instanceof Brep && geometry.isSolid };
    }
    const block = file.instanceDefinitions().findId(geometry.parentIdefId);
    const members = ((block?.getObjectIds() ?? []) as string[]).flatMap((member) => byId.get(member) ?? []);
    if (members.length === 0)
      return new Failure("has a block that is linked to another file. Embed it with BlockManager.");
    // Its own toFloatArray rounds to float32.
    const { xform } = geometry;
    const matrix = range(4).map((column) => range(3).map((row) => Reflect.get(xform, `m${row}${column}`))) as Affine;
    const shown = members.filter((member) => member.isShown && isBody(member.geometry));
    return { bodies: [], instances: shown.map(({ attributes }) => ({ key: attributes.id, matrix })) };
  });

  const bodies = entries.filter(
    ({ attributes, geometry }) => !attributes.isInstanceDefinitionObject && isBody(geometry),
  );
  const shown = bodies.filter(({ isShown }) => isShown);
  if (shown.length < bodies.length) notes.add("left out its hidden objects");
  const objects = shown.map(({ attributes, layer }) =>
    assembly.objectOf(attributes.name || layer?.name || "", { key: attributes.id, matrix: IDENTITY }),
  );
  return { format: "3DM", unit, objects, notes: [...notes], rounding };
}

/** Float32 is much quicker to fetch, and the faces of a Brep meet exactly in it. */
function copyOf(mesh: RhinoMesh, inDoubles: boolean): Mesh {
  const { position, index } = mesh.toThreejsBuffers(false) as { position?: Float32Array; index?: Uint32Array };
  const coordinates = inDoubles ? mesh.vertices().toPoint3dArray().flat() : (position ?? []);
  const copy = { positions: new Float64Array(coordinates), triangles: new Uint32Array(index ?? []) };
  if (copy.triangles.some((corner) => 3 * corner >= copy.positions.length))
    throw new RangeError("A face has no vertex.");
  return copy;
}

function meshSubD(rhino: RhinoModule, surface: SubD, plainMesh: (mesh: RhinoMesh) => Mesh): Mesh {
  // The declared types of these two lack their arguments.
  const netOf = () => plainMesh(Reflect.apply(rhino.Mesh.createFromSubDControlNet, rhino.Mesh, [surface, false]));
  const coarse = Math.max(1, netOf().triangles.length / 3);
  const levels = Math.min(4, Math.max(coarse > 1e5 ? 1 : 2, Math.ceil(Math.log2(SMOOTH_ENOUGH / coarse) / 2)));
  Reflect.apply(surface.subdivide, surface, [levels]);
  return netOf();
}
