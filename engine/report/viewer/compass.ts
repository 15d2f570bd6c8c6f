import { Vector3 } from "three";
import { byId } from "./dom.js";
import type { Viewport } from "./viewport.js";

/** In pixels. */
const LONGEST_RULER = 110;

/** Redraws the axes and the ruler for the camera's present place. */
export function drawCompass({ camera, millimetresPerPixel }: Viewport): void {
  const intoView = camera.quaternion.clone().invert();
  const marks = [..."xyz"].flatMap((name, axis) => {
    const { x, y } = new Vector3().setComponent(axis, 1).applyQuaternion(intoView);
    if (Math.hypot(x, y) < 0.15) return [];
    return `<g class="${name}"><line x2="${24 * x}" y2="${-24 * y}"/><text x="${33 * x}" y="${-33 * y}">${name}</text></g>`;
  });
  byId("axes").innerHTML = marks.join("");

  const room = LONGEST_RULER * millimetresPerPixel;
  const decade = 10 ** Math.floor(Math.log10(room));
  const length = decade * ([5, 2].find((step) => step * decade <= room) ?? 1);
  const ruler = byId("ruler");
  ruler.style.width = `${length / millimetresPerPixel}px`;
  ruler.textContent = `${Number(length.toPrecision(1))} mm`;
}
