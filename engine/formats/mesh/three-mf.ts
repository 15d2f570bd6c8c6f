import type { LoadedFile } from "../../../schemas/common.js";
import { MM_PER_UNIT } from "../../../schemas/meshes.js";
import { badInput } from "../../core/errors.js";
import { countOf } from "../../core/words.js";
import { type Affine, compose, IDENTITY, scaling } from "../../geometry/affine.js";
import type { Mesh } from "../../geometry/mesh.js";
import { badFile } from "../refusals.js";
import { Archive, keyOf } from "../zip.js";
import { Assembly, type Definition, type Instance } from "./assembly.js";
import { checkTriangleCount, type Model, NumberList } from "./model.js";
import { readXml } from "./three-mf-xml.js";

const UNITS = new Map<string, keyof typeof MM_PER_UNIT>([
  ["micron", "um"],
  ["millimeter", "mm"],
  ["centimeter", "cm"],
  ["inch", "inch"],
  ["foot", "foot"],
  ["meter", "m"],
]);

/** Where PrusaSlicer, and Bambu Studio or OrcaSlicer, say what is a part and what only a modifier. */
const SLICER_CONFIGS = ["Metadata/Slic3r_PE_model.config", "Metadata/model_settings.config"];
const VERTEX = /\s*<vertex x="([-+.\de]+)" y="([-+.\de]+)" z="([-+.\de]+)" ?\/>/y;
const TRIANGLE = /\s*<triangle v1="(\d+)" v2="(\d+)" v3="(\d+)"(?: [\w:]+="[^"<>]*")* ?\/>/y;

interface RawObject {
  id: string;
  name: string;
  type: string;
  vertices: NumberList;
  corners: NumberList;
  instances: (Instance & { id: string })[];
}

/** A range of an object's triangles, or one of its components, and what the slicer uses it for. */
interface SlicerVolume {
  id?: string;
  range: [first: number, last: number];
  role: string;
}

interface Package {
  name: string;
  archive: Archive;
  objects: Map<string, RawObject>;
  items: (Instance & { id: string; isPrintable: boolean })[];
  units: Map<string, keyof typeof MM_PER_UNIT>;
  triangles: number;
}

const isSolid = (role: string): boolean => /^(?:ModelPart|normal_part)$/.test(role);
const isNegative = (role: string): boolean => /^negative/i.test(role);

/** The core specification, with the production extension's parts. Each build item is an object. */
export async function read3mf(file: LoadedFile): Promise<Model> {
  const archive = await Archive.open(file);
  const found: Package = { name: file.name, archive, objects: new Map(), items: [], units: new Map(), triangles: 0 };
  const root = await findRoot(found);
  const parts = new Set([root]);
  for (const part of parts) for (const other of await readPart(found, part, part === root)) parts.add(other);
  const slicer = await readSlicerConfig(found);
  const unit = found.units.get(root) ?? "mm";

  let modifiers = 0;
  const assembly = new Assembly(file.name, (key): Definition => {
    const raw = found.objects.get(key);
    if (!raw)
      throw badFile(file.name, `refers to object ${key.split("#").at(-1)}, which it does not hold. Export it again.`);
    const part = key.slice(0, key.lastIndexOf("#"));
    const volumes = (part === root && slicer.get(raw.id)?.volumes) || [];
    modifiers +=
      volumes.filter(({ role }) => !isSolid(role) && !isNegative(role)).length + Number(/support/.test(raw.type));
    if (/support/.test(raw.type)) return { bodies: [], instances: [] };
    const ranges = volumes.filter(({ id }) => id === undefined);
    const ratio = MM_PER_UNIT[found.units.get(part) ?? "mm"] / MM_PER_UNIT[unit];
    const whole = meshOf(file.name, raw, ratio);
    const meshesFor = (has: (role: string) => boolean) =>
      ranges
        .filter(({ role }) => has(role))
        .map(({ range }) => ({ ...whole, triangles: whole.triangles.subarray(3 * range[0], 3 * range[1] + 3) }));
    return {
      bodies: ranges.length > 0 ? meshesFor(isSolid) : [whole],
      cutters: meshesFor(isNegative),
      instances: raw.instances.flatMap((instance) => {
        const role = volumes.find(({ id }) => id === instance.id)?.role ?? "normal_part";
        const matrix = compose(scaling(ratio), compose(instance.matrix, scaling(1 / ratio)));
        return isSolid(role) || isNegative(role) ? [{ ...instance, matrix, isCutter: isNegative(role) }] : [];
      }),
    };
  });
  const printable = found.items.filter(({ isPrintable }) => isPrintable);
  const items = printable.length > 0 ? printable : found.items;
  const objects = items.map((item) =>
    assembly.objectOf(slicer.get(item.id)?.name || found.objects.get(item.key)?.name || "", item),
  );
  const unprintable = found.items.length - items.length;
  const notes: string[] = [];
  if (modifiers > 0) notes.push(`left out ${countOf(modifiers, "modifier or support volume")}`);
  if (unprintable > 0) notes.push(`left out ${countOf(unprintable, "object")} marked as not printable`);
  return { format: "3MF", unit: { name: unit, millimetres: MM_PER_UNIT[unit] }, objects, notes };
}

