import type { Arc, Filament } from "../../../../schemas/machines.js";
import { filamentCode } from "../../../fabrication/machine/start-code.js";
import { decimal, filled } from "../../../formats/program-text.js";
import type { MachineMove } from "../motion/moves.js";
import { feedstockSection, METRE_PER_MINUTE, type PostSetup } from "../setup.js";
import type { Dialect } from "./dialect.js";

/** What a process adds to the moves. */
export interface Feeder {
  /** Before each move of a bead. It returns the filament fed by the move's end, if there is any. */
  lay(move: MachineMove): number | undefined;
  /** After a bead, before a gap of this many mm. */
  pause(gap: number): void;
  finish(): void;
}

/** In bead widths. A shorter travel needs no retraction. Not tuned. */
const SHORT_TRAVEL = 3;
/** The wire's speed is restated when it is off by this share. Not tuned. */
const FEED_STEP = 0.02;

export function feederOf(setup: PostSetup, dialect: Dialect): Feeder {
  const { filament, arc } = setup.machine;
  if (filament && !setup.dryRun) return extruding(setup, filament, dialect);
  if (arc && !setup.dryRun) return welding(setup, arc, dialect);
  return { lay: () => undefined, pause() {}, finish() {} };
}

function extruding({ machine, toolpath }: PostSetup, filament: Filament, dialect: Dialect): Feeder {
  const { retraction, retractionSpeed } = filament;
  const section = feedstockSection(machine);
  let [fed, isRetracted] = [0, false];
  return {
    lay({ volume }) {
      if (isRetracted) dialect.feed(fed, retractionSpeed);
      isRetracted = false;
      fed += volume / section;
      return fed;
    },
    pause(gap) {
      isRetracted = retraction > 0 && gap > SHORT_TRAVEL * toolpath.lineWidth;
      if (isRetracted) dialect.feed(fed - retraction, retractionSpeed);
    },
    finish: () => dialect.code(filamentCode(machine, filament, "coolCode")),
  };
}

/** In m/min: the wire that a move's bead holds, over its time. */
export function wireFeedOf({ machine }: PostSetup, { volume, seconds }: MachineMove): number {
  return volume / feedstockSection(machine) / seconds / METRE_PER_MINUTE;
}

function welding(setup: PostSetup, arc: Arc, dialect: Dialect): Feeder {
  let burning: number | undefined;
  return {
    lay(move) {
      const feed = Math.max(arc.minFeed, wireFeedOf(setup, move));
      if (burning !== undefined && Math.abs(feed - burning) <= FEED_STEP * burning) return undefined;
      const values = { feed: decimal(feed, 3), share: decimal(feed / arc.maxFeed, 4) };
      dialect.code(filled(burning === undefined ? arc.onCode : arc.feedCode, values));
      burning = feed;
      return undefined;
    },
    pause() {
      dialect.code(arc.offCode);
      burning = undefined;
    },
    finish() {},
  };
}
