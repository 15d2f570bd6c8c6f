// AssemblyScript, built to WebAssembly SIMD. The four lanes of a vector are four systems on one grid of unit bricks.
// A node holds three vectors, x, y and z. An element holds the byte offsets of its four nodes at low x; the others follow them.
// Arguments are byte addresses, and `from` and `to` are byte offsets into a vector of nodes.
// Where `T` is f64, a vector holds two systems.

const NODE: usize = 48;
const VECTOR: usize = 16;
/** Four sets of 3 by 8 modes. Mode 1 is x, 2 is y, 3 is xy, 4 is z, 5 is zx, 6 is yz, and 7 is xyz. */
const MODES: usize = 1024;
const FORCES: usize = MODES + 384;
const OTHERS: usize = FORCES + 384;
const NO_FORCES: usize = OTHERS + 384;
/** What an element leaves to the next along x, as 3 by 4 modes of the face between them: displacements, and forces. */
const FACE: usize = NO_FORCES + 384;
const CARRIED: usize = FACE + 192;

function at(base: usize, axis: usize, mode: usize): v128 {
  return v128.load(base + 128 * axis + VECTOR * mode);
}

function put(axis: usize, mode: usize, value: v128): void {
  v128.store(FORCES + 128 * axis + VECTOR * mode, value);
}

function addTo<T>(address: usize, value: v128): void {
  v128.store(address, v128.add<T>(v128.load(address), value));
}

/** Four f32 as they are, or the first two as f64. */
function loadAs<T>(address: usize): v128 {
  return sizeof<T>() === 4 ? v128.load(address) : f64x2.promote_low_f32x4(v128.load64_zero(address));
}

/** From one mode of a face and of the face before it, the two modes of the element between them. */
function joinFaces<T>(axis: usize, mode: usize, value: v128, modes: usize): void {
  const before = v128.load(FACE + 64 * axis + 8 * mode);
  v128.store(FACE + 64 * axis + 8 * mode, value);
  if (mode) v128.store(modes + 128 * axis + VECTOR * mode, v128.add<T>(value, before));
  v128.store(modes + 128 * axis + VECTOR * (mode + 1), v128.sub<T>(value, before));
}

function readAxis<T>(a: usize, b: usize, c: usize, d: usize, axis: usize, modes: usize): void {
  const first = v128.load(a + VECTOR * axis);
  const second = v128.load(b + VECTOR * axis);
  const third = v128.load(c + VECTOR * axis);
  const fourth = v128.load(d + VECTOR * axis);
  const low = v128.add<T>(second, first);
  const lowY = v128.sub<T>(second, first);
  const high = v128.add<T>(fourth, third);
  const highY = v128.sub<T>(fourth, third);
  inline.always(joinFaces<T>(axis, 0, v128.add<T>(high, low), modes));
  inline.always(joinFaces<T>(axis, 2, v128.add<T>(highY, lowY), modes));
  inline.always(joinFaces<T>(axis, 4, v128.sub<T>(high, low), modes));
  inline.always(joinFaces<T>(axis, 6, v128.sub<T>(highY, lowY), modes));
}

/**
 * Reads an element's face at low x, or with `vector` one node on, at high x. After both, `modes` has the Walsh-Hadamard
 * transform of its corners, in which a brick's stiffness has 45 terms in place of 576. A row of elements reads each face once.
 */
function readFace<T>(element: usize, vector: usize, modes: usize): void {
  const a = vector + load<u32>(element);
  const b = vector + load<u32>(element, 4);
  const c = vector + load<u32>(element, 8);
  const d = vector + load<u32>(element, 12);
  inline.always(readAxis<T>(a, b, c, d, 0, modes));
  inline.always(readAxis<T>(a, b, c, d, 1, modes));
  inline.always(readAxis<T>(a, b, c, d, 2, modes));
}

/** One mode of the forces on an element's face at low x. That on its other face is carried to the next call. */
function splitFaces<T>(axis: usize, mode: usize, forces: usize): v128 {
  const carried = v128.load(CARRIED + 64 * axis + 8 * mode);
  const odd = inline.always(at(forces, axis, mode + 1));
  const even = inline.always(at(forces, axis, mode));
  v128.store(CARRIED + 64 * axis + 8 * mode, mode ? v128.add<T>(even, odd) : odd);
  return mode ? v128.add<T>(carried, v128.sub<T>(even, odd)) : v128.sub<T>(carried, odd);
}

