import assert from "node:assert/strict";
import { readdirSync, readFileSync, rmSync, writeFileSync } from "node:fs";
import { join } from "node:path";
import { describe, it } from "node:test";
import { unzipSync, zipSync } from "fflate";
import { run, save } from "layerwright";
import { range } from "#engine/core/lists";
import { columnsOf, pathsOf } from "#engine/fabrication/toolpath/path-list";
import { readToolpathFile, writeToolpathFile } from "#engine/fabrication/toolpath/toolpath-file";
import { readJson } from "#engine/formats/json";
import { readJsonWithList, writeJsonWithList } from "#engine/formats/long-json";
import { pathsAreLongerThan, withLazyPaths } from "#engine/jobs/lazy-paths";
import { outcomeAssembler, piecesOfOutcome } from "#engine/jobs/pieces";
import { readBuildPlan } from "#engine/plan-door";
import { layOut } from "#engine/toolpath/slice/lay-out";
import { cutLayers } from "#engine/toolpath/slice/layers/cut-layers";
import { SliceParams, SliceResult } from "#schemas/toolpath";
import { elbow, inColumns } from "#test/drawn-toolpaths";
import { stlFile } from "#test/meshes";
import { plan } from "#test/plan";
import { post } from "#test/posted";
import { layerwright, scratch } from "#test/processes";
import { seeded } from "#test/random";

const posts = await stlFile((M) => M.union([M.cylinder(12, 4, 2, 24), M.cube([5, 3, 9]).translate(8, 0, 0)]));
const slice = (params) => plan("toolpath.slice", { plan: posts, ...params });

