// The engine and the Python package each save by themselves, so every case here is put to both.
import assert from "node:assert/strict";
import { createHash } from "node:crypto";
import {
  appendFileSync,
  cpSync,
  existsSync,
  mkdirSync,
  readdirSync,
  readFileSync,
  readlinkSync,
  rmSync,
  symlinkSync,
  utimesSync,
  writeFileSync,
} from "node:fs";
import { join } from "node:path";
import { describe, it } from "node:test";
import { setTimeout } from "node:timers/promises";
import { ROOT, scratch, until } from "#test/processes";
import { seeded } from "#test/random";
import { outputsIn, RECEIPT, SAVERS, textsIn } from "#test/savers";

const written = (tag, ...names) => ({
  ...Object.fromEntries(names.map((name) => [name, `${tag} ${name}`])),
  "result.json": tag,
});
const hiddenIn = (folder) => readdirSync(folder).filter((name) => name.startsWith(".layerwright-"));
const dateBack = (path, seconds) => utimesSync(path, Date.now() / 1000 - seconds, Date.now() / 1000 - seconds);

/** Gives the warnings. */
async function succeeds({ ended }) {
  const { code, stderr } = await ended;
  assert.equal(code, 0, stderr);
  return stderr;
}

function plantFolder(path, names, age) {
  mkdirSync(path);
  for (const name of names) writeFileSync(join(path, name), "planted");
  for (const name of [...names, ""]) dateBack(join(path, name), age);
}

/** Three parts and their result, which a checkout has robbed of their times. */
function folderOfFirstRelease() {
  const folder = scratch();
  cpSync(join(ROOT, "test/release/0.1.0/results/decompose"), folder, { recursive: true });
  for (const name of readdirSync(folder)) dateBack(join(folder, name), name === "result.json" ? 5000 : 5000.1);
  return folder;
}

