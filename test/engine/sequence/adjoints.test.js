import assert from "node:assert/strict";
import { it } from "node:test";
import { Surrogate } from "#engine/sequence/design/surrogate";
import { TimeField } from "#engine/sequence/design/time-field";
import { readPart } from "#engine/sequence/model/part";
import { SequenceParams } from "#schemas/sequence";
import { stlFile } from "#test/meshes";
import { assertClose } from "#test/plan";
import { seeded } from "#test/random";

const mesh = await stlFile((M) => M.cube([40, 30, 80]).add(M.cube([90, 30, 30]).translate(0, 0, 50)));
const dot = (a, b) => a.reduce((sum, value, i) => sum + value * b[i], 0);

/** The slope along the gradient and along a mix of it with noise, by central differences. */
async function assertSlopes(evaluate, count, step, share) {
  const { between } = seeded(1);
  const point = new Float64Array(count).map(() => between(-0.4, 0.4));
  const { gradient } = await evaluate(point);
  const size = Math.max(...gradient.map(Math.abs));
  assert.ok(size > 1e-4);
  for (const noise of [0, 1]) {
    const direction = gradient.map((slope) => slope / size + noise * between(-0.3, 0.3));
    const at = async (sign) => (await evaluate(point.map((value, i) => value + sign * step * direction[i]))).value;
    assertClose(((await at(1)) - (await at(-1))) / (2 * step), dot(gradient, direction), share);
  }
}

async function surrogateFor(more) {
  const params = SequenceParams.parse({ mesh, voxelSize: 10, layerThickness: 20, ...more });
  const part = await readPart(params);
  const surrogate = new Surrogate(part, params, 1);
  return Object.assign(surrogate, { tolerance: 1e-6, timeField: new TimeField(part.voxels, 1e-12) });
}

for (const measure of [
  {},
  { region: { min: [90, 0, 80], max: [90, 30, 80] } },
  { type: "flatness", region: { min: [0, 0, 80], max: [90, 30, 80] } },
]) {
  it(`the slope of the distortion agrees with finite differences, for ${JSON.stringify(measure)}`, async () => {
    const surrogate = await surrogateFor({
      measure,
      uniformity: 0,
      inherentStrain: [-0.01, -0.007, 0.002, 0.003, -0.002, 0.001],
    });
    surrogate.penalties.evaluate = (field) => ({ value: 0, sensitivities: new Float64Array(field.length) });
    await assertSlopes((point) => surrogate.evaluate(point), surrogate.timeField.variableCount, 2e-3, 0.02).finally(
      () => surrogate.close(),
    );
  });
}

for (const more of [{}, { maxOverhang: 12 }, { tool: { halfAngle: 80, length: 40 } }]) {
  it(`the slope of the penalties agrees with finite differences, for ${JSON.stringify(more)}`, async () => {
    const surrogate = await surrogateFor(more);
    surrogate.penalties.updateMultipliers(
      surrogate.timeField.at(new Float64Array(surrogate.timeField.variableCount).map((_, i) => Math.sin(i))),
    );
    await assertSlopes((point) => surrogate.evaluateShape(point, 3), surrogate.timeField.variableCount, 1e-5, 1e-4);
  });
}
