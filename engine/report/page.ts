import { createHash } from "node:crypto";
import type { Figure } from "../core/planner.js";
import { formatNumber } from "../core/words.js";
import { viewerScript, viewerStyle } from "./bundle.js";
import { renderChart } from "./chart.js";
import { Html, html, pageOf, scriptJson } from "./html.js";
import type { Report, Table } from "./model.js";
import { packViews } from "./pack.js";

/** One HTML file that needs no network. Its policy lets it load nothing and run no script but the viewer. */
export function renderReport(report: Report & { figures: Figure[]; warnings: string[] }): Uint8Array {
  const scriptHash = createHash("sha256").update(viewerScript).digest("base64");
  const policy = html`<meta http-equiv="Content-Security-Policy" content="default-src 'none'; style-src 'unsafe-inline'; script-src 'sha256-${scriptHash}'">\n`;
  const body = html`<aside>
  <header><p class="brand">Layerwright</p><h1>${report.title}</h1><p class="subtitle">${report.subtitle}</p></header>
  <dl class="figures">${report.figures.map(figure)}</dl>
  ${list("warnings", "Warnings", report.warnings)}
  ${(report.charts ?? []).map(renderChart)}
  ${list("checked", "Verified", report.checked)}
  ${list("unchecked", "Not checked", report.notChecked)}
  ${report.tables.map(table)}
</aside>
<main>
  <canvas id="canvas" aria-label="3D view"></canvas>
  <nav id="views" class="buttons" aria-label="What to show"></nav>
  <nav id="cameras" class="buttons" aria-label="Where to look from"></nav>
  <div id="legend" class="buttons" role="group" aria-label="Legend"></div>
  <div id="player" class="buttons" hidden><button id="play">Play</button><input id="moment" type="range" min="0" max="1" step="any" value="1" aria-label="Moment of the print"><select id="pace" aria-label="Speed"><option value="1">Fast</option><option value="0.1">÷ 10</option><option value="0.01">÷ 100</option><option value="0.001">÷ 1,000</option></select><output id="clock"></output></div>
  <div id="exploder" class="buttons" hidden><label for="apart">Explode</label><input id="apart" type="range" min="0" max="1" step="any" value="0.5"></div>
  <div id="compass"><svg id="axes" viewBox="-40 -40 80 80" aria-hidden="true"></svg><div id="ruler"></div></div>
  <p id="hint">Drag to orbit · right-drag to pan · scroll to zoom</p>
  <p id="notice">The 3D view needs JavaScript and WebGL.</p>
  <div id="tooltip" hidden></div>
</main>
<script id="data" type="application/json">${scriptJson(packViews(report.views))}</script>
<script>${new Html(viewerScript)}</script>`;
  return pageOf(report.title, viewerStyle, body, policy);
}

function figure({ label, value, note }: Figure): Html {
  return html`<div><dt>${label}</dt><dd>${value}</dd>${note !== undefined && html`<dd class="note">${note}</dd>`}</div>`;
}

function list(kind: string, heading: string, lines: string[]): Html | false {
  const items = lines.map((line) => html`<li>${line}</li>`);
  return lines.length > 0 && html`<section class="${kind}"><h2>${heading}</h2><ul>${items}</ul></section>`;
}

function table({ title, columns, rows }: Table): Html {
  return html`<details><summary>${title} (${formatNumber(rows.length)})</summary><div class="table"><table>
<thead><tr>${columns.map((column) => html`<th>${column}</th>`)}</tr></thead>
<tbody>${rows.map((row) => html`<tr>${row.map((cell) => html`<td>${cell}</td>`)}</tr>`)}</tbody>
</table></div></details>`;
}
