import type { Setting } from '../../schemas/program.js';
import type { Bench, Sample } from '../bench/bench.js';
import type { Fidelity } from '../stimuli/stimulus-kind.js';
import type { Calibration, Forecast, SteadyPart } from './calibration.js';
import type { Doubts } from './doubts.js';

/** One step's readings of one part, in the order of its tests. */
export interface Reading {
  values: Float64Array;
  failure?: string;
}

/** A tone whose readings must be those of a transient, for some circuits. */
export interface Tone {
  /** One for each circuit. They learn from each transient. */
  calibrations: Calibration[];
  doubts: Doubts;
  /** So many of each circuit's first parts get a transient in any case. */
  firstParts: number;
  simulate(
    fidelity: Fidelity,
    sample: Sample,
    visit: (circuit: number, part: number, reading: Reading) => void,
  ): Promise<void>;
}

/** No forecast rests on fewer transients. */
const FEWEST_TRANSIENTS = 4;
/** One part in so many gets a transient however sure it seems, so that the forecasts stay in check. */
const AUDIT_INTERVAL = 32;

/** Small signals tell nothing of a clocked circuit, and the linear engine has transients to spare. */
export function canForecast({ project, simulator }: Bench, { stimulus }: Setting): boolean {
  return (
    stimulus.kind === 'sine' &&
    simulator.engine !== 'linear' &&
    project.variation.knobs.length > 0 &&
    project.sources.every(({ role }) => role !== 'clock')
  );
}

/**
 * A tone's readings, by circuit and part. Every part gets a small-signal analysis. Transients of
 * some show how to correct it, and then go to the parts that are in doubt, until none is left.
 */
export async function readTone(tone: Tone, sample: Sample): Promise<Reading[][]> {
  const { count, values } = sample.parts;
  const knobs = values.length / count;
  const parts = tone.calibrations.map((): SteadyPart[] => []);
  await tone.simulate('steady', sample, (circuit, part, reading) => {
    parts[circuit][part] = {
      knobs: values.subarray(part * knobs, (part + 1) * knobs),
      steady: reading.values.map((value) => (reading.failure === undefined ? value : NaN)),
    };
  });

  const circuits = tone.calibrations.map(
    (calibration, circuit) => new CircuitUnderTone(calibration, parts[circuit], sample.first),
  );
  let wanted = circuits.map((circuit) => circuit.firstTransients(tone.firstParts));
  while (wanted.some(({ size }) => size > 0)) {
    const only = (circuit: number, part: number): boolean => wanted[circuit].has(part);
    await tone.simulate('timed', { ...sample, only }, (circuit, part, reading) =>
      circuits[circuit].learn(part, reading),
    );
    wanted = wanted.map((last, c) => (last.size > 0 ? circuits[c].inDoubt(tone.doubts) : last));
  }
  return circuits.map((circuit) => circuit.readings());
}

/** What is known so far of one circuit's parts. */
class CircuitUnderTone {
  private readonly timed = new Map<number, Reading>();
  private forecasts?: Forecast[][];

  constructor(
    private readonly calibration: Calibration,
    private readonly parts: SteadyPart[],
    private readonly firstNumber: number,
  ) {}

  /** With the extremes among them, no forecast reaches beyond the readings that it was fitted to. */
  firstTransients(firstParts: number): Set<number> {
    const wanted = new Set(this.calibration.beyondSpan(this.parts));
    for (let part = 0; part < this.parts.length; part++) {
      const isShort = wanted.size + this.calibration.size < FEWEST_TRANSIENTS || wanted.size === 0;
      const number = this.firstNumber + part;
      if (isShort || number < firstParts || (number + 1) % AUDIT_INTERVAL === 0) wanted.add(part);
    }
    return wanted;
  }

  learn(part: number, { values, failure }: Reading): void {
    const reading = { values: values.slice(), failure };
    this.timed.set(part, reading);
    const timed = failure === undefined ? reading.values : values.map(() => NaN);
    this.calibration.add(this.firstNumber + part, this.parts[part], timed);
  }

  /** The most doubtful parts. Their transients sharpen the other forecasts, the first few greatly. */
  inDoubt(doubtsOf: Doubts): Set<number> {
    const forecasters = this.calibration.forecasters();
    this.forecasts = this.parts.map((each, part) => {
      const timed = this.timed.get(part);
      return forecasters.map((forecast, t) =>
        timed ? { value: timed.values[t], slack: 0 } : forecast(each),
      );
    });
    const doubts = doubtsOf(this.forecasts);
    const open = [...doubts.keys()].filter((part) => !this.timed.has(part) && !(doubts[part] <= 1));
    // Infinite doubts are equal, and their difference is NaN.
    open.sort((a, b) => doubts[b] - doubts[a] || a - b);
    const { size } = this.calibration;
    return new Set(open.slice(0, size < 2 * FEWEST_TRANSIENTS ? Math.ceil(size / 4) : size));
  }

  readings(): Reading[] {
    return this.forecasts!.map(
      (tests, part) =>
        this.timed.get(part) ?? { values: Float64Array.from(tests, ({ value }) => value) },
    );
  }
}
