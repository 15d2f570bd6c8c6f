// The slow and obvious way to judge reordered G-code: no grid, no hashing, and none of the engine's code.
import assert from "node:assert/strict";

const LAYER = /^;(LAYER:|LAYER_CHANGE)/;

/** Every move from the first layer on, arcs cut into pieces, with the state that it is made in. */
export function movesOf(gcode, { isMarlin2 = false } = {}) {
  const moves = [];
  const state = {};
  let [at, axis, pulled, feed] = [[0, 0, 0], 0, 0, 1500];
  let [relative, relativeE, firmware, started] = [false, false, false, false];
  for (const [index, text] of String(gcode)
    .split(/\r\n|\n|\r/)
    .entries()) {
    started ||= LAYER.test(text);
    const label = /^;(TYPE|MESH):(.*)|^; (stop )?(printing object) (.*)|^(EXCLUDE_OBJECT)_(?:START (.*)|END)/.exec(
      text,
    );
    if (label) state[label[1] ?? label[4] ?? label[6]] = label[2] ?? (label[3] ? undefined : (label[5] ?? label[7]));
    if (state.MESH === "NONMESH") state.MESH = undefined;
    const [command, ...rest] = text.split(";")[0].trim().toUpperCase().split(/\s+/);
    const words = Object.fromEntries(rest.map((word) => [word[0], Number(word.slice(1))]));
    if (/^G[0-3]$/.test(command)) {
      const to = [..."XYZ"].map((name, i) => (name in words ? words[name] + (relative ? at[i] : 0) : at[i]));
      const pushed = "E" in words ? words.E - (relative || relativeE ? 0 : axis) : 0;
      const stops = /[23]/.test(command) ? arcStops(at, to, words, command === "G2") : [to];
      const laid = pushed > 0 && (to[0] !== at[0] || to[1] !== at[1] || stops.length > 1) ? pushed : 0;
      feed = words.F ?? feed;
      for (const stop of stops) {
        const move = { line: index + 1, from: at, to: stop, laid, pushed, feed, pulled: pulled + Number(firmware) };
        if (started && String(stop) !== String(at)) moves.push({ ...move, state: { ...state } });
        at = stop;
      }
      axis += pushed;
      pulled = laid ? 0 : pulled - pushed;
    }
    if (command === "G92") axis = words.E ?? axis;
    if (/^G9[01]$/.test(command)) relative = command === "G91";
    if (/^G9[01]$/.test(command) && isMarlin2) relativeE = relative;
    if (/^M8[23]$/.test(command)) relativeE = command === "M83";
    if (/^G1[01]$/.test(command)) firmware = command === "G10";
    if (/^M10[67]$/.test(command)) state.fan = words.S ?? 0;
    if (/^M10[49]$/.test(command)) state.heat = words.S;
    if (command === "M204") state.acceleration = words.P ?? words.S ?? state.acceleration;
    if (command === "M205") state.jerk = words.X;
  }
  return moves;
}

export function arcStops(from, to, { I = 0, J = 0 }, clockwise) {
  const angleOf = ([x, y]) => Math.atan2(y - from[1] - J, x - from[0] - I);
  const sense = clockwise ? -1 : 1;
  const sweep = (sense * (angleOf(to) - angleOf(from)) + 4 * Math.PI) % (2 * Math.PI) || 2 * Math.PI;
  const inner = Array.from({ length: 11 }, (_, i) => {
    const angle = angleOf(from) + (sense * sweep * (i + 1)) / 12;
    const [x, y] = [Math.cos(angle), Math.sin(angle)].map((share) => share * Math.hypot(I, J));
    return [from[0] + I + x, from[1] + J + y, from[2] + ((to[2] - from[2]) * (i + 1)) / 12];
  });
  return [...inner, to];
}

