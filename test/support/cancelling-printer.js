// What a printer does with G-code once objects are cancelled, after the sources of Klipper's exclude_object, Marlin's M486
// and OctoPrint's Cancel Objects plugin. It uses none of the engine's code.
import { arcStops } from "./gcode-reference.js";

/** For each dialect: how an object starts, with its name, and how it ends. */
const DIALECTS = {
  cura: [/^;MESH:(?!NONMESH)(.*)/, /^;MESH:NONMESH/],
  prusa: [/^; printing object (.*)/, /^; stop printing object/],
  klipper: [/^EXCLUDE_OBJECT_START NAME=(.*)/, /^EXCLUDE_OBJECT_END/],
  marlin: [/^M486 S(\d+)/, /^M486 S-1/],
  bambu: [/^M624 (.*)/, /^M625/],
  ideamaker: [/^;PRINTING_ID: (\d+)/, /^;PRINTING_ID: -1/],
  simplify: [/^; process (.*)/, /^;PRINTING: NON-OBJECT/],
  // As it comes, the plugin heeds no "stop printing object", and skips until another of its labels.
  octoprint: [/^(?:; printing object |; process |;MESH:|;PRINTING: )(.*)/, /(?!)/],
};

const linesOf = (gcode) => gcode.split(/\r?\n/);

export function objectsOf(gcode, dialect) {
  const names = linesOf(gcode).flatMap((text) => DIALECTS[dialect][0].exec(text)?.[1] ?? []);
  return [...new Set(names)].filter((name) => !/^NON/.test(name));
}

/**
 * The moves that the head really makes, as `movesOf` gives them, each with its `object` and with `meant`, where the file has
 * it start and end. `cancels` maps a name to the number of its beads that are laid before it is cancelled.
 *
 * Klipper goes to the file's position in all axes with the first move in X or Y, and makes up for a dropped retraction.
 * Marlin and OctoPrint move the axes that a line names, and leave the filament as it is. OctoPrint drops a G92 too, and
 * afterwards sets the E axis to the last E word of a move, or to 0 after a `G92 E0`.
 */
export function cancelledMoves(gcode, dialect, firmware, cancels) {
  const [starts, ends] = DIALECTS[dialect];
  const [moves, beadCounts] = [[], new Map()];
  let [meant, at, axis, meantPulled, pulled] = [[0, 0, 0], [0, 0, 0], 0, 0, 0];
  let [object, relative, relativeE] = [undefined, false, false];
  let [isDropped, lastWord] = [false, 0];
  for (const [index, text] of linesOf(gcode).entries()) {
    object = starts.exec(text)?.[1] ?? (ends.test(text) ? undefined : object);
    const wasDropped = isDropped;
    isDropped = (beadCounts.get(object) ?? 0) >= (cancels.get(object) ?? Infinity);
    if (dialect === "octoprint" && wasDropped && !isDropped && !relativeE) pulled -= axis - lastWord;
    const [command, ...rest] = text.split(";")[0].trim().split(/\s+/);
    const words = Object.fromEntries(rest.map((word) => [word[0], Number(word.slice(1))]));
    if (command === "G92") axis = words.E ?? axis;
    if ("E" in words && (command !== "G92" || words.E === 0 || !isDropped)) lastWord = words.E;
    if (/^G9[01]$/.test(command)) relative = command === "G91";
    if (/^M8[23]$/.test(command)) relativeE = command === "M83";
    if (!/^G[0-3]$/.test(command)) continue;

    const from = meant;
    meant = [..."XYZ"].map((name, i) => (name in words ? words[name] + (relative ? from[i] : 0) : from[i]));
    const pushed = "E" in words ? words.E - (relative || relativeE ? 0 : axis) : 0;
    const isArc = /[23]/.test(command);
    const crosses = isArc || meant[0] !== from[0] || meant[1] !== from[1];
    const laid = pushed > 0 && crosses ? pushed : 0;
    if (laid) beadCounts.set(object, (beadCounts.get(object) ?? 0) + 1);
    if (firmware === "klipper") pulled = meantPulled;
    axis += pushed;
    meantPulled = laid ? 0 : meantPulled - pushed;
    if (isDropped) continue;

    const to = [..."XYZ"].map((name, i) => {
      if (firmware === "klipper") return crosses || meant[i] !== from[i] ? meant[i] : at[i];
      return name in words ? words[name] + (relative ? at[i] : 0) : at[i];
    });
    const isOff = String(at) !== String(from) || String(to) !== String(meant);
    for (const stop of isArc && !isOff ? arcStops(at, to, words, command === "G2") : [to]) {
      if (String(stop) !== String(at)) moves.push({ line: index + 1, from: at, to: stop, laid, pulled, object, isOff });
      at = stop;
    }
    pulled = laid ? 0 : pulled - pushed;
  }
  return moves;
}
