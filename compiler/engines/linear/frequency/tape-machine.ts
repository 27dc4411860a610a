import { QuantityList } from '../network/quantity.js';
import { realPlace } from '../simd/complex.js';
import type { Compiled, Workspace } from '../simd/workspace.js';
import type { Allocation } from './slots.js';
import { LANES, SLOT_BYTES, tapeKernel } from './tape-kernel.js';
import { FREQUENCY, type Value } from './tape.js';

const SLOT_DOUBLES = SLOT_BYTES / 8;

/** Runs a tape on all lanes at once. It has the workspace until another computation takes it. */
export class TapeMachine {
  readonly memory: Float64Array;
  private readonly slots: Int32Array;
  private readonly inputPlaces: Int32Array;
  private readonly inputs: QuantityList;
  /** Where the knob values begin of the part in `inputs`, and of that in each lane. */
  private inputsAt = -1;
  private readonly lanesAt = new Int32Array(LANES).fill(-1);
  private readonly kernel: Compiled;
  private readonly codeStart: number;
  private readonly codeEnd: number;

  constructor(workspace: Workspace, { code, slots, slotCount, constants, inputs }: Allocation) {
    this.slots = slots;
    this.kernel = workspace.kernel(tapeKernel);
    this.codeStart = slotCount * SLOT_BYTES;
    this.codeEnd = this.codeStart + 4 * code.length;
    this.memory = workspace.reserve(this.codeEnd / 8).fill(0, 0, this.codeStart / 8);
    new Int32Array(this.memory.buffer).set(code, this.codeStart / 4);
    for (const [number, value] of constants) {
      for (let lane = 0; lane < LANES; lane++) {
        this.memory[this.place(value) + realPlace(lane)] = number;
      }
    }
    this.inputPlaces = Int32Array.from(inputs.values(), (value) => this.place(value));
    this.inputs = new QuantityList([...inputs.keys()]);
  }

  /** Where an output's lanes begin in `memory`. */
  place(value: Value): number {
    return this.slots[value] * SLOT_DOUBLES;
  }

  /** Gives a lane its frequency, and the part whose knob values begin at `at`. */
  load(lane: number, hertz: number, knobValues: Float64Array, at: number): void {
    const { memory, inputPlaces } = this;
    const real = realPlace(lane);
    memory[this.place(FREQUENCY) + real + 2] = 2 * Math.PI * hertz;
    if (this.lanesAt[lane] === at) return;
    const values = this.inputsAt === at ? this.inputs.values : this.inputs.evaluate(knobValues, at);
    for (let i = 0; i < values.length; i++) memory[inputPlaces[i] + real] = values[i];
    this.inputsAt = this.lanesAt[lane] = at;
  }

  run(): void {
    if (this.codeEnd > this.codeStart) this.kernel(this.codeStart, this.codeEnd);
  }
}
