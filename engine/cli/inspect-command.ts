import type { LoadedFile } from "../../schemas/common.js";
import type { MeshOptions } from "../../schemas/meshes.js";
import { badInput } from "../core/errors.js";
import type { Figure } from "../core/planner.js";
import { countOf, formatDuration, formatLength, formatNumber } from "../core/words.js";
import { factsOf } from "../formats/gcode/facts.js";
import { describeUnreadMove, readGcode } from "../formats/gcode/read.js";
import { readMesh } from "../formats/meshes.js";
import { decodeText } from "../formats/text.js";
import { boxSize } from "../geometry/box.js";
import { boundsOfMesh } from "../geometry/mesh.js";
import { forEachOverhang } from "../geometry/overhang.js";
import { UP } from "../geometry/vector.js";
import { diskReader } from "../jobs/disk.js";
import { unpack } from "../jobs/prepare.js";
import { tellFigures } from "./outcome.js";

/** In degrees: the default of `volume.decompose`. */
const MAX_OVERHANG = 45;
/** In mm: one common layer. A face no higher than this rests on the plate. */
const ON_PLATE = 0.2;
/** About a screenful; `--json` gives all. */
const MOST_OBJECTS_SHOWN = 20;

interface Inspection {
  facts: object;
  figures: Figure[];
  warnings: string[];
  problem?: string;
}

/** Says what the engine reads in a file. A mesh that encloses nothing is described, and then refused. */
export async function inspectCommand(
  path: string,
  { json, ...options }: MeshOptions & { json?: boolean },
): Promise<void> {
  const file = await unpack(await diskReader(".")(path, []), []);
  const { facts, figures, warnings, problem } = isGcode(file) ? inspectGcode(file) : await inspectMesh(file, options);
  // JSON leaves some control characters as they are, and a terminal would act on them.
  const escaped = (text: string) =>
    text.replace(/(?!\n)\p{Cc}/gu, (char) => `\\u${char.charCodeAt(0).toString(16).padStart(4, "0")}`);
  if (json) console.log(escaped(JSON.stringify({ ...facts, warnings, problem }, null, 2)));
  else tellFigures(figures, warnings);
  if (problem) throw badInput([], problem);
}

function isGcode({ name, bytes }: LoadedFile): boolean {
  if (/\.(?:stl|obj|3mf|3dm)$/i.test(name)) return false;
  return /\.(?:b?gcode|gco|g|nc)$/i.test(name) || /^G[01] /im.test(decodeText(bytes.subarray(0, 2 ** 18)));
}

function inspectGcode(file: LoadedFile): Inspection {
  const program = readGcode(file);
  const facts = factsOf(program);
  const unread = describeUnreadMove(program, true);
  const cautions = [program.doubt, unread && `${unread} The figures leave such moves out.`];
  const warnings = [...program.warnings, ...cautions.filter((caution) => caution !== undefined)];
  const figures = [
    { label: "Slicer", value: facts.slicer ?? "not named" },
    { label: "Layers", value: formatNumber(facts.layers), note: countOf(facts.lines, "line") },
    { label: "Parts", value: formatNumber(facts.parts) },
    { label: "Time", value: formatDuration(facts.seconds), note: "our estimate, without heating" },
    { label: "Filament", value: formatLength(facts.filament) },
  ];
  return { facts: { format: "G-code", ...facts }, figures, warnings };
}

async function inspectMesh(file: LoadedFile, options: MeshOptions): Promise<Inspection> {
  const read = await readMesh(file, options);
  const { mesh, format, unit, objects, shells, volume, repairs, warnings, problem } = read;
  const bounds = boundsOfMesh(mesh);
  let overhangArea = 0;
  forEachOverhang(mesh, UP, MAX_OVERHANG, (face, area) => {
    const isUp = (k: number) => mesh.positions[3 * mesh.triangles[3 * face + k] + 2] > bounds.min[2] + ON_PLATE;
    if (isUp(0) || isUp(1) || isUp(2)) overhangArea += area;
  });
  const facts = {
    format,
    unit: unit ?? null,
    size: boxSize(bounds),
    bounds,
    triangles: read.triangleCount,
    closed: !problem,
    shells,
    volume: problem ? null : volume,
    overhangArea,
    repairs,
    holes: read.holes.slice(0, 100),
    selfCrossing: read.selfCrossing ?? null,
    objects: objects.map(({ name, triangleCount }) => ({ name, triangles: triangleCount })),
  };
  const listed = objects.length > 1 ? facts.objects.slice(0, MOST_OBJECTS_SHOWN) : [];
  const figures = [
    { label: "Format", value: format },
    { label: "Unit", value: unit ?? "mm", ...(!unit && { note: "assumed" }) },
    { label: "Size", value: `${facts.size.map((side) => formatNumber(side)).join(" x ")} mm` },
    { label: "Triangles", value: formatNumber(facts.triangles) },
    { label: "Closed shells", value: formatNumber(shells) },
    { label: "Volume", value: problem ? "none" : `${formatNumber(volume, 6)} mm³` },
    { label: "Overhang", value: `${formatNumber(overhangArea)} mm²`, note: `past ${MAX_OVERHANG}°` },
    { label: "Repairs", value: repairs.join("; ") || "none" },
    ...listed.map(({ name, triangles }, i) => ({
      label: `Object ${i}`,
      value: JSON.stringify(name),
      note: countOf(triangles, "triangle"),
    })),
  ];
  return { facts, figures, warnings, problem: problem?.reason };
}
