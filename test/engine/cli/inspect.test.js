import assert from "node:assert/strict";
import { readFileSync, writeFileSync } from "node:fs";
import { join } from "node:path";
import { it } from "node:test";
import { gzipSync } from "node:zlib";
import { asciiStl, brick, meshXml, modelXml, obj, soupOf, threeMf } from "#test/mesh-files";
import { rectangle } from "#test/outlines";
import { plan, refill, reorder } from "#test/plan";
import { layerwright, ROOT, scratch } from "#test/processes";
import { seeded, seeds } from "#test/random";
import { outputsIn } from "#test/savers";
import { sliceWalled } from "#test/walled-slicer";

function runWith(files, args, env) {
  const cwd = scratch();
  for (const [name, content] of Object.entries(files)) writeFileSync(join(cwd, name), content);
  return layerwright(args, { cwd, env: { ...process.env, ...env } }).ended.then((outcome) => ({ ...outcome, cwd }));
}

const SAVED = {
  "a byte-order mark": (text) => `\uFEFF${text}`,
  "UTF-16": (text) => Buffer.from(`\uFEFF${text}`, "utf16le"),
  "big-endian UTF-16": (text) => Buffer.from(`\uFEFF${text}`, "utf16le").swap16(),
  CRLF: (text) => text.replaceAll("\n", "\r\n"),
  "Windows-1252": (text) => Buffer.from(text, "latin1"),
};

it("inspect describes a mesh, in words and in JSON", async () => {
  const table = {
    "my table.OBJ.gz": gzipSync(`o leg\n${obj(brick([1, 2, 1]))}o top\n${obj(brick([3, 1, 1], [0, 2, 0]), 9)}`),
  };
  const args = ["inspect", "my table.OBJ.gz", "--unit", "cm", "--up", "y"];
  const { size, triangles, shells, volume, overhangArea, unit, objects } = JSON.parse(
    (await runWith(table, [...args, "--json"])).stdout,
  );
  assert.deepEqual(
    [size, triangles, shells, volume, overhangArea, unit, objects.length],
    [[30, 10, 30], 24, 1, 5000, 200, "cm", 2],
  );
  assert.match((await runWith(table, [...args, "--object", "top"])).stdout, /Volume +3,000 mm³/);
});

it("inspect describes an open mesh, and refuses it", async () => {
  const { code, stdout, stderr } = await runWith({ "a.stl": asciiStl(soupOf(brick()).slice(2)) }, [
    "inspect",
    "a.stl",
    "--json",
  ]);
  assert.deepEqual([code, JSON.parse(stdout).volume], [2, null]);
  assert.match(stderr, /is not closed/);
});

it("inspect counts the layers and parts of G-code", async () => {
  for (const [name, expected] of [
    ["prusa-labels", ["PrusaSlicer 2.5.0", 150, 3]],
    ["cura-supports", ["Cura_SteamEngine 4.13.0", 95, 3]],
    ["cura-arch-two-legs", ["Cura_SteamEngine 4.13.0", 130, 1]],
  ]) {
    const { slicer, layers, parts, seconds } = JSON.parse(
      (await runWith({}, ["inspect", join(ROOT, `test/fixtures/${name}.gcode.gz`), "--json"])).stdout,
    );
    assert.deepEqual([slicer, layers, parts], expected);
    assert.ok(seconds > 1000 && seconds < 6000);
  }
});

it("a job gives the same result however it is saved, and in any locale", async () => {
  const job = `{ // Étrier\n"method": "multipart.arrange", "params": {"parts": [{"mesh": {"file": "pièce 1.OBJ"}, "unit": "cm",},], "bed": {"size": [120.5, 90]}, "head": "kossel", "outputs": []}}\n`;
  const resultOf = async (content, env) => {
    const { code, stdout, stderr, cwd } = await runWith(
      { "my job.JSON": content, "pièce 1.OBJ": obj(brick([1.25, 2, 3])) },
      ["run", "my job.JSON"],
      env,
    );
    assert.equal(code, 0, stderr);
    return readFileSync(join(cwd, "out/my job/result.json"), "utf8") + stdout.replaceAll(cwd, "");
  };
  const clean = await resultOf(job);
  for (const [way, save] of Object.entries(SAVED)) assert.equal(await resultOf(save(job)), clean, way);
  for (const LC_ALL of ["de_DE.UTF-8", "ar_EG.UTF-8", "tr_TR.UTF-8"])
    assert.equal(await resultOf(job, { LC_ALL }), clean, LC_ALL);
});

