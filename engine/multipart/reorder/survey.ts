import { largest } from "../../core/lists.js";
import { formatLength, formatNumber } from "../../core/words.js";
import { Kind, meaningOf } from "../../formats/gcode/dialect.js";
import type { ModalState } from "../../formats/gcode/modal.js";
import { tracePath } from "../../formats/gcode/paths.js";
import { Flag, type Program } from "../../formats/gcode/program.js";
import type { CellBox } from "../../geometry/footprint.js";
import { Z_TOLERANCE } from "../schedule/clearance.js";
import { findEvents } from "./events.js";
import { Keeps, type Kept } from "./keeps.js";

export const REORDERED_MARK = ";LAYERWRIGHT:reordered";

/** Beads at one height, under one layer comment. */
export interface SlicedLayer {
  z: number;
  /** The lines of its first and last bead, and of its layer comment. */
  first: number;
  last: number;
  mark: number;
  /** It is printed whole, in its place, as the slicer wrote it. */
  pinned: boolean;
}

export interface Survey {
  layers: SlicedLayer[];
  /** Around all beads, in mm. */
  bounds: CellBox;
  kept: Kept[];
  /** Why the file as a whole cannot be reordered. */
  refusal?: string;
}

/** In mm. Over a raft, Cura may set a layer a little below the one before. */
const SLIGHT_DROP = 1;
/** In mm. The cells of a footprint are counted in 32 bits. */
const FARTHEST = 1e9;
const SLOPED = "a bead changes height, as in vase mode or a scarf seam";

/** Finds the layers, and all that ties some of them to the slicer's order. */
export function surveyProgram(program: Program, modal: ModalState): Survey {
  const survey: Survey = { layers: [], bounds: beadBounds(program), kept: [] };
  survey.refusal = program.doubt ?? refusalOf(program);
  if (program.firstBead === 0) return survey;
  const farthest = largest(Object.values(survey.bounds).map(Math.abs));
  if (farthest > FARTHEST) {
    return {
      ...survey,
      refusal: `Its beads reach ${formatLength(farthest)} from the origin, which is on no printer's bed.`,
    };
  }
  const keeps = new Keeps();
  survey.layers = findLayers(program, keeps);
  const sloped = keeps.list().find(({ reason }) => reason === SLOPED);
  if (sloped && sloped.count > program.layerMarks.length / 2) {
    survey.refusal ??= `From line ${sloped.line} on, in most layers ${SLOPED}.`;
  }
  survey.refusal ??= findDrop(survey.layers, keeps);
  findEvents(program, survey.bounds, keeps);
  // These tie their layers too, but are not worth a user's notice.
  for (const line of modal.firstLines()) keeps.lines.push(line);

  const { layers } = survey;
  // The first layer primes the nozzle and holds the bed. After the last, the end code finds the head where it expects.
  for (const layer of [layers[0], layers[layers.length - 1]]) layer.pinned = true;
  // Cura's raft layers have negative numbers, which leave no room for more.
  for (const layer of layers) layer.pinned ||= /^;LAYER:(?:-|0$)/.test(program.text(layer.mark));
  let at = 0;
  for (const line of keeps.lines.sort((a, b) => a - b)) {
    if (line < program.firstBead || line > program.lastBead) continue;
    while (layers[at].last < line) at++;
    layers[at].pinned = true;
    if (line < layers[at].first) layers[at - 1].pinned = true;
  }
  survey.kept = keeps.list().filter(({ line }) => line >= program.firstBead && line <= program.lastBead);
  return survey;
}

