import { sum } from "../../core/lists.js";
import { Kind } from "./dialect.js";
import type { Program } from "./program.js";
import { LineWriter } from "./writer.js";

const SECONDS_IN = { d: 86400, h: 3600, m: 60, s: 1 };
const DURATION = /(?:\d+[dhms] ?)*\d+s\b/g;
const FILAMENT_TOTAL =
  /^; ?(?:(?:total )?filament (?:used|cost|length|weight|volume)|MATERIAL2?:|EXTRUDER_TRAIN\.\d\.MATERIAL\.VOLUME_USED)/i;
const REORDERED = { filament: 1, keepsLayers: false };

/**
 * Brings an edited program's layer numbers and times up to date. The slicer knows the machine better than we do, so its
 * totals are kept and only scaled by `ratio`, our estimate of the new time over the old. `edit.filament` is the same for
 * the filament. With `edit.keepsLayers`, the layers are in the slicer's order and keep its numbers.
 */
export function restamp(program: Program, seconds: Float32Array, ratio: number, edit = REORDERED): Buffer {
  const { filament, keepsLayers } = edit;
  const { kind } = program;
  const total = sum(seconds);
  const lastClock = kind.lastIndexOf(Kind.clock);
  const clockRate =
    lastClock < 0 ? 0 : (ratio * numberIn(program.text(lastClock))) / sum(seconds.subarray(0, lastClock));
  const layerNumbers = keepsLayers ? new Map<number, number>() : numberLayers(program);
  const layerCount = [...layerNumbers.values()].filter((number) => number >= 0).length;
  const passCount = program.layerMarks.filter((line) => /LAYER_CHANGE|CHANGE_LAYER/.test(program.text(line))).length;
  const minutes: Record<string, number> = {};

  /** P and R are the share done and the minutes left; Q and S are the same for Prusa's silent mode. */
  const progress = (text: string, share: number) =>
    text.replace(/ ([PQRS])(\d+)/g, (word, letter: string, value: string) => {
      if ("PQ".includes(letter))
        return Number(value) >= 100 ? word : ` ${letter}${Math.min(99, Math.floor(100 * share))}`;
      minutes[letter] ??= ratio * Number(value);
      return ` ${letter}${Math.round(minutes[letter] * (1 - share))}`;
    });

  const writer = new LineWriter(program);
  let elapsed = 0;
  const update = (line: number, text: string): string => {
    if (kind[line] === Kind.clock) return `;TIME_ELAPSED:${(clockRate * elapsed).toFixed(6)}`;
    if (kind[line] === Kind.report) return /^M73 [PQ]/.test(text) ? progress(text, elapsed / total) : text;
    if (layerNumbers.has(line)) return text.replace(/-?\d+/, String(layerNumbers.get(line)));
    if (filament !== 1 && FILAMENT_TOTAL.test(text))
      return text.replace(/(?<=[:=,] ?)\d+(\.\d+)?/g, (amount) => scaleAmount(amount, filament));
    if (!keepsLayers && text.startsWith(";LAYER_COUNT:")) return `;LAYER_COUNT:${layerCount}`;
    if (!keepsLayers && /^; total layer(?: number:|s count =) \d/.test(text))
      return text.replace(/\d+/, String(passCount));
    if (/^;(?:PRINT\.)?TIME:\d/.test(text)) return text.replace(/[\d.]+$/, String(Math.round(ratio * numberIn(text))));
    if (!/^; (?:estimated|model) printing time/.test(text)) return text;
    return text.replace(DURATION, (duration) => scaleDuration(duration, ratio));
  };
  for (let line = 1; line <= program.lineCount; line++) {
    elapsed += seconds[line];
    const isFrame = line < program.firstBead || line > program.lastBead;
    const mayChange = kind[line] === Kind.comment ? isFrame : kind[line] >= Kind.layerMark && kind[line] <= Kind.report;
    const text = mayChange ? program.text(line) : "";
    const updated = mayChange ? update(line, text) : text;
    if (updated === text) writer.copy(line);
    else writer.write(updated);
  }
  return writer.finish();
}

function numberIn(text: string): number {
  return Number(/-?[\d.]+/.exec(text.slice(text.indexOf(":") + 1))?.[0]) || 0;
}

/** Cura's raft layers keep their negative numbers; the others count up from the first. */
function numberLayers(program: Program): Map<number, number> {
  const numbers = new Map<number, number>();
  let next: number | undefined;
  for (const line of program.layerMarks) {
    const old = Number(/^;\s*layer[: ]\s*(-?\d+)/i.exec(program.text(line))?.[1]);
    if (!(old >= 0)) continue;
    next ??= old;
    numbers.set(line, next++);
  }
  return numbers;
}

function scaleAmount(amount: string, ratio: number): string {
  return (ratio * Number(amount)).toFixed(Math.min(20, amount.split(".")[1]?.length ?? 0));
}

function scaleDuration(duration: string, ratio: number): string {
  const units = Object.entries(SECONDS_IN);
  let left = Math.round(
    ratio * sum(units.map(([unit, size]) => size * Number(RegExp(`(\\d+)${unit}`).exec(duration)?.[1] ?? 0))),
  );
  const words: string[] = [];
  for (const [unit, size] of units) {
    if (left >= size || words.length > 0 || size === 1) words.push(`${Math.floor(left / size)}${unit}`);
    left %= size;
  }
  return words.join(" ");
}
