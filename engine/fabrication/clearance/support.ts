import type { Bridge, Fault } from "../../../schemas/toolpath.js";
import { clamp } from "../../core/lists.js";
import { along, angleBetween, cross, dot, norm, rounded } from "../../geometry/vector.js";
import type { Bearer, Deposit } from "./deposit.js";
import type { Sample } from "./samples.js";
import { lengthOfRun, type Stretch, shortAmong, spanOf } from "./stretches.js";

/** In mm. Beads are rarely wider from filament, or narrower from an arc. */
export const WIDEST_FILAMENT_BEAD = 2;
/** In line widths: the gap that a plastic is trusted to span. Not tuned on prints. */
export const PLASTIC_SPAN = 40;
/** In line widths: how far past the end of the bead under it a corner may stand, if its sides lean by no more than the limit. */
const CORNER_REACH = 1.5;
/** In line widths: a bead that has two others this near its underside, on opposite sides, overlaps both. */
const GROOVE_REACH = 0.95;
/** In degrees: seen from the underside, two beads that are further apart than this are on opposite sides. */
const GROOVE_ANGLE = 135;
/** In reaches: a short stretch that is this near to a bead under it all but rests, and bears the next. */
const NEARLY = 1.5;
/** In layers: short stretches that lean out over one another for longer than this are an overhang. */
const HIGHEST_PILE = 3;

/** A sparse fill is a lattice, over which a bead may also turn or end. */
export interface SparseFill {
  /** Of its lines, in mm. */
  spacing: number;
  isUnder(sample: Sample): boolean;
}

/** What the material can span. */
export interface Spans {
  maxBridge: number;
  fill?: SparseFill;
}

/** Wide beads are taken for a weld's, which span nothing. To ask for a sparse fill is to say that they span that. */
export function spansOf(lineWidth: number, fill?: SparseFill, given?: number): Spans {
  const plastic = Number((PLASTIC_SPAN * lineWidth).toPrecision(6));
  return {
    maxBridge: given ?? (lineWidth > WIDEST_FILAMENT_BEAD ? 0 : plastic),
    fill: fill && fill.spacing <= (given ?? plastic) ? fill : undefined,
  };
}

/** A sample of a short stretch. */
interface Excused {
  index: number;
  isLoose: boolean;
  /** In how many layers in a row, up to its own, beads lean out too far there. */
  pile: number;
}

/**
 * Judges what rests on nothing, a layer at a time. Seen from the side, with = for beads that rest:
 *
 *     ====--====      ====----------====      ====----------
 *     ####  ####      ####          ####      ####
 *       short               a bridge             a fault
 *
 * A short stretch is excused, but bears nothing unless it all but rests. Nor may short stretches pile up, layer on layer.
 * So an overhang cannot creep out by a little in each. A fault does bear, so that only the layer where the trouble starts is
 * reported.
 */
export class SupportCheck {
  readonly faults: Fault[] = [];
  longestBridge?: Bridge;
  /** The length of all that rests on nothing, and is no bridge. */
  hanging = 0;
  private open: Stretch[] = [];
  private readonly piles = new Map<number, number>();

  constructor(
    private readonly deposit: Deposit,
    private readonly spans: Spans,
  ) {}

  /** Adds one of the deposit's beads to the layer that is being laid. */
  lay(bead: number, path: number, layer: number): void {
    const { deposit } = this;
    const { samples: all } = deposit;
    const hangs = (index: number) => {
      if (deposit.supports(index) || this.restsOnFlanks(all.at(index))) return false;
      deposit.setLoose(index, true);
      return true;
    };
    for (const samples of all.runsIn(bead, hangs)) {
      const holds = [samples[0].index - 1, samples[0].index + samples.length]
        .filter((index) => index >= all.starts[bead] && index < all.starts[bead] + all.counts[bead])
        .map((index) => all.at(index).tip);
      this.open.push({ path, layer, samples, holds });
    }
  }