describe("the binary form", () => {
  it("holds the very paths of the JSON form, in under half of the bytes", async () => {
    const [json, binary] = [await slice(), await slice({ pathFormat: "binary" })];
    SliceResult.parse(binary.result);
    assert.deepEqual(binary.result, { ...json.result, paths: [], columns: { file: "toolpath.npz" } });
    const bytes = binary.files["toolpath.npz"];
    const { columns } = await readToolpathFile({ name: "toolpath.npz", bytes });
    assert.deepEqual([...pathsOf(columns)], json.result.paths);
    assert.ok(bytes.length < JSON.stringify(json.result.paths).length / 2);
    assert.equal(json.result.pointCount, json.result.paths.flatMap(({ points }) => points).length);
  });

  it("gives the same program: by itself, with its result, and over RPC", async () => {
    const [json, { result, files }] = [await slice(), await slice({ pathFormat: "binary" })];
    const { text } = await post(json.result, "3-axis");
    const bytes = files["toolpath.npz"];
    for (const toolpath of [
      { name: "Toolpath.NPZ", bytes },
      { ...result, files },
      { ...result, files: { "toolpath.npz": bytes.toString("base64") } },
    ])
      assert.equal((await post(toolpath, "3-axis")).text, text);
    await assert.rejects(post(result, "3-axis"), { path: "toolpath.columns", message: /did not come with it/ });
  });

  it("is found beside its result by the command line, which says so if it is gone", async () => {
    const cwd = scratch();
    writeFileSync(join(cwd, "posts.stl"), posts.bytes);
    const command = (...args) => layerwright(args, { cwd }).ended;
    await command("slice", "posts.stl", "--path-format", "binary", "-o", "path", "--set", "outputs=[]");
    assert.deepEqual(readdirSync(join(cwd, "path")).slice(1), ["result.json", "toolpath.npz"]);
    assert.equal((await command("post", "path/result.json", "--machine", "3-axis", "-o", "program")).code, 0);
    rmSync(join(cwd, "path/toolpath.npz"));
    const { code, stderr } = await command("post", "path/result.json", "--machine", "3-axis", "-o", "program");
    assert.ok(code === 2 && /cannot read .*toolpath\.npz/.test(stderr), stderr);
  });

  it("keeps the tool's axes apart from the normals", async () => {
    const toolpath = elbow({ layers: 3 });
    toolpath.paths[1].toolAxes = toolpath.paths[1].points.map(() => [0, 0.6, 0.8]);
    const { columns, ...facts } = inColumns(toolpath);
    const read = await readToolpathFile({ name: "a.npz", bytes: writeToolpathFile(facts, columns) });
    assert.deepEqual(read, { facts, columns });
    const [first, second] = pathsOf(read.columns);
    assert.deepEqual([first.toolAxes, second.toolAxes], [first.directions, toolpath.paths[1].toolAxes]);
    assert.notDeepEqual(second.directions, second.toolAxes);
  });

  const { columns, ...facts } = inColumns(elbow({ layers: 3, bend: 0.3 }));
  const whole = writeToolpathFile(facts, columns);
  const withColumn = (name, change) => {
    const spoiled = structuredClone(columns);
    spoiled[name] = change(spoiled[name]);
    return writeToolpathFile(facts, spoiled);
  };
  const withEntries = (change) => zipSync(change(unzipSync(whole)));
  const slips = [
    ["cut short", whole.subarray(0, whole.length - 40), /cut short/],
    ["with a byte changed", whole.with(900, whole[900] ^ 1), /damaged/],
    ["without a column", withEntries(({ "heights.npy": _, ...rest }) => rest), /lacks its part heights\.npy/],
    ["with the wrong type", withEntries((all) => ({ ...all, "tips.npy": all["normals.npy"] })), /tips must be .*<f8/],
    ["with an empty entry", withEntries((all) => ({ ...all, "tips.npy": new Uint8Array() })), /tips must be/],
    ["with too few heights", withColumn("heights", (heights) => heights.slice(1)), /do not agree/],
    ["with a path past the end", withColumn("approaches", (starts) => starts.with(3, 1e6)), /do not agree/],
    ["with a tip that is no number", withColumn("tips", (tips) => tips.with(9, Number.NaN)), /paths\[0\]\.points\[2\]/],
    [
      "with a height that is none",
      withColumn("heights", (heights) => heights.with(4, Number.NaN)),
      /paths\[0\]\.heights/,
    ],
  ];
  for (const [what, bytes, message] of slips) {
    it(`is refused ${what}`, () =>
      assert.rejects(post({ name: "toolpath.npz", bytes }, "reprap-bc"), { kind: "badInput", message }));
  }
});

