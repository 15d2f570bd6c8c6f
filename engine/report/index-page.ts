import type { Figure } from "../core/planner.js";
import { html, pageOf } from "./html.js";

export interface IndexEntry {
  title: string;
  /** What makes the report. */
  command: string;
  link: string;
  figures: Figure[];
}

const MOST_FIGURES = 4;

const STYLE = `
:root { color-scheme: light dark; font: 15px/1.45 system-ui, sans-serif; }
body { max-width: 1100px; margin: 0 auto; padding: 32px 20px; }
h1 { margin: 0; }
h2 { margin: 0 0 10px; font-size: 17px; color: #1f7ae0; }
nav { display: grid; gap: 16px; grid-template-columns: repeat(auto-fill, minmax(min(320px, 100%), 1fr)); }
a { padding: 16px; border: 1px solid #8885; border-radius: 10px; color: inherit; text-decoration: none; }
a:hover, a:focus { border-color: #1f7ae0; }
dl { display: grid; gap: 2px 12px; grid-template-columns: auto auto; margin: 0 0 12px; }
dd { margin: 0; font-weight: 600; text-align: right; }
p, dt, code { opacity: 0.75; }
code { font-size: 12px; }
`;

/** A page that links some reports, with their first figures. */
export function renderIndex(entries: IndexEntry[]): Uint8Array {
  const card = ({ title, command, link, figures }: IndexEntry) => {
    const rows = figures.slice(0, MOST_FIGURES).map(({ label, value }) => html`<dt>${label}</dt><dd>${value}</dd>`);
    return html`<a href="${link}"><h2>${title}</h2><dl>${rows}</dl><code>${command}</code></a>\n`;
  };
  const body = html`<h1>Layerwright</h1>
<p>Each card opens a report with a 3D view. Its Rhino model, meshes or program are in the same folder.</p>
<nav>${entries.map(card)}</nav>`;
  return pageOf("Examples", STYLE, body);
}
