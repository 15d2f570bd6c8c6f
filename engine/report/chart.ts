import { largest, range, smallest } from "../core/lists.js";
import { formatNumber } from "../core/words.js";
import { type Html, html } from "./html.js";
import type { Chart, Series } from "./model.js";

/** The plot's edges in the picture, with room to the left and below for the axes' numbers. */
const PLOT = { left: 46, right: 322, top: 8, bottom: 108 };
/** Between an axis's numbers: what the picture has room for. */
const MOST_STEPS = 4;

/** A small SVG with its key. A series with nothing to show is left out, and so is a chart. */
export function renderChart({ title, across, isLogarithmic, series: given }: Chart): Html | false {
  const series = given
    .map((each) => ({ ...each, points: each.points.filter(([, y]) => !isLogarithmic || y > 0) }))
    .filter(({ points }) => points.length > 0);
  if (series.length === 0) return false;
  const [xs, ys] = [0, 1].map((axis) => series.flatMap(({ points }) => points.map((point) => point[axis])));
  const [first, last] = [smallest(xs) - 0.5, largest(xs) + 0.5];
  const lifted = (y: number) => (isLogarithmic ? Math.log10(y) : y);
  const [low, high] = [isLogarithmic ? lifted(smallest(ys)) : Math.min(0, smallest(ys)), lifted(largest(ys))];
  const levels = ticksAround(low, high, isLogarithmic ? 1 : 0);
  const rise = levels[levels.length - 1] - levels[0];
  const toX = (x: number) => (PLOT.left + ((PLOT.right - PLOT.left) * (x - first)) / (last - first)).toFixed(2);
  const toY = (level: number) => (PLOT.bottom - ((PLOT.bottom - PLOT.top) * (level - levels[0])) / rise).toFixed(2);

  const rules = levels.map(
    (level) =>
      html`<path class="rule" d="M${toX(first)} ${toY(level)}H${toX(last)}"/><text class="level" x="${String(PLOT.left - 6)}" y="${toY(level)}">${formatNumber(isLogarithmic ? 10 ** level : level, 3)}</text>`,
  );
  const numbers = ticksAround(first, last, 1)
    .filter((x) => x >= first && x <= last)
    .map((x) => html`<text x="${toX(x)}" y="${String(PLOT.bottom + 14)}">${formatNumber(x)}</text>`);
  const marks = ({ mark, colour, points }: Series): Html => {
    const steps = points.map(([x, y], i) => {
      const top = toY(lifted(y));
      if (mark === "bars")
        return `M${toX(x - 0.4)} ${toY(Math.max(0, levels[0]))}V${top}H${toX(x + 0.4)}V${toY(Math.max(0, levels[0]))}`;
      return `${mark === "line" && i > 0 ? "L" : "M"}${toX(x)} ${top}h0`;
    });
    return html`<path class="${mark}" color="${colour}" d="${steps.join("")}"/>`;
  };
  const key = series.map(
    ({ label, mark, colour }) => html`<span class="${mark}" style="--swatch: ${colour}">${label}</span>`,
  );
  return html`<figure class="chart"><figcaption>${title}</figcaption>
<svg viewBox="0 0 332 142" role="img" aria-label="${title}">${rules}${numbers}<text x="${toX((first + last) / 2)}" y="136">${across}</text>${series.map(marks)}</svg>
<p>${key}</p></figure>`;
}

/** Two or more round numbers, from `low` or under to `high` or over, and no nearer than `finest`. */
function ticksAround(low: number, high: number, finest: number): number[] {
  const least = Math.max(finest, (high - low) / MOST_STEPS) || 1;
  const decade = 10 ** Math.floor(Math.log10(least));
  const step = decade * ([1, 2, 5].find((digit) => digit * decade >= least) ?? 10);
  const from = Math.floor(low / step);
  return range(Math.max(2, Math.ceil(high / step) - from + 1)).map((i) => (from + i) * step);
}
