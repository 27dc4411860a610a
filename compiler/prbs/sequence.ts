/** The stages that feed back, for each length of register, from a primitive polynomial. */
const TAPS: Record<number, number[]> = {
  3: [3, 2],
  4: [4, 3],
  5: [5, 3],
  6: [6, 5],
  7: [7, 6],
  8: [8, 6, 5, 4],
  9: [9, 5],
  10: [10, 7],
  11: [11, 9],
  12: [12, 6, 4, 1],
  13: [13, 4, 3, 1],
  14: [14, 5, 3, 1],
  15: [15, 14],
  16: [16, 15, 13, 4],
};

export interface Sequence {
  taps: number[];
  seed: number;
  bits: string;
}

/**
 * One period of a maximal-length sequence. Stage `i` of the register is bit `i - 1` of its state.
 * Each clock puts out the last stage, shifts towards it, and feeds the taps' parity into stage 1.
 * The seed is the state that follows all ones, so the period ends on the level that it starts on.
 */
export function maximalSequence(length: number): Sequence {
  const order = Math.log2(length + 1);
  const taps = TAPS[order];
  const seed = length - 1;
  let state = seed;
  let bits = '';
  while (bits.length < length) {
    bits += state >> (order - 1);
    const parity = taps.reduce((sum, tap) => sum ^ ((state >> (tap - 1)) & 1), 0);
    state = ((state << 1) | parity) & length;
  }
  return { taps, seed, bits };
}
