import assert from "node:assert/strict";
import { describe, it } from "node:test";
import { findFaults } from "#engine/truss/layout/verify";
import { findZoneFaults } from "#engine/truss/printing/verify";
import { readDomain } from "#engine/truss/problem/domain";
import { buildProblem } from "#engine/truss/problem/problem";
import { OptimizeParams } from "#schemas/truss";
import { optimize } from "#test/plan";
import { box, TINY } from "#test/problems";

describe("the layout's final check catches planted faults", async () => {
  const truss = await optimize(TINY.params);
  const faultsUnder = async (change, judged = truss, gap = 0) => {
    const params = OptimizeParams.parse({ ...TINY.params, ...change });
    return findFaults(judged, buildProblem((await readDomain(params)).space, params, []), gap)
      .map(({ reason }) => reason)
      .join();
  };
  const scaled = (area, force) => ({
    ...truss,
    members: truss.members.map((member) => ({
      ...member,
      area: area * member.area,
      forces: [force * member.forces[0]],
    })),
  });
  const blocked = { ...TINY.params.domain, keepOut: [{ box: box([4, -1, 14], [6, 1, 16]) }] };

  it("and passes a sound truss", async () => assert.equal(await faultsUnder({}), ""));
  it("thin members", async () => assert.match(await faultsUnder({}, scaled(0.999, 1)), /overstressed/));
  it("wrong forces", async () =>
    assert.match(await faultsUnder({}, scaled(1, 0.999)), /^load case 0 is out of balance$/));
  it("forces that are not numbers", async () => assert.match(await faultsUnder({}, scaled(1, Number.NaN)), /balance/));
  it("forgotten weight", async () => {
    assert.match(
      await faultsUnder({ selfWeight: true, material: { ...TINY.params.material, density: 1e6 } }),
      /balance/,
    );
  });
  it("a crossed keep-out", async () =>
    assert.match(await faultsUnder({ domain: blocked }), /^member \d leaves the domain$/));
  it("long members", async () => assert.match(await faultsUnder({ maxLength: 14 }), /too long/));
  it("overhang", async () => assert.match(await faultsUnder({ printing: { axes: 3, maxOverhang: 44 } }), /overhangs/));
  it("a gap to the bound", async () => assert.match(await faultsUnder({}, truss, 1e-4), /not proven/));
});

describe("the directions' final check catches planted faults", () => {
  const lean = (x, y) => [Math.tan((x * Math.PI) / 180), Math.tan((y * Math.PI) / 180), 1];
  const faultsIn = (...rows) =>
    findZoneFaults({ directions: [rows] }, { maxTilt: 60, maxTurn: 30 })
      .map(({ reason }) => reason)
      .join();

  it("and passes a sharp ridge", () => assert.equal(faultsIn([lean(-50, 5), lean(50, 5)]), ""));
  it("a sharp valley in x", () => assert.match(faultsIn([lean(16, 0), lean(-16, 0)]), /turns too sharply/));
  it("a sharp valley in y", () => assert.match(faultsIn([lean(0, 16)], [lean(0, -16)]), /turns too sharply/));
  it("a tear", () => assert.match(faultsIn([lean(0, 0), lean(0, 1)]), /does not meet/));
  it("a tilt that only its projections keep", () => assert.match(faultsIn([lean(55, 55)]), /tilted too far/));
});
