import { QuantityList } from '../network/quantity.js';
import { realPlace } from '../simd/complex.js';
import type { Compiled, Workspace } from '../simd/workspace.js';
import { ENTRY_INTEGERS, gatherKernel } from './gather-kernel.js';
import type { Program } from './program.js';
import { LANES, SLOT_BYTES, tapeKernel } from './tape-kernel.js';
import { FREQUENCY, type Value } from './tape.js';

const SLOT_DOUBLES = SLOT_BYTES / 8;

/** The readings of a stretch of points stay in the processor's cache until they are copied out. */
const STRETCH = { bytes: 2 ** 19, mostRuns: 32 };

/** Rows that lie a power of two apart would evict each other from that cache. */
const STAGGER = 4;

/** Runs a tape on all lanes at once. It has the workspace until another computation takes it. */
export class TapeMachine {
  readonly memory: Float64Array;
  /** How many points' readings it holds. */
  readonly stretch: number;
  private readonly slots: Int32Array;
  private readonly inputPlaces: Int32Array;
  private readonly inputs: QuantityList;
  /** Where the knob values begin of the part in `inputs`, and of that in each lane. */
  private inputsAt = -1;
  private readonly lanesAt = new Int32Array(LANES).fill(-1);
  private readonly kernel: Compiled;
  private readonly gather: Compiled;
  private readonly entries: Int32Array;
  private readonly codeStart: number;
  private readonly codeEnd: number;
  private readonly entriesEnd: number;
  private readonly readingsStart: number;

  constructor(workspace: Workspace, program: Program) {
    const { code, slots, slotCount, constants, inputs, readings } = program;
    this.slots = slots;
    this.kernel = workspace.kernel(tapeKernel);
    this.gather = workspace.kernel(gatherKernel);
    const runs = Math.floor(STRETCH.bytes / (readings.length * SLOT_BYTES));
    this.stretch = LANES * Math.max(1, Math.min(STRETCH.mostRuns, runs));
    this.codeStart = slotCount * SLOT_BYTES;
    this.codeEnd = this.codeStart + 4 * code.length;
    this.entriesEnd = this.codeEnd + 4 * ENTRY_INTEGERS * readings.length;
    this.readingsStart = SLOT_DOUBLES * Math.ceil(this.entriesEnd / SLOT_BYTES);
    this.memory = workspace.reserve(this.readingAt(readings.length)).fill(0, 0, this.codeStart / 8);
    const integers = new Int32Array(this.memory.buffer);
    integers.set(code, this.codeStart / 4);
    this.entries = integers.subarray(this.codeEnd / 4, this.entriesEnd / 4).fill(0);
    readings.forEach((value, i) => (this.entries[ENTRY_INTEGERS * i] = slots[value] * SLOT_BYTES));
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

  /** Solves the lanes, and keeps their readings as the stretch's points from `point` on. */
  run(point: number): void {
    const { codeStart, codeEnd, entriesEnd } = this;
    if (codeEnd > codeStart) this.kernel(codeStart, codeEnd);
    if (entriesEnd === codeEnd) return;
    const stride = 8 * (this.readingAt(1) - this.readingAt(0));
    this.gather(codeEnd, entriesEnd, 8 * (this.readingsStart + 2 * point), stride);
  }

  /** Where a reading's points begin in `memory`, each a real and an imaginary part. */
  readingAt(reading: number): number {
    return this.readingsStart + 2 * (this.stretch + STAGGER) * reading;
  }

  /** Whether some point of a reading may have been no finite number, since this was last asked. */
  takeWarning(reading: number): boolean {
    const flag = ENTRY_INTEGERS * reading + 1;
    const isRaised = this.entries[flag] !== 0;
    this.entries[flag] = 0;
    return isRaised;
  }
}
