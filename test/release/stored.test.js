// A later job reads the stored result of an earlier one, so running them all opens every kind of result too.
import assert from "node:assert/strict";
import { readdirSync, readFileSync } from "node:fs";
import { join, parse } from "node:path";
import { describe, it } from "node:test";
import { run } from "layerwright";
import { layerwright, scratch } from "#test/processes";
import { addKeys, Listing } from "./interface/listing.js";
import { RELEASES } from "./releases.js";

/**
 * What shows that a job was read whole, and the share by which it may differ from the release's.
 * Planners improve, so these are loose, and no verdict or message is among them.
 */
const FIGURES = {
  "truss.optimize": { volume: 0.25, "supports.length": 0, "loadCases.length": 0 },
  "truss.orient": { volume: 1e-6, "nodes.length": 0, "members.length": 0, "printing.maxOverhang": 0 },
  "sequence.simulate": { "time.length": 0, distortion: 0.5 },
  "sequence.optimize": { "time.length": 0, "planar.distortion": 0.5 },
  "volume.decompose": { overhangBefore: 0.1, layerHeight: 0 },
  "multipart.arrange": { "placements.length": 0 },
  "multipart.reorder": { changed: 0, partCount: 0, layerCount: 0 },
  "porous.design": { fillRatio: 0.25, layerCount: 0 },
  "porous.infill": { changed: 0, partCount: 0 },
  "toolpath.slice": { volume: 0.25, layerHeight: 0 },
  "toolpath.post": { feedstock: 0.02, "axes.length": 0 },
};

const readJson = (...path) => JSON.parse(readFileSync(join(...path)));
const namesIn = (...path) => readdirSync(join(...path)).map((name) => parse(name).name);
const valueAt = (value, path) => path.split(".").reduce((inner, key) => inner?.[key], value);

/** Of `value`, only what `pattern` has too. */
function narrowed(value, pattern) {
  if (typeof pattern !== "object" || pattern === null || typeof value !== "object" || value === null) return value;
  if (Array.isArray(value)) return value.map((item, i) => narrowed(item, pattern[i]));
  return Object.fromEntries(Object.keys(pattern).map((key) => [key, narrowed(value[key], pattern[key])]));
}

/** Without lists, whose items come and go with the plan. */
function fieldsOf(result) {
  const listing = new Listing();
  addKeys(listing, "result", JSON.parse(JSON.stringify(result, (_, value) => (Array.isArray(value) ? [] : value))));
  return listing;
}

for (const { version, folder } of RELEASES) {
  describe(`what ${version} stored`, () => {
    for (const name of namesIn(folder, "jobs")) {
      it(`the job ${name} gives the fields that it gave, and much the same figures`, async () => {
        const { method, params } = readJson(folder, "jobs", `${name}.json`);
        const stored = readJson(folder, "results", name, "result.json");
        const { result } = await run(method, params, { directory: join(folder, "jobs") });
        assert.deepEqual(fieldsOf(result).breaksFrom(String(fieldsOf(stored))), []);
        for (const [path, share] of Object.entries(FIGURES[method])) {
          const [now, then] = [valueAt(result, path), valueAt(stored, path)];
          assert.ok(Math.abs(now - then) <= share * Math.abs(then), `${path} was ${then}, and is ${now}`);
        }
      });
    }

    for (const name of namesIn(folder, "machines")) {
      it(`the machine file ${name} keeps each of its values, and lays all of a stored toolpath`, async () => {
        const stored = readJson(folder, "machines", `${name}.json`);
        const toolpath = `results/slice-${stored.arc ? "wire" : "filament"}/result.json`;
        const params = { toolpath: { file: toolpath }, machine: { file: `machines/${name}.json` }, outputs: [] };
        const { result } = await run("toolpath.post", params, { directory: folder });
        assert.deepEqual(narrowed(result.machine, stored), stored);
        const diameter = stored.arc?.wireDiameter ?? stored.filament.diameter;
        const share = (result.feedstock * Math.PI * diameter ** 2) / 4 / readJson(folder, toolpath).volume;
        assert.ok(Math.abs(share - 1) < 0.02, `it feeds ${share} of the beads' volume`);
      });
    }

    it("the command line takes a job, a result, a toolpath, a machine file and a head file", async () => {
      const out = scratch();
      for (const args of [
        ["run", "jobs/orient.json"],
        ["slice", "results/decompose/result.json", "--set", "outputs=[]"],
        ["post", "results/slice-filament/result.json", "--machine", "inputs/changed-machine.json"],
        ["reorder", "inputs/two-parts.gcode", "--head", "inputs/head.json"],
      ]) {
        const { code, stderr } = await layerwright([...args, "-o", join(out, args[0])], { cwd: folder }).ended;
        assert.equal(code, 0, `${args.join(" ")}: ${stderr}`);
      }
      assert.equal(readJson(out, "post/result.json").machine.table.height, 31.2);
      assert.deepEqual(readdirSync(out).sort(), ["post", "reorder", "run", "slice"]);
    });
  });
}
