import { mkdirSync, writeFileSync } from "node:fs";
import { join } from "node:path";
import { setUpEngine } from "./setup.js";
import { importBuilt, ROOT } from "./tools.js";

setUpEngine();
const { VERSION } = await importBuilt("engine/core/version.js");
const { curaPackage } = await importBuilt("engine/install/cura.js");
const { YAK_NAME, yakPackage } = await importBuilt("engine/install/rhino.js");

const packages = { [`Layerwright-${VERSION}.curapackage`]: curaPackage(), [String(YAK_NAME)]: yakPackage() };
mkdirSync(join(ROOT, "dist"), { recursive: true });
for (const [name, bytes] of Object.entries(packages)) {
  writeFileSync(join(ROOT, "dist", name), bytes);
  console.log(`Wrote ${join(ROOT, "dist", name)}`);
}
