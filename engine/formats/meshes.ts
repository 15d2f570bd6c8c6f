import type { LoadedFile } from "../../schemas/common.js";
import { type MeshOptions, MM_PER_UNIT } from "../../schemas/meshes.js";
import { badInput } from "../core/errors.js";
import { largest, sum } from "../core/lists.js";
import { countOf, formatLength, suggest } from "../core/words.js";
import { compose, scaling, transformMesh } from "../geometry/affine.js";
import { boxSize } from "../geometry/box.js";
import { boundsOfMesh, type Mesh } from "../geometry/mesh.js";
import { type RepairedMesh, repairMesh } from "../geometry/repair/repair-mesh.js";
import { subtract, UP, unitVector, type Vec3 } from "../geometry/vector.js";
import { type Diagnosis, diagnoseMesh } from "./mesh/diagnose.js";
import { checkTriangleCount, type Model, type ModelObject } from "./mesh/model.js";
import { readStl } from "./mesh/stl.js";
import { badFile } from "./refusals.js";
import { decodeText, isText } from "./text.js";

const OTHER_FORMATS = /\.(ply|off|step|stp|iges|igs|glb|gltf|fbx|amf|dae|blend|f3d|sldprt|skp|dxf|dwg)$/i;

const X = unitVector(0);
const Y = unitVector(1);
const opposite = (axis: Vec3): Vec3 => subtract([0, 0, 0], axis);

/** The turn about X or Y that brings an axis to +Z, as the images of X, Y and Z. */
const UPRIGHT: Record<NonNullable<MeshOptions["up"]>, [Vec3, Vec3, Vec3]> = {
  z: [X, Y, UP],
  y: [X, UP, opposite(Y)],
  x: [UP, Y, opposite(X)],
  "-z": [X, opposite(Y), opposite(UP)],
  "-y": [X, opposite(UP), Y],
  "-x": [opposite(UP), Y, X],
};

/** In mm. A mesh with no unit that is smaller than this was probably not drawn in mm. */
const SUSPECT_SIZE = 6;

export interface ReadMesh extends RepairedMesh, Diagnosis {
  format: string;
  /** The unit that was used; undefined if neither the file nor the options gave one. */
  unit?: string;
  objects: ModelObject[];
  /** Before any repair. */
  triangleCount: number;
  /** The repairs, and all else that a user should hear. */
  warnings: string[];
}

/** A mesh in mm with Z up, mended where that is unambiguous. It may still be open. */
export async function readMesh(file: LoadedFile, options: MeshOptions = {}): Promise<ReadMesh> {
  const { name } = file;
  const model = await readModel(file);
  const chosen = choose(model, name, options.object);
  const triangleCount = sum(chosen.map((object) => object.triangleCount));
  checkTriangleCount(name, triangleCount);
  const unit = options.unit ? { name: options.unit, millimetres: MM_PER_UNIT[options.unit] } : model.unit;
  const millimetres = unit?.millimetres ?? 1;
  const matrix = compose([...UPRIGHT[options.up ?? "z"], [0, 0, 0]], scaling(millimetres));
  const inPlace = (mesh: Mesh) => {
    const placed = transformMesh(mesh, matrix);
    if (placed.positions.every((value) => Math.abs(value) < 1e12)) return placed;
    throw badFile(name, "has a coordinate that is not a usable number. Export it again.");
  };
  const loaded = chosen
    .map(({ load }) => load())
    .map(({ bodies, cutters, isSolid }) => ({ isSolid, bodies: bodies.map(inPlace), cutters: cutters.map(inPlace) }));
  const repaired = await repairMesh(loaded, triangleCount);
  const diagnosis = diagnoseMesh(name, model, repaired, { millimetres, objectCount: chosen.length });

  const done = [...model.notes, ...repaired.repairs];
  const warnings = done.length > 0 ? [`In ${name}, we ${new Intl.ListFormat("en-GB").format(done)}.`] : [];
  if (options.unit && model.unit && options.unit !== model.unit.name) {
    warnings.push(`${name} says that its unit is ${model.unit.name}, but was read in ${options.unit}, as asked.`);
  }
  const size = largest(boxSize(boundsOfMesh(repaired.mesh)));
  if (!unit && size < SUSPECT_SIZE) {
    const guesses = (size < 1.5 ? (["inch", "m"] as const) : (["inch"] as const)).map(
      (each) => `"${each}" makes it ${formatLength(size * MM_PER_UNIT[each])}`,
    );
    warnings.push(
      `${name} has no unit, and is only ${formatLength(size)} across in mm. If that is wrong, set its unit: ${guesses.join(", and ")}.`,
    );
  }
  return {
    ...repaired,
    format: model.format,
    unit: unit?.name,
    objects: model.objects,
    triangleCount,
    ...diagnosis,
    warnings: [...warnings, ...diagnosis.warnings],
  };
}

/** Reads a mesh that must enclose a volume. Its faces then all face out. */
export async function readClosedMesh(file: LoadedFile, options: MeshOptions = {}): Promise<ReadMesh> {
  const read = await readMesh(file, options);
  if (read.problem) throw badInput([], read.problem.reason);
  return read;
}

/** The content says what a file is, where it can. */
async function readModel(file: LoadedFile): Promise<Model> {
  const { name, bytes } = file;
  const start = Buffer.from(bytes.subarray(0, 64)).toString("latin1");
  if (bytes.length === 0) throw badFile(name, "is empty, and holds no triangles. Export it again.");
  if (start.startsWith("version https://git-lfs")) throw badFile(name, 'is a Git LFS pointer. Run "git lfs pull".');
  if (start.startsWith("\x1f\x8b\x08")) throw badFile(name, 'is gzip. Add ".gz" to its name, or unpack it.');
  if (start.startsWith("PK\x03\x04")) return (await import("./mesh/three-mf.js")).read3mf(file);
  if (start.startsWith("3D Geometry File Format")) return (await import("./mesh/rhino.js")).read3dm(file);
  if (OTHER_FORMATS.test(name))
    throw badFile(name, "is in a format that is not read. Export it as STL, OBJ, 3MF or 3DM.");
  const text = isText(bytes) ? decodeText(bytes.subarray(0, 2 ** 16)) : "";
  const isStl = /^\s*solid\b/i.test(text);
  if (/\.3[md][fm]$/i.test(name) && !isStl) {
    throw badFile(
      name,
      `does not start as a ${name.slice(-3).toUpperCase()} file does. It is damaged, or has the wrong extension.`,
    );
  }
  const isObj = text && !isStl && (/\.obj$/i.test(name) || /^v\s/m.test(text));
  return isObj ? (await import("./mesh/obj.js")).readObj(file) : readStl(file);
}

function choose({ objects }: Model, fileName: string, wanted: MeshOptions["object"]): ModelObject[] {
  if (wanted === undefined || objects.length === 0) return objects;
  const named = objects.filter(({ name }) => name.normalize() === String(wanted).normalize());
  const numbered = /^\d+$/.test(String(wanted)) ? objects.slice(Number(wanted), Number(wanted) + 1) : [];
  const found = (typeof wanted === "number" ? [numbered, named] : [named, numbered]).find((list) => list.length > 0);
  if (found) return found;
  const names = [...new Set(objects.map(({ name }) => name).filter(Boolean))].slice(0, 30);
  const hint = typeof wanted === "string" && names.length > 0 ? ` ${suggest(wanted, names)}` : "";
  throw badFile(
    fileName,
    `has no object ${JSON.stringify(wanted)}. It has ${countOf(objects.length, "object")}, numbered from 0.${hint}`,
  );
}