for (const [door, startSave] of Object.entries(SAVERS)) {
  const save = (...given) => succeeds(startSave(...given));
  const [startOther] = Object.values(SAVERS).filter((each) => each !== startSave);

  describe(`saving from ${door}`, () => {
    it("removes the last run's files, whoever saved them, and touches nothing else", async () => {
      const folder = scratch();
      await succeeds(startOther(folder, "old", ["a.stl", "b.stl"]));
      await save(join(folder, "inner"), "inner", ["b.stl"]);
      writeFileSync(join(folder, "c.stl"), "mine");
      assert.equal(await save(folder, "new", ["a.stl", "d.gcode"]), "");
      assert.deepEqual(textsIn(folder), { ...written("new", "a.stl", "d.gcode"), "c.stl": "mine", inner: null });
      assert.deepEqual(textsIn(join(folder, "inner")), written("inner", "b.stl"));
    });

    it("keeps a user's file that has one of our names, and says where", async () => {
      const folder = scratch();
      for (const name of ["a.stl", "a.kept.stl", "result.json"]) writeFileSync(join(folder, name), `my ${name}`);
      assert.match(await save(folder, "one", ["a.stl"]), /The a\.stl that was in .* is kept as a\.kept-2\.stl/);
      assert.equal(await save(folder, "two", []), "");
      const kept = { "a.kept.stl": "my a.kept.stl", "a.kept-2.stl": "my a.stl", "result.kept.json": "my result.json" };
      assert.deepEqual(textsIn(folder), { ...written("two"), ...kept });
    });

    it("keeps what the user has edited, even to the same size", async () => {
      const folder = scratch();
      await save(folder, "old", ["a.stl", "b.stl"]);
      for (const name of ["a.stl", "b.stl"]) writeFileSync(join(folder, name), `own ${name}`);
      assert.match(await save(folder, "new", ["a.stl"]), /a\.kept\.stl.*b\.stl in .* is no part of this result/s);
      const own = { "a.kept.stl": "own a.stl", "b.stl": "own b.stl" };
      assert.deepEqual(textsIn(folder), { ...written("new", "a.stl"), ...own });
    });

    it("follows no link, and no name in a receipt, out of the folder", async () => {
      const outside = scratch();
      const folder = join(outside, "out");
      mkdirSync(join(folder, "inner"), { recursive: true });
      for (const path of ["far.stl", "out/inner/deep.stl"]) writeFileSync(join(outside, path), "mine");
      for (const name of ["a.stl", "b.stl"]) symlinkSync("../far.stl", join(folder, name));
      symlinkSync("nowhere", join(folder, "c.stl"));
      const names = ["../far.stl", join(outside, "far.stl"), "inner/deep.stl", "inner", "..", "", "a.stl", "b.stl"];
      const digest = createHash("sha256").update("mine").digest("hex");
      const sha256 = Object.fromEntries(names.map((name) => [name, digest]));
      writeFileSync(join(folder, RECEIPT), JSON.stringify({ sha256 }));
      await save(folder, "new", ["a.stl", "c.stl"]);
      assert.deepEqual(textsIn(outside), { "far.stl": "mine", out: null });
      assert.deepEqual(textsIn(join(folder, "inner")), { "deep.stl": "mine" });
      const links = ["a.kept.stl", "b.stl", "c.kept.stl"].map((name) => readlinkSync(join(folder, name)));
      assert.deepEqual(links, ["../far.stl", "../far.stl", "nowhere"]);
    });

    it("takes nothing for ours on the word of a damaged receipt", async () => {
      for (const damaged of ['{"sha256": {"a.st', "null", '{"sha256": ["a.stl"]}']) {
        const folder = scratch();
        writeFileSync(join(folder, "a.stl"), "mine");
        writeFileSync(join(folder, RECEIPT), damaged);
        await save(folder, "new", []);
        assert.deepEqual(textsIn(folder), { ...written("new"), "a.stl": "mine" });
      }
    });

    it("clears a folder of release 0.1.0, but for what has been edited or put there since", async () => {
      const folder = folderOfFirstRelease();
      appendFileSync(join(folder, "part-02.stl"), "edited");
      dateBack(join(folder, "part-03.stl"), 9000);
      writeFileSync(join(folder, "part-04.stl"), "mine");
      dateBack(join(folder, "part-04.stl"), 5000.1);
      await save(folder, "new", []);
      assert.deepEqual(outputsIn(folder), ["part-02.stl", "part-03.stl", "part-04.stl", "result.json"]);
    });

    it("keeps a result of release 0.1.0 that has been edited", async () => {
      const folder = folderOfFirstRelease();
      appendFileSync(join(folder, "result.json"), " ");
      await save(folder, "new", []);
      assert.match(textsIn(folder)["result.kept.json"], /volume\.decompose/);
    });

    // The receipt and three files go, one is kept, and the receipt and three files come.
    const RENAMES = 9;
    async function usedFolder() {
      const folder = scratch();
      await save(folder, "old", ["a.stl", "b.stl"]);
      writeFileSync(join(folder, "c.stl"), "mine");
      return folder;
    }

    it("leaves the folder as it was, whichever rename fails", async () => {
      const folder = await usedFolder();
      const stateOf = () => [textsIn(folder), readFileSync(join(folder, RECEIPT), "utf8")];
      const before = stateOf();
      for (let n = 1; n <= RENAMES; n++) {
        const { stderr } = await startSave(folder, "new", ["a.stl", "c.stl"], { from: n, to: n, does: "EIO" }).ended;
        assert.match(stderr, /injected EIO/);
        assert.deepEqual(stateOf(), before, `rename ${n}`);
      }
    });

    it("is cleared up after, and loses nothing, at whichever rename it is killed", async () => {
      const used = await usedFolder();
      for (let n = 1; n <= RENAMES; n++) {
        const folder = scratch();
        cpSync(used, folder, { recursive: true });
        await startSave(folder, "killed", ["a.stl", "c.stl"], { from: n, does: "kill" }).ended;
        assert.equal(hiddenIn(folder).length, 1);
        await succeeds((n % 2 ? startOther : startSave)(folder, "new", ["c.stl"]));
        assert.deepEqual(textsIn(folder), { ...written("new", "c.stl"), "c.kept.stl": "mine" }, `rename ${n}`);
      }
    });

    it("waits for a run that is alive, and leaves its hidden folder alone", async () => {
      const [folder, go] = [scratch(), join(scratch(), "go")];
      const first = startOther(folder, "first", ["a.stl", "b.stl"], { from: 3, does: "wait", until: go });
      await until(() => first.printed.stderr);
      const second = startSave(folder, "second", ["a.stl", "c.stl"]);
      await until(() => hiddenIn(folder).length === 2 || second.child.exitCode !== null);
      await setTimeout(300);
      writeFileSync(go, "");
      await Promise.all([first, second].map(succeeds));
      assert.deepEqual(textsIn(folder), written("second", "a.stl", "c.stl"));
    });

    it("clears hidden folders of release 0.1.0 and of other computers by their age, and none of the user's", async () => {
      const [folder, linked] = [scratch(), scratch()];
      const gone = [".layerwright-x3Tq9Z", ".layerwright-k_2m9xq1", ".layerwright-7-00000000-old"];
      for (const name of gone) plantFolder(join(folder, name), ["report.html"], 4000);
      const stay = {
        ".layerwright-7-00000000-live": ["report.html"],
        ".layerwright-backup": ["result.json"],
        ".layerwright-2024v1": ["notes.txt"],
      };
      for (const [name, names] of Object.entries(stay)) plantFolder(join(folder, name), names, 600);
      writeFileSync(join(linked, "result.json"), "mine");
      symlinkSync(linked, join(folder, ".layerwright-L1nked"));
      await save(folder, "new", []);
      assert.deepEqual(hiddenIn(folder).sort(), [...Object.keys(stay), ".layerwright-L1nked"].sort());
      assert.deepEqual(textsIn(linked), { "result.json": "mine" });
    });

    it("waits for a file that is in use", async () => {
      for (const does of ["EPERM", "EACCES", "EBUSY"]) {
        const folder = scratch();
        await save(folder, "new", ["a.stl"], { from: 2, to: 5, does });
        assert.deepEqual(textsIn(folder), written("new", "a.stl"));
      }
    });

    it("gives up on a file that stays in use, and leaves no new folder", async () => {
      const parent = scratch();
      const { code, stderr } = await startSave(join(parent, "a", "b"), "new", [], { does: "EBUSY" }).ended;
      assert.deepEqual([code, readdirSync(parent), stderr.match(/^spoilt$/gm).length], [1, [], 17]);
      assert.match(stderr, /injected EBUSY/);
    });
  });
}

