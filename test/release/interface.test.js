import assert from "node:assert/strict";
import { readFileSync } from "node:fs";
import { join } from "node:path";
import { describe, it } from "node:test";
import { z } from "zod";
import { paramsSchema, resultSchema } from "#engine/describe/json-schema";
import { ROOT, start } from "#test/processes";
import { DOORS } from "./interface/doors.js";
import { Listing } from "./interface/listing.js";
import { addSchema } from "./interface/schema.js";
import { RELEASES } from "./releases.js";

it("the first release is among those that are pinned", () => {
  assert.ok(RELEASES.some(({ version }) => version === "0.1.0"));
});

for (const [door, list] of Object.entries(DOORS)) {
  it(`${door}: all that a release offered is still there`, async () => {
    const listing = await list(ROOT);
    const breaks = RELEASES.flatMap(({ version, folder }) =>
      listing
        .breaksFrom(readFileSync(join(folder, `interface/${door}.txt`), "utf8"))
        .map((line) => `  since ${version}, ${line}`),
    );
    if (breaks.length > 0) assert.fail(["Programs that were written for a release would break:", ...breaks].join("\n"));
  });
}

it("a TypeScript program that uses each of the library's types still compiles", async () => {
  const flags = "--ignoreConfig --noEmit --strict --skipLibCheck --module nodenext --types node".split(" ");
  const args = [join(ROOT, "node_modules/typescript/bin/tsc"), ...flags, "test/release/library-user.ts"];
  const { code, stdout } = await start(process.execPath, args, { cwd: ROOT }).ended;
  assert.equal(code, 0, stdout);
});

describe("a change to a schema", () => {
  const bar = { size: z.int(), kind: z.enum(["round", "flat"]).default("round") };
  const released = { bars: z.array(z.object(bar)), name: z.string().optional() };
  const withBar = (changes) => ({ bars: z.array(z.object({ ...bar, ...changes })) });
  const listed = (changes, given) => {
    const [listing, schema] = [new Listing(), z.object({ ...released, ...changes })];
    addSchema(listing, "job", given ? paramsSchema(schema, "rpc") : resultSchema(schema), { given });
    return listing;
  };
  const cases = [
    ["params gain an optional field", true, { more: z.object({ needed: z.int() }).optional() }, []],
    ["a param gains a value", true, withBar({ kind: z.enum(["tube", "round", "flat"]).optional() }), []],
    ["a param is relaxed", true, withBar({ size: z.number().optional() }), []],
    ["a param gains a form", true, { name: z.union([z.string(), z.object({ id: z.int() })]).optional() }, []],
    ["a result gains a field", false, withBar({ mass: z.number() }), []],
    ["a param goes", true, { bars: z.array(z.object({ size: bar.size })) }, ["job.bars[].kind is gone"]],
    ["a value goes", true, withBar({ kind: z.enum(["round"]).optional() }), ['job.bars[].kind has lost: "flat"']],
    ["a param turns required", true, { name: z.string() }, ["job.name has lost: optional"]],
    ["a required param comes", true, withBar({ mass: z.number() }), ["job.bars[].mass is new, and required"]],
    [
      "a result's field may be absent",
      false,
      withBar({ size: z.int().optional() }),
      ["job.bars[].size has lost: always there"],
    ],
    ["a result's field changes type", false, withBar({ size: z.string() }), ["job.bars[].size has lost: integer"]],
  ];
  for (const [what, given, changes, breaks] of cases) {
    it(`${breaks.length ? "is named" : "passes"} when ${what}`, () => {
      assert.deepEqual(listed(changes, given).breaksFrom(String(listed({}, given))), breaks);
    });
  }
});
