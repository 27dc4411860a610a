import { SLOT_BYTES } from './tape-kernel.js';
import { FREQUENCY, INSTRUCTION_LENGTH, type Tape, type Value } from './tape.js';

/** A tape whose values have their places in memory. */
export interface Allocation extends Pick<Tape, 'constants' | 'inputs'> {
  code: Int32Array;
  /** For each value, its slot. */
  slots: Int32Array;
  slotCount: number;
}

/**
 * Walks the tape backwards, drops what no output needs, and lets values whose lives do not overlap
 * share a slot, so that the work stays in the processor's cache.
 */
export function allocate(tape: Tape, outputs: readonly Value[]): Allocation {
  const { instructions, constants, inputs } = tape;
  const slots = new Int32Array(tape.valueCount).fill(-1);
  const free: number[] = [];
  let slotCount = 0;
  const slotOf = (value: Value): number =>
    slots[value] >= 0 ? slots[value] : (slots[value] = free.pop() ?? slotCount++);
  [FREQUENCY, ...constants.values(), ...inputs.values()].forEach(slotOf);
  outputs.forEach(slotOf);

  const code = new Int32Array(instructions.length);
  let start = code.length;
  for (let at = instructions.length - INSTRUCTION_LENGTH; at >= 0; at -= INSTRUCTION_LENGTH) {
    const target = slots[instructions[at + 1]];
    if (target < 0) continue;
    start -= INSTRUCTION_LENGTH;
    code[start] = instructions[at];
    code[start + 1] = target * SLOT_BYTES;
    free.push(target);
    for (let k = 2; k < INSTRUCTION_LENGTH; k++) {
      code[start + k] = slotOf(instructions[at + k]) * SLOT_BYTES;
    }
  }
  return { code: code.slice(start), slots, slotCount, constants, inputs };
}
