import assert from "node:assert/strict";
import { describe, it } from "node:test";
import { LinearProgram } from "#engine/numerics/linear-program";
import { loadSolver } from "#engine/numerics/solvers";

const rounded = (values) => [...values].map((value) => Number(value.toFixed(6)) + 0);

for (const name of ["highs", "glpk"]) {
  describe(name, () => {
    for (const options of [{}, { interiorGap: 1e-9 }]) {
      it(`gives values and duals with every kind of bound, ${JSON.stringify(options)}`, async () => {
        const program = new LinearProgram();
        const [x, y, z] = [program.addVariable(2), program.addVariable(3, -Infinity), program.addVariable(-1, -5, 4)];
        program.addRow(10, 10, [
          [x, 1],
          [y, 1],
        ]);
        program.addRow(-Infinity, 12, [[x, 1]]);
        program.addRow(-100, 100, [
          [z, 1],
          [y, 1],
        ]);
        const { objective, values, duals } = (await loadSolver(name))(program, options);
        assert.deepEqual(rounded([objective, ...values, ...duals]), [14, 12, -2, 4, 3, -1, 0]);
      });
    }

    it("gives nothing for an infeasible program", async () => {
      const program = new LinearProgram();
      program.addRow(-2, -1, [[program.addVariable(1), 1]]);
      assert.equal((await loadSolver(name))(program), undefined);
    });
  });
}
