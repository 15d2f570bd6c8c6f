import type { ReorderResult } from "../../../schemas/multipart.js";
import { type Attempt, Failure } from "../../core/attempt.js";
import { groupBy, largest } from "../../core/lists.js";
import { formatLength, formatNumber } from "../../core/words.js";
import { Kind } from "../../formats/gcode/dialect.js";
import { checkEditable, toolSelectedAt } from "../../formats/gcode/editable.js";
import type { ModalState } from "../../formats/gcode/modal.js";
import { beadBounds } from "../../formats/gcode/paths.js";
import { Flag, type Program } from "../../formats/gcode/program.js";
import type { CellBox } from "../../geometry/footprint.js";
import { Z_TOLERANCE } from "../schedule/clearance.js";
import type { PrintLayer } from "../schedule/plate.js";
import { findEvents, type OrderBarrier } from "./events.js";

export const REORDERED_MARK = ";LAYERWRIGHT:reordered";

/** Beads at one height, under one layer comment. */
export interface SlicedLayer extends Pick<PrintLayer, "z" | "pinned"> {
  /** The lines of its first and last bead, and of its layer comment. */
  first: number;
  last: number;
  mark: number;
}

export interface ProgramSurvey {
  layers: SlicedLayer[];
  /** Around all beads, in mm. */
  bounds: CellBox;
  kept: ReorderResult["kept"];
  /** Why the file as a whole cannot be reordered. */
  refusal?: Failure;
}

/** In mm. Over a raft, Cura may set a layer a little below the one before. Not tuned. */
const SLIGHT_DROP = 1;
/** In mm. The cells of a footprint are counted in 32 bits. */
const FARTHEST = 1e9;
const SLOPED = "a bead changes height, as in vase mode or a scarf seam";
const LOWER = "a layer is lower than the one before";

/** Finds the layers, and all that ties some of them to the slicer's order. */
export function surveyProgram(program: Program, modal: ModalState): ProgramSurvey {
  const bounds = beadBounds(program, program.firstBead, program.lastBead);
  let refusal = checkEditable(program) ?? checkReorderable(program);
  if (program.firstBead === 0) return { layers: [], bounds, kept: [], refusal };
  const farthest = largest(Object.values(bounds).map(Math.abs));
  if (farthest > FARTHEST) {
    const cause = `Its beads reach ${formatLength(farthest)} from the origin, which is on no printer's bed.`;
    return { layers: [], bounds, kept: [], refusal: new Failure(cause) };
  }
  const ofLayers: OrderBarrier[] = [];
  const layers = findLayers(program, ofLayers);
  const sloped = ofLayers.filter(({ reason }) => reason === SLOPED);
  if (sloped.length > program.layerMarks.length / 2)
    refusal ??= new Failure(`From line ${sloped[0].line} on, in most layers ${SLOPED}.`);
  refusal ??= checkRising(layers, ofLayers);
  const barriers = ofLayers.concat(findEvents(program, bounds));
  // A setting's first line ties its layers too, but is not worth a user's notice.
  pinLayers(program, layers, [...barriers.map(({ line }) => line), ...modal.firstLines()]);
  const kept = groupBy(barriers, ({ cause }) => cause)
    .map((alike) => ({ line: alike[0].line, count: alike.length, reason: alike[0].reason }))
    .sort((a, b) => a.line - b.line);
  return { layers, bounds, kept, refusal };
}

function pinLayers(program: Program, layers: SlicedLayer[], barriers: number[]): void {
  // The first layer primes the nozzle and holds the bed. After the last, the end code finds the head where it expects.
  for (const layer of [layers[0], layers[layers.length - 1]]) layer.pinned = true;
  // Cura's raft layers have negative numbers, which leave no room for more.
  for (const layer of layers) layer.pinned ||= /^;LAYER:(?:-|0$)/.test(program.text(layer.mark));
  let at = 0;
  for (const line of barriers.sort((a, b) => a - b)) {
    if (line < program.firstBead || line > program.lastBead) continue;
    while (layers[at].last < line) at++;
    layers[at].pinned = true;
    if (line < layers[at].first) layers[at - 1].pinned = true;
  }
}

function checkReorderable(program: Program): Attempt<undefined> {
  const { kind, firstBead, lastBead } = program;
  if (firstBead === 0) return new Failure("No move after the first layer comment lays any material.");
  const refuse = (line: number, cause: string) => new Failure(`Line ${line}, ${program.quote(line)}, ${cause}.`);
  let [tool, toolLine, firstTool] = ["T0", 0, "T0"];
  for (let line = 1; line <= lastBead; line++) {
    if (kind[line] === Kind.comment && line < firstBead && program.text(line) === REORDERED_MARK)
      return refuse(line, "shows that the file has been reordered already");
    const selected = toolSelectedAt(program, line);
    if (selected) [tool, toolLine] = [selected, line];
    if (line === firstBead) firstTool = tool;
    if (kind[line] === Kind.bead && line > firstBead && tool !== firstTool)
      return refuse(toolLine, "prints with a second tool, and the order of tools must stay");
  }
  return undefined;
}

function findLayers(program: Program, barriers: OrderBarrier[]): SlicedLayer[] {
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
        barriers.push({ line, cause: "relative", reason: "a bead is laid in relative coordinates (G91)" });
      }
    }
    // A profile may add a second comment of its own; the heading then starts at the first.
    if (layer) mark = layerMarks[i + 1];
    if (!sloped) continue;
    barriers.push({ line: sloped, cause: "sloped", reason: SLOPED });
    for (const each of layers.slice(start)) each.pinned = true;
  }
  return layers;
}

function checkRising(layers: SlicedLayer[], barriers: OrderBarrier[]): Attempt<undefined> {
  let top = -Infinity;
  for (const { z, first } of layers) {
    if (z < top - SLIGHT_DROP) {
      const drop = `Line ${first} prints at Z${formatNumber(z)} after Z${formatNumber(top)}`;
      return new Failure(
        `${drop}, so the file is not in layer order: it was sliced one part at a time, or has been reordered already.`,
      );
    }
    if (z < top - Z_TOLERANCE) barriers.push({ line: first - 1, cause: "drop", reason: LOWER });
    top = Math.max(top, z);
  }
  return undefined;
}
