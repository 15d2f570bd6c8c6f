const MEBIBYTE = 2 ** 20;

/** Sizes past which the engine refuses. `docs/reference.md` is written from this table. */
export const LIMITS = {
  messageBytes: { value: 256 * MEBIBYTE, what: "bytes in one JSON-RPC message, either way" },
  fileBytes: { value: 512 * MEBIBYTE, what: "bytes in one input file, after unpacking a `.gz`" },
  toolpathBytes: { value: 1536 * MEBIBYTE, what: "bytes in a toolpath's `result.json`, after unpacking a `.gz`" },
  unzippedBytes: {
    value: 1024 * MEBIBYTE,
    what: "bytes of models in a 3MF file, or of arrays in a `toolpath.npz`, after unpacking",
  },
  meshTriangles: { value: 6_000_000, what: "triangles in a mesh, with every component placed" },
  trussNodes: { value: 5000, what: "nodes in a truss's ground structure" },
  trussGridPoints: { value: 200_000, what: "grid points in the bounding box of a truss's domain" },
  trussLoadCases: { value: 16, what: "load cases on a truss" },
  trussNodeCases: { value: 10_000, what: "nodes times load cases" },
  trussMembers: { value: 6000, what: "members of a truss to orient" },
  gcodeLines: { value: 25_000_000, what: "lines of G-code" },
  programMoves: { value: 15_000_000, what: "moves in a machine's program" },
  plateParts: { value: 100, what: "parts to arrange on a bed, copies included" },
  bedSize: { value: 5000, what: "mm across a bed" },
  zones: { value: 20_000, what: "zones, each with a build direction" },
  voxels: { value: 1_500_000, what: "solid voxels in a simulation" },
  gridCells: { value: 10_000_000, what: "voxels in a simulation's grid, solid or not" },
  partLayers: { value: 20_000, what: "layers across the diagonal of a part to decompose" },
  beadWidths: { value: 80_000_000, what: "line widths of bead in a toolpath, as estimated from the plan's volume" },
  outlinePoints: { value: 100_000, what: "points in the outline of a porous design" },
  outlineSize: { value: 5000, what: "mm across the outline of a porous design" },
  porousCells: { value: 20_000, what: "cells in a layer of a porous design, or of one part's infill" },
  porousLoadCases: { value: 16, what: "load cases on a porous design" },
  densityValues: { value: 16_000_000, what: "values or pixels in a density field" },
} as const;
