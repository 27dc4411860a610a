import { clockIn, type ClockWave } from '../../runtime/station/clock.js';
import {
  capturedSignals,
  drivenSources,
  levelIn,
  SINE_SAMPLES,
  stepDemands,
} from '../../runtime/station/demands.js';
import type { Capture, Program, PulseStimulus, Step, Test } from '../../schemas/program.js';
import type { CaptureTable } from '../c/captures.js';
import type { Pin, Pins } from './pins.js';

/** A call into the small library that each production target has in its own language. */
export interface Call {
  name: string;
  args: Argument[];
}

export type Argument = number | number[] | { text: string } | { constant: string } | Call;

/** One step, in the two halves that a tester runs: once for all sites, then once for each. */
export interface Routine {
  /** Drives the part, and leaves each reading or capture in a numbered slot. */
  acquire: Call[];
  /** Turns the slots into the tests' readings, and into the captures that formulas take. */
  collect: Call[];
  slots: number;
}

export function call(name: string, ...args: Argument[]): Call {
  return { name, args };
}

export function routineOf(program: Program, step: Step, pins: Pins, table: CaptureTable): Routine {
  return new RoutineWriter(program, step, pins, table).write();
}

class RoutineWriter {
  private readonly acquire: Call[] = [];
  private readonly collect: Call[] = [];
  private readonly signals: string[];
  private readonly input: Pin;
  private slots = 0;

  constructor(
    private readonly program: Program,
    private readonly step: Step,
    private readonly pins: Pins,
    private readonly table: CaptureTable,
  ) {
    this.signals = [...new Set(stepDemands(program, step).map(({ signal }) => signal))];
    this.input = pins.ofSource(step.stimulus.source);
  }

  write(): Routine {
    this.setOtherSources();
    const { stimulus, capture } = this.step;
    switch (stimulus.kind) {
      case 'dc':
        this.keep(this.readLevel(stimulus.level));
        break;
      case 'sine':
        this.play(this.input, { shape: 'sine', delay: 0, ...stimulus });
        this.keep(this.capture(capture ?? onePeriod(stimulus.frequency)));
        break;
      case 'pulse':
        this.play(this.input, pulseLines(stimulus));
        this.keep(this.capture(capture!));
        break;
      case 'prbs': {
        const { low, high, bitRate, edgeTime, bits } = stimulus;
        const levels = [...bits].map((bit) => this.input.sign * (bit === '1' ? high : low));
        this.acquire.push(call('play_bits', ...where(this.input), levels, bitRate, edgeTime));
        this.keep(this.capture(capture!));
        break;
      }
      case 'sweep':
        for (const level of stimulus.levels)
          this.sweepTo(level, stimulus.frequency, stimulus.offset);
    }
    return { acquire: this.acquire, collect: this.collect, slots: this.slots };
  }

  /** Supplies come first, so that no input drives a part that has no power. */
  private setOtherSources(): void {
    const others = drivenSources(this.program)
      .filter(({ name }) => name !== this.step.stimulus.source)
      .sort((a, b) => Number(b.role === 'supply') - Number(a.role === 'supply'));
    for (const source of others) {
      const pin = this.pins.ofSource(source.name);
      const clock = clockIn(this.program, this.step, source);
      if (clock) this.play(pin, clock);
      else this.force(pin, levelIn(this.step, source));
    }
  }

  private sweepTo(level: number, frequency?: number, offset = 0): void {
    if (frequency) {
      this.play(this.input, { shape: 'sine', offset, amplitude: level, frequency, delay: 0 });
    }
    const samplesOf = frequency ? this.capture(onePeriod(frequency)) : this.readLevel(level);
    for (const signal of this.signals) {
      const value = call(frequency ? 'ac_rms' : 'mean', samplesOf(signal));
      this.collect.push(call('append', this.table.indexOf({ step: this.step.id, signal }), value));
    }
  }

  private force(pin: Pin, level: number): void {
    this.acquire.push(call('force', ...where(pin), pin.sign * level));
  }

  private play(pin: Pin, wave: ClockWave): void {
    const { sign } = pin;
    const [name, ...shape] =
      wave.shape === 'sine'
        ? (['play_sine', sign * wave.offset, sign * wave.amplitude, wave.frequency] as const)
        : (['play_lines', wave.times, wave.levels.map((level) => sign * level)] as const);
    this.acquire.push(call(name, ...where(pin), ...shape, wave.delay));
  }

  private readLevel(level: number): (signal: string) => Call {
    this.force(this.input, level);
    this.acquire.push(call('start', this.step.rest ?? 0, this.step.settle));
    return this.fillSlots((slot, signal) => {
      const range = largestLimit(this.step.tests.filter((test) => test.signal === signal));
      return call('read_dc', slot, ...where(this.pins.ofSignal(signal)), range);
    });
  }

  private capture({ interval, count }: Capture): (signal: string) => Call {
    const { rest = 0, settle } = this.step;
    const samplesOf = this.fillSlots((slot, signal) =>
      call('arm', slot, ...where(this.pins.ofSignal(signal)), settle, interval, count),
    );
    this.acquire.push(call('start', rest, settle + count * interval));
    return samplesOf;
  }

  private fillSlots(fill: (slot: number, signal: string) => Call): (signal: string) => Call {
    const first = this.slots;
    for (const signal of this.signals) this.acquire.push(fill(this.slots++, signal));
    return (signal) =>
      call('samples', first + this.signals.indexOf(signal), this.pins.ofSignal(signal).sign);
  }

  private keep(samplesOf: (signal: string) => Call): void {
    const tests = this.program.steps.flatMap((step) => step.tests);
    for (const test of this.step.tests.filter(({ formula }) => !formula)) {
      const value = this.readingOf(test, samplesOf(test.signal));
      this.collect.push(call('set_value', tests.indexOf(test), value));
    }
    for (const signal of capturedSignals(this.program, this.step)) {
      const index = this.table.indexOf({ step: this.step.id, signal });
      this.collect.push(call('keep', index, samplesOf(signal)));
    }
  }

  private readingOf({ measure }: Test, samples: Call): Call {
    const { stimulus, settle, capture } = this.step;
    if (stimulus.kind !== 'sine' || measure === 'dc') return call('mean', samples);
    if (measure === 'rms') return call('ac_rms', samples);
    const { frequency, amplitude } = stimulus;
    const { interval } = capture ?? onePeriod(frequency);
    return call(measure, samples, settle, interval, frequency, amplitude);
  }
}

function where({ name, kind }: Pin): Argument[] {
  return [{ text: name }, { constant: kind === 'voltage' ? 'VOLTS' : 'AMPERES' }];
}

function onePeriod(frequency: number): Capture {
  return { interval: 1 / (SINE_SAMPLES * frequency), count: SINE_SAMPLES };
}

function pulseLines({ low, high, period, duty, edgeTime }: PulseStimulus): ClockWave {
  const times = [0, edgeTime, duty * period, duty * period + edgeTime, period];
  return { shape: 'lines', delay: 0, period, times, levels: [low, high, high, low, low] };
}

/** What a meter's range must hold; 0 where the limits do not say. */
function largestLimit(tests: Test[]): number {
  const limits = tests.flatMap(({ low, high, formula }) => (formula ? [] : [low ?? 0, high ?? 0]));
  return Math.max(0, ...limits.map(Math.abs));
}
