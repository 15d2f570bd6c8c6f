// Lists what a built checkout offers at each door. Where it can, it asks the door itself.
import { execFileSync } from "node:child_process";
import { readdirSync, readFileSync } from "node:fs";
import { createRequire } from "node:module";
import { join } from "node:path";
import { fileURLToPath, pathToFileURL } from "node:url";
import { TINY } from "#test/problems";
import { scratch } from "#test/processes";
import { request } from "#test/rpc";
import { addKeys, Listing, need } from "./listing.js";
import { addSchema } from "./schema.js";

const MAIN = "build/engine/cli/main.js";
const OUTPUT = { encoding: "utf8", maxBuffer: 2 ** 26, stdio: "pipe" };

export const commandOf =
  (root) =>
  (args, options = {}) =>
    execFileSync(process.execPath, [join(root, MAIN), ...args], { ...OUTPUT, ...options });

const importFrom = (root, path) => import(pathToFileURL(join(root, path)).href);

/** Installs a host's plugin into a new folder, and gives the paths of its files. */
export function installedFiles(root, host) {
  const folder = scratch();
  commandOf(root)(["install", host, "--folder", folder]);
  return readdirSync(folder, { recursive: true })
    .sort()
    .map((name) => join(folder, name));
}

/** The definitions of the Cura scripts' panels. */
export const curaPanels = (root) =>
  installedFiles(root, "cura")
    .filter((path) => /resources.[^/\\]+\.json$/.test(path))
    .map((path) => JSON.parse(readFileSync(path)))
    .filter(({ settings }) => settings);

function listedByPython(script, ...args) {
  const path = fileURLToPath(new URL(script, import.meta.url));
  const listing = new Listing();
  for (const entry of JSON.parse(execFileSync(process.env.PYTHON ?? "python3", ["-B", path, ...args], OUTPUT)))
    listing.add(entry.name, entry.traits, entry);
  return listing;
}

function rpc(root) {
  const tiny = { ...TINY.params, outputs: [] };
  const requests = [
    request("discover", "rpc.discover"),
    request("cancel", "$/cancel", { id: "none" }),
    request("done", "truss.optimize", tiny),
    request("bad input", "truss.optimize", { ...tiny, material: 1 }),
    request("no plan", "truss.optimize", { ...tiny, supports: [{ ...tiny.supports[0], fix: "x" }] }),
  ];
  const input = requests.map((each) => `${JSON.stringify(each)}\n`).join("");
  const messages = commandOf(root)(["serve", "--stdio"], { input }).trim().split("\n").map(JSON.parse);
  const answerTo = (id) => messages.find((message) => message.id === id);

  const listing = new Listing();
  if (!answerTo("cancel").error) listing.add("$/cancel");
  for (const { method, params } of messages.filter((message) => message.method)) addKeys(listing, method, params);
  for (const id of ["bad input", "no plan"]) {
    const { error } = answerTo(id);
    listing.add(id, [`code ${error.code}`, `kind ${error.data.kind}`]);
    addKeys(listing, id, error);
  }
  for (const { name, params, result } of answerTo("discover").result.methods) {
    const properties = Object.fromEntries(params.map((param) => [param.name, param.schema]));
    const required = params.filter((param) => param.required).map((param) => param.name);
    listing.add(name);
    addSchema(listing, `${name} params`, { properties, required }, { given: true });
    addSchema(listing, `${name} result`, result.schema, { given: false });
  }
  return listing;
}

/** The help does not say what is required, so the parser is caught as the program is about to use it. */
async function parserOf(root) {
  const { prototype } = createRequire(join(root, MAIN))("commander").Command;
  const { parseAsync } = prototype;
  let program;
  prototype.parseAsync = async function () {
    program = this;
  };
  await importFrom(root, MAIN).finally(() => Object.assign(prototype, { parseAsync }));
  return program;
}

async function commandLine(root) {
  const listing = new Listing();
  const quoted = (choices = []) => choices.map((choice) => JSON.stringify(choice));
  const addCommand = (name, command) => {
    listing.add(name);
    for (const [i, { required, argChoices }] of command.registeredArguments.entries())
      listing.add(`${name} argument-${i + 1}`, [need(required), ...quoted(argChoices)]);
    for (const { long, short, mandatory, required, argChoices } of command.options) {
      const kind = required ? "takes a value" : "stands alone";
      listing.add(`${name} ${long}`, [need(mandatory), kind, short && `also ${short}`, ...quoted(argChoices)]);
    }
    for (const inner of command.commands)
      for (const word of [inner.name(), ...inner.aliases()]) addCommand(`${name} ${word}`, inner);
  };
  addCommand("layerwright", await parserOf(root));

  const examples = commandOf(root)(["example"]).match(/^\S+/gm);
  listing.add("layerwright example argument-1", quoted(examples));
  const inputs = { mesh: "examples/knob.stl", gcode: "test/fixtures/prusa-labels.gcode.gz" };
  for (const [kind, path] of Object.entries(inputs))
    addKeys(
      listing,
      `layerwright inspect --json ${kind}`,
      JSON.parse(commandOf(root)(["inspect", "--json", path], { cwd: root })),
    );
  return listing;
}

async function library(root) {
  const listing = new Listing();
  const { exports, bin } = JSON.parse(readFileSync(join(root, "package.json")));
  for (const name of Object.keys(exports)) listing.add(`import ${name.replace(".", "layerwright")}`);
  for (const name of Object.keys(bin)) listing.add(`bin ${name}`);
  for (const [name, value] of Object.entries(await importFrom(root, exports["."].default)))
    listing.add(`export ${name}`, [typeof value]);
  const declarations = readFileSync(join(root, exports["."].types), "utf8");
  const lists = [...declarations.matchAll(/^export (?:type )?\{([^}]*)\}/gm)].flatMap(([, list]) => list.split(","));
  const declared = declarations.match(/^export (?:declare )?(?:interface|type|class|function|const) \w+/gm) ?? [];
  for (const item of [...lists, ...declared]) listing.add(`export ${item.trim().split(" ").at(-1)}`, ["declared"]);
  return listing;
}

/** A machine file is read after the params are, so no door describes it as an input. */
async function machineFile(root) {
  const { paramsSchema } = await importFrom(root, "build/engine/describe/json-schema.js");
  const { Machine } = await importFrom(root, "build/schemas/machines.js");
  const listing = new Listing();
  addSchema(listing, "machine", paramsSchema(Machine, "job"), { given: true });
  return listing;
}

function cura(root) {
  const listing = new Listing();
  for (const { key: script, settings } of curaPanels(root)) {
    listing.add(script);
    for (const [key, { type, unit, options = {} }] of Object.entries(settings))
      listing.add(`${script} ${key}`, [type, unit && `in ${unit}`, ...Object.keys(options).map((name) => `"${name}"`)]);
  }
  return listing;
}

/** By the name of each one's file in a release's `interface/`. */
export const DOORS = {
  rpc,
  "command-line": commandLine,
  library,
  "machine-file": machineFile,
  cura,
  grasshopper: (root) => listedByPython("list_components.py", ...installedFiles(root, "rhino")),
  python: (root) => listedByPython("list_python_names.py", join(root, "host-adapters")),
};
