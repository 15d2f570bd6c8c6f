// Pins a release: `node test/release/record.js [CHECKOUT]` has that built checkout write test/release/VERSION/.
import { existsSync, mkdirSync, readFileSync, rmSync, writeFileSync } from "node:fs";
import { basename, dirname, join, resolve } from "node:path";
import { gzipSync } from "node:zlib";
import { writeJson } from "#engine/formats/json";
import { ROOT } from "#test/processes";
import { commandOf, curaPanels, DOORS, installedFiles } from "./interface/doors.js";
import { SAMPLE_CURA_CHANGES, SAMPLE_DOCUMENTS, SAMPLE_JOBS, sampleInputs } from "./samples.js";

const root = resolve(process.argv[2] ?? ROOT);
const layerwright = commandOf(root);
const folder = join(ROOT, "test/release", layerwright(["--version"]).trim());

function store(path, content) {
  mkdirSync(dirname(join(folder, path)), { recursive: true });
  writeFileSync(join(folder, path), content);
}

/** As Cura keeps a script in a printer's settings and in a project: a section, with each value as Python prints it. */
function curaSection({ key, settings }, changes) {
  const printed = (value) => (typeof value === "boolean" ? (value ? "True" : "False") : value);
  const lines = Object.entries(settings).map(([name, { default_value }]) =>
    `${name} = ${printed(changes[name] ?? default_value)}`.trimEnd(),
  );
  return `${[`[${key}]`, ...lines].join("\n")}\n`;
}

async function record() {
  for (const [door, list] of Object.entries(DOORS)) store(`interface/${door}.txt`, String(await list(root)));
  for (const [name, content] of Object.entries(await sampleInputs())) store(`inputs/${name}`, content);
  for (const name of layerwright(["machine"]).match(/^\S+/gm))
    store(`machines/${name}.json`, layerwright(["machine", name]));
  for (const [name, [method, params]] of Object.entries(SAMPLE_JOBS)) {
    store(`jobs/${name}.json`, writeJson({ method, params }));
    layerwright(["run", `jobs/${name}.json`, "--out", `results/${name}`], { cwd: folder });
  }
  for (const panel of curaPanels(root))
    for (const [name, changes] of Object.entries(SAMPLE_CURA_CHANGES[panel.key]))
      store(`cura/${panel.key}-${name}.cfg`, curaSection(panel, changes));
  for (const path of installedFiles(root, "rhino").filter((each) => SAMPLE_DOCUMENTS.includes(basename(each, ".ghx"))))
    store(`grasshopper/${basename(path)}.gz`, gzipSync(readFileSync(path), { level: 9 }));
}

if (existsSync(folder)) {
  console.error(`${folder} is pinned already, and a release does not change. Set the new version first.`);
  process.exit(1);
}
await record().catch((error) => {
  rmSync(folder, { recursive: true, force: true });
  throw error;
});
console.log(`Wrote ${folder}`);
