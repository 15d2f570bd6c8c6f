import assert from "node:assert/strict";
import { describe, it } from "node:test";
import { readJson, writeJson } from "#engine/formats/json";

const read = (bytes) => readJson({ name: "job.json", bytes: Buffer.from(bytes) });

describe("one job, saved many ways", () => {
  const text = '{\n  "file": "pièce.stl",\n  "at": [1.5, -2e3]\n}\n';
  const forms = {
    "a byte-order mark": `\uFEFF${text}`,
    "UTF-16": Buffer.from(`\uFEFF${text}`, "utf16le"),
    "UTF-16, big-endian, with no mark": Buffer.from(text, "utf16le").swap16(),
    "a Windows code page": Buffer.from(text, "latin1"),
    CRLF: text.replaceAll("\n", "\r\n"),
    "comments and trailing commas": `// a job\n${text.replace("]", ", /* z */ ],")}`,
  };
  for (const [name, bytes] of Object.entries(forms)) it(name, () => assert.deepEqual(read(bytes), JSON.parse(text)));
});

describe("a slip is named with its place", () => {
  const cases = [
    [/job\.json is empty/, " \n"],
    [/line 3, column 3: comma expected/, '{\n  "a": 1\n  "b": 2\n}'],
    [/line 1, column 9: a decimal comma/, '{"a": 1,5}'],
    [/"a" is given twice/, '{"a": 1, "a": 2}'],
    [/In a path, write \//, '{"file": "C:\\parts\\a.stl"}'],
    [/straight double quotes/, "{“a”: 1}"],
    [/not a JSON file/, "solid part\nfacet normal 0 0 1"],
    [/nest more than 100 deep/, "[".repeat(1e5)],
  ];
  for (const [message, text] of cases)
    it(message.source, () => assert.throws(() => read(text), { kind: "badInput", message }));
});

it("__proto__ is a key like any other", () => {
  assert.deepEqual(Object.keys(read('{"__proto__": {"a": 1}}')), ["__proto__"]);
});

it("what is written reads back exactly, with a point on each line", () => {
  const value = { text: 'a "b"\n', none: [], nodes: Array.from({ length: 30 }, (_, i) => [i / 7, 1e-21, -i - 1]) };
  const written = Buffer.from(writeJson({ ...value, absent: undefined })).toString();
  assert.deepEqual(JSON.parse(written), value);
  assert.equal(written.match(/^ +\[.*\],?$/gm).length, 30);
});
