import { type Chunk, chunk, numbered, toXml } from "./archive.js";
import { attributes, idOf, SCRIPT_COMPONENT, type Script, scriptChunk, sources } from "./script-object.js";

/** Something on the canvas. A wire is named by its source: an `id`, or for a script its `id`, a dot and an output. */
export type Node = { id: string; at: [x: number, y: number] } & (
  | { script: Script; wires?: Record<string, string> }
  | { slider: [least: number, value: number, most: number] }
  | { panel: string; wire?: string }
  | { toggle: boolean }
);

/** 1 January 2026, in .NET's ticks. A fixed date keeps builds the same. */
const DATE = 639028224000000000n;

const PANEL_LOOK = chunk("PanelProperties", {
  Colour: { drawing_color: [255, 255, 250, 90] },
  DrawIndices: false,
  DrawPaths: false,
  Multiline: true,
  SpecialCodes: false,
  Stream: false,
  Wrap: true,
});

function objectOf(node: Node): Chunk {
  const [x, y] = node.at;
  const plain = (guid: string, name: string, items: Parameters<typeof chunk>[1], ...chunks: Chunk[]) => {
    const own = { Name: name, NickName: node.id, Description: "", InstanceGuid: idOf(node.id), Optional: false };
    const container = chunk("Container", { ...own, ...sources(undefined), ...items }, chunks);
    return chunk("Object", { GUID: { guid }, Name: name }, [container]);
  };
  const frame = (width: number, height: number) => attributes([x, y, width, height], [x, y]);
  if ("script" in node) {
    const container = scriptChunk("Container", node.script, { id: node.id, x, y, wires: node.wires ?? {} });
    return chunk("Object", { GUID: SCRIPT_COMPONENT, Name: "Script" }, [container]);
  }
  if ("slider" in node) {
    const [Min, Value, Max] = node.slider.map((double) => ({ double }));
    const slider = chunk("Slider", { Min, Value, Max, Digits: 0, Interval: 1, GripDisplay: 1, SnapCount: 0 });
    return plain("57da07bd-ecab-415d-9d86-af36d7073abc", "Number Slider", {}, frame(190, 20), slider);
  }
  if ("toggle" in node)
    return plain(
      "2e78987b-9dfb-42a2-8b76-3923ac8bd91a",
      "Boolean Toggle",
      { ToggleValue: node.toggle },
      frame(110, 22),
    );
  const panel = frame(190, node.wire ? 110 : 50);
  panel.items.push(...chunk("", { MarginLeft: 0, MarginRight: 0, MarginTop: 0 }).items);
  const items = { UserText: node.panel, ScrollRatio: { double: 0 }, ...sources(node.wire) };
  return plain("59e0b89a-e487-49f8-bab8-b5bab16be14c", "Panel", items, panel, PANEL_LOOK);
}

/** A `.ghx` file. */
export function writeDocument(name: string, description: string, nodes: Node[]): Uint8Array {
  const header = chunk("DocumentHeader", {
    DocumentID: idOf(name),
    Preview: "Shaded",
    PreviewMeshType: 1,
    PreviewNormal: { drawing_color: [100, 150, 0, 0] },
    PreviewSelected: { drawing_color: [100, 0, 150, 0] },
  });
  const properties = chunk(
    "DefinitionProperties",
    { Date: { date: DATE }, Description: description, KeepOpen: false, Name: name },
    [
      chunk("Revisions", { RevisionCount: 0 }),
      chunk("Projection", { Target: { drawing_point: [40, 40] }, Zoom: { single: 0.8 } }),
      chunk("Views", { ViewCount: 0 }),
    ],
  );
  const objects = chunk("DefinitionObjects", { ObjectCount: nodes.length }, numbered(nodes.map(objectOf)));
  const parts = [header, properties, chunk("RcpLayout", { GroupCount: 0 }), objects];
  const definition = chunk("Definition", { plugin_version: { version: [1, 0, 8] } }, parts);
  return toXml(chunk("Root", { ArchiveVersion: { version: [0, 2, 2] } }, [definition]));
}
