import assert from "node:assert/strict";
import { describe, it } from "node:test";
import { Vector3 } from "three";
import { range } from "#engine/core/lists";
import { solveArm } from "#engine/toolpath/post/kinematics/arm";
import { tautString } from "#engine/toolpath/post/motion/taut-string";
import { MACHINE_NAMES, MACHINE_PRESETS, PRINTER_NAMES } from "#schemas/machine-presets";
import { Machine } from "#schemas/machines";
import { elbow } from "#test/drawn-toolpaths";
import { armTool, poseOnPlate } from "#test/forward-kinematics";
import { stlFile } from "#test/meshes";
import { assertClose, plan } from "#test/plan";
import { checkProgram, post, postAndCheck, readProgram, withoutRamps } from "#test/posted";
import { seeded, seeds } from "#test/random";
import { curve, leaning, ring, traced, WELDED, wandering } from "#test/traced-toolpaths";

const SEEDS = seeds(Number(process.env.SEEDS ?? 4));
const sizeFor = (name) => (MACHINE_PRESETS[name].arc ? WELDED : undefined);
const valuesOf = (moves, axis) => [moves[0].from[axis], ...moves.map(({ to }) => to[axis])];
const spanOf = (values) => Math.max(...values) - Math.min(...values);

describe("forward kinematics takes the program back to the toolpath", () => {
  for (const name of MACHINE_NAMES) {
    const mostTilt = PRINTER_NAMES.includes(name) ? 0 : /fixed|open5x/.test(name) ? 30 : 80;
    it(`${name}: random beads`, async (t) => {
      for (const seed of SEEDS)
        await t.test(`seed ${seed}`, () => postAndCheck(wandering(seed, mostTilt, sizeFor(name)), name));
    });
    if (mostTilt > 0) it(`${name}: an elbow`, () => postAndCheck(elbow({ layers: 8, points: 12 }), name));
  }

  for (const seed of SEEDS) {
    it(`a table of any build, with any tolerances and placement, seed ${seed}`, async () => {
      const { between, pick, chance } = seeded(seed);
      const preset = pick(["reprap-ac", "linuxcnc-bc", "kuka-table"]);
      const errors = [-60, 45, 90].map((tilt) => ({ tilt, offset: range(3).map(() => between(-1, 1)) }));
      const [tilt, spin] = [{ isReversed: chance(0.5) }, { isReversed: chance(0.5) }];
      const table = { tiltsAbout: pick(["x", "y"]), height: between(-30, 60), tilt, spin, errors };
      const params = {
        tolerance: pick([0.005, 0.02, 0.3]),
        angleTolerance: pick([0.05, 0.1, 3]),
        turn: between(-180, 180),
        offset: [between(-10, 10), between(-10, 10), between(0, 5)],
      };
      await postAndCheck(wandering(seed, 80, sizeFor(preset)), { preset, table }, params);
    });
  }

  it("a sliced mesh", async () => {
    const mesh = await stlFile((M) => M.cylinder(2, 4, 4.5, 16));
    const { result } = await plan("toolpath.slice", { plan: mesh });
    for (const name of ["3-axis", "open5x", "kuka-fixed"]) await postAndCheck(result, name);
  });

  it("the check itself notices a table that is 0.1 mm off, or turns the other way", async () => {
    const toolpath = traced([ring()]);
    const posted = await post(toolpath, "reprap-ac");
    const { machine } = posted.result;
    for (const change of [
      { height: machine.table.height + 0.1 },
      { spin: { ...machine.table.spin, isReversed: true } },
    ]) {
      const result = { ...posted.result, machine: { ...machine, table: { ...machine.table, ...change } } };
      assert.throws(() => checkProgram(toolpath, result, readProgram(posted)), /path 0 is left/);
    }
  });
});

