import { readFileSync } from "node:fs";
import { join } from "node:path";
import { METHODS, type MethodName } from "../../methods.js";
import { type Bundle, PROJECT } from "../bundle.js";
import { COMPONENTS } from "./catalogue.js";
import { type Node, writeDocument } from "./document.js";
import { ICONS } from "./icons.js";
import { input, output } from "./ports.js";
import { scriptOf } from "./script-object.js";

/** The canvas is laid out in columns this far apart. */
const COLUMN = 250;

function place(name: string, column: number, y: number, wires: Record<string, string>): Node {
  const [component] = COMPONENTS.filter((each) => each.name === name);
  return { id: name, at: [column * COLUMN, y], script: scriptOf(component), wires };
}

const slider = (id: string, y: number, ...range: [number, number, number]): Node => ({ id, at: [0, y], slider: range });

/** A script from `plugins/grasshopper/`, with a slider for each input, that stands in for the user's own geometry. */
function geometry(file: string, sliders: Record<string, [number, number, number]>, outputs: string[]): Node[] {
  const names = Object.keys(sliders);
  const script = {
    name: "Example geometry",
    description: "Replace this with geometry of your own.",
    icon: ICONS.arrange,
    source: readFileSync(join(PROJECT, "plugins/grasshopper", file), "utf8"),
    inputs: names.map((name) => input(name, "float", "")),
    outputs: outputs.map((name) => output(name, "", !["domain", "solid"].includes(name))),
  };
  const wires = Object.fromEntries(names.map((name) => [name, name]));
  return [
    ...names.map((name, i) => slider(name, 30 * i, ...sliders[name])),
    { id: "geometry", at: [COLUMN, 0], script, wires },
  ];
}

/** Adds what shows the summary of the last node, a method, and saves its plan. */
function withEnding(nodes: Node[]): Node[] {
  const { id: method, at } = nodes[nodes.length - 1];
  const column = at[0] / COLUMN + 1;
  return [
    ...nodes,
    { id: "summary", at: [column * COLUMN + 50, 0], panel: "", wire: `${method}.summary` },
    { id: "folder", at: [column * COLUMN + 50, 200], panel: "~/Layerwright" },
    { id: "write", at: [column * COLUMN + 50, 270], toggle: false },
    place("Save", column + 1.2, 180, { plan: `${method}.plan`, folder: "folder", write: "write" }),
  ];
}

function cantilever(): Node[] {
  const outputs = ["domain", "wall", "tip", "force"];
  return [
    ...geometry("cantilever.py", { length: [40, 120, 200], newtons: [100, 1000, 5000] }, outputs),
    slider("stress", 200, 10, 100, 400),
    place("Support", 2, 40, { regions: "geometry.wall" }),
    place("Load", 2, 110, { points: "geometry.tip", forces: "geometry.force" }),
    place("Material", 2, 200, { tension: "stress" }),
    place("Optimize Truss", 3, 0, {
      domain: "geometry.domain",
      supports: "Support.support",
      loads: "Load.load",
      material: "Material.material",
    }),
  ];
}

const stockHead = (): Node[] => [
  { id: "preset", at: [0, 240], panel: "ender-3" },
  place("Head", 2, 240, { preset: "preset" }),
];

const printerWithTool = (y: number): Node[] => [
  slider("tool angle", y, 5, 30, 60),
  place("Tool", 1, y, { half_angle: "tool angle" }),
  place("Printer", 2, y - 30, { tool: "Tool.tool" }),
];

const ON_BRACKET = { solid: "geometry.solid", voxel_size: "geometry.voxel", region: "geometry.tip" };
const bracket = (): Node[] => geometry("bracket.py", { reach: [20, 40, 80] }, ["solid", "tip", "voxel"]);

const gcodePath = (): Node => ({ id: "gcode", at: [0, 0], panel: "Type the path of your G-code file here" });

const tee = (): Node[] => geometry("tee.py", { reach: [10, 30, 60] }, ["solid"]);
const slicedTee = (): Node[] => [
  ...tee(),
  place("Decompose", 2, 0, { solid: "geometry.solid" }),
  place("Slice", 3, 0, { source: "Decompose.plan" }),
];

const EXAMPLES: Record<MethodName, () => Node[]> = {
  "truss.optimize": cantilever,
  "truss.orient": () => [
    ...cantilever(),
    ...printerWithTool(320),
    place("Orient Truss", 4, 40, { truss: "Optimize Truss.plan", printer: "Printer.printer" }),
  ],
  "multipart.arrange": () => [
    ...geometry("plate.py", { size: [10, 35, 80] }, ["parts", "bed"]),
    slider("copies", 120, 1, 2, 6),
    ...stockHead(),
    place("Printer", 2, 50, { bed: "geometry.bed" }),
    place("Arrange Parts", 3, 0, {
      parts: "geometry.parts",
      printer: "Printer.printer",
      head: "Head.head",
      copies: "copies",
    }),
  ],
  "multipart.reorder": () => [
    gcodePath(),
    ...stockHead(),
    place("Reorder G-code", 3, 0, { gcode: "gcode", head: "Head.head" }),
  ],
  "porous.design": () => [
    ...geometry("beam.py", { length: [60, 120, 200] }, ["curves", "feet", "middle", "force"]),
    place("Support", 2, 40, { regions: "geometry.feet" }),
    place("Load", 2, 110, { points: "geometry.middle", forces: "geometry.force" }),
    place("Design Porous", 3, 0, { curves: "geometry.curves", supports: "Support.support", loads: "Load.load" }),
  ],
  "porous.infill": () => [
    gcodePath(),
    { id: "grading", at: [0, 120], panel: "beam" },
    place("Refill G-code", 1.5, 0, { gcode: "gcode", grading: "grading" }),
  ],
  "volume.decompose": () => [
    ...tee(),
    ...printerWithTool(120),
    place("Decompose", 3, 0, { solid: "geometry.solid", printer: "Printer.printer" }),
  ],
  "sequence.optimize": () => [
    ...bracket(),
    slider("iterations", 120, 10, 60, 300),
    place("Optimize Layers Settings", 2, 120, { iterations: "iterations" }),
    place("Optimize Layers", 3, 0, { ...ON_BRACKET, settings: "Optimize Layers Settings.settings" }),
  ],
  "sequence.simulate": () => [...bracket(), place("Simulate Distortion", 2, 0, ON_BRACKET)],
  "toolpath.slice": slicedTee,
  "toolpath.post": () => [
    ...slicedTee(),
    { id: "machine", at: [3, 300], panel: "kuka-table-arc" },
    place("Post", 4, 0, { toolpath: "Slice.plan", machine: "machine" }),
  ],
};

/** A `.ghx` for each method. */
export function exampleDocuments(): Bundle {
  const documents = Object.entries(EXAMPLES).map(([method, nodes]) => {
    const name = `${method.replace(".", "-")}.ghx`;
    return [name, writeDocument(name, METHODS[method as MethodName].summary, withEnding(nodes()))];
  });
  return Object.fromEntries(documents);
}
