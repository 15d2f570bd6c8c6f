import { FLOAT32_STEP } from "../../geometry/mesh.js";

/** How coarsely a file holds its largest coordinates. */
export interface Rounding {
  /** The largest coordinate, and the gap between neighbouring numbers there, in the file's unit. */
  farthest: number;
  step: number;
  /** False if the numbers only look rounded, as those of a part with round sizes may by chance. */
  isCertain: boolean;
}

function farthestOf(coordinates: ArrayLike<number>): number {
  let farthest = 0;
  for (let i = 0; i < coordinates.length; i++) farthest = Math.max(farthest, Math.abs(coordinates[i]));
  return farthest;
}

const float32StepAt = (value: number): number => FLOAT32_STEP * 2 ** Math.floor(Math.log2(value));

export function roundingOfFloats(coordinates: Float32Array): Rounding {
  const farthest = farthestOf(coordinates);
  return { farthest, step: float32StepAt(farthest), isCertain: true };
}

/** `digits` is how many the writer kept, if the text shows that. Otherwise it may have written out its float32. */
export function roundingOfDoubles(coordinates: Float64Array, digits?: number): Rounding | undefined {
  const farthest = farthestOf(coordinates);
  if (digits) return { farthest, step: 10 ** (Math.floor(Math.log10(farthest)) + 1 - digits), isCertain: true };
  const areFloats = coordinates.every((value) => Math.abs(value) < farthest / 2 || Math.fround(value) === value);
  return areFloats ? { farthest, step: float32StepAt(farthest), isCertain: false } : undefined;
}