describe("the table", () => {
  const across = (miss) =>
    traced([curve(7, (t) => [[20 * t, 0, 5], new Vector3(t - 0.5, miss, 1).normalize().toArray()])]);

  it("crosses the pole without a spin, by a tilt that changes sign", async () => {
    for (const miss of [0, 0.0003]) {
      const [bead] = (await postAndCheck(across(miss), "reprap-ac")).beads;
      const tilts = valuesOf(bead, "A");
      assert.ok(spanOf(valuesOf(bead, "C")) < 0.2 && tilts[0] * tilts.at(-1) < -600);
    }
  });

  it("spins steadily past the pole, unless the angle's tolerance covers the miss", async () => {
    const spinsWith = async (params) => valuesOf((await postAndCheck(across(0.01), "reprap-ac", params)).beads[0], "C");
    const spins = await spinsWith();
    assert.ok(spanOf(spins) > 170 && spins.every((spin, i) => i === 0 || Math.abs(spin - spins[i - 1]) < 5.01));
    assert.ok(spanOf(await spinsWith({ angleTolerance: 1.72 })) < 5);
    assert.match((await post(across(0.01), "reprap-ac")).result.warnings.join(), /a larger angleTolerance/);
  });

  it("stands still under an upright toolpath", async () => {
    const { result } = await post(traced([ring({ tilt: 0 })]), "reprap-bc");
    assert.ok(result.axes.slice(3).every(({ min, max }) => min === 0 && max === 0));
  });

  it("counts on past 360°", async () => {
    const { beads, result } = await postAndCheck(traced([ring({ turns: 3 })]), "reprap-ac");
    assertClose(spanOf(valuesOf(beads[0], "C")), 1080, 1e-3);
    assert.equal(result.unwinds, 0);
  });

  for (const preset of ["reprap-ac", "linuxcnc-bc", "kuka-table"]) {
    it(`${preset}: unwinds between beads, with the tool clear of the part`, async () => {
      const toolpath = traced(
        range(4).map((i) => ring({ z: 5 + i })),
        sizeFor(preset),
      );
      const { result, travels } = await postAndCheck(toolpath, { preset, table: { spin: { min: -300, max: 300 } } });
      const { machine } = result;
      const spin = machine.table.spin.name;
      const turning = travels.flat().filter(({ from, to }) => Math.abs(to[spin] - from[spin]) > 1);
      assert.ok(result.unwinds >= 3 && turning.length > 100);
      for (const move of turning) {
        const { tip } = poseOnPlate(machine, move, 0.5);
        assert.ok(Math.hypot(Math.max(0, Math.hypot(tip.x, tip.y) - 15), Math.max(0, tip.z - 8)) >= machine.clearance);
      }
    });
  }

  it("takes the other side when it tilts only one way", async () => {
    for (const tilt of [{ min: 0 }, { max: 0 }]) {
      for (const towards of [0, 90, 200]) {
        const toolpath = traced([curve(2, (t) => [[9 * t, 0, 5], leaning(40, towards)])]);
        const { result } = await postAndCheck(toolpath, { preset: "reprap-ac", table: { tilt } });
        assertClose(tilt.min === 0 ? result.axes[3].max : -result.axes[3].min, 40, 1e-3);
      }
    }
  });

  it("has its measured error corrected, in proportion to the tilt", async () => {
    const errors = [-90, 90].map((tilt) => ({ tilt, offset: [0, 0.6, -0.8] }));
    for (const tilt of [0, 45, 90]) {
      const toolpath = traced([curve(1, (t) => [[9 * t, 0, 5], leaning(tilt, 90)])]);
      const endWith = async (table) =>
        (await postAndCheck(toolpath, { preset: "reprap-ac", table })).beads[0].at(-1).to;
      const [plain, corrected] = [await endWith({}), await endWith({ errors })];
      const gaps = [..."XYZ"].map((axis, i) => corrected[axis] - plain[axis] - (errors[0].offset[i] * tilt) / 90);
      assert.ok(Math.hypot(...gaps) < 0.002, `${gaps}`);
    }
    const { result } = await post(traced([ring({ tilt: 100 })]), { preset: "reprap-ac", table: { errors } });
    assert.match(result.warnings.join(), /past its measured errors/);
  });

  it("needs more moves for a finer tolerance", async () => {
    const toolpath = traced([curve(1, (t) => [[40 * t, 0, 30], leaning(10 + 60 * t)])]);
    const movesAt = async (tolerance) => (await postAndCheck(toolpath, "reprap-bc", { tolerance })).beads[0].length;
    assert.ok((await movesAt(0.005)) > 3 * (await movesAt(0.5)));
  });
});

