import { mkdirSync, writeFileSync } from "node:fs";
import { join } from "node:path";
import { setUpEngine } from "./setup.js";
import { importBuilt, ROOT } from "./tools.js";

setUpEngine();
const { VERSION } = await importBuilt("engine/core/version.js");
const { curaPackage } = await importBuilt("engine/install/cura.js");

const path = join(ROOT, "dist", `Layerwright-${VERSION}.curapackage`);
mkdirSync(join(ROOT, "dist"), { recursive: true });
writeFileSync(path, curaPackage());
console.log(`Wrote ${path}`);
