import { z } from "zod";
import { FileReference, Index, type Loaded, measure, outputs, Real, resultHeader, Vector } from "./common.js";
import { givenMachine, MACHINE_NAMES } from "./machine-presets.js";
import { Machine } from "./machines.js";
import { givenResult } from "./toolpath.js";

export const PostParams = z.strictObject({
  toolpath: givenResult("The result of toolpath.slice, or its toolpath.npz alone.", { carries: ["columns"] }),
  machine: givenMachine(MACHINE_NAMES, "The result's `machine` lists the fields."),
  name: z
    .string()
    // KRL's names have at most 24 characters, and the files of moves add 5.
    .regex(/^[A-Za-z]\w{0,18}$/, "must be a letter, and then at most 18 letters, digits or _.")
    .default("layerwright")
    .describe("The program's name, and its file's."),
  offset: Vector.default([0, 0, 0]).meta({ description: "Moves the part from the middle of the plate.", unit: "mm" }),
  turn: measure(
    "°",
    -360,
    360,
    "Turns the part on the plate. By default 0, or else a turn that the machine can reach.",
  ).optional(),
  tolerance: measure("mm", 0.005, 5, "How far the tip may leave the toolpath.").default(0.02),
  angleTolerance: measure("°", 0.05, 20, "How far the tool's direction may. More spares the table fast spins.").default(
    0.1,
  ),
  dryRun: z.boolean().default(false).describe("Write the same moves with no heat, filament, arc or dwell."),
  allowFaults: z.boolean().default(false).describe("Post a toolpath that is not sound."),
  outputs: outputs(["gcode", "ngc", "src", "html"]),
});
export type PostParams = Loaded<z.infer<typeof PostParams>>;

const Program = z.object({
  name: z.string().describe("The file's name."),
  size: Index.describe("In bytes."),
  text: FileReference.optional().describe("The file."),
});

const AxisUse = z.object({
  name: z.string().describe("The axis or joint."),
  min: Real.describe("Its lowest value in the program, in mm or degrees."),
  max: Real.describe("Its highest."),
});

export const PostResult = z.object({
  ...resultHeader("toolpath.post"),
  programs: z.array(Program).describe("The program's files. The first is the one to start."),
  moveCount: Index.describe("How many moves it has."),
  seconds: Real.meta({
    description: "Of the moves with their ramps, the retractions and the dwells. Heating and homing are left out.",
    unit: "s",
  }),
  feedstock: Real.meta({ description: "The length of filament or wire that the beads hold.", unit: "mm" }),
  deviation: Real.meta({ description: "The farthest that the tip was found from the toolpath.", unit: "mm" }),
  angleDeviation: Real.meta({ description: "The same for the tool's direction.", unit: "°" }),
  slowedShare: Real.describe("The share of the beads' length where a limit slows the tip."),
  unwinds: Index.describe("How often the tool withdraws between beads for the table to turn back."),
  axes: z.array(AxisUse).describe("The range that each axis uses."),
  placement: z
    .tuple([Vector, Vector, Vector, Vector])
    .describe("From the plan's frame to the plate's: the images of X, Y and Z, and then the move."),
  machine: Machine.describe("The machine, with every field filled in. Saved by itself, it is a machine file."),
  report: FileReference.optional().describe("The report."),
});
export type PostResult = z.infer<typeof PostResult>;
