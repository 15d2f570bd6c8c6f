// Real jobs, run into one folder. `output-folder.test.js` has the rules one by one.
import assert from "node:assert/strict";
import { appendFileSync, cpSync, readdirSync, readFileSync } from "node:fs";
import { join } from "node:path";
import { it } from "node:test";
import { run, save } from "layerwright";
import { TINY } from "#test/problems";
import { layerwright, ROOT, scratch } from "#test/processes";
import { outputsIn, withRenameFault } from "#test/savers";

function workFolder() {
  const cwd = scratch();
  cpSync(join(ROOT, "test/release/0.1.0/inputs"), cwd, { recursive: true });
  const command = async (line) => {
    const { code, stderr } = await layerwright([...line.split(" "), "-q"], { cwd }).ended;
    assert.equal(code, 0, stderr);
    return stderr;
  };
  return { cwd, out: join(cwd, "out"), command };
}

it("the command line leaves no part of an earlier cut, and says what it leaves", async () => {
  const { out, command } = workFolder();
  await command("decompose tee.stl -o out --layer-height 3");
  await command("slice out/result.json --set outputs=[]");
  assert.ok(outputsIn(out).includes("part-03.stl"));
  appendFileSync(join(out, "part-01.stl"), "edited");
  const said = await command('decompose brick.stl -o out --set outputs=["stl"]');
  assert.deepEqual(outputsIn(out), ["part-01.kept.stl", "part-01.stl", "result.json", "toolpath"]);
  assert.match(said, /^warning: The part-01\.stl that was in out .* part-01\.kept\.stl\.$/m);
  assert.match(said, /^warning: out.toolpath holds the toolpath of an earlier result/m);
});

it("a file of ours that a job reads is the user's from then on", async () => {
  const { out, command } = workFolder();
  await command("decompose tee.stl -o out --layer-height 3");
  await command("slice out/part-01.stl -o out --layer-height 3 --set outputs=[]");
  await command("slice brick.stl -o out --layer-height 3 --set outputs=[]");
  assert.deepEqual(outputsIn(out), ["part-01.stl", "result.json"]);
});

it("the library keeps a plan that the job read, and its meshes", async () => {
  const { cwd: directory, out } = workFolder();
  const params = { mesh: { file: "tee.stl" }, layerHeight: 3, outputs: ["stl", "html"] };
  save(await run("volume.decompose", params, { directory }), out);
  const plan = readFileSync(join(out, "result.json"));
  const warnings = save(
    await run("toolpath.slice", { plan: { file: "result.json" }, outputs: [] }, { directory: out }),
    out,
  );
  assert.deepEqual(outputsIn(out), ["part-01.stl", "part-02.stl", "part-03.stl", "result.json", "result.kept.json"]);
  assert.deepEqual([warnings.length, readFileSync(join(out, "result.kept.json"))], [1, plan]);
});

it("the library writes no file outside the folder", async () => {
  const parent = scratch();
  const { result } = await run("truss.optimize", { ...TINY.params, outputs: [] });
  assert.throws(() => save({ result, files: { "../a.stl": Buffer.of() } }, join(parent, "out")), /not a plain file/);
  assert.deepEqual(readdirSync(parent), []);
});

it("a command that was killed as it replaced G-code is cleared up after", async () => {
  const { cwd, command } = workFolder();
  const [before, line] = [outputsIn(cwd), "reorder two-parts.gcode --head ender-3 --min-layer-time 0 --in-place"];
  await layerwright(line.split(" "), { cwd, ...withRenameFault({ does: "kill" }) }).ended;
  assert.equal(outputsIn(cwd).length, before.length + 1);
  await command(line);
  assert.deepEqual(outputsIn(cwd), before);
});