  /** Call this before any bead of the next layer is looked at. */
  endLayer(): void {
    const { deposit, open } = this;
    const { lineWidth } = deposit.process;
    this.open = [];
    // What is short needs no bridging, so that goes first. Of the rest, a bridge does not make its neighbours a shelf.
    const outside = open.filter((stretch) => !this.takeAsOverFill(stretch));
    const alone = shortAmong(outside, lineWidth);
    const rest = outside.filter((stretch) => !alone.has(stretch) && !this.takeAsBridge(stretch));
    const short = new Set([...alone, ...shortAmong(rest, lineWidth)]);
    for (const stretch of [...alone, ...rest]) this.hanging += lengthOfRun(stretch.samples);

    const faulty = new Set(rest.filter((stretch) => !short.has(stretch)));
    const excused: Excused[] = [];
    for (const stretch of short) {
      const own = stretch.samples.map((sample) => this.excuse(sample, stretch.holds.length === 2));
      if (own.some(({ pile }) => pile > HIGHEST_PILE)) faulty.add(stretch);
      else excused.push(...own);
    }
    for (const stretch of open) {
      if (faulty.has(stretch)) this.faults.push(faultOf(stretch, lineWidth));
      for (const { index } of stretch.samples) deposit.setLoose(index, false);
    }
    for (const { index, isLoose, pile } of excused) {
      deposit.setLoose(index, isLoose);
      this.piles.set(index, pile);
    }
  }

  private excuse(sample: Sample, mayBeCorner: boolean): Excused {
    const { deposit } = this;
    const { index } = sample;
    const reach = deposit.reachOf(sample.height);
    const under = deposit.under(index, Math.hypot(reach, CORNER_REACH * deposit.process.lineWidth));
    const firm = under.filter((each) => !deposit.isLoose(each.index));
    // Where two faces meet that each lean by the limit, their edge leans further. Each side is in line with the one under it.
    if (mayBeCorner && firm.some(({ offset }) => norm(cross(offset, sample.heading)) < reach))
      return { index, isLoose: false, pile: 0 };
    const below = under.filter(({ offset }) => Math.abs(dot(offset, sample.normal)) < sample.height / 2);
    const leansOut = under.every(({ offset }) => norm(offset) >= reach);
    return {
      index,
      isLoose: firm.every(({ offset }) => norm(offset) >= NEARLY * reach),
      pile: Number(leansOut) + Math.max(0, ...below.map((each) => this.piles.get(each.index) ?? 0)),
    };
  }

  /** The deposit knows a bead by the line of its top. Its body also bears: in a groove, and where a piece is built on its side. */
  private restsOnFlanks(sample: Sample): boolean {
    const { deposit } = this;
    const { lineWidth } = deposit.process;
    const reach = deposit.reachOf(sample.height);
    const under = deposit.under(sample.index, reach + lineWidth / 2).filter(({ index }) => !deposit.isLoose(index));
    const isOnSide = ({ offset, normal }: Bearer) => {
      const bulge = (lineWidth / 2) * norm(cross(normal, sample.normal));
      return norm(along(offset, sample.normal, clamp(-dot(offset, sample.normal), 0, bulge))) < reach;
    };
    const banks = under.map(({ offset }) => offset).filter((offset) => norm(offset) < GROOVE_REACH * lineWidth);
    return under.some(isOnSide) || banks.some((one) => banks.some((other) => angleBetween(one, other) > GROOVE_ANGLE));
  }

  private takeAsOverFill(stretch: Stretch): boolean {
    const { fill } = this.spans;
    const { samples, holds } = stretch;
    if (!fill || holds.length === 0 || !samples.every(fill.isUnder)) return false;
    this.noteBridge(
      stretch,
      Math.min(fill.spacing, lengthOfRun(samples) + 2 * this.deposit.reachOf(samples[0].height)),
    );
    return true;
  }

  private takeAsBridge(stretch: Stretch): boolean {
    const span = spanOf(stretch, this.deposit.process.lineWidth);
    if (span === undefined || span > this.spans.maxBridge) return false;
    this.noteBridge(stretch, span);
    return true;
  }

  private noteBridge(stretch: Stretch, length: number): void {
    if (length > (this.longestBridge?.length ?? 0)) this.longestBridge = { ...placeOf(stretch), length };
  }
}

export function placeOf({ path, layer, samples }: { path: number; layer: number; samples: Pick<Sample, "tip">[] }) {
  const [at, to] = [samples[0], samples[samples.length - 1]].map(({ tip }) => rounded(tip, 1e4));
  return { path, layer, at, to };
}

function faultOf(stretch: Stretch, lineWidth: number): Fault {
  const span = spanOf(stretch, lineWidth);
  return {
    kind: stretch.holds.length === 0 ? "floating" : "unsupported",
    ...placeOf(stretch),
    length: lengthOfRun(stretch.samples),
    ...(span === undefined ? {} : { span }),
  };
}
