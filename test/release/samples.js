// What `record.js` has a release store. A job's paths start from `jobs/`, and jobs stand in the order of their use.
import { asciiStl, brick, soupOf } from "#test/mesh-files";
import { stlFile } from "#test/meshes";
import { cantilever } from "#test/problems";
import { block, slice } from "#test/slicer";
import { sliceWalled } from "#test/walled-slicer";

const rectangle = (width, depth) => [
  [10, 10],
  [10 + width, 10],
  [10 + width, 10 + depth],
  [10, 10 + depth],
];
const input = (name) => ({ file: `../inputs/${name}` });
const resultOf = (name) => ({ file: `../results/${name}/result.json` });

export async function sampleInputs() {
  const tee = await stlFile((M) => M.cube([12, 12, 12]).add(M.cube([36, 12, 12]).translate([-12, 0, 12])));
  const tiers = [
    { above: 0, min: [-3, -3], max: [3, 3] },
    { above: 2.5, min: [-45, -30], max: [35, 40] },
  ];
  const machine = {
    preset: "reprap-bc",
    origin: [100, 100, 42.5],
    table: { height: 31.2, spin: { isReversed: true } },
  };
  return {
    "brick.stl": asciiStl(soupOf(brick([12, 12, 9]))),
    "tile.stl": asciiStl(soupOf(brick([3, 3, 1.2]))),
    "tee.stl": tee.bytes,
    "two-parts.gcode": slice([block(20, 20, 9, 9, 3), block(190, 20, 9, 9, 3)]),
    "walled.gcode": sliceWalled(() => [rectangle(24, 16)], 3),
    "head.json": `${JSON.stringify({ tiers })}\n`,
    "changed-machine.json": `${JSON.stringify(machine)}\n`,
  };
}

const post = (toolpath, machine, outputs = []) => ["toolpath.post", { toolpath: resultOf(toolpath), machine, outputs }];
const sliced = (plan, more = {}) => ["toolpath.slice", { plan, outputs: [], ...more }];
const truss = { ...cantilever([1, 0, 2], 3), material: { tension: 100, compression: 100, density: 1240 } };

/** A method and its params, by the job's name. */
export const SAMPLE_JOBS = {
  truss: ["truss.optimize", { ...truss, outputs: [] }],
  orient: ["truss.orient", { plan: resultOf("truss"), printing: { maxOverhang: 50 }, outputs: [] }],
  simulate: ["sequence.simulate", { mesh: input("brick.stl"), voxelSize: 3, layerThickness: 3, outputs: ["stl"] }],
  sequence: [
    "sequence.optimize",
    { mesh: input("brick.stl"), voxelSize: 3, layerThickness: 3, iterations: 3, outputs: ["stl"] },
  ],
  decompose: ["volume.decompose", { mesh: input("tee.stl"), layerHeight: 3, outputs: ["stl"] }],
  arrange: [
    "multipart.arrange",
    { parts: [{ mesh: input("brick.stl"), copies: 2 }], bed: { size: [220, 220] }, head: "ender-3", outputs: [] },
  ],
  reorder: [
    "multipart.reorder",
    { gcode: input("two-parts.gcode"), head: "ender-3", minLayerTime: 0, outputs: ["gcode"] },
  ],
  design: [
    "porous.design",
    { domain: { outer: rectangle(14, 10) }, density: { rows: [[1, 2]] }, fillRatio: 0.4, height: 0.4, outputs: [] },
  ],
  infill: ["porous.infill", { gcode: input("walled.gcode"), outputs: [] }],
  "slice-truss": sliced(resultOf("truss"), { layerHeight: 1 }),
  "slice-orient": sliced(resultOf("orient"), { layerHeight: 1 }),
  "slice-simulate": sliced(resultOf("simulate")),
  "slice-sequence": sliced(resultOf("sequence")),
  "slice-decompose": sliced(resultOf("decompose")),
  "slice-design": sliced(resultOf("design")),
  "slice-filament": sliced(input("tile.stl")),
  "slice-wire": sliced(input("brick.stl"), { layerHeight: 3, lineWidth: 6 }),
  "post-preset": post("slice-filament", "3-axis", ["gcode"]),
  "post-changed": post("slice-filament", input("changed-machine.json")),
  "post-robot": post("slice-wire", { file: "../machines/kuka-table-arc.json" }),
};

/** Between them they have every kind of wire: geometry, a plan, a tool, a head and a typed text. */
export const SAMPLE_DOCUMENTS = ["truss-orient", "multipart-reorder", "toolpath-post"];

/** For each Cura script, the settings that a user has changed, by a name for the choice. */
export const SAMPLE_CURA_CHANGES = {
  LayerwrightMultiPart: {
    defaults: {},
    preset: { head: "ender-3" },
    custom: {
      head: "custom",
      cap_bands: true,
      own_cooling: true,
      min_layer_time: 0,
      own_retraction: true,
      harmless: "BEEP",
    },
  },
  LayerwrightInfill: {
    defaults: {},
    cantilever: { grading: "cantilever", held_end: "right", cells: "triangles", same_filament: false, seed: 7 },
  },
};