function refusalOf(program: Program): string | undefined {
  const tools = new Set<string>();
  let [tool, toolLine] = ["T0", 0];
  for (let line = 1; line <= (program.lastBead || program.lineCount); line++) {
    const kind = program.kind[line];
    const refuse = (cause: string) => `Line ${line}, ${program.quote(line)}, ${cause}.`;
    if (kind === Kind.comment && line < program.firstBead && program.text(line) === REORDERED_MARK) {
      return refuse("shows that the file has been reordered already");
    }
    if (kind === Kind.bead && line >= program.firstBead && toolLine >= 0) {
      if (program.firstBead > 0 && tools.add(tool).size > 1) {
        return `Line ${toolLine}, ${program.quote(toolLine)}, prints with a second tool, and the order of tools must stay.`;
      }
      toolLine = -1;
    }
    if (kind !== Kind.event) continue;
    const { command } = meaningOf(program.text(line));
    if (/^T\d+$/.test(command)) [tool, toolLine] = [command, line];
    if (/^N\d/.test(command)) return refuse("has a line number, which a new order would make wrong");
    if (command === "G20") return refuse("switches to inches");
    if (command === "G18" || command === "G19") return refuse("puts arcs in an upright plane");
    const inPrint = line > (program.layerMarks[0] ?? Infinity);
    if (inPrint && /^G(?:92|5[3-9])$/.test(command)) return refuse("moves the origin during the print");
  }
  if (program.layerMarks.length === 0) {
    return 'The file has no layer comments, such as ";LAYER:0" or ";LAYER_CHANGE", to tell its start code from the print.';
  }
  return program.firstBead === 0 ? "No move after the first layer comment lays any material." : undefined;
}

function beadBounds(program: Program): CellBox {
  const bounds = { minX: Infinity, minY: Infinity, maxX: -Infinity, maxY: -Infinity };
  const take = (fromX: number, fromY: number, toX: number, toY: number) => {
    bounds.minX = Math.min(bounds.minX, fromX, toX);
    bounds.minY = Math.min(bounds.minY, fromY, toY);
    bounds.maxX = Math.max(bounds.maxX, fromX, toX);
    bounds.maxY = Math.max(bounds.maxY, fromY, toY);
  };
  for (let line = program.firstBead; line <= program.lastBead; line++) {
    if (program.kind[line] === Kind.bead) tracePath(program, line, take);
  }
  return bounds;
}

function findLayers(program: Program, keeps: Keeps): SlicedLayer[] {
  const { kind, z, layerMarks } = program;
  const layers: SlicedLayer[] = [];
  let mark = layerMarks[0];
  for (const [i, from] of layerMarks.entries()) {
    const start = layers.length;
    let [layer, sloped]: [SlicedLayer | undefined, number] = [undefined, 0];
    for (let line = from; line < (layerMarks[i + 1] ?? program.lastBead + 1); line++) {
      if (kind[line] !== Kind.bead) continue;
      if (!sloped && Math.abs(z[line] - z[line - 1]) > Z_TOLERANCE) sloped = line;
      if (!layer || (!sloped && Math.abs(z[line] - layer.z) > Z_TOLERANCE)) {
        layer = { z: z[line], first: line, last: line, mark, pinned: false };
        layers.push(layer);
      }
      layer.last = line;
      layer.z = Math.max(layer.z, z[line]);
      if (program.has(line, Flag.relative) && !layer.pinned) {
        layer.pinned = true;
        keeps.add(line, "relative", "a bead is laid in relative coordinates (G91)");
      }
    }
    // A profile may add a second comment of its own; the heading then starts at the first.
    if (layer) mark = layerMarks[i + 1];
    if (!sloped) continue;
    keeps.add(sloped, "sloped", SLOPED);
    for (const each of layers.slice(start)) each.pinned = true;
  }
  return layers;
}

function findDrop(layers: SlicedLayer[], keeps: Keeps): string | undefined {
  let top = -Infinity;
  for (const { z, first } of layers) {
    if (z < top - SLIGHT_DROP) {
      const drop = `Line ${first} prints at Z${formatNumber(z)} after Z${formatNumber(top)}`;
      return `${drop}, so the file is not in layer order: it was sliced one part at a time, or has been reordered already.`;
    }
    if (z < top - Z_TOLERANCE) keeps.add(first - 1, "drop", "a layer is lower than the one before");
    top = Math.max(top, z);
  }
  return undefined;
}
