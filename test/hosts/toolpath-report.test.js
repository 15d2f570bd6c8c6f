import assert from "node:assert/strict";
import { it } from "node:test";
import { renderReport } from "#engine/report/page";
import { playerView } from "#engine/toolpath/output/player";
import { legendOf, open, pixelsOf, press } from "#test/browser";
import { elbow, filesOf, inColumns, tiltingTable } from "#test/drawn-toolpaths";
import { post } from "#test/posted";

const reportOf = (toolpath, name = "elbow.stl") => filesOf(toolpath, name)["report.html"]();
const clockOf = (page) => page.locator("#clock").innerText();

async function pixelsAt(page, moment, colour) {
  await page.getByRole("slider").fill(String(moment));
  return pixelsOf(page, colour);
}

it("beads appear in print order, with the tool at their end", async () => {
  const { page, trouble } = await open(await reportOf(elbow()));
  assert.deepEqual(await legendOf(page), ["Beads", "Travels", "Tool", "Plate"]);
  assert.equal(await clockOf(page), "Layer 30 of 30 · tilt 90°");
  await press(page, "#cameras", "Front");
  const [none, half, all] = [
    await pixelsAt(page, 0, "blue"),
    await pixelsAt(page, 0.49, "blue"),
    await pixelsAt(page, 1, "blue"),
  ];
  assert.ok(
    none.count < 200 && Math.abs(half.count / all.count - 0.5) < 0.1,
    `${none.count}, ${half.count}, ${all.count}`,
  );
  const [first, last] = [await pixelsAt(page, 0, "tan"), await pixelsAt(page, 1, "tan")];
  assert.ok(last.middle[0] > first.middle[0] + 100, "the tool has gone along the bend");
  await page.getByRole("slider").fill("0.49");
  assert.equal(await clockOf(page), "Layer 15 of 30 · tilt 45°");

  await press(page, "#player", "Play");
  await page.waitForFunction(() => document.getElementById("moment").valueAsNumber > 0.5);
  await press(page, "#player", "Pause");
  const paused = await page.getByRole("slider").inputValue();
  await pixelsOf(page, "blue");
  assert.equal(await page.getByRole("slider").inputValue(), paused);
  assert.deepEqual(trouble, []);
});

it("with a machine's motion the table turns, and the tool stays upright", async () => {
  const toolpath = elbow();
  const endOf = async (motion) => {
    const texts = { title: "", subtitle: "", figures: [], warnings: [], checked: [], notChecked: [], tables: [] };
    const { page, trouble } = await open(renderReport({ ...texts, views: [playerView(inColumns(toolpath), motion)] }));
    await press(page, "#cameras", "Front");
    const [tool, beads] = [await pixelsOf(page, "tan"), await pixelsOf(page, "blue")];
    assert.deepEqual(trouble, []);
    return { isOverBeads: tool.middle[1] < beads.top, clock: await clockOf(page) };
  };
  assert.deepEqual(await endOf(), { isOverBeads: false, clock: "Layer 30 of 30 · tilt 90°" });
  assert.deepEqual(await endOf(tiltingTable(toolpath)), {
    isOverBeads: true,
    clock: "Layer 30 of 30 · tilt 90° · 2 min 6 s",
  });
});

it("a program's report turns the table only if the machine has one", async () => {
  const isUpright = async (machine) => {
    const { files } = await post(elbow(), machine, { outputs: ["ngc", "src", "html"] });
    const { page, trouble } = await open(files["report.html"]);
    await press(page, "#cameras", "Front");
    const [tool, beads] = [await pixelsOf(page, "tan"), await pixelsOf(page, "blue")];
    assert.deepEqual(trouble, []);
    return tool.middle[1] < beads.top;
  };
  assert.deepEqual([await isUpright("linuxcnc-bc"), await isUpright("kuka-fixed")], [true, false]);
});

it("a fault inside the part is marked and listed, nothing that it breaks is called verified, and the plan's name stays text", async () => {
  const faults = [{ kind: "collision", path: 4, layer: 4, at: [0, 0, 8], to: [2, 0, 8], length: 2 }];
  const name = '<b id="made">';
  const { page, trouble } = await open(await reportOf(elbow({ faults }), name));
  const [x, y] = (await pixelsOf(page, "red")).middle;
  await page.locator("canvas").hover({ position: { x, y } });
  assert.match(await page.locator("#tooltip").innerText(), /Tool collides in layer 5, path 5/);
  assert.deepEqual(await page.locator("td").allTextContents(), ["Tool collides", "5", "5", "2 mm", "[0, 0, 8]"]);
  assert.doesNotMatch(await page.locator(".checked").innerText(), /cone/);
  assert.deepEqual([await page.locator(".subtitle").innerText(), trouble], [`toolpath.slice · ${name}`, []]);
});

it("a million corners are thinned to a report that opens, and says so", async () => {
  const report = await reportOf(elbow({ layers: 500, points: 2000, ripple: 1 }));
  assert.ok(report.length < 10e6, `${report.length} bytes`);
  const { page, trouble } = await open(report);
  assert.match((await legendOf(page))[0], /^Beads of 1 layer in \d+$/);
  assert.deepEqual(trouble, []);
  assert.equal(await clockOf(page), "Layer 500 of 500 · tilt 90°");
});
