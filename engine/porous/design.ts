import type { DesignParams, DesignResult } from "../../schemas/porous.js";
import { badInput, internalError } from "../core/errors.js";
import { sum } from "../core/lists.js";
import { type Context, headerOf, type Plan, stage } from "../core/planner.js";
import { randomStream } from "../core/random.js";
import { formatLength, formatShare } from "../core/words.js";
import { writeStl } from "../formats/mesh/stl.js";
import { writeRhino } from "../formats/rhino.js";
import { extrude } from "../geometry/manifold.js";
import type { Mesh } from "../geometry/mesh.js";
import { type Area, lineLength, moved, sizeOf, type Vec2 } from "../geometry/plane.js";
import { onGrid } from "../geometry/polygons.js";
import { SegmentGrid } from "../geometry/segment-grid.js";
import { planOf } from "../report/plan.js";
import { baselinesFor } from "./design/baselines.js";
import { layerPaths, PATH_VARIANTS, verifyPath } from "./design/layer-paths.js";
import { readOutline } from "./design/outline.js";
import { readPrinter } from "./design/printer.js";
import { designStructure } from "./design/structure.js";
import { wallMaker } from "./design/walls.js";
import { placeLoads } from "./grading/loading.js";
import { designFigures, designSummary } from "./output/design-figures.js";
import { designReport } from "./output/design-report.js";
import { designDrawing, designSvg, wallsOf } from "./output/drawing.js";
import { checkPrintable, writeDesignGcode } from "./output/gcode.js";
import { coveredArea } from "./path/coverage.js";

/** A share of the walls. More under-fill or over-fill is worth a warning. Not tuned. */
const POOR_FILLING = 0.04;

/**
 * Fills an outline with graded cells, and prints them with one path (after Xia et al. 2024).
 *
 * Guarantee: each island has one closed path in each layer, which meets itself nowhere and keeps its whole bead inside
 * the domain; and the fill ratio is within 3% of the one asked for.
 */
export async function designPorous(params: DesignParams, context: Context): Promise<Plan<DesignResult>> {
  const { lineWidth, layerHeight } = params;
  const { domains, origin, warnings } = readOutline(params.domain, lineWidth);
  const printer = readPrinter(params, warnings);
  const layerCount = Math.round(params.height / layerHeight);
  if (layerCount === 0) throw badInput(["height"], `is less than one layer of ${formatLength(layerHeight)}.`);
  const loadings = placeLoads(domains, params, { shift: [-origin[0], -origin[1]], reach: lineWidth });
  const islands = domains.map((domain, i) => ({
    domain,
    loading: loadings[i],
    wallsAround: wallMaker(domain, params),
  }));
  const task = { islands, params, origin };
  const design = designStructure(task, stage(context, 0, 0.6));

  context.progress(0.6, "Joining the loops");
  const setup = { lineWidth, origin, count: Math.min(layerCount, PATH_VARIANTS), random: randomStream(params.seed) };
  const filled = design.parts.map(({ loops, region }, i) => {
    const paths = layerPaths(domains[i], loops, setup);
    for (const path of paths) verifyPath(path, domains[i], setup);
    return { region: region(), paths };
  });
  const laid = sum(filled.map(({ paths }) => lineLength(paths[0]) * lineWidth));
  const walled = sum(filled.map(({ region }) => sizeOf(region)));
  const covered = sum(filled.map(({ region, paths }) => coveredArea(paths[0], lineWidth, region)));
  const fillRatio = laid / sum(domains.map(sizeOf));
  if (Math.abs(fillRatio / params.fillRatio - 1) > 0.03) throw internalError(`The fill ratio came to ${fillRatio}.`);

  const baselines = loadings.some(Boolean) ? baselinesFor(task, design.amount, stage(context, 0.7, 1)) : [];
  const inPlace = (lines: Vec2[][]) => moved(lines, origin).map((line) => line.map(onGrid));
  const regionOf = ([outer, ...holes]: Area) => ({ outer, holes });
  const placed = filled.map(({ region, paths }) => ({ region: regionOf(inPlace(region)), paths: inPlace(paths) }));
  const facts = {
    region: placed[0].region,
    path: placed[0].paths[0],
    islands: placed,
    layerCount,
    layerHeight,
    lineWidth,
    cellCount: sum(filled.map(({ region }, i) => region.length - domains[i].length)),
    aligned: design.isAligned,
    pathCount: filled.length,
    crossings: sum(filled.flatMap(({ paths }) => paths.map((path) => new SegmentGrid([path]).crossings().length))),
    fillRatio,
    underFill: 1 - covered / walled,
    overFill: (laid - covered) / walled,
    stiffness: (baselines.length > 0 ? [{ ...design, pattern: "design" as const }, ...baselines] : []).map(
      ({ pattern, amount, compliance }) => ({ pattern, fillRatio: amount, compliance }),
    ),
  };

  if (!params.density && params.loadCases.length === 0)
    warnings.push("There are no loads and no density, so the cells are even.");
  if (Math.max(facts.underFill, facts.overFill) > POOR_FILLING) {
    const shares = `${formatShare(facts.underFill)} of the walls are left bare and ${formatShare(facts.overFill)} laid twice`;
    warnings.push(`${shares}: the part has places that whole lines do not fit. A smaller lineWidth helps.`);
  }
  const obstacle = params.outputs.includes("gcode") ? checkPrintable(facts, printer) : undefined;
  if (obstacle) warnings.push(`There is no G-code: ${obstacle.reason}.`);

  const result: DesignResult = {
    ...headerOf("porous.design", warnings, designSummary(facts)),
    ...facts,
    process: { kind: "filament", lineWidth, layerHeight },
  };
  let extruded: Promise<Mesh> | undefined;
  const solid = () => (extruded ??= extrude(wallsOf(result), layerCount * layerHeight));
  const shown = { ...task, design, baselines, solid, speed: printer.machine.speed };
  return planOf(result, designFigures(result, params), () => designReport(result, shown), {
    model: ["porous.3dm", async () => writeRhino(await designDrawing(result, shown))],
    solid: ["porous.stl", async () => writeStl(await solid())],
    drawing: ["porous.svg", async () => designSvg(result)],
    ...(!obstacle && { gcode: ["porous.gcode", async () => writeDesignGcode(result, printer)] }),
  });
}