describe("the tip's speed", () => {
  const speedsOf = ({ beads }) => beads.flat().map(({ length, seconds }) => length / seconds);

  for (const name of MACHINE_NAMES) {
    it(`${name}: is kept while the axes turn`, async () => {
      const posted = await postAndCheck(
        traced([ring({ tilt: PRINTER_NAMES.includes(name) ? 0 : 20, radius: 35 })], sizeFor(name)),
        name,
      );
      const { speed, firstLayerShare = 1 } = posted.result.machine;
      for (const each of speedsOf(posted).filter((_, i) => posted.beads[0][i].length > 0.2))
        assertClose(each, firstLayerShare * speed, 0.02);
      assert.equal(posted.result.slowedShare, 0);
    });
  }

  for (const preset of ["open5x", "reprap-ac", "linuxcnc-ac", "kuka-table"]) {
    it(`${preset}: falls to what a slow axis allows, and no lower`, async () => {
      const machine = { preset, table: { spin: { maxSpeed: 5 } } };
      const { beads, result } = await postAndCheck(traced([ring()], sizeFor(preset)), machine);
      assertClose(
        beads[0].reduce((sum, { seconds }) => sum + seconds, 0),
        360 / 5,
        0.01,
      );
      assert.match(result.warnings.join(), /an axis slows the tip to under a quarter of its speed\.(,|$)/);
    });
  }

  it("falls to what the extruder can melt, and the warning names that limit", async () => {
    const posted = await postAndCheck(traced([ring({ tilt: 0 })]), { preset: "3-axis", filament: { maxSpeed: 0.5 } });
    for (const { fed, seconds } of posted.beads[0]) assertClose(fed / seconds, 0.5, 1e-3);
    assert.match(posted.result.warnings.join(), /filament\.maxSpeed slows the tip/);
  });

  for (const preset of ["kuka-fixed", "kuka-table"]) {
    it(`${preset}: falls to the tool's turning speed, as the controller's would`, async () => {
      const posted = await postAndCheck(
        traced([ring({ tilt: 25 })]),
        withoutRamps(preset, { robot: { turnSpeed: 10 } }),
      );
      const seconds = [...posted.beads, ...posted.travels].flat().reduce((sum, move) => sum + move.seconds, 0);
      assert.equal(posted.result.slowedShare, 1);
      assertClose(posted.result.seconds, seconds, 0.01);
    });
  }
});

describe("a job stops, with the layer and the place", () => {
  const flat = curve(1, (t) => [[10 * t, 0, 1], leaning(0)]);
  const second = (point, direction = leaning(0)) =>
    traced([flat, { points: [[10, 0, 2], point], directions: [leaning(0), direction] }]);
  const place = String.raw`^In layer 2 \(path 2\) at \[[-\d., ]+\], `;
  const cases = [
    ["a tilt on three axes", second([0, 0, 2], leaning(5)), "3-axis", "the tool tilts by 5°"],
    ["a linear axis's end", second([0, 0, 260]), "3-axis", "Z would be 260, outside its range of 0 to 250"],
    ["the tilt's end", second([0, 0, 2], leaning(125)), "reprap-ac", "A would be -?12\\d.*outside"],
    [
      "a bead longer than the spin's range",
      traced([flat, ring({ turns: 2 })]),
      { preset: "reprap-ac", table: { spin: { min: -200, max: 200 } } },
      "C would be",
    ],
    ["the robot's reach", second([900, 0, 2]), "kuka-table", ".*(out of the robot's reach|stretched straight)"],
    ["the wrist's singularity", second([0, 0, 2], leaning(80, 180)), "kuka-fixed", "A5 comes within 5° of 0"],
  ];
  for (const [name, toolpath, machine, cause] of cases) {
    it(name, () =>
      assert.rejects(post(toolpath, machine, { turn: 0 }), { kind: "noPlan", message: new RegExp(place + cause) }),
    );
  }

  it("gives the place in the plan's frame, wherever the part is put", () =>
    assert.rejects(post(second([7, 8, 260]), "3-axis", { turn: 90, offset: [20, 0, 0] }), /at \[7, 8, 260\]/));

  it("a first layer off the plate", () =>
    assert.rejects(
      post(traced([ring({ radius: 50 })]), "open5x"),
      /In layer 1 \(path 1\) at \[50, 0, 10\], the bead is off/,
    ));

  it("a toolpath that is not sound, unless that is allowed", async () => {
    const faults = [{ kind: "collision", path: 1, layer: 1, at: [1, 2, 3], to: [2, 2, 3], length: 1 }];
    const toolpath = elbow({ layers: 3, faults });
    await assert.rejects(post(toolpath, "reprap-ac"), /"collision", in layer 2 at \[1, 2, 3\]/);
    assert.match((await post(toolpath, "reprap-ac", { allowFaults: true })).result.warnings[0], /not sound/);
  });

  it("but a part is first turned, if that lets a fixed plate's robot reach it", async () => {
    const { result } = await postAndCheck(second([0, 0, 2], leaning(80, 180)), "kuka-fixed");
    assert.match(result.warnings[0], /turned by \d+°/);
  });
});