export const beadsOf = (moves) => moves.filter(({ laid }) => laid > 0);
export const lengthOf = ({ from, to }) => Math.hypot(...to.map((value, i) => value - from[i]));
export const secondsOf = (moves) => moves.reduce((sum, move) => sum + (60 * lengthOf(move)) / move.feed, 0);
export const travelOf = (moves) => moves.reduce((sum, move) => sum + (move.laid ? 0 : lengthOf(move)), 0);

const rounded = (value) => Math.round(value * 1e3 + 0.01);
export const placeOf = ({ from, to }) => String([...from, ...to].map(rounded));

export function assertSameBeads(before, after) {
  const describe = (bead) =>
    `${placeOf(bead)} ${rounded(10 * bead.laid)} ${rounded(bead.pulled / 10)} ${Object.entries(bead.state)
      .filter(([, value]) => value !== undefined)
      .sort()}`;
  const [was, is] = [before, after].map((moves) =>
    beadsOf(moves)
      .map((bead) => ({ text: describe(bead), feed: bead.feed }))
      .sort((a, b) => (a.text < b.text ? -1 : Number(a.text > b.text)) || a.feed - b.feed),
  );
  assert.equal(is.length, was.length);
  for (const [i, { text, feed }] of is.entries()) {
    assert.equal(text, was[i].text);
    assert.ok(feed <= was[i].feed, `${text} is laid faster`);
  }
}

/** The first move in which a tier meets a bead of the given width. Every move is tried against every bead before it. */
export function firstCollision(moves, tiers, lineWidth = 0.4) {
  const byHeight = new Map();
  for (const move of moves) {
    const lowest = Math.min(move.from[2], move.to[2]);
    for (const [z, beads] of byHeight) {
      for (const { above, min, max } of tiers.filter((tier) => z > lowest + tier.above + 1e-3)) {
        const path = partBelow(move, z - above - 1e-3);
        const box = [min.map((value) => value - lineWidth / 2), max.map((value) => value + lineWidth / 2)];
        if (beads.some((bead) => meets(path, box, bead))) return move;
      }
    }
    if (move.laid) byHeight.set(move.to[2], [...(byHeight.get(move.to[2]) ?? []), move]);
  }
  return undefined;
}

function partBelow({ from, to }, z) {
  const [low, high] = from[2] < to[2] ? [from, to] : [to, from];
  const share = high[2] <= z ? 1 : (z - low[2]) / (high[2] - low[2]);
  return { from: low, to: low.map((value, i) => value + share * (high[i] - value)) };
}

/** A box swept along a path, against a bead, by separating axes. */
function meets(path, [min, max], bead) {
  const isApartAlong = (x, y) => {
    const along = (point) => point[0] * x + point[1] * y;
    const [a, b, c, d] = [along(path.from), along(path.to), along(bead.from), along(bead.to)];
    const low = Math.min(a, b) + Math.min(min[0] * x, max[0] * x) + Math.min(min[1] * y, max[1] * y);
    const high = Math.max(a, b) + Math.max(min[0] * x, max[0] * x) + Math.max(min[1] * y, max[1] * y);
    return high < Math.min(c, d) || low > Math.max(c, d);
  };
  const isApartAcross = ({ from, to }) => isApartAlong(from[1] - to[1], to[0] - from[0]);
  return !(isApartAlong(1, 0) || isApartAlong(0, 1) || isApartAcross(path) || isApartAcross(bead));
}

/** Runs of beads at one height, each with its time until the next run starts. */
export function passesOf(moves) {
  const starts = [];
  for (const [i, { laid, to }] of moves.entries()) if (laid && to[2] !== moves[starts.at(-1)]?.to[2]) starts.push(i);
  return starts.map((start, k) => {
    const own = moves.slice(start, starts[k + 1]);
    return { z: moves[start].to[2], beads: beadsOf(own), seconds: secondsOf(own) };
  });
}

/** The verifier's rules for a file that sets its modes plainly, and has the five decimals that most slicers write. */
export const USUAL_FILAMENT = { extrusionMode: { followsPositioning: false }, filamentSlack: 1e-4 };