const SLICED = `; Étrier à 20 °C\n${sliceWalled(() => [rectangle(20, 20, 20, 20), rectangle(120, 20, 20, 20)], 8)}`;

it("G-code gives the same result however it is saved", async () => {
  for (const edit of [reorder, refill]) {
    const plain = ({ result, gcode }) => [result, gcode.replaceAll("\r", "").replace(/^.*\n/, "")];
    const clean = plain(await edit(SLICED));
    assert.ok(clean[0].changed);
    for (const [way, save] of Object.entries(SAVED)) assert.deepEqual(plain(await edit(save(SLICED))), clean, way);
  }
});

it("G-code that is cut and corrupted anywhere is edited, left or refused clearly", async () => {
  const { whole, chance, pick } = seeded(7);
  const small = sliceWalled(() => [rectangle(20, 20, 14, 14), rectangle(90, 20, 14, 14)], 5);
  for (const _ of seeds(40 * Number(process.env.SEEDS ?? 1))) {
    const bytes = Buffer.from(small);
    for (const _ of seeds(whole(1, 6))) bytes[whole(0, bytes.length - 1)] = chance(0.5) ? whole(0, 255) : whole(44, 57);
    const outcome = await pick([reorder, refill])(
      chance(0.3) ? bytes.subarray(0, whole(0, bytes.length)) : bytes,
    ).catch((error) => error);
    assert.ok(outcome instanceof Error ? outcome.kind === "badInput" : outcome.result.summary, outcome.stack);
  }
});

it("a decimal comma is named, wherever it is typed", async () => {
  const job = (params) => ({
    "job.json": `{"method": "porous.design", "params": {"domain": {"outer": [[0, 0], [9, 0], [0, 9]]}, ${params}}}`,
  });
  for (const [files, args] of [
    [job('"lineWidth": 0,4'), []],
    [job('"lineWidth": "0,4"'), []],
    [job('"supports": [{"at": [1,5, 2]}]'), []],
    [job('"seed": 1'), ["--set", "lineWidth=0,4"]],
  ]) {
    assert.match((await runWith(files, ["run", "job.json", ...args])).stderr, /decimal comma/);
  }
  assert.match((await runWith({}, ["infill", "a.gcode", "--fill-ratio", "0,4"])).stderr, /decimal comma/);
});

it("a name is only ever text", async () => {
  const name = "../../x&lt;script&gt;&#155;2J&#10;M104 S300";
  const file = threeMf(
    modelXml(
      `<object id="1" name="${name}">${meshXml(brick())}</object>`,
      '<item objectid="1"/><item objectid="1" transform="1 0 0 0 1 0 0 0 1 40 0 0"/>',
    ),
  );
  for (const args of [[], ["--json"]])
    assert.doesNotMatch((await runWith({ "a.3mf": file }, ["inspect", "a.3mf", ...args])).stdout, /\u009b|^M104/m);
  const parts = [{ mesh: { name: "../<script>alert(1)</script>.3mf", bytes: file } }];
  const { files } = await plan("multipart.arrange", {
    parts,
    bed: { size: [99, 99] },
    head: "kossel",
    outputs: ["html", "3mf"],
  });
  assert.deepEqual(Object.keys(files).sort(), ["plate.3mf", "report.html"]);
  assert.doesNotMatch(String(files["report.html"]), /<script>alert/);
  const { cwd } = await runWith(
    {
      "...json":
        '{"method": "porous.design", "params": {"domain": {"outer": [[0, 0], [30, 0], [0, 30]]}, "outputs": []}}',
    },
    ["run", "...json"],
  );
  assert.deepEqual(outputsIn(join(cwd, "out/job")), ["result.json"]);
});