it("only a fixed table warns of beads that overhang against the vertical", async () => {
  const warns = async (name, bend) =>
    /gravity/.test((await post(elbow({ layers: 6, bend }), name)).result.warnings.join());
  assert.deepEqual(
    [await warns("kuka-fixed", 1.2), await warns("kuka-fixed", 0.7), await warns("kuka-table", 1.2)],
    [true, false, false],
  );
});

describe("a tool that leans from the layer's normal", () => {
  const withAxes = (normal, toolAxis) => {
    const toolpath = traced([curve(4, (t) => [[20 * t, 0, 5], normal])]);
    const [path] = toolpath.paths;
    for (const poses of [path, path.approach, toolpath.departure]) poses.toolAxes = poses.points.map(() => toolAxis);
    return toolpath;
  };

  it("is what the machine follows, while the bead's volume stays", async () => {
    for (const name of ["reprap-ac", "kuka-fixed"]) {
      const { result } = await postAndCheck(withAxes(leaning(0), leaning(25, 90)), name);
      assertClose(result.feedstock, (20 * 0.6 * 0.4) / ((Math.PI / 4) * 1.75 ** 2));
    }
    await postAndCheck(withAxes(leaning(30), leaning(0)), "3-axis");
    await assert.rejects(post(withAxes(leaning(0), leaning(30)), "3-axis"), /the tool tilts by 30°/);
  });

  it("does not decide what sags: the normal does, against the vertical of the room", async () => {
    const sags = async (name, normal, toolAxis) =>
      /gravity/.test((await post(withAxes(leaning(normal), leaning(toolAxis)), name)).result.warnings.join());
    assert.deepEqual([await sags("kuka-fixed", 60, 10), await sags("kuka-fixed", 10, 60)], [true, false]);
    assert.deepEqual([await sags("reprap-ac", 60, 10), await sags("reprap-ac", 60, 30)], [true, false]);
  });
});

it("refuses too many moves before it plans any", () => {
  const far = traced([curve(600, (t) => [[9e5 * (Math.round(600 * t) % 2), 0, 1], leaning(0)])]);
  return assert.rejects(post(far, "kuka-fixed"), /With about 26,97\d,\d+, the program passes the limit/);
});

it("the arm's joints are found again from the flange that they give", () => {
  const robot = { ...Machine.parse(MACHINE_PRESETS["kuka-fixed"]).robot, toolTip: [0, 0, 0] };
  for (const seed of seeds(200)) {
    const { between, pick } = seeded(seed);
    const joints = [
      between(-170, 170),
      between(-80, -20),
      between(15, 90),
      between(-180, 180),
      pick([-1, 1]) * between(6, 120),
      between(-350, 350),
    ];
    const { elements } = armTool(robot, Object.fromEntries(joints.map((angle, i) => [`A${i + 1}`, angle])));
    const found = solveArm(
      robot,
      range(4).map((i) => elements.slice(4 * i, 4 * i + 3)),
      joints,
    );
    assert.ok(
      joints.every((angle, i) => Math.abs(found[i] - angle) < 1e-6),
      `seed ${seed}: ${found}`,
    );
  }
});

it("the taut string passes every gate, and bends only round a gate's edge", () => {
  for (const seed of seeds(200)) {
    const { between, whole, chance } = seeded(seed);
    const gates = range(whole(2, 30)).map((i) => {
      const [middle, slack] = [between(-5, 5), chance(0.2) ? Infinity : between(0, 4)];
      return { along: i + between(0, 0.9), low: middle - slack, high: middle + slack };
    });
    const knots = tautString(gates, 0, 1);
    assert.deepEqual([knots[0].value, knots.at(-1).value, knots.at(-1).gate], [0, 1, gates.length - 1]);
    const slopes = knots.slice(1).map((to, k) => (to.value - knots[k].value) / (to.along - knots[k].along));
    for (const [k, slope] of slopes.entries()) {
      const { gate, along, value } = knots[k];
      if (k > 0) assert.equal(value, gates[gate][slope > slopes[k - 1] ? "high" : "low"], `seed ${seed}`);
      for (const passed of gates.slice(gate + 1, knots[k + 1].gate)) {
        const here = value + slope * (passed.along - along);
        assert.ok(here >= passed.low - 1e-9 && here <= passed.high + 1e-9, `seed ${seed}`);
      }
    }
  }
});
