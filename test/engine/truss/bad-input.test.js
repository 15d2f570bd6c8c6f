import assert from "node:assert/strict";
import { describe, it } from "node:test";
import { cuboid, stlFile } from "#test/meshes";
import { optimize, orient } from "#test/plan";
import { ARM, box, cantilever, load, TINY } from "#test/problems";

const FLAT = cantilever([4, 0, 2]);
const keepingOut = (params, region) => ({ ...params, domain: { ...params.domain, keepOut: [{ box: region }] } });
const closed = await stlFile((M) => cuboid(M, ARM.domain.box));
const open = { name: "open.stl", bytes: Buffer.from(closed.bytes) };
open.bytes.writeUInt32LE(7, 80);

describe("bad input names the field, the cause and the remedy", () => {
  const cases = [
    ["matrial", /unknown key\. Did you mean "material"\?/, { ...ARM, material: undefined, matrial: ARM.material }],
    ["supports[0].fixed", /Choose from: region, at, fix/, { ...ARM, supports: [{ at: [0, 0, 0], fixed: "z" }] }],
    [
      "material.tension",
      /expected a number, but found the text "100 MPa"/,
      { ...ARM, material: { tension: "100 MPa", compression: 1 } },
    ],
    ["material.compression", /must be more than 0, but is -60/, { ...ARM, material: { tension: 1, compression: -60 } }],
    ["material", /is missing\. The stress limits/, { ...ARM, material: undefined }],
    ["material.density", /needed for selfWeight/, { ...ARM, selfWeight: true }],
    ["solver", /expected "highs" or "glpk"/, { ...ARM, solver: "mosek" }],
    ["material.modulus", /is needed for bucklingMargin/, { ...ARM, bucklingMargin: 2 }],
    ["simplify", /at most 1/, { ...ARM, simplify: 3 }],
    ["printing.axes", /expected 3 or 5/, { ...ARM, printing: { axes: 4 } }],
    ["supports[0]", /an object \{region, at, fix\}, but found a list/, { ...ARM, supports: [[0, 0, 0]] }],
    ["supports", /no supports\. Add one/, { ...ARM, supports: [] }],
    ["supports[0]", /either "region" or "at"/, { ...ARM, supports: [{ fix: "z" }] }],
    ["supports[0].fix", /such as "xyz"/, { ...ARM, supports: [{ at: [0, 0, 0], fix: "pin" }] }],
    [
      "supports[0].region",
      /does not touch the domain.*Move/,
      { ...ARM, supports: [{ region: box([0, 0, -9], [9, 9, -5]) }] },
    ],
    ["supports[0].region", /wholly in a keep-out/, keepingOut(ARM, box([-1, -1, -1], [50, 50, 10]))],
    ["loadCases[0]", /expected a list.*two pairs of brackets/, { ...ARM, loadCases: ARM.loadCases[0] }],
    ["loadCases[0][0].at", /exactly 3 items, but has 2/, { ...ARM, loadCases: [[load([1, 2], [0, 0, 1])]] }],
    ["loadCases[0][0].force[2]", /found NaN/, { ...ARM, loadCases: [[load([1, 2, 3], [0, 0, Number.NaN])]] }],
    [
      "loadCases[0][0].at",
      /30 mm outside the domain.*nearest point is \[100, 20, 100\]/,
      { ...ARM, loadCases: [[load([130, 20, 100], [0, 0, 1])]] },
    ],
    ["loadCases[0][0].at", /is in domain\.keepOut\[0\]/, keepingOut(ARM, box([90, 0, 90], [110, 40, 110]))],
    [
      "loadCases[0][0].force",
      /pushes along y, across this planar truss/,
      { ...FLAT, loadCases: [[load([40, 0, 10], [0, 1, 1])]] },
    ],
    [
      "loadCases[0][1].at",
      /off the plane y = 20/,
      { ...ARM, grid: { divisions: [5, 0, 6] }, loadCases: [[...ARM.loadCases[0], load([60, 0, 60], [0, 0, 1])]] },
    ],
    ["loadCases", /straight into a support/, { ...ARM, loadCases: [[load([0, 0, 0], [0, 0, 1])]] }],
    [
      "loadCases[1]",
      /a million times smaller/,
      { ...ARM, loadCases: [...ARM.loadCases, [load([60, 0, 60], [0, 0, 1e-9])]] },
    ],
    ["domain.box", /min is above max in x/, { ...ARM, domain: { box: box([1, 0, 0], [0, 1, 1]) } }],
    ["domain", /has no size/, { ...ARM, domain: { box: box([1, 1, 1], [1, 1, 1]) } }],
    ["domain.keepOut[0]", /no thickness in x/, keepingOut(ARM, box([50, 0, 0], [50, 40, 50]))],
    ["domain.mesh", /expected a file: \{"file"/, { ...ARM, domain: { mesh: "part.stl" } }],
    ["domain.mesh", /cannot read .*nowhere\.stl: no such file/, { ...ARM, domain: { mesh: { file: "nowhere.stl" } } }],
    ["domain.mesh", /open\.stl is not closed: it has a hole at \[/, { ...ARM, domain: { mesh: open } }],
    ["domain.mesh", /Export it as STL/, { ...ARM, domain: { mesh: { ...closed, name: "part.STEP" } } }],
    ["domain.mesh", /is not gzip/, { ...ARM, domain: { mesh: { ...closed, name: "part.stl.gz" } } }],
    ["domain.mesh.base64", /is not base64/, { ...ARM, domain: { mesh: { name: "a.stl", base64: "solid a!" } } }],
    ["grid.divisions[0]", /a whole number, but found 2\.5/, { ...ARM, grid: { divisions: [2.5, 1, 1] } }],
    ["grid.divisions", /a single node/, { ...ARM, grid: { divisions: [0, 0, 0] } }],
    ["grid", /1,030,301 nodes, past the limit of 5,000\. Use fewer/, { ...ARM, grid: { divisions: [100, 100, 100] } }],
    [
      "grid",
      /1,331 nodes times 8 load cases is past/,
      { ...ARM, grid: { divisions: [10, 10, 10] }, loadCases: Array(8).fill([load([100, 20, 120], [0, 0, 1])]) },
    ],
    ["grid", /past the limit of 200,000/, { ...ARM, domain: { mesh: closed }, grid: { spacing: 1e-9 } }],
    ["grid", /more than 5,000 nodes/, { ...ARM, domain: { mesh: closed }, grid: { spacing: 3 } }],
  ];
  for (const [path, message, params] of cases) {
    it(`${path}: ${message.source}`, () => assert.rejects(optimize(params), { kind: "badInput", path, message }));
  }
});

describe("where no truss exists, the message says what to relax", () => {
  const cases = [
    [
      /mechanism: loadCases\[0\] slides the whole truss along z\. Add "z"/,
      { ...FLAT, supports: [{ ...FLAT.supports[0], fix: "xy" }] },
    ],
    [
      /turns the whole truss about the line through \[0, 0, 20\] along \[0, -?1, 0\]/,
      { ...FLAT, supports: [{ at: [0, 0, 20] }] },
    ],
    [/the line through \[40, 0, 0\] along/, { ...ARM, supports: [{ at: [40, 0, 0] }] }],
    [/carries loadCases\[0\]: .*cuts the load off/, keepingOut(FLAT, box([12, 0, 0], [28, 0, 20]))],
    [/up to 10 mm long\. Raise maxLength, or refine the grid: .* is 14\.14/, { ...FLAT, maxLength: 10 }],
    [/its own weight/, { ...FLAT, selfWeight: true, material: { ...FLAT.material, density: 1e10 } }],
    [
      /printing\.maxOverhang and maxLength together/,
      { ...TINY.params, maxLength: 10, printing: { axes: 3, maxOverhang: 10 } },
    ],
  ];
  for (const [message, params] of cases)
    it(message.source, () => assert.rejects(optimize(params), { kind: "noPlan", message }));

  it("the overhang limit that it names is the least that works", async () => {
    const limited = (maxOverhang) => optimize({ ...ARM, printing: { axes: 3, maxOverhang } });
    const { message } = await limited(10).catch((error) => error);
    const least = Number(/within 10° of the vertical\. Raise printing\.maxOverhang to (\d+)/.exec(message)[1]);
    assert.ok((await limited(least)).volume > 0);
    await assert.rejects(limited(least - 1), { kind: "noPlan" });
  });
});

describe("a bad truss to orient", () => {
  const plan = {
    nodes: [
      [0, 0, 0],
      [10, 0, 10],
    ],
    members: [{ nodes: [0, 1], area: 1 }],
  };
  const asFile = (content) => ({ name: "result.json", bytes: Buffer.from(JSON.stringify(content)) });
  const cases = [
    ["plan", /expected a truss/, { plan: "result.json" }],
    ["plan", /is a job, not its result/, { plan: asFile({ method: "truss.optimize", params: {} }) }],
    ["plan.nodes", /is missing/, { plan: asFile({ method: "porous.design", path: [] }) }],
    ["plan.formatVersion", /newer Layerwright/, { plan: asFile({ ...plan, formatVersion: 99 }) }],
    ["plan.members[0].area", /more than 0/, { plan: { ...plan, members: [{ nodes: [0, 1], area: 0 }] } }],
    [
      "plan.members[0].nodes",
      /names node 2, but the truss has 2/,
      { plan: { ...plan, members: [{ nodes: [0, 2], area: 1 }] } },
    ],
    ["plan.members[0]", /has no length/, { plan: { ...plan, members: [{ nodes: [1, 1], area: 1 }] } }],
    [
      "plan.members[1]",
      /same nodes as members\[0\]/,
      { plan: { ...plan, members: [...plan.members, { nodes: [1, 0], area: 1 }] } },
    ],
    ["printing.zoneSize", /past the limit/, { plan, printing: { zoneSize: [0.01, 1, 0.01] } }],
  ];
  for (const [path, message, params] of cases) {
    it(`${path}: ${message.source}`, () => assert.rejects(orient(params), { kind: "badInput", path, message }));
  }
});
