import { LIMITS } from "../../schemas/limits.js";
import type { Machine, Tier } from "../../schemas/machines.js";
import { type ArrangeParams, type ArrangeResult, ASSUMED } from "../../schemas/multipart.js";
import { type Attempt, Failure } from "../core/attempt.js";
import { internalError, noPlan } from "../core/errors.js";
import { groupBy, largest, minBy } from "../core/lists.js";
import { type Context, headerOf, type Plan, stage } from "../core/planner.js";
import { formatApart, formatNumber } from "../core/words.js";
import { type Bed, bedOf, cornerOf } from "../fabrication/machine/bed.js";
import { readGivenMachine } from "../fabrication/machine/given-machine.js";
import { tiersOf } from "../fabrication/machine/head.js";
import { motionOf } from "../formats/gcode/timing.js";
import { writeRhino } from "../formats/rhino.js";
import { write3mf } from "../formats/three-mf.js";
import { posePoint } from "../geometry/pose.js";
import { scale } from "../geometry/vector.js";
import { planOf } from "../report/plan.js";
import { type PartCopy, type Placed, readCopies } from "./arrange/copies.js";
import { FreeSpace } from "./arrange/free-space.js";
import type { PrintModel } from "./arrange/quick-estimate.js";
import { centred, improvePlate } from "./arrange/search.js";
import { packClosely, placeAsInPaper, startingPlates } from "./arrange/starts.js";
import { planTravels } from "./arrange/travel-plan.js";
import { checkPlate, type PosedPart } from "./arrange/verify.js";
import { arrangeFigures, arrangeReport, arrangeSummary, drawPlate } from "./output/plate-scene.js";
import { HeadClearance } from "./schedule/clearance.js";

/** In mm: half a bead, and a cell more, so that the bands hold wherever the beads fall on the grid. Not tuned. */
const SLACK = 1.3;

/**
 * Places parts for the least time between them (steps 1 to 8 of Jiang et al. 2020, and then a search).
 *
 * Guarantee: each placed part, with its supports and brim, is on the bed, off the keep-outs and apart from the others.
 */
export async function arrangeParts(params: ArrangeParams, context: Context): Promise<Plan<ArrangeResult>> {
  context.progress(0, "Reading the parts");
  const machine = params.machine === undefined ? undefined : readGivenMachine(params.machine);
  const [bed, tiers] = [bedOf(machine, params.bed), tiersOf(machine, params.head)];
  const printing = printModelOf(params, bed, tiers, machine);
  const { cell } = printing.clearance;
  const margin = params.brim + params.supportSpread;
  const margins = { edge: Math.ceil(margin / cell), between: Math.ceil((2 * margin + params.gap) / cell) };
  const space = new FreeSpace(bed, printing.clearance, margins);
  const warnings: string[] = [];
  const all = await readCopies(params, cell, warnings);
  const firstCopies = groupBy(all, ({ shape }) => shape).map(([first]) => first);
  const misfits = new Map(firstCopies.map((first) => [first.shape, checkFits(first, bed, space)?.reason]));
  const copies = all.filter(({ shape }) => !misfits.get(shape));
  if (copies.length === 0) throw noPlan(`No part fits the bed: ${all[0].name} ${misfits.get(all[0].shape)}.`);

  context.progress(0.1, "Placing the parts");
  const paper = placeAsInPaper(copies, space, printing);
  const starts = [paper, packClosely(copies, space)];
  for (const start of startingPlates(copies, space, printing)) {
    context.progress(Math.min(0.4, 0.1 + starts.push(start) / 80), "Placing the parts");
  }
  const searched = improvePlate(starts, copies, space, printing, params.seed, stage(context, 0.4, 0.8));

  context.progress(0.8, "Planning the travels");
  // The search's estimate is rough, so the scheduler itself has the last word.
  const placedCopies = searched.map(({ copy }) => copy);
  const close = packClosely(placedCopies, space);
  const packed = centred(close.length === searched.length ? close : searched, space);
  const finalists = [packed, searched, paper]
    .filter((plate) => plate.length === searched.length)
    .map((plate) => {
      const moved = centred(plate, space);
      return { isPaper: plate === paper, plate: moved, plan: planTravels(moved, bed, printing, true) };
    });
  const winner = minBy(finalists, ({ plan }) => plan.measures.seconds);
  const plate = winner.plate.toSorted((a, b) => all.indexOf(a.copy) - all.indexOf(b.copy));
  const pose = (placed: Placed) => posedPart(placed, bed, cell);
  const planned = { parts: plate.map(pose), plan: winner.plan };
  const layerByLayer = { parts: packed.map(pose), plan: planTravels(packed, bed, printing, false) };
  const fault = checkPlate(planned.parts, bed, margin, params.gap);
  if (fault) throw internalError(`The plate failed its final check: ${fault.reason}.`);

  const unplaced = all
    .filter((copy) => !plate.some((placed) => placed.copy === copy))
    .map(({ part, name, shape }) => ({ part, name, reason: misfits.get(shape) ?? "finds no room beside the others" }));
  const facts = {
    placements: plate.map(({ copy: { part, name, shape } }, i) => {
      const [x, y] = posePoint(shape.base, planned.parts[i].pose);
      return { part, name, ...planned.parts[i].pose, position: [tidy(x), tidy(y)] as [number, number] };
    }),
    unplaced,
    estimate: winner.plan.measures,
    layerByLayer: layerByLayer.plan.measures,
    paper: finalists.find(({ isPaper }) => isPaper)?.plan.measures,
    travels: winner.plan.travels.map(({ points }) => points),
  };
  const leftOff = unplaced.map(({ name, reason }) => `${name} was left off: it ${reason}.`);
  const result: ArrangeResult = {
    ...headerOf("multipart.arrange", [...warnings, ...leftOff], arrangeSummary(facts)),
    ...facts,
  };
  return planOf(result, arrangeFigures(result), () => arrangeReport(result, tiers, bed, planned, layerByLayer), {
    plate: ["plate.3mf", async () => write3mf(planned.parts)],
    model: ["plate.3dm", async () => writeRhino(drawPlate(bed, planned))],
  });
}

