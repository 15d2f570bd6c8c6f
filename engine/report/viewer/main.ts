import { Vector3 } from "three";
import { groupBy } from "../../core/lists.js";
import { formatNumber } from "../../core/words.js";
import type { Vec3 } from "../../geometry/vector.js";
import type { ViewerData } from "../model.js";
import { drawCompass } from "./compass.js";
import { button, byId } from "./dom.js";
import { boundsOf, buildObject } from "./objects.js";
import { Player } from "./player.js";
import { RAMP_CSS } from "./ramp.js";
import { Viewport } from "./viewport.js";

/** Top is a hair off the pole, where orbiting about Z has no defined heading. */
const CAMERAS: Record<string, Vec3> = {
  "3D": [0.75, -1.5, 0.75],
  Front: [0, -1, 0],
  Side: [1, 0, 0],
  Top: [0, -1e-4, 1],
};

const data: ViewerData = JSON.parse(byId("data").textContent ?? "");
const canvas = byId("canvas") as HTMLCanvasElement;
const bounds = boundsOf(data.items);
const extent = bounds.getSize(new Vector3());
const objects = data.items.map((item) => buildObject(item, bounds.getCenter(new Vector3()), extent.length()));
// Without WebGL this throws, and the page's notice stays up.
const viewport = new Viewport(canvas, extent, drawCompass);
viewport.scene.add(...objects);
byId("notice").hidden = true;
const player = new Player(() => viewport.draw());

function showView(shown: ViewerData["views"][number]): void {
  for (const [i, object] of objects.entries()) object.visible = shown.items.includes(i);
  for (const [i, tab] of tabs.entries()) tab.ariaPressed = String(data.views[i] === shown);
  const entries = groupBy(shown.items, (i) => data.items[i].label);
  byId("legend").replaceChildren(...entries.map(legendEntry));
  byId("exploder").hidden = !shown.items.some((i) => data.items[i].apart);
  player.show(shown.items.map((i) => objects[i]));
  viewport.frame(shown.isFramed ? extentOf(shown.items) : extent);
}

/** Of a box round the scene's centre that holds these items. */
function extentOf(items: number[]): Vector3 {
  const { min, max } = boundsOf(items.map((i) => data.items[i])).translate(bounds.getCenter(new Vector3()).negate());
  return max.max(min.negate()).multiplyScalar(2);
}

/** For the items that share a label. */
function legendEntry(same: number[]): HTMLElement {
  const [item, members] = [data.items[same[0]], same.map((i) => objects[i])];
  const entry = button(item.label, () => {
    for (const object of members) object.visible = !object.visible;
    entry.ariaPressed = String(members[0].visible);
    viewport.draw();
  });
  entry.ariaPressed = "true";
  entry.title = "Show or hide";
  entry.style.setProperty("--swatch", item.colour);
  if ("scale" in item && item.scale) {
    const ramp = Object.assign(document.createElement("span"), { className: "ramp" });
    ramp.style.background = RAMP_CSS;
    entry.append(": 0", ramp, `${formatNumber(item.scale.most, 3)} ${item.scale.unit}`);
  }
  return entry;
}

function explode(): void {
  const share = (byId("apart") as HTMLInputElement).valueAsNumber;
  for (const [i, { apart }] of data.items.entries()) if (apart) objects[i].position.set(...apart).multiplyScalar(share);
  viewport.draw();
}

function showNote({ offsetX: x, offsetY: y, buttons }: PointerEvent): void {
  const tooltip = byId("tooltip");
  const note = buttons ? undefined : viewport.noteAt(x, y);
  tooltip.hidden = !note;
  tooltip.textContent = note ?? "";
  tooltip.style.left = `${Math.min(x + 14, canvas.clientWidth - tooltip.offsetWidth)}px`;
  tooltip.style.top = `${Math.min(y + 14, canvas.clientHeight - tooltip.offsetHeight)}px`;
}

/** A planar design opens face on. */
function firstCamera(): Vec3 {
  const { x, y, z } = boundsOf(data.views[0].items.map((i) => data.items[i])).getSize(new Vector3());
  const flat = [y, x, z].findIndex((size) => size < 1e-6 * extent.length());
  return [CAMERAS.Front, CAMERAS.Side, CAMERAS.Top][flat] ?? CAMERAS["3D"];
}

const tabs = data.views.map((view) => button(view.name, () => showView(view)));
byId("views").append(...tabs);
byId("cameras").append(...Object.entries(CAMERAS).map(([name, from]) => button(name, () => viewport.lookFrom(from))));
canvas.addEventListener("pointermove", showNote);
canvas.addEventListener("pointerleave", () => {
  byId("tooltip").hidden = true;
});
byId("apart").addEventListener("input", explode);
explode();
viewport.lookFrom(firstCamera());
showView(data.views[0]);