function writeAxis<T>(a: usize, b: usize, c: usize, d: usize, axis: usize, forces: usize): void {
  const mean = inline.always(splitFaces<T>(axis, 0, forces));
  const y = inline.always(splitFaces<T>(axis, 2, forces));
  const z = inline.always(splitFaces<T>(axis, 4, forces));
  const yz = inline.always(splitFaces<T>(axis, 6, forces));
  const low = v128.sub<T>(mean, z);
  const lowY = v128.sub<T>(y, yz);
  const high = v128.add<T>(mean, z);
  const highY = v128.add<T>(y, yz);
  inline.always(addTo<T>(a + VECTOR * axis, v128.sub<T>(low, lowY)));
  inline.always(addTo<T>(b + VECTOR * axis, v128.add<T>(low, lowY)));
  inline.always(addTo<T>(c + VECTOR * axis, v128.sub<T>(high, highY)));
  inline.always(addTo<T>(d + VECTOR * axis, v128.add<T>(high, highY)));
}

/** The transpose of `readFace`: adds modal forces to an element's face at low x. A row must end with `endRow`. */
function writeFace<T>(element: usize, vector: usize, forces: usize): void {
  const a = vector + load<u32>(element);
  const b = vector + load<u32>(element, 4);
  const c = vector + load<u32>(element, 8);
  const d = vector + load<u32>(element, 12);
  inline.always(writeAxis<T>(a, b, c, d, 0, forces));
  inline.always(writeAxis<T>(a, b, c, d, 1, forces));
  inline.always(writeAxis<T>(a, b, c, d, 2, forces));
}

function endRow<T>(element: usize, vector: usize): void {
  inline.always(writeFace<T>(element, vector + NODE, NO_FORCES));
}

function continuesRow(element: usize): bool {
  return load<u32>(element) === load<u32>(element - VECTOR) + <u32>NODE;
}

/** The terms of one axis `i`, with `j` and `k` the next two. Their modes are the bits `bi`, `bj` and `bk`. */
function stiffenAxis<T>(i: usize, j: usize, k: usize, lame: v128, shear: v128, dilation: v128): void {
  const bi: usize = 1 << i;
  const bj: usize = 1 << j;
  const bk: usize = 1 << k;
  const third = v128.splat<T>(<T>1 / 3);
  const lame3 = v128.mul<T>(lame, third);
  const shear3 = v128.mul<T>(shear, third);
  const bending = v128.add<T>(lame3, shear);
  const stretch = inline.always(at(MODES, i, bi));
  inline.always(put(i, bi, v128.add<T>(dilation, v128.mul<T>(shear, v128.add<T>(stretch, stretch)))));
  const slip = v128.mul<T>(shear, v128.add<T>(inline.always(at(MODES, i, bj)), inline.always(at(MODES, j, bi))));
  inline.always(put(i, bj, slip));
  inline.always(put(j, bi, slip));
  const first = inline.always(at(MODES, i, bi | bj));
  const second = inline.always(at(MODES, k, bj | bk));
  inline.always(put(i, bi | bj, v128.add<T>(v128.mul<T>(bending, first), v128.mul<T>(lame3, second))));
  inline.always(put(k, bj | bk, v128.add<T>(v128.mul<T>(bending, second), v128.mul<T>(lame3, first))));
  const twist = inline.always(at(MODES, i, bj | bk));
  const others = v128.add<T>(inline.always(at(MODES, j, bk | bi)), inline.always(at(MODES, k, bi | bj)));
  inline.always(put(i, bj | bk, v128.mul<T>(shear3, v128.add<T>(v128.add<T>(twist, twist), others))));
  inline.always(
    put(i, 7, v128.mul<T>(v128.mul<T>(v128.add<T>(bending, shear3), third), inline.always(at(MODES, i, 7)))),
  );
}

/** Modal forces from modal displacements, for a fully integrated trilinear brick. */
function stiffen<T>(modulus: v128, lameRatio: T, shearRatio: T): void {
  const lame = v128.mul<T>(modulus, v128.splat<T>(lameRatio / 16));
  const shear = v128.mul<T>(modulus, v128.splat<T>(shearRatio / 16));
  const trace = v128.add<T>(
    v128.add<T>(v128.load(MODES + 16), v128.load(MODES + 128 + 32)),
    v128.load(MODES + 256 + 64),
  );
  const dilation = v128.mul<T>(lame, trace);
  inline.always(stiffenAxis<T>(0, 1, 2, lame, shear, dilation));
  inline.always(stiffenAxis<T>(1, 2, 0, lame, shear, dilation));
  inline.always(stiffenAxis<T>(2, 0, 1, lame, shear, dilation));
}

function sweep<T>(elements: usize, count: usize, moduli: usize, lame: T, shear: T, vector: usize, out: usize): void {
  for (let i: usize = 0; i < VECTOR * count; ) {
    inline.always(readFace<T>(elements + i, vector, MODES));
    do {
      inline.always(readFace<T>(elements + i, vector + NODE, MODES));
      inline.always(stiffen<T>(loadAs<T>(moduli + i), lame, shear));
      inline.always(writeFace<T>(elements + i, out, FORCES));
      i += VECTOR;
    } while (i < VECTOR * count && continuesRow(elements + i));
    inline.always(endRow<T>(elements + i - VECTOR, out));
  }
}

