import { readFileSync, statSync, writeFileSync } from "node:fs";
import { join } from "node:path";
import { stlFile } from "#test/meshes";
import { ROOT, scratch } from "#test/processes";
import { timeCommand, timed } from "./commands.js";
import { row, seconds, table } from "./harness.js";

const withMemory = (run) => `${seconds(run)}, ${run.megabytes} MB`;

async function sliceAndPost(name, plan, machine, cwd, flags = []) {
  const slicing = await timeCommand(["slice", plan, "-o", "path", ...flags], cwd, 1);
  const posting = await timeCommand(["post", "path/result.json", "--machine", machine, "-o", "program"], cwd, 1);
  // The result may be too long for a string, and this field comes before its paths.
  const points = Number(
    /"pointCount": (\d+)/.exec(readFileSync(join(cwd, "path/result.json")).subarray(0, 2 ** 20))[1],
  );
  return [name, points.toLocaleString("en"), withMemory(slicing), machine, withMemory(posting)];
}

async function writeRods(cwd, height) {
  const rods = (M) =>
    M.union(
      Array.from({ length: 16 }, (_, i) => M.cylinder(height, 12, 11, 200).translate(30 * (i % 4), 30 * (i >> 2), 0)),
    );
  writeFileSync(join(cwd, "rods.stl"), (await stlFile(rods)).bytes);
}

export const TOOLPATH = {
  /** $BENCH_PLANS adds jobs of your own, as a JSON object from name to `[job file, machine]`. */
  async toolpath() {
    const cwd = scratch();
    table("Plans, sliced and posted", "Plan", "Points", "Slicing", "Machine", "Posting");
    const jobs = {
      Crane: [join(ROOT, "examples/crane.json"), "reprap-bc"],
      Tree: [join(ROOT, "examples/cuts.json"), "linuxcnc-bc"],
      ...JSON.parse(process.env.BENCH_PLANS ?? "{}"),
    };
    for (const [name, [job, machine]] of Object.entries(jobs)) {
      await timeCommand(["run", job, "-o", "plan"], cwd, 1);
      row(...(await sliceAndPost(name, "plan/result.json", machine, cwd)));
    }

    table("Flat layers, as the points grow", "Part", "Points", "Slicing", "Machine", "Posting", "PrusaSlicer");
    for (const height of [34, 68, 136]) {
      await writeRods(cwd, height);
      const ours = await sliceAndPost(`16 rods, ${height} mm high`, "rods.stl", "3-axis", cwd);
      const alike =
        "--nozzle-diameter 0.6 --extrusion-width 0.6 --layer-height 0.4 --first-layer-height 0.4 --perimeters 1";
      const solid = "--fill-density 100% --fill-pattern rectilinear";
      const peer = await timed("prusa-slicer", ["-g", ...`${alike} ${solid}`.split(" "), "rods.stl"], cwd);
      row(...ours, withMemory(peer));
    }
  },

  async millions() {
    const cwd = scratch();
    await writeRods(cwd, 1360);
    writeFileSync(join(cwd, "tall.json"), JSON.stringify({ preset: "3-axis", gantry: { z: { max: 1500 } } }));
    table("Ten million points", "Form", "Points", "Slicing", "Machine", "Posting", "Toolpath");
    for (const [form, file] of Object.entries({ json: "result.json", binary: "toolpath.npz" })) {
      const cells = await sliceAndPost(form, "rods.stl", "tall.json", cwd, ["--path-format", form]);
      row(...cells, `${statSync(join(cwd, "path", file)).size >> 20} MB`);
    }
  },
};
