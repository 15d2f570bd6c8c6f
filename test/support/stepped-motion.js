/**
 * The time of straight moves from rest to rest, found by driving along them in small steps of time. At each step the
 * machine speeds up as much as still lets it brake for every corner ahead. A move has its `length`, `speed` and
 * `acceleration`, and the fastest `entry` that its corner allows.
 */
export function steppedSeconds(moves, tick = 2e-5) {
  let [seconds, speed] = [0, 0];
  for (const [i, { length, speed: cruise, acceleration }] of moves.entries()) {
    let [squaredExit, braking] = [Infinity, 0];
    for (let k = i + 1; k <= moves.length; k++) {
      squaredExit = Math.min(squaredExit, (moves[k]?.entry ?? 0) ** 2 + braking);
      braking += 2 * moves[k]?.acceleration * moves[k]?.length;
    }
    for (let left = length; left > 0; ) {
      const allowed = Math.sqrt(squaredExit + 2 * acceleration * left);
      speed = Math.min(speed + acceleration * tick, cruise, allowed);
      seconds += Math.min(tick, left / speed);
      left -= speed * tick;
    }
  }
  return seconds;
}

/** Gives moves, which have each axis's `steps`, the limits that follow from the axes' own under classic jerk. */
export function underJerk(moves, axes) {
  const sharesOf = ({ steps, length }) => steps.map((step) => step / length);
  const within = (limit, shares) => Math.min(...shares.map((share, axis) => axes[axis][limit] / Math.abs(share)));
  const speeds = moves.map((move) => Math.min(move.speed, within("maxSpeed", sharesOf(move))));
  return moves.map((move, i) => {
    const changes = sharesOf(move).map((share, axis) => share - sharesOf(moves[i - 1] ?? move)[axis]);
    return {
      length: move.length,
      speed: speeds[i],
      acceleration: Math.min(move.acceleration, within("maxAcceleration", sharesOf(move))),
      entry: Math.min(speeds[i], speeds[i - 1] ?? 0, within("jerk", changes)),
    };
  });
}
