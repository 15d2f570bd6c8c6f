import assert from "node:assert/strict";
import { it } from "node:test";
import { PNG } from "pngjs";
import { readJson } from "#engine/formats/json";
import { readClosedMesh } from "#engine/formats/meshes";
import { readDarkness } from "#engine/formats/png";
import { asciiStl, binaryStl, brick, obj, plain3mf, rhinoFile, soupOf } from "#test/mesh-files";
import { assertClose, plan } from "#test/plan";

const SIZE = [10.25, 20.75, 30.125];
const part = brick(SIZE);
const fileOf = (name, content) => ({ name, bytes: Buffer.from(content) });

/** Each file, and the first length at which its format can be told. */
const WHOLE = {
  "ascii.stl": [() => asciiStl(soupOf(part)), 5],
  "windows.stl": [() => asciiStl(soupOf(part)).replaceAll("\n", "\r\n").toUpperCase(), 5],
  "binary.stl": [() => binaryStl(soupOf(part)), 1],
  "solid-header.stl": [() => binaryStl(soupOf(part), "solid part"), 5],
  "part.obj": [() => obj(part), 2],
  "part.3mf": [() => plain3mf(part), 4],
  "part.3dm": [() => rhinoFile(({ file, meshOf }) => file.objects().add(meshOf(part), null)), 23],
};

for (const [name, [make, shortest]] of Object.entries(WHOLE)) {
  it(`${name}, cut anywhere, is said to be cut short or still gives the whole part`, async () => {
    const bytes = Buffer.from(await make());
    for (let length = shortest; length < bytes.length; length += Math.ceil(bytes.length / 1500)) {
      const read = await readClosedMesh({ name, bytes: bytes.subarray(0, length) }).catch((error) => error);
      const said = read.message ?? read.warnings.join();
      // OBJ has no end mark: cut between two faces, with every vertex in use, it is a mesh with a hole.
      if (read.kind && name.endsWith("obj") && bytes[length - 1] === 10 && /has a hole|holes\./.test(said)) continue;
      if (read.kind) assert.match(said, /cut short/, `at ${length}`);
      else if (!/cut short/.test(said)) assertClose(read.volume, SIZE[0] * SIZE[1] * SIZE[2]);
    }
  });
}

it("a binary STL whose download stopped, leaving zeros, is cut short", async () => {
  const bytes = binaryStl(soupOf(part)).fill(0, 84 + 50 * 7);
  await assert.rejects(readClosedMesh({ name: "a.stl", bytes }), /cut short, it seems: it ends in zeros/);
});

it("a whole file with a hole has a hole, and a closed one needs no end", async () => {
  const open = { ...part, faces: part.faces.slice(2) };
  for (const file of [fileOf("a.stl", asciiStl(soupOf(open))), fileOf("a.obj", obj(open))])
    await assert.rejects(readClosedMesh(file), /is not closed: it has a hole/);
  for (const file of [
    fileOf("a.stl", asciiStl(soupOf(part)).replace(/endsolid.*\n/, "")),
    fileOf("a.obj", obj(part).trim()),
  ])
    assert.deepEqual((await readClosedMesh(file)).warnings, []);
});

it("JSON that is cut anywhere is said to be cut short", () => {
  const text = '{"method": "a \\"b\\" \\u00e9", /* note */ "params": {"at": [-1.5e3, 20], "on": true, "no": null}}';
  for (let length = 1; length < text.length; length++)
    assert.throws(() => readJson(fileOf("job.json", text.slice(0, length))), /cut short/, text.slice(0, length));
});

it("a PNG image that is cut short is said to be", () => {
  const bytes = PNG.sync.write(new PNG({ width: 9, height: 9 })).subarray(0, -20);
  assert.throws(() => readDarkness({ name: "a.png", bytes }), /a\.png is cut short/);
});

it("NaN and Infinity are named, in a file and in a param", async () => {
  for (const word of ["NaN", "nan", "Infinity", "-Infinity", "inf", "-inf"]) {
    for (const text of [
      `{"a": ${word}}`,
      `{"a": [1,${word}, 2]}`,
      `{"formatVersion": 1, "method": "x", "a": ${word}}`,
    ]) {
      const message = new RegExp(`line 1, column \\d+: ${word} is not a number that JSON can hold`);
      assert.throws(() => readJson(fileOf("job.json", text)), { kind: "badInput", message });
    }
  }
  for (const layerHeight of [Number.NaN, Infinity, "NaN"]) {
    const params = { mesh: fileOf("a.obj", obj(part)), layerHeight };
    await assert.rejects(
      plan("volume.decompose", params),
      /layerHeight: expected a finite number, but found (NaN|Inf)/,
    );
  }
});
