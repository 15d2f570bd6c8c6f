import type { PostResult } from "../../../../schemas/post.js";
import { formatNumber } from "../../../core/words.js";
import type { Report } from "../../../report/model.js";
import { playerView } from "../../output/player.js";
import type { PostSetup } from "../setup.js";
import { type Arrivals, playedMotion } from "./played-motion.js";

export function postReport(result: PostResult, setup: PostSetup, arrivals: Arrivals): Report {
  const { machine, kinematics, tolerance, angleTolerance } = setup;
  return {
    title: "Machine program",
    subtitle: result.summary,
    checked: [
      `In beads and travels, the moves keep the tip within ${formatNumber(tolerance)} mm of the toolpath, and the tool within ${formatNumber(angleTolerance)}°.`,
      "Every axis stays within its range and its speed.",
      ...(machine.robot ? ["The arm keeps one posture, away from its singularities."] : []),
      "The moves lay the toolpath's volume.",
    ],
    notChecked: [
      "That the machine file matches your machine. Dry-run the program first.",
      "Collisions of anything but the tool's cone: the arm, the gantry, the cradle, clamps and cables.",
      "Your own code, the way to the first point, and the corners that the controller rounds.",
    ],
    views: [playerView(setup.toolpath, playedMotion(setup, arrivals))],
    tables: [
      {
        title: "Axes",
        columns: ["Axis", "From", "To", "Its range"],
        rows: result.axes.map(({ name, min, max }, i) => [
          name,
          ...[min, max].map((value) => formatNumber(Number(value.toFixed(2)), 5)),
          `${formatNumber(kinematics.joints[i].min)} to ${formatNumber(kinematics.joints[i].max)}`,
        ]),
      },
    ],
  };
}
