import { box, load } from "#test/problems";

const problem = (size, divisions, supports, loadCases, more) => ({
  domain: { box: box([0, 0, 0], size) },
  grid: { divisions },
  supports: supports.map(([min, max]) => ({ region: box(min, max) })),
  loadCases,
  material: { tension: 100, compression: 100 },
  moveNodes: true,
  printing: { axes: 5 },
  ...more,
});

/** None gives a zone size. In each, the best truss on the grid has members that flat layers cannot print. */
export const FIVE_AXIS = {
  crane: problem(
    [120, 0, 100],
    [12, 0, 10],
    [
      [
        [0, 0, 0],
        [30, 0, 0],
      ],
    ],
    [[load([120, 0, 80], [0, 0, -1000])]],
  ),
  mast: problem(
    [60, 60, 120],
    [3, 3, 6],
    [
      [
        [0, 0, 0],
        [60, 60, 0],
      ],
    ],
    [[load([30, 30, 120], [800, 0, 0])], [load([30, 30, 120], [0, 500, -500])]],
  ),
  table: problem(
    [100, 100, 80],
    [5, 5, 4],
    [
      [
        [40, 40, 0],
        [60, 60, 0],
      ],
    ],
    [
      [
        [0, 0],
        [100, 0],
        [100, 100],
        [0, 100],
      ].map(([x, y]) => load([x, y, 80], [0, 0, -250])),
    ],
  ),
  arch: problem(
    [160, 0, 80],
    [16, 0, 8],
    [
      [
        [0, 0, 0],
        [10, 0, 0],
      ],
      [
        [150, 0, 0],
        [160, 0, 0],
      ],
    ],
    [[40, 80, 120].map((x) => load([x, 0, 60], [0, 0, -500]))],
  ),
  signpost: problem(
    [80, 40, 120],
    [4, 2, 6],
    [
      [
        [0, 0, 0],
        [20, 40, 0],
      ],
    ],
    [[load([80, 20, 120], [0, 300, -600])]],
    { material: { tension: 120, compression: 60 } },
  ),
};
