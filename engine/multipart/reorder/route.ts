import { largest } from "../../core/lists.js";
import { Kind } from "../../formats/gcode/dialect.js";
import { pathLength, tracePath } from "../../formats/gcode/paths.js";
import { feedSeconds } from "../../formats/gcode/timing.js";
import type { Vec2 } from "../../geometry/plane.js";
import { MARGIN, Z_TOLERANCE } from "../schedule/clearance.js";
import type { ScheduleRules } from "../schedule/scheduler.js";
import { Skyline } from "../schedule/skyline.js";
import { clearHeight, isShort, travelTime } from "../schedule/travel-time.js";
import { type CancelGuard, cancelGuardsOf, type ObjectBoundary } from "./cancelling.js";
import { placeAfter, type SlicedPlate, type SlicedVisit, secondsOf } from "./sliced-plate.js";
import { tailEnd } from "./tail.js";

/** Lines of the input that are copied in one piece, from a bead to a bead. */
export interface Leg {
  visit: SlicedVisit;
  first: number;
  last: number;
  /** How the head gets here. Without it, the leg follows on in the input too, and the slicer's lines between are kept. */
  travel?: NewTravel;
  /** At the feed rates: the time to get here. */
  approachSeconds: number;
  /** Beads run at this share of their speed, to let the layer cool. */
  speedFactor: number;
}

export interface NewTravel {
  /** The last line of the previous leg's tail. */
  tail: number;
  height: number;
  retracts: boolean;
  /** The object labels that end before it, and those that start after it. */
  closings: ObjectBoundary[];
  openings: ObjectBoundary[];
}

/** In seconds. A straight, lifted travel replaces the slicer's way round only if it gains this much. Not tuned. */
const WORTH_A_SHORTCUT = 0.05;

/**
 * Joins the visits. The slicer's own travels stay wherever they lead to the right place, are clear, and are as quick.
 * `tallestBand` is the most that the nozzle prints below the top of the print.
 */
export function findRoute(order: SlicedVisit[], plate: SlicedPlate, rules: ScheduleRules) {
  const router = new Router(plate, rules);
  const legs: Leg[] = [];
  let tallestBand = 0;
  for (const visit of order) {
    const previous = legs.at(-1);
    const approach = previous ? router.approach(previous, visit) : { approachSeconds: 0 };
    let leg: Leg = { visit, first: visit.first, last: visit.first, speedFactor: 1, ...approach };
    legs.push(leg);
    router.follow(previous?.last ?? 0, leg.first, leg.travel);
    if (visit === visit.island.visits[0]) router.skyline.add(visit.island);
    if (visit.layer.pinned) router.follow(visit.first, visit.last);
    else {
      tallestBand = Math.max(tallestBand, router.skyline.peak - visit.layer.z);
      // A travel inside one island may cut across a bay where another part now stands.
      for (let line = visit.first + 1; line <= visit.last; line++) {
        if (plate.program.kind[line] !== Kind.bead) continue;
        const isGap = line > leg.last + 1;
        const replacement = isGap ? router.replacement(leg, line) : undefined;
        if (isGap) router.follow(leg.last, line, replacement?.travel);
        if (replacement) {
          leg = { visit, first: line, last: line, speedFactor: 1, ...replacement };
          legs.push(leg);
        }
        leg.last = line;
      }
    }
    leg.last = visit.last;
  }
  return { legs, tallestBand };
}

type Approach = Pick<Leg, "travel" | "approachSeconds">;

class Router {
  readonly skyline: Skyline;
  /** The machine is known to reach the top layer, and no higher. */
  private readonly ceiling: number;
  private readonly guards: CancelGuard[];

  constructor(
    private readonly plate: SlicedPlate,
    private readonly rules: ScheduleRules,
  ) {
    this.skyline = new Skyline(rules.clearance, plate.grid);
    this.ceiling = largest(plate.layers.map(({ z }) => z));
    this.guards = cancelGuardsOf(plate.program, this.skyline);
  }

