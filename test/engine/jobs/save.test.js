import assert from "node:assert/strict";
import { mkdirSync, readdirSync, readFileSync, writeFileSync } from "node:fs";
import { join } from "node:path";
import { it } from "node:test";
import { save } from "#engine/jobs/save";
import { scratch } from "#test/processes";
import { outputsIn } from "#test/savers";

const outcome = (text, name = "b.stl") => ({
  result: { text },
  files: { "a.stl": Buffer.from(text), [name]: Buffer.from(text) },
});

it("a second result replaces the first, and the user's own files stay", () => {
  const folder = scratch();
  writeFileSync(join(folder, "notes.txt"), "mine");
  save(outcome("old"), folder);
  save(outcome("new"), folder);
  assert.deepEqual(outputsIn(folder), ["a.stl", "b.stl", "notes.txt", "result.json"]);
  assert.equal(readFileSync(join(folder, "a.stl"), "utf8"), "new");
});

it("a failure halfway puts the earlier files back", () => {
  const folder = scratch();
  save(outcome("old"), folder);
  mkdirSync(join(folder, "c.stl"));
  assert.throws(() => save(outcome("new", "c.stl"), folder), { kind: "badInput", message: /c\.stl there is a folder/ });
  assert.deepEqual(outputsIn(folder), ["a.stl", "b.stl", "c.stl", "result.json"]);
  assert.equal(readFileSync(join(folder, "a.stl"), "utf8"), "old");
});

it("a failure leaves no new folder behind", () => {
  const folder = scratch();
  assert.throws(() => save(outcome("new", "x".repeat(300)), join(folder, "a", "b")), /name too long/);
  assert.deepEqual(readdirSync(folder), []);
});
