import { z } from "zod";
import type { LoadedFile } from "../../../schemas/common.js";
import type { SliceParams } from "../../../schemas/toolpath.js";
import { SlicedDecomposition, SlicedDesign, SlicedSequence, SlicedTruss } from "../../../schemas/toolpath-plans.js";
import type { Tool } from "../../../schemas/tools.js";
import { badInput, blaming } from "../../core/errors.js";
import { validate } from "../../core/validate.js";
import { formatApart, formatLength } from "../../core/words.js";
import { readJson } from "../../formats/json.js";
import { readClosedMesh } from "../../formats/meshes.js";
import type { Mesh } from "../../geometry/mesh.js";
import { normalize, UP } from "../../geometry/vector.js";
import { layersOfPieces, layersOfSequence, layersOfTruss } from "./layers/far-layers.js";
import type { BeadSize, Layers } from "./layers/sheet.js";

/** A plan with its defaults settled: layers to fill, or a design with paths of its own. */
export type GivenPlan = BeadSize & { name: string; tool?: Tool } & ({ layers: Layers } | { design: SlicedDesign });

/** The usual bead's height in mm, and its width in heights. */
const [FILAMENT, WIRE_ARC] = [
  { height: 0.4, aspect: 1.5 },
  { height: 3, aspect: 2 },
];

export async function readGivenPlan(params: SliceParams): Promise<GivenPlan> {
  const sizeOf = ({ height, aspect }: typeof FILAMENT, own?: number): BeadSize => {
    const layerHeight = params.layerHeight ?? own ?? (params.lineWidth ? params.lineWidth / aspect : height);
    const lineWidth = params.lineWidth ?? Number((aspect * layerHeight).toPrecision(6));
    if (lineWidth >= layerHeight) return { lineWidth, layerHeight };
    throw badInput(
      ["lineWidth"],
      `is less than the layer height of ${formatApart(lineWidth, layerHeight, formatLength)[1]}. A bead is at least as wide as it is high.`,
    );
  };
  const file = params.plan.bytes instanceof Uint8Array ? (params.plan as LoadedFile) : undefined;
  if (file && !/\.json$/i.test(file.name)) {
    const { mesh, warnings } = await blaming(["plan"], () => readClosedMesh(file, params));
    const size = sizeOf(FILAMENT);
    return { ...size, name: file.name, layers: { ...layersOfPieces([{ mesh, direction: UP }], size), warnings } };
  }

  const given: Record<string, unknown> = Object(file ? blaming(["plan"], () => readJson(file)) : params.plan);
  if ("params" in given)
    throw badInput(["plan"], "is a job, not its result. Run it, and give the result.json that it writes.");
  const read = <Schema extends z.ZodType>(plan: Schema) =>
    (validate(z.object({ plan }), { plan: given }) as { plan: z.output<Schema> }).plan;
  const meshOf = (entry?: { file: string }) => namedMesh(entry?.file, params.planFiles, Object(given.files));
  switch (given.method) {
    case "truss.optimize":
    case "truss.orient": {
      const size = sizeOf(FILAMENT);
      return { ...size, name: "A truss", layers: layersOfTruss(read(SlicedTruss), size) };
    }
    case "sequence.optimize":
    case "sequence.simulate": {
      const [plan, size] = [read(SlicedSequence), sizeOf(WIRE_ARC)];
      return {
        ...size,
        name: "Curved layers",
        tool: plan.tool,
        layers: await layersOfSequence(plan, await meshOf(plan.mesh), size),
      };
    }
    case "volume.decompose": {
      const plan = read(SlicedDecomposition);
      const size = sizeOf(WIRE_ARC, plan.layerHeight);
      const pieces = [];
      for (const { mesh, direction } of plan.parts)
        pieces.push({ mesh: await meshOf(mesh), direction: normalize(direction) });
      return { ...size, name: "A decomposed part", tool: plan.tool, layers: layersOfPieces(pieces, size) };
    }
    case "porous.design": {
      const design = read(SlicedDesign);
      const { lineWidth = design.lineWidth, layerHeight = design.layerHeight } = params;
      if (lineWidth === design.lineWidth) return { lineWidth, layerHeight, name: "A porous design", design };
      throw badInput(
        ["lineWidth"],
        `the design's path is spaced for ${formatApart(lineWidth, design.lineWidth, formatLength)[1]}. Leave this out, or design it again.`,
      );
    }
    default:
      throw badInput(
        ["plan"],
        `is ${typeof given.method === "string" ? `a result of ${JSON.stringify(given.method)}` : "no result"}. Give that of a truss, a sequence, a decomposition or a porous design, or a mesh.`,
      );
  }
}

/** A result's own `files` holds bytes in the library, and base64 over RPC. */
async function namedMesh(name: string | undefined, given: LoadedFile[], own: Record<string, unknown>): Promise<Mesh> {
  if (name === undefined)
    throw badInput(["plan"], 'was made without its STL files. Run it again with "stl" among its outputs.');
  const content = given.find((file) => file.name === name)?.bytes ?? own[name];
  const bytes = typeof content === "string" ? Buffer.from(content, "base64") : content;
  if (!(bytes instanceof Uint8Array)) throw badInput(["planFiles"], `lacks ${name}, which the plan names. Add it.`);
  return (await blaming(["plan"], () => readClosedMesh({ name, bytes }, { unit: "mm" }))).mesh;
}
