import { largest, smallest } from "../../core/lists.js";
import { CONTACT_TOLERANCE, type ContactWatch } from "./contact.js";
import type { MoveTarget, ReplayListener } from "./replay.js";

/** What cancelling an object can lead to. */
export interface Hazard {
  line: number;
  what: string;
}

/** The places that the head has been in under one label: it stays in any of them if the object is cancelled just then. */
interface ObjectVisit {
  name: string;
  xs: number[];
  ys: number[];
  lowest: number;
  hasMoved: boolean;
}

/** A head that was left behind. Firmwares differ on a Z word that names the height which the file has already. */
interface StrandedHead {
  stay: ObjectVisit;
  /** Klipper passes over such a word, but goes to the right height with the next move in X or Y. */
  klipperZ: number;
  /** Marlin obeys it, but otherwise keeps its height. */
  marlinZ: number;
}

interface LabelState {
  /** Oldest first. */
  strays: StrandedHead[];
  /** The label in force, the filament pulled back at its start, and the strays that its first move in X or Y starts from. */
  open?: { stay: ObjectVisit; pulled: number; strays: StrandedHead[] };
}

/** Follows a print as a printer would make it with any objects cancelled, each from any line on, and lists the hazards. */
export class CancelWatch implements ReplayListener {
  /** By a key that is the same for the same hazard in another order of the print. */
  private readonly hazards = new Map<string, Hazard>();
  /** Objects that end with the filament further back or forward than they began, by so much. */
  private readonly imbalances: (Hazard & { amount: number })[] = [];
  private readonly dialects = new Map<string, LabelState>();
  private at = { line: 0, x: 0, y: 0, z: 0 };
  private lastBead = 0;

  /** Without `contacts` it does not look for collisions. */
  constructor(
    private readonly slack: number,
    private readonly contacts?: ContactWatch,
  ) {}

  /** The first hazard that another print does not have. */
  firstBeyond(other: CancelWatch): Hazard | undefined {
    const known = [...new Set(other.imbalances.map(({ amount }) => Number(amount.toFixed(4))))];
    const isNew = (amount: number) => known.every((each) => Math.abs(each - amount) > 4 * this.slack + 1e-4);
    return (
      [...this.hazards].find(([key]) => !other.hazards.has(key))?.[1] ??
      this.imbalances.find(({ line, amount }) => line < this.lastBead && isNew(amount))
    );
  }

  object(key: string, name: string, pulled: number): void {
    const { line, x, y, z } = this.at;
    const dialect: LabelState = this.dialects.get(key) ?? { strays: [] };
    this.dialects.set(key, dialect);
    const { open, strays } = dialect;
    if (open) {
      strays.push({ stay: open.stay, klipperZ: open.stay.lowest, marlinZ: open.stay.lowest });
      const amount = Math.max(0, pulled) - Math.max(0, open.pulled);
      const what = "cancelling the object that ends here would leave the filament primed otherwise";
      if (Math.abs(amount) > 4 * this.slack) this.imbalances.push({ line, what, amount });
    }
    // If this object is printed, then so was it before, and the head was with it then.
    const since = strays.findLastIndex(({ stay }) => stay.name === name && stay.hasMoved) + 1;
    const stay = { name, xs: [x], ys: [y], lowest: z, hasMoved: false };
    dialect.open = name ? { stay, pulled, strays: strays.slice(since).map((stray) => ({ ...stray })) } : undefined;
  }

  aim(aim: MoveTarget): void {
    const hasMoved = aim.x !== this.at.x || aim.y !== this.at.y;
    for (const dialect of this.dialects.values()) {
      const { open } = dialect;
      const owner = open ?? dialect;
      for (const stray of owner.strays) this.resume(stray, aim);
      if (hasMoved && owner.strays.length > 0) owner.strays = [];
      if (!open) continue;
      open.stay.lowest = Math.min(open.stay.lowest, aim.z);
      if (!hasMoved) continue;
      open.stay.hasMoved = true;
      open.stay.xs.push(aim.x);
      open.stay.ys.push(aim.y);
    }
    if (aim.lays) this.lastBead = aim.line;
    this.at = aim;
  }

  private resume(stray: StrandedHead, aim: MoveTarget): void {
    const from = Math.min(stray.klipperZ, stray.marlinZ);
    if (aim.namesHeight) stray.marlinZ = aim.z;
    if (aim.z !== this.at.z) stray.klipperZ = aim.z;
    if (!aim.namesPlace) return;
    const note = (what: string) => {
      const key = [what, ...[aim.x, aim.y, aim.z, from].map((value) => value.toFixed(3))].join();
      if (!this.hazards.has(key)) this.hazards.set(key, { line: aim.line, what: `after a cancelled object, ${what}` });
    };
    if (aim.lays) note("a bead would start from the wrong place");
    else if (stray.marlinZ < aim.z - CONTACT_TOLERANCE) note("the head would stay too low");
    else if (this.collides(stray.stay, 0, stray.stay.xs.length, Math.min(from, aim.z), aim))
      note("the head would run into the print");
  }

  /** From any of a stay's places in a range. They are tried in a box together first, and then by halves. */
  private collides(stay: ObjectVisit, first: number, end: number, z: number, aim: MoveTarget): boolean {
    if (!this.contacts || this.contacts.heights.peak <= z + CONTACT_TOLERANCE) return false;
    const [xs, ys] = [stay.xs.slice(first, end), stay.ys.slice(first, end)];
    const box = { left: smallest(xs), front: smallest(ys), right: largest(xs), back: largest(ys) };
    if (!this.contacts.blockedTier(box, aim.x - xs[0], aim.y - ys[0], z)) return false;
    const middle = (first + end) >> 1;
    return middle === first || this.collides(stay, first, middle, z, aim) || this.collides(stay, middle, end, z, aim);
  }
}