async function findRoot({ archive, name }: Package): Promise<string> {
  let root = archive.names.find((each) => each.endsWith("3dmodel.model"));
  if (archive.has("_rels/.rels")) {
    await readXml(archive, name, "_rels/.rels", {
      open(_, { Type, Target }) {
        if (Type?.endsWith("/3dmodel") && Target) root = keyOf(Target);
      },
    });
  }
  if (!root) throw badFile(name, "is a zip file with no 3MF model in it. Unpack it, and name a mesh inside.");
  return root;
}

/** Gives the parts that this one refers to. */
async function readPart(found: Package, part: string, isRoot: boolean): Promise<string[]> {
  const refuse = (cause: string) => badInput([], `${found.name}, in ${part}: ${cause}. Export it again.`);
  const number = (text = ""): number => {
    if (text.trim() && Number.isFinite(Number(text))) return Number(text);
    throw refuse(`"${text.slice(0, 40)}" ${/\d,\d/.test(text) ? "has a decimal comma" : "is not a number"}`);
  };
  const others: string[] = [];
  const instanceOf = ({ objectid: id, path = part, transform }: Record<string, string>) => {
    const values = transform?.trim() ? transform.trim().split(/\s+/).map(number) : IDENTITY.flat();
    if (values.length !== 12) throw refuse(`a transform has ${countOf(values.length, "number")}, not 12`);
    others.push(keyOf(path));
    return { id, key: `${keyOf(path)}#${id}`, matrix: [0, 3, 6, 9].map((i) => values.slice(i, i + 3)) as Affine };
  };
  let object: RawObject | undefined;
  const add = (list: "vertices" | "corners", first: string, second: string, third: string) => {
    object?.[list].push(number(first));
    object?.[list].push(number(second));
    object?.[list].push(number(third));
    found.triangles += Number(list === "corners");
    checkTriangleCount(found.name, Math.max(found.triangles, (object?.vertices.length ?? 0) / 9));
  };
  await readXml(found.archive, found.name, part, {
    open(path, attributes) {
      const tag = path[path.length - 1];
      if (tag === "model" && path.length === 1) {
        const unit = UNITS.get(attributes.unit?.toLowerCase() ?? "millimeter");
        if (!unit) throw refuse(`"${attributes.unit.slice(0, 40)}" is not a unit of 3MF`);
        found.units.set(part, unit);
      } else if (tag === "object") {
        const { id, name = "", type = "model" } = attributes;
        object = { id, name, type, vertices: new NumberList(), corners: new NumberList(), instances: [] };
        found.objects.set(`${part}#${id}`, object);
      } else if (tag === "vertex") add("vertices", attributes.x, attributes.y, attributes.z);
      else if (tag === "triangle") add("corners", attributes.v1, attributes.v2, attributes.v3);
      else if (tag === "component") object?.instances.push(instanceOf(attributes));
      else if (tag === "item" && isRoot)
        found.items.push({ ...instanceOf(attributes), isPrintable: attributes.printable !== "0" });
      else if (tag === "beamlattice" || tag === "booleanshape")
        throw badFile(found.name, `holds a <${tag}>, which is not read. Export it as a plain mesh.`);
    },
    bulk(parent, text, from) {
      const [list, pattern] =
        parent === "vertices" ? (["vertices", VERTEX] as const) : (["corners", TRIANGLE] as const);
      if (parent !== "vertices" && parent !== "triangles") return from;
      let at = from;
      pattern.lastIndex = at;
      for (let match = pattern.exec(text); match; match = pattern.exec(text)) {
        add(list, match[1], match[2], match[3]);
        at = pattern.lastIndex;
      }
      return at;
    },
  });
  return others;
}

function meshOf(fileName: string, { id, vertices, corners }: RawObject, ratio: number): Mesh {
  const stray = corners
    .values()
    .find((corner) => !(Number.isInteger(corner) && corner >= 0 && 3 * corner < vertices.length));
  if (stray !== undefined) {
    throw badInput([], `${fileName}: object ${id} has a triangle on vertex ${stray}, which it lacks. Export it again.`);
  }
  return { positions: vertices.values().map((value) => ratio * value), triangles: new Uint32Array(corners.values()) };
}

type SlicerObject = { name: string; volumes: SlicerVolume[] };

async function readSlicerConfig({ archive, name }: Package): Promise<Map<string, SlicerObject>> {
  const objects = new Map<string, SlicerObject>();
  let object: SlicerObject = { name: "", volumes: [] };
  for (const part of SLICER_CONFIGS.filter((each) => archive.has(each))) {
    await readXml(archive, name, part, {
      open(path, { id, key, value, firstid, lastid, subtype = "normal_part" }) {
        const [tag, volume] = [path.slice(1).join("/"), object.volumes.at(-1)];
        if (tag === "object") {
          object = { name: "", volumes: [] };
          objects.set(id, object);
        } else if (tag === "object/metadata" && key === "name") object.name = value;
        else if (tag === "object/volume")
          object.volumes.push({ range: [Number(firstid), Number(lastid)], role: "ModelPart" });
        else if (tag === "object/part") object.volumes.push({ id, range: [0, 0], role: subtype });
        else if (tag === "object/volume/metadata" && key === "volume_type" && volume) volume.role = value;
      },
    });
  }
  return objects;
}