  /** Takes note of the way from one line to a bead: by a new travel, or else by the slicer's lines between. */
  follow(line: number, bead: number, travel?: NewTravel): void {
    for (const guard of this.guards) {
      if (travel) guard.restartAt(bead - 1);
      else guard.follow(line + 1, bead);
    }
  }

  approach(previous: Leg, { rank, first, layer }: SlicedVisit): Approach {
    if (rank !== previous.visit.rank + 1) return this.newTravel(previous, first);
    const replacement = !(layer.pinned && previous.visit.layer.pinned) && this.replacement(previous, first);
    return replacement || { approachSeconds: secondsOf(this.plate.program, previous.last + 1, first - 1) };
  }

  /** A travel to use in place of the slicer's, from a leg's last bead to the input's next. */
  replacement(previous: Leg, next: number): Approach | undefined {
    const { program, lineSeconds } = this.plate;
    let retractedMoves = 0;
    for (let line = previous.last + 1; line < next; line++) {
      if (program.kind[line] !== Kind.move) continue;
      if (!this.isClear(line)) return this.newTravel(previous, next);
      if (program.isRetracted(line - 1) && program.movesInPlane(line)) retractedMoves++;
    }
    if (!this.guards.every((guard) => guard.allows(previous.last + 1, next))) return this.newTravel(previous, next);
    if (retractedMoves < 3 || previous.visit.layer.islands.length === 1) return undefined;
    const shortcut = this.newTravel(previous, next);
    const { tail, height } = shortcut.travel;
    let [real, atFeed] = [0, 0];
    for (let line = tail + 1; line < next; line++) {
      if (program.kind[line] !== Kind.move || pathLength(program, line) === 0) continue;
      real += lineSeconds[line];
      atFeed += feedSeconds(program, line);
    }
    const [from, to] = [placeAfter(program, tail), placeAfter(program, next - 1)];
    const ours = travelTime(from, to, { ...this.rules.style, retractionSeconds: 0 }, height);
    const lifting = (2 * height - from[2] - to[2]) / this.rules.style.zSpeed;
    return ours.real < real - WORTH_A_SHORTCUT && ours.atFeed + lifting < atFeed ? shortcut : undefined;
  }

  private isClear(line: number): boolean {
    const { program } = this.plate;
    const lowest = Math.min(program.z[line - 1], program.z[line]);
    if (this.skyline.peak <= lowest + Z_TOLERANCE) return true;
    let floor = lowest;
    tracePath(program, line, (fromX, fromY, toX, toY) => {
      const from: Vec2 = [fromX, fromY];
      floor = this.skyline.floorOver([from, [toX, toY]], floor);
    });
    return floor <= lowest + Z_TOLERANCE;
  }

  private newTravel(previous: Leg, bead: number): Required<Approach> {
    const { program } = this.plate;
    const { guards, rules } = this;
    const mayStay = (line: number) => this.isClear(line) && guards.every((guard) => guard.allowsTail(line));
    const tail = tailEnd(program, previous.last, previous.visit.island, rules.clearance.cell, mayStay);
    const [from, to] = [placeAfter(program, tail), placeAfter(program, bead - 1)];
    const least = Math.max(from[2], ...guards.map((guard) => guard.floorAfter(tail, bead - 1)));
    const clear = clearHeight(from, to, rules.style, this.skyline, least);
    // Klipper makes no Z move to the height that the file has already, so a head that was left low must be sent higher.
    const needed = clear === from[2] && guards.some((guard) => guard.mayBeLowAfter(tail)) ? clear + MARGIN : clear;
    const height = Math.min(needed, this.ceiling);
    const retracts = height > to[2] || !isShort(from, to, rules.style);
    const closings = guards.flatMap((guard) => guard.closing() ?? []);
    const openings = guards.flatMap((guard) => guard.opening(bead - 1) ?? []);
    const travel = { tail, height, retracts, closings, openings };
    return { travel, approachSeconds: travelTime(from, to, rules.style, height).atFeed };
  }
}