describe("the JSON form", () => {
  it("is saved the same whether or not the library's caller has read it, and with any edit", async () => {
    const saved = (outcome) => {
      const folder = scratch();
      save(outcome, folder);
      return JSON.parse(readFileSync(join(folder, "result.json")));
    };
    const outcome = await run("toolpath.slice", { plan: posts, outputs: [] });
    const unread = saved(outcome);
    assert.ok(unread.paths.length > 40);
    assert.deepEqual(unread, JSON.parse(JSON.stringify(outcome.result)));
    outcome.result.paths.pop();
    assert.deepEqual(saved(outcome).paths, unread.paths.slice(0, -1));
  });

  it("is measured for a message without being kept", () => {
    const { paths, departure } = elbow();
    const columns = columnsOf(paths, departure);
    const { result } = withLazyPaths({ result: { paths: [] }, columns });
    const length = JSON.stringify([...pathsOf(columns)]).length;
    assert.deepEqual(
      [0.9, 1.1, 100].map((share) => pathsAreLongerThan(share * length, result)),
      [true, false, false],
    );
  });

  const readWhole = (text, encoding) => {
    const read = readJsonWithList({ name: "long.json", bytes: Buffer.from(text, encoding) }, "paths");
    return { ...read, paths: [...read.paths] };
  };

  it("is read piece by piece as the whole reader would", () => {
    const { whole } = seeded(5);
    const words = ['"paths": [', "paths", "]", "\\", '",', "/* é */", "{"];
    const value = (depth) =>
      [() => whole(-9, 9) / 4, () => words[whole(0, 6)], () => list(depth + 1), () => ({ paths: list(depth + 1) })][
        whole(0, depth > 2 ? 1 : 3)
      ]();
    const list = (depth) => range(whole(0, 4)).map(() => value(depth));
    for (const _ of range(300)) {
      const content = { before: value(0), summary: "x".repeat(200), paths: list(0), after: value(0) };
      const streamed = Buffer.concat([...writeJsonWithList({ ...content, paths: [] }, "paths", content.paths)]);
      for (const text of [JSON.stringify(content), JSON.stringify(content, null, "\t"), streamed])
        assert.deepEqual(readWhole(text), content);
    }
  });

  it("may be as an editor saves it, and a slip gets its line", () => {
    const content = { a: 1, paths: [{ b: [2] }, { b: [3] }] };
    for (const [text, encoding] of [
      ['\ufeff{"a": 1,\r\n"paths": [{"b": [2]}, {"b": [3]}]}'],
      ['\ufeff{"a": 1, "paths": [{"b": [2]}, {"b": [3]}]}', "utf16le"],
      ['{"a": 1, "paths": [{"b": [2]}, {"b": [3,],},],}'],
      ['{"a": 1, "paths": [{"b": [2]}, {"b": [3]},]}'],
      ['{"a": 1, "paths": [{"b": [2]}, // ], "\n {"b": [3]}]}'],
    ])
      assert.deepEqual(readWhole(text, encoding), content);
    assert.throws(() => readWhole('{"a": 1, "paths": [{"b": [2]},\n{"b": [NaN]}]}'), /line 2.*NaN/);
    assert.throws(() => readWhole('{"a": 1, "paths": [{"b": [2]},\n{"b": [3'), /cut short/);
    assert.throws(() => readJson({ name: "long.json", bytes: new Uint8Array(2 ** 29 + 1) }), /larger than the limit/);
  });
});

it("an outcome crosses in pieces unchanged, with its shared columns still one", () => {
  const { columns } = inColumns(elbow({ layers: 30, points: 4000 }));
  const large = Buffer.from(new Uint32Array(700_001).map((_, i) => i).buffer);
  const outcome = { result: { a: [1] }, files: { small: Buffer.from("G1"), view: large.subarray(3), large }, columns };
  const assemble = outcomeAssembler();
  const taken = [...piecesOfOutcome(outcome)].map(assemble);
  assert.ok(taken.length > 6 && taken.slice(0, -1).every((each) => each === undefined));
  assert.deepEqual(taken.at(-1), outcome);
  assert.equal(taken.at(-1).columns.toolAxes, taken.at(-1).columns.normals);
});

it("three threads fill the layers as one does", async () => {
  const strut = (from, to) => ({ from, to, radius: 1.5 });
  const stages = [
    { mesh: await stlFile((M) => M.cylinder(60, 9, 5, 90).subtract(M.sphere(4, 20).translate(0, 0, 20))) },
    { struts: [strut([20, 0, 0], [30, 0, 30]), strut([40, 0, 0], [30, 0, 30])] },
  ];
  const built = await readBuildPlan(SliceParams.parse({ plan: { stages } }), {});
  const pattern = { ...built.process, shellLines: 2, fillRatio: 0.3, skins: 3 };
  const messages = [];
  // This thread waits for the others to start, so that they get their share.
  const progress = (_, message) =>
    messages.push(message) === 1 && Atomics.wait(new Int32Array(new SharedArrayBuffer(4)), 0, 0, 3000);
  const shared = await layOut(await cutLayers(built), { plan: built, pattern }, 3, { progress });
  const alone = await layOut(await cutLayers(built), { plan: built, pattern }, 1, { progress() {} });
  assert.ok(alone.beads.length > 200);
  assert.deepEqual(shared, alone);
});