const tidy = (value: number): number => Number(value.toFixed(6));

function printModelOf(params: ArrangeParams, bed: Bed, tiers: Tier[], machine?: Machine): PrintModel {
  const { maxBandHeight, minLayerTime, supportSpread, printing } = params;
  const motion = motionOf(machine);
  return {
    clearance: new HeadClearance(tiers, largest(bed.size), SLACK + 2 * supportSpread),
    // A layer ends with a retraction in any order, so those do not count.
    style: {
      speed: printing.travelSpeed ?? machine?.travelSpeed ?? ASSUMED.travelSpeed,
      acceleration: motion.acceleration,
      zSpeed: printing.zSpeed ?? (machine?.gantry ? motion.zSpeed : ASSUMED.zSpeed),
      zAcceleration: motion.zAcceleration,
      lift: ASSUMED.lift,
      minTravel: 1e-6,
      retractionSeconds: 0,
    },
    maxBandHeight,
    layerHeight: printing.layerHeight,
    minLayerTime,
    mostSlowing: Math.max(1, printing.speed / ASSUMED.minSpeed),
  };
}

/** Whether a part fits the empty bed. */
function checkFits(copy: PartCopy, bed: Bed, space: FreeSpace): Attempt<undefined> {
  const { shape } = copy;
  const size = `${formatNumber(shape.size[0])} × ${formatNumber(shape.size[1])}`;
  const tallest = Math.min(bed.height, LIMITS.bedSize.value);
  const [height, reach] = formatApart(shape.height, tallest, formatNumber, 4);
  if (shape.height > tallest) return new Failure(`is ${height} mm tall, and the printer reaches ${reach}`);
  const isNearSize = Math.max(shape.size[0], shape.size[1]) <= Math.hypot(...bed.size);
  if (isNearSize && space.placeAnyhow(copy, [], () => 0)) return undefined;
  return new Failure(`measures ${size} mm, and with its brim does not fit the free bed at any allowed turn`);
}

function posedPart({ copy: { name, shape }, turn, x, y }: Placed, bed: Bed, cell: number): PosedPart {
  const origin = cornerOf(bed);
  const move = posePoint(scale(shape.base, -1), { turn, move: [origin[0] + cell * x, origin[1] + cell * y, 0] });
  return { name, mesh: shape.mesh, pose: { turn, move } };
}