it("of several runs at once, the folder holds exactly one", async () => {
  const folder = join(scratch(), "not", "yet");
  const tags = ["p", "q", "r", "s", "t", "u"];
  const savers = Object.values(SAVERS);
  const go = join(scratch(), "go");
  const runs = tags.map((tag, i) => savers[i % 2](folder, tag, ["a.stl", `${tag}.stl`], { does: "wait", until: go }));
  await until(() => existsSync(folder) && hiddenIn(folder).length === tags.length);
  writeFileSync(go, "");
  await Promise.all(runs.map(succeeds));
  const last = textsIn(folder)["result.json"];
  assert.deepEqual(textsIn(folder), written(last, "a.stl", `${last}.stl`));
});

for (const seed of [1, 2, 3]) {
  it(`random saves, kills and edits leave the last run and all the user's work (seed ${seed})`, async () => {
    const [{ chance, pick, whole }, folder, own] = [seeded(seed), scratch(), new Set()];
    const NAMES = ["a.stl", "b.stl", "a.kept.stl", "report.html"];
    for (let step = 0; step < 10; step++) {
      for (const name of [...NAMES, "result.json"].filter(() => chance(0.25))) {
        own.delete(textsIn(folder)[name]);
        rmSync(join(folder, name), { force: true });
        if (chance(0.3)) continue;
        writeFileSync(join(folder, name), `mine ${step} ${name}`);
        own.add(`mine ${step} ${name}`);
      }
      const [names, tag] = [NAMES.filter(() => chance(0.5)), `run ${step}`];
      const fault = chance(0.3) ? { from: whole(1, 6), does: "kill" } : {};
      const { code, stderr } = await pick(Object.values(SAVERS))(folder, tag, names, fault).ended;
      if (code === null) continue;
      const expected = [...Object.values(written(tag, ...names)), ...own];
      assert.deepEqual(Object.values(textsIn(folder)).sort(), expected.sort(), stderr);
      for (const name of names) assert.equal(textsIn(folder)[name], `${tag} ${name}`);
    }
  });
}
