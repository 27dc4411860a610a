import { CODES, INSTRUCTION_LENGTH, ONE, FREQUENCY, type Tape, type Value } from './tape.js';

const MOST_CANCELLATION = 1e7;

/** Runs a tape on several lanes at once; a lane is one part at one frequency. */
export class TapeMachine {
  readonly lanes = 16;
  readonly memory: Float64Array;
  private readonly code: Int32Array;

  constructor(private readonly tape: Tape) {
    this.memory = new Float64Array(tape.slotCount * 2 * this.lanes);
    this.code = Int32Array.from(tape.instructions);
    for (const [value, slot] of [[1, ONE], ...tape.constants]) {
      this.memory.fill(value, this.place(slot), this.place(slot) + this.lanes);
    }
  }

  place(slot: Value): number {
    return slot * 2 * this.lanes;
  }

  load(lane: number, knobValues: Float64Array, at: number, hertz: number): void {
    this.memory[this.place(FREQUENCY) + this.lanes + lane] = 2 * Math.PI * hertz;
    for (const [quantity, slot] of this.tape.inputs) {
      this.memory[this.place(slot) + lane] = quantity(knobValues, at);
    }
  }

  run(count: number): void {
    const { code, memory: m, lanes: n } = this;
    const { abs } = Math;
    for (let p = 0; p < code.length; p += INSTRUCTION_LENGTH) {
      const op = code[p];
      for (let lane = 0; lane < count; lane++) {
        const to = code[p + 1] * 2 * n + lane;
        const a = code[p + 2] * 2 * n + lane;
        const b = code[p + 3] * 2 * n + lane;
        const c = code[p + 4] * 2 * n + lane;
        const ar = m[a],
          ai = m[a + n],
          br = m[b],
          bi = m[b + n];
        let re = 0,
          im = 0;
        if (op === CODES.add) {
          re = ar + br;
          im = ai + bi;
        } else if (op === CODES.subtract) {
          re = ar - br;
          im = ai - bi;
        } else if (op <= CODES.multiplySubtract) {
          const sign = op === CODES.multiplySubtract ? -1 : 1;
          re = m[c] + sign * (ar * br - ai * bi);
          im = m[c + n] + sign * (ar * bi + ai * br);
        } else if (op === CODES.reciprocal) {
          const q = 1 / (ar * ar + ai * ai);
          re = ar * q;
          im = -ai * q;
        } else if (op === CODES.sizeSum) re = abs(ar) + abs(ai) + abs(br) + abs(bi);
        else if (op === CODES.addPower) re = ar + (br * br + bi * bi) * m[c];
        else {
          const d = code[p + 5] * 2 * n + lane;
          const dr = m[c] + m[d],
            di = m[c + n] + m[d + n];
          const q = 1 / (dr * dr + di * di);
          const cr = (br * dr + bi * di) * q,
            ci = (bi * dr - br * di) * q;
          re = ar - cr;
          im = ai - ci;
          const doubt =
            (abs(m[c]) + abs(m[c + n]) + m[code[p + 6] * 2 * n + lane]) * (abs(dr) + abs(di)) * q;
          if ((abs(cr) + abs(ci)) * doubt > MOST_CANCELLATION * (abs(re) + abs(im))) re = NaN;
        }
        m[to] = re;
        m[to + n] = im;
      }
    }
  }
}
