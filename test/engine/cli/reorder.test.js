import assert from "node:assert/strict";
import {
  chmodSync,
  existsSync,
  lstatSync,
  readdirSync,
  readFileSync,
  statSync,
  symlinkSync,
  writeFileSync,
} from "node:fs";
import { join } from "node:path";
import { it } from "node:test";
import { gunzipSync, gzipSync } from "node:zlib";
import { HEAD_PRESETS } from "#schemas/heads";
import { reorder } from "#test/plan";
import { layerwright, scratch } from "#test/processes";
import { connect, startEngine } from "#test/rpc";
import { block, slice } from "#test/slicer";

const SLICED = slice([block(40, 40, 12, 12, 6), block(110, 40, 12, 12, 6)]);
const REORDERED = (await reorder(SLICED)).gcode;
const OPTIONS = ["--head", "ender-3", "--min-layer-time", "0"];
const AS_SCRIPT = { SLIC3R_PP_HOST: "File" };

function folderWith(name, content) {
  const cwd = scratch();
  writeFileSync(join(cwd, name), content);
  const run = (args, env) => layerwright(["reorder", ...args], { cwd, env: { ...process.env, ...env } }).ended;
  return { cwd, run, read: (file) => readFileSync(join(cwd, file)) };
}

it("writes beside the input, with a head from a file and a report", async () => {
  const { cwd, run, read } = folderWith("my plate.GCODE", SLICED);
  writeFileSync(join(cwd, "head.json"), JSON.stringify({ tiers: HEAD_PRESETS["ender-3"] }));
  const { code, stdout } = await run([
    "my plate.GCODE",
    "--head",
    "head.json",
    "--set",
    "minLayerTime=0",
    "--report",
    "r.html",
  ]);
  assert.equal(code, 0);
  assert.match(stdout, /Travel .* less than/);
  assert.deepEqual([String(read("my plate.GCODE")), String(read("my plate.reordered.GCODE"))], [SLICED, REORDERED]);
  assert.ok(existsSync(join(cwd, "r.html")));
});

it("in place, it keeps the permissions, a link and gzip", async () => {
  const { cwd, run, read } = folderWith("a.gcode.gz", gzipSync(SLICED));
  chmodSync(join(cwd, "a.gcode.gz"), 0o640);
  symlinkSync("a.gcode.gz", join(cwd, "link.gcode.gz"));
  await run([...OPTIONS, "--in-place", "link.gcode.gz"]);
  assert.equal(String(gunzipSync(read("a.gcode.gz"))), REORDERED);
  assert.ok(lstatSync(join(cwd, "link.gcode.gz")).isSymbolicLink());
  assert.equal(statSync(join(cwd, "a.gcode.gz")).mode & 0o777, 0o640);
  assert.equal(readdirSync(cwd).length, 2);
});

it("called by a slicer it works in place", async () => {
  const { run, read } = folderWith("a.gcode.pp", SLICED);
  const { code } = await run([...OPTIONS, "a.gcode.pp"], AS_SCRIPT);
  assert.deepEqual([code, String(read("a.gcode.pp"))], [0, REORDERED]);
});

it("called by a slicer, a file that is left as sliced says why at its top, once for each command", async () => {
  const input = SLICED.replace(/^;LAYER:.*\n/gm, "$&TAKE_FRAME NAME=é\v\n").replaceAll("\n", "\r\n");
  const { cwd, run, read } = folderWith("a.gcode.pp", input);
  const topOf = (count) => {
    const lines = String(read("a.gcode.pp")).split("\r\n");
    assert.equal(lines.slice(count).join("\r\n"), input);
    return lines.slice(0, count);
  };
  for (const _ of ["first", "again"]) assert.equal((await run([...OPTIONS, "a.gcode.pp"], AS_SCRIPT)).code, 0);
  const [note] = topOf(1);
  const [, line] = /^; Layerwright reorder: Left as sliced\. .* line (\d+), "TAKE_FRAME NAME=\?"[ -:<-~]*$/.exec(note);
  assert.match(input.split("\r\n")[line - 1], /^TAKE_FRAME/);

  await layerwright(["infill", "a.gcode.pp"], { cwd, env: { ...process.env, ...AS_SCRIPT } }).ended;
  assert.match(topOf(2)[0], /^; Layerwright infill: Left as sliced/);
  await run([...OPTIONS, "--harmless", "TAKE_FRAME", "a.gcode.pp"], AS_SCRIPT);
  assert.deepEqual(String(read("a.gcode.pp")).match(/^; Layerwright \w+/gm), ["; Layerwright infill"]);
});

it("in place but not for a slicer, a file that is left as sliced is not touched", async () => {
  const { run, read } = folderWith("a.gcode", REORDERED);
  assert.match((await run([...OPTIONS, "-i", "a.gcode"])).stderr, /reordered already/);
  assert.equal(String(read("a.gcode")), REORDERED);
});

it("a refusal leaves the input as it was", async () => {
  const { cwd, run, read } = folderWith("a.gcode", SLICED);
  for (const [args, message] of [
    [["-i"], /head: is missing/],
    [["-i", "--head", "ender3"], /Did you mean "ender-3"/],
    [[...OPTIONS, "-o", "a.gcode"], /would overwrite/],
    [[...OPTIONS, "-i", "--report", "a.gcode"], /would overwrite/],
    [[...OPTIONS, "-i", "--report", "missing/r.html"], /cannot write/],
  ]) {
    const { code, stderr } = await run(["a.gcode", ...args]);
    assert.equal(code, 2);
    assert.match(stderr, message);
  }
  assert.deepEqual([readdirSync(cwd), String(read("a.gcode"))], [["a.gcode"], SLICED]);
});

it("over RPC, G-code travels gzipped both ways", async () => {
  const engine = await startEngine();
  const client = await connect(engine);
  const gcode = { name: "a.gcode.gz", base64: gzipSync(SLICED).toString("base64") };
  const { result } = await client.call("multipart.reorder", {
    gcode,
    head: "ender-3",
    minLayerTime: 0,
    outputs: ["gcode"],
  });
  assert.deepEqual(Object.keys(result.files), [result.gcode.file]);
  assert.equal(String(gunzipSync(Buffer.from(result.files["reordered.gcode.gz"], "base64"))), REORDERED);
  engine.child.kill();
});
