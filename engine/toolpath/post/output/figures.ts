import type { PostResult } from "../../../../schemas/post.js";
import { sum } from "../../../core/lists.js";
import type { Figure } from "../../../core/planner.js";
import { countOf, formatBytes, formatDuration, formatLength, formatNumber, formatShare } from "../../../core/words.js";

type PostFacts = Pick<PostResult, "programs" | "moveCount" | "seconds" | "machine">;

export function postSummary({ programs, moveCount, seconds, machine }: PostFacts): string {
  const others = programs.length > 1 ? ` and ${countOf(programs.length - 1, "more file")}` : "";
  return `${programs[0].name}${others}: ${countOf(moveCount, "move")} in about ${formatDuration(seconds)}, for the ${machine.name}.`;
}

export function postFigures(result: PostResult): Figure[] {
  const { machine, programs, unwinds } = result;
  const size = formatBytes(sum(programs.map(({ size }) => size)));
  return [
    { label: "Machine", value: machine.name },
    {
      label: "Program",
      value: countOf(result.moveCount, "move"),
      note: `${size} in ${countOf(programs.length, "file")}`,
    },
    { label: "Time", value: formatDuration(result.seconds), note: "with acceleration" },
    { label: machine.arc ? "Wire" : "Filament", value: formatLength(result.feedstock) },
    {
      label: "Off the toolpath",
      value: `${formatNumber(Number(result.deviation.toFixed(4)))} mm, ${formatNumber(Number(result.angleDeviation.toFixed(3)))}°`,
      note: "at most",
    },
    { label: "Slowed by a limit", value: formatShare(result.slowedShare), note: "of the beads" },
    ...(unwinds > 0 ? [{ label: "Unwinds", value: formatNumber(unwinds) }] : []),
  ];
}