/**
 * out += K · vector, with the Lamé constants scaled as given: negative ones subtract. If `isWide`, it is for two systems in
 * f64; `moduli` stay f32, and point at the first of the two.
 */
export function addProduct(
  elements: usize,
  count: usize,
  moduli: usize,
  lame: f64,
  shear: f64,
  vector: usize,
  out: usize,
  isWide: bool,
): void {
  if (isWide) sweep<f64>(elements, count, moduli, lame, shear, vector, out);
  else sweep<f32>(elements, count, moduli, <f32>lame, <f32>shear, vector, out);
}

function spreadStress<T>(elements: usize, count: usize, shares: usize, stress: usize, out: usize): void {
  memory.fill(FORCES, 0, 384);
  for (let i: usize = 0; i < VECTOR * count; i += VECTOR) {
    const share = loadAs<T>(shares + i);
    if (!v128.any_true(share)) continue;
    for (let k: usize = 0; k < 9; k++)
      put(k / 3, 1 << (k % 3), v128.mul<T>(share, v128.splat<T>(<T>load<f32>(stress + 4 * k) / 4)));
    writeFace<T>(elements + i, out, FORCES);
    endRow<T>(elements + i, out);
  }
}

/** out += each element's share of the forces of a stress, which is nine f32. */
export function addStress(elements: usize, count: usize, shares: usize, stress: usize, out: usize, isWide: bool): void {
  if (isWide) spreadStress<f64>(elements, count, shares, stress, out);
  else spreadStress<f32>(elements, count, shares, stress, out);
}

/** Copies two systems from f32 to f64. `narrow` points at the first of the two. */
export function widen(to: usize, narrow: usize, wide: usize): void {
  for (let i: usize = 0; i < to; i += VECTOR) v128.store(wide + i, loadAs<f64>(narrow + i));
}

export function round(to: usize, wide: usize, narrow: usize): void {
  for (let i: usize = 0; i < to; i += VECTOR)
    v128.store64_lane(narrow + i, f32x4.demote_f64x2_zero(v128.load(wide + i)), 0);
}

/** For each element, at a modulus and a share of 1: adjoint · K · state, and adjoint · the stress's forces. */
export function sensitivities(
  elements: usize,
  count: usize,
  lame: f32,
  shear: f32,
  stress: usize,
  state: usize,
  adjoint: usize,
  energies: usize,
  works: usize,
): void {
  for (let i: usize = 0; i < VECTOR * count; i += VECTOR) {
    for (let side: usize = 0; side <= NODE; side += NODE) readFace<f32>(elements + i, state + side, MODES);
    for (let side: usize = 0; side <= NODE; side += NODE) readFace<f32>(elements + i, adjoint + side, OTHERS);
    stiffen<f32>(f32x4.splat(1), lame, shear);
    let energy = f32x4.splat(0);
    let work = f32x4.splat(0);
    for (let axis: usize = 0; axis < 3; axis++) {
      for (let mode: usize = 1; mode < 8; mode++)
        energy = f32x4.add(energy, f32x4.mul(at(FORCES, axis, mode), at(OTHERS, axis, mode)));
      for (let k: usize = 0; k < 3; k++)
        work = f32x4.add(work, f32x4.mul(at(OTHERS, axis, 1 << k), v128.load32_splat(stress + 12 * axis + 4 * k)));
    }
    v128.store(energies + i, energy);
    v128.store(works + i, f32x4.mul(work, f32x4.splat(0.25)));
  }
}

/** For each node, one over the sum of its elements' moduli. */
export function invertDiagonal(elements: usize, count: usize, moduli: usize, nodes: usize, out: usize): void {
  memory.fill(out, 0, VECTOR * nodes);
  for (let i: usize = 0; i < VECTOR * count; i += VECTOR) {
    for (let k: usize = 0; k < 8; k++)
      addTo<f32>(out + load<u32>(elements + i + 4 * (k >> 1)) / 3 + VECTOR * (k & 1), v128.load(moduli + i));
  }
  for (let i: usize = 0; i < VECTOR * nodes; i += VECTOR)
    v128.store(out + i, f32x4.div(f32x4.splat(1), v128.load(out + i)));
}

/** A coarse element is twice as large, and so twice as stiff as the mean of its eight parts. */
export function coarsenModuli(parents: usize, count: usize, moduli: usize, out: usize): void {
  for (let i: usize = 0; i < count; i++)
    addTo<f32>(out + VECTOR * load<u32>(parents + 4 * i), f32x4.mul(v128.load(moduli + VECTOR * i), f32x4.splat(0.25)));
}

