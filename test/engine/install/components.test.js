import assert from "node:assert/strict";
import { it } from "node:test";
import { unzipSync } from "fflate";
import { infillSettings } from "#engine/install/cura-settings/infill";
import { multiPartSettings } from "#engine/install/cura-settings/multi-part";
import { COMPONENTS } from "#engine/install/grasshopper/catalogue";
import { field, paramFields } from "#engine/install/grasshopper/ports";
import { yakPackage } from "#engine/install/rhino";
import { METHOD_NAMES } from "#engine/methods";
import { meshOptions } from "#schemas/meshes";

const named = (name) => COMPONENTS.find((component) => component.name === name);
const packed = Object.keys(unzipSync(yakPackage()));

for (const method of METHOD_NAMES) {
  it(`${method} has a component, an example, and an input for each field`, () => {
    const component = COMPONENTS.find((each) => each.method === method);
    assert.ok(component, "Add it to its family in engine/install/grasshopper/families/.");
    assert.ok(packed.includes(`Layerwright ${component.name}.ghuser`));
    assert.ok(packed.includes(`examples/${method.replace(".", "-")}.ghx`));
    const filled = [
      "outputs",
      ...[component, named(`${component.name} Settings`)].flatMap(({ inputs }) => inputs.flatMap(({ fills }) => fills)),
    ];
    const isWithin = (inner, outer) =>
      inner === outer || inner.startsWith(`${outer}.`) || inner.startsWith(`${outer}[`);
    for (const { path } of paramFields(method))
      assert.ok(
        filled.some((each) => isWithin(path, each) || isWithin(each, path)),
        path,
      );
  });
}

it("no component or Cura panel offers a mesh file's options", () => {
  const keys = [
    ...COMPONENTS.flatMap(({ inputs }) => inputs.map(({ name, key = name }) => key)),
    ...[infillSettings(), multiPartSettings()].flatMap(({ settings }) => Object.keys(settings)),
  ];
  assert.deepEqual(
    keys.filter((key) => key.split(/[._]/).at(-1) in meshOptions),
    [],
  );
});

it("a Printer's tooltip gives Decompose's own default", () => {
  const { tooltip } = named("Printer").inputs.find(({ name }) => name === "layer_height");
  const { whenLeftOut } = paramFields("volume.decompose").find(({ path }) => path === "layerHeight");
  assert.ok(tooltip.endsWith(`For Decompose: ${whenLeftOut} mm.`), tooltip);
});

it("names, tooltips and defaults are the schemas'", () => {
  const { tooltip, hint } = named("Orient Truss Settings").inputs.find(({ name }) => name === "printing_max_turn");
  const { description } = paramFields("truss.orient").find(({ path }) => path === "printing.maxTurn");
  assert.deepEqual([tooltip, hint], [`${description} In degrees. Default: 30.`, "float"]);
});

it("an input's type is its field's, whatever the help says", () => {
  const typeOf = (method, path) => {
    const { hint, isList } = field(method, path);
    return isList ? [hint] : hint;
  };
  const expected = [
    ["truss.optimize", "moveNodes", "bool"],
    ["truss.optimize", "printing.axes", "int"],
    ["truss.optimize", "solver", "str"],
    ["truss.optimize", "grid.divisions", ["float"]],
    ["truss.optimize", "supports", ["none"]],
    ["truss.optimize", "loadCases[][].at", ["point"]],
    ["truss.optimize", "loadCases[][].force", ["vector"]],
    ["volume.decompose", "planes", ["plane"]],
    ["multipart.reorder", "harmless", ["str"]],
    ["multipart.reorder", "gcode", "none"],
  ];
  assert.deepEqual(
    expected.map(([method, path]) => [method, path, typeOf(method, path)]),
    expected,
  );
});
