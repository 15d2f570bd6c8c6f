import { writeFileSync } from "node:fs";
import { join } from "node:path";
import { setUpEngine } from "./setup.js";
import { importBuilt, ROOT } from "./tools.js";

setUpEngine();
const { referencePage } = await importBuilt("engine/describe/reference.js");
writeFileSync(join(ROOT, "docs/reference.md"), referencePage());
