import { type Attempt, Failure } from "../../core/attempt.js";
import { largest } from "../../core/lists.js";
import { formatLength, formatNumber } from "../../core/words.js";
import { Kind } from "../../formats/gcode/dialect.js";
import { checkEditable, toolSelectedAt } from "../../formats/gcode/editable.js";
import type { ModalState } from "../../formats/gcode/modal.js";
import { beadBounds } from "../../formats/gcode/paths.js";
import { Flag, type Program } from "../../formats/gcode/program.js";
import type { CellBox } from "../../geometry/footprint.js";
import { Z_TOLERANCE } from "../schedule/clearance.js";
import { type OrderBarrier, OrderBarriers } from "./barriers.js";
import { findEvents } from "./events.js";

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

export interface ProgramSurvey {
  layers: SlicedLayer[];
  /** Around all beads, in mm. */
  bounds: CellBox;
  kept: OrderBarrier[];
  /** Why the file as a whole cannot be reordered. */
  refusal?: Failure;
}

/** In mm. Over a raft, Cura may set a layer a little below the one before. Not tuned. */
const SLIGHT_DROP = 1;
/** In mm. The cells of a footprint are counted in 32 bits. */
const FARTHEST = 1e9;
const SLOPED = "a bead changes height, as in vase mode or a scarf seam";

/** Finds the layers, and all that ties some of them to the slicer's order. */
export function surveyProgram(program: Program, modal: ModalState): ProgramSurvey {
  const bounds = beadBounds(program, program.firstBead, program.lastBead);
  const survey: ProgramSurvey = { layers: [], bounds, kept: [] };
  survey.refusal = checkEditable(program) ?? checkReorderable(program);
  if (program.firstBead === 0) return survey;
  const farthest = largest(Object.values(bounds).map(Math.abs));
  if (farthest > FARTHEST) {
    survey.refusal = new Failure(
      `Its beads reach ${formatLength(farthest)} from the origin, which is on no printer's bed.`,
    );
    return survey;
  }
  const barriers = new OrderBarriers();
  survey.layers = findLayers(program, barriers);
  const sloped = barriers.list().find(({ reason }) => reason === SLOPED);
  if (sloped && sloped.count > program.layerMarks.length / 2) {
    survey.refusal ??= new Failure(`From line ${sloped.line} on, in most layers ${SLOPED}.`);
  }
  survey.refusal ??= checkRising(survey.layers, barriers);
  findEvents(program, bounds, barriers);
  // These tie their layers too, but are not worth a user's notice.
  for (const line of modal.firstLines()) barriers.lines.push(line);

  const { layers } = survey;
  // The first layer primes the nozzle and holds the bed. After the last, the end code finds the head where it expects.
  for (const layer of [layers[0], layers[layers.length - 1]]) layer.pinned = true;
  // Cura's raft layers have negative numbers, which leave no room for more.
  for (const layer of layers) layer.pinned ||= /^;LAYER:(?:-|0$)/.test(program.text(layer.mark));
  let at = 0;
  for (const line of barriers.lines.sort((a, b) => a - b)) {
    if (line < program.firstBead || line > program.lastBead) continue;
    while (layers[at].last < line) at++;
    layers[at].pinned = true;
    if (line < layers[at].first) layers[at - 1].pinned = true;
  }
  survey.kept = barriers.list().filter(({ line }) => line >= program.firstBead && line <= program.lastBead);
  return survey;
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

function findLayers(program: Program, barriers: OrderBarriers): SlicedLayer[] {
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
        barriers.add(line, "relative", "a bead is laid in relative coordinates (G91)");
      }
    }
    // A profile may add a second comment of its own; the heading then starts at the first.
    if (layer) mark = layerMarks[i + 1];
    if (!sloped) continue;
    barriers.add(sloped, "sloped", SLOPED);
    for (const each of layers.slice(start)) each.pinned = true;
  }
  return layers;
}

function checkRising(layers: SlicedLayer[], barriers: OrderBarriers): Attempt<undefined> {
  let top = -Infinity;
  for (const { z, first } of layers) {
    if (z < top - SLIGHT_DROP) {
      const drop = `Line ${first} prints at Z${formatNumber(z)} after Z${formatNumber(top)}`;
      return new Failure(
        `${drop}, so the file is not in layer order: it was sliced one part at a time, or has been reordered already.`,
      );
    }
    if (z < top - Z_TOLERANCE) barriers.add(first - 1, "drop", "a layer is lower than the one before");
    top = Math.max(top, z);
  }
  return undefined;
}
