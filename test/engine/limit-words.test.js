import assert from "node:assert/strict";
import { it } from "node:test";
import { randomStream } from "#engine/core/random";
import * as words from "#engine/core/words";
import { brick, obj } from "#test/mesh-files";
import { plan } from "#test/plan";

const meshOf = (size) => ({ name: "part.obj", bytes: Buffer.from(obj(brick(size))) });
const strip = (length, depth = 20) => ({
  outer: [
    [0, 0],
    [length, 0],
    [length, depth],
    [0, depth],
  ],
});

it("a length just past its limit reads as past it", () => {
  const random = randomStream(1);
  const read = (text) => Number.parseFloat(text.replaceAll(",", "")) * (text.endsWith(" m") ? 1000 : 1);
  for (let i = 0; i < 2000; i++) {
    const limit = i % 4 === 0 ? 1000 : Number((10 ** (5 * random() - 1)).toPrecision(1 + (i % 5)));
    const value = limit * (1 + (random() < 0.5 ? -1 : 1) * 10 ** (-1 - 9 * random()));
    const [said, bound] = words.formatApart(value, limit, words.formatLength);
    assert.equal(Math.sign(read(said) - read(bound)), Math.sign(value - limit), `${said} and ${bound}`);
  }
});

const REFUSALS = [
  ["porous.design", { domain: strip(5001) }, /is 5\.001 m across, and the limit is 5 m/],
  ["porous.design", { domain: strip(5000.02) }, /is 5\.00002 m across, and the limit is 5 m/],
  ["toolpath.slice", { plan: meshOf([9, 9, 9]), layerHeight: 1.002, lineWidth: 1 }, /layer height of 1\.002 mm/],
  ["sequence.simulate", { mesh: meshOf([9, 9, 9]), voxelSize: 2.001, layerThickness: 2 }, /a voxel of 2\.001 mm/],
  [
    "multipart.arrange",
    { parts: [{ mesh: meshOf([9, 9, 250.01]) }], bed: { size: [220, 220], height: 250 }, head: "ender-3" },
    /is 250\.01 mm tall, and the printer reaches 250\./,
  ],
  [
    "volume.decompose",
    { mesh: meshOf([9, 9, 90]), maxTilt: 45, planes: [{ point: [4, 4, 60], normal: [1.001, 0, 1] }] },
    /tilts by 45\.03°, past maxTilt/,
  ],
];
for (const [method, params, message] of REFUSALS)
  it(`${method} refuses with ${message}`, () => assert.rejects(plan(method, params), message));

it("a warning tells an overhang from its limit", async () => {
  const truss = {
    nodes: [
      [0, 0, 0],
      [100.1, 0, 100],
    ],
    members: [{ nodes: [0, 1], area: 4 }],
  };
  const { result } = await plan("truss.orient", { plan: truss, printing: { axes: 3 } });
  assert.match(result.warnings.join(), /up to 45\.03° against a limit of 45°/);
});
