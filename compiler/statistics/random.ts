/** Mixes a list of labels into 32 bits; `salt` picks one of many independent hashes. */
export function hashLabels(labels: readonly (string | number)[], salt = 0): number {
  let hash = avalanche(0x811c9dc5 + salt);
  for (const label of labels) {
    const text = String(label);
    for (let i = 0; i < text.length; i++) hash = Math.imul(hash ^ text.charCodeAt(i), 0x01000193);
    hash = avalanche(hash + text.length);
  }
  return hash >>> 0;
}

function avalanche(value: number): number {
  value = Math.imul(value ^ (value >>> 16), 0x85ebca6b);
  value = Math.imul(value ^ (value >>> 13), 0xc2b2ae35);
  return value ^ (value >>> 16);
}

/**
 * A seeded stream (Blackman and Vigna's xoshiro128**), named by labels such as the seed and a
 * purpose. `seek` jumps to a numbered substream, so that part 17 draws the same numbers
 * whichever batch, worker or order it is drawn in.
 */
export class Random {
  private readonly key: Int32Array;
  private readonly state = new Int32Array(4);
  private spareNormal = NaN;

  constructor(...labels: (string | number)[]) {
    this.key = Int32Array.from([0, 1, 2, 3], (salt) => hashLabels(labels, salt));
    this.seek(0);
  }

  seek(substream: number): this {
    const offset = Math.imul(substream + 1, 0x9e3779b9);
    for (let i = 0; i < 4; i++) this.state[i] = avalanche(this.key[i] + offset);
    this.spareNormal = NaN;
    return this;
  }

  /** Uniform between 0 and 1, and never either. */
  uniform(): number {
    const s = this.state;
    const scrambled = Math.imul(s[1], 5);
    const bits = Math.imul((scrambled << 7) | (scrambled >>> 25), 9) >>> 0;
    const shifted = s[1] << 9;
    s[2] ^= s[0];
    s[3] ^= s[1];
    s[1] ^= s[2];
    s[0] ^= s[3];
    s[2] ^= shifted;
    s[3] = (s[3] << 11) | (s[3] >>> 21);
    return (bits + 0.5) / 2 ** 32;
  }

  /** Standard normal, by Marsaglia's polar method. */
  normal(): number {
    const spare = this.spareNormal;
    if (!Number.isNaN(spare)) {
      this.spareNormal = NaN;
      return spare;
    }
    for (;;) {
      const x = 2 * this.uniform() - 1;
      const y = 2 * this.uniform() - 1;
      const radius = x * x + y * y;
      if (radius >= 1) continue;
      const scale = Math.sqrt((-2 * Math.log(radius)) / radius);
      this.spareNormal = y * scale;
      return x * scale;
    }
  }
}