/** vector = keep · vector + weight · residual / diagonal; then residual = load, ready for the next product. */
export function relax(
  from: usize,
  to: usize,
  keep: f32,
  weight: f32,
  inverse: usize,
  residual: usize,
  loads: usize,
  vector: usize,
): void {
  for (let node = from, i = from / 3; node < to; node += NODE, i += VECTOR) {
    const step = f32x4.mul(v128.load(inverse + i), f32x4.splat(weight));
    for (let k = node; k < node + NODE; k += VECTOR) {
      const change = f32x4.mul(step, v128.load(residual + k));
      v128.store(vector + k, keep ? f32x4.add(v128.load(vector + k), change) : change);
    }
    if (residual !== loads)
      for (let k = node; k < node + NODE; k += VECTOR) v128.store(residual + k, v128.load(loads + k));
  }
}

/** A link is a fine node's offset, a coarse node's, and a weight. `isUp` interpolates, and otherwise it restricts. */
export function transfer(links: usize, count: usize, fine: usize, coarse: usize, isUp: bool): void {
  for (let link = links; link < links + 12 * count; link += 12) {
    const small = fine + load<u32>(link);
    const large = coarse + load<u32>(link, 4);
    const source = isUp ? large : small;
    const target = isUp ? small : large;
    const weight = v128.load32_splat(link, 8);
    inline.always(addTo<f32>(target, f32x4.mul(weight, v128.load(source))));
    inline.always(addTo<f32>(target + 16, f32x4.mul(weight, v128.load(source, 16))));
    inline.always(addTo<f32>(target + 32, f32x4.mul(weight, v128.load(source, 32))));
  }
}

/** out = a + factors · b, where `factors` is the address of one vector. */
export function combine(from: usize, to: usize, a: usize, factors: usize, b: usize, out: usize): void {
  const factor = v128.load(factors);
  for (let i = from; i < to; i += VECTOR)
    v128.store(out + i, f32x4.add(v128.load(a + i), f32x4.mul(factor, v128.load(b + i))));
}

/** Four dot products, summed in f64. */
export function dot(from: usize, to: usize, a: usize, b: usize, out: usize): void {
  let low = f64x2.splat(0);
  let high = f64x2.splat(0);
  for (let i = from; i < to; i += NODE) {
    let sum = f32x4.mul(v128.load(a + i), v128.load(b + i));
    sum = f32x4.add(sum, f32x4.mul(v128.load(a + i, 16), v128.load(b + i, 16)));
    sum = f32x4.add(sum, f32x4.mul(v128.load(a + i, 32), v128.load(b + i, 32)));
    low = f64x2.add(low, f64x2.promote_low_f32x4(sum));
    high = f64x2.add(high, f64x2.promote_low_f32x4(f32x4.shuffle(sum, sum, 2, 3, 2, 3)));
  }
  v128.store(out, low);
  v128.store(out, high, 16);
}

/** Factors a dense symmetric matrix in place, as L Lᵀ with the diagonal inverted. A pivot that rounding has spoilt is stiffened. */
export function factor(size: usize, matrix: usize): void {
  for (let i: usize = 0; i < size; i++) {
    const row = matrix + VECTOR * size * i;
    for (let j: usize = 0; j <= i; j++) {
      const other = matrix + VECTOR * size * j;
      const given = v128.load(row + VECTOR * j);
      let sum = given;
      for (let k: usize = 0; k < VECTOR * j; k += VECTOR)
        sum = f32x4.sub(sum, f32x4.mul(v128.load(row + k), v128.load(other + k)));
      const pivot = f32x4.max(sum, f32x4.mul(given, f32x4.splat(1e-6)));
      v128.store(
        row + VECTOR * j,
        j < i ? f32x4.mul(sum, v128.load(other + VECTOR * j)) : f32x4.div(f32x4.splat(1), f32x4.sqrt(pivot)),
      );
    }
  }
}

export function substitute(size: usize, matrix: usize, vector: usize): void {
  for (let i: usize = 0; i < size; i++) {
    const row = matrix + VECTOR * size * i;
    let sum = v128.load(vector + VECTOR * i);
    for (let k: usize = 0; k < VECTOR * i; k += VECTOR)
      sum = f32x4.sub(sum, f32x4.mul(v128.load(row + k), v128.load(vector + k)));
    v128.store(vector + VECTOR * i, f32x4.mul(sum, v128.load(row + VECTOR * i)));
  }
  for (let i = size; i-- > 0; ) {
    const row = matrix + VECTOR * size * i;
    const value = f32x4.mul(v128.load(vector + VECTOR * i), v128.load(row + VECTOR * i));
    v128.store(vector + VECTOR * i, value);
    for (let k: usize = 0; k < VECTOR * i; k += VECTOR)
      addTo<f32>(vector + k, f32x4.neg(f32x4.mul(v128.load(row + k), value)));
  }
}
