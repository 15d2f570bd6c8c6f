/** Whether a point is in a tool's cone, by its angle from the axis. */
export function isInCone({ halfAngle, length }, apex, axis, point) {
  const offset = point.map((value, i) => value - apex[i]);
  const along = offset.reduce((sum, value, i) => sum + value * axis[i], 0);
  return (
    along > 0 && along < length && Math.acos(Math.min(1, along / Math.hypot(...offset))) < (halfAngle * Math.PI) / 180
  );
}
