import type { SequenceResult } from "../../../schemas/sequence.js";
import type { Vec2 } from "../../geometry/plane.js";
import type { Chart } from "../../report/model.js";

const BLUE = "#1f7ae0";
const RED = "#d6453d";

/** `target` is what the layers were meant to be, if that is known. */
export function thicknessChart(thicknesses: number[], target?: number): Chart {
  const level = target === undefined ? [] : [0.5, thicknesses.length + 0.5].map((x): Vec2 => [x, target]);
  return {
    title: "Thickness, mm",
    across: "Layer",
    series: [
      { label: "Mean", colour: BLUE, mark: "bars", points: thicknesses.map((mean, i) => [i + 1, mean]) },
      { label: "Target", colour: RED, mark: "line", points: level },
    ],
  };
}

export function convergenceChart({ history, planar }: SequenceResult): Chart {
  return {
    title: "Distortion, mm²",
    across: "Step",
    isLogarithmic: true,
    series: [
      {
        label: "Planar",
        colour: RED,
        mark: "line",
        points: history.map((step) => [step.iteration, planar.distortion]),
      },
      { label: "Blurred", colour: BLUE, mark: "line", points: history.map((step) => [step.iteration, step.smooth]) },
      { label: "Crisp", colour: BLUE, mark: "dots", points: history.map((step) => [step.iteration, step.crisp]) },
    ],
  };
}
