import type { Bench, Sample } from '../bench/bench.js';
import { knobValuesOf } from '../circuit/circuit.js';
import type { Fidelity } from '../stimuli/stimulus-kind.js';
import type { Calibration } from './calibration.js';
import {
  CircuitUnderTone,
  type NumberedPart,
  type Reading,
  valuesOf,
} from './circuit-under-tone.js';
import type { Doubts } from './doubts.js';
import { strainedSample } from './strained-parts.js';

/** A tone whose readings must be those of a transient, for some circuits. */
export interface Tone {
  /** One for each circuit. They learn from each transient. */
  calibrations: Calibration[];
  doubts: Doubts;
  /** So many of each circuit's first parts get a transient in any case; none for a mere glance. */
  firstParts: number;
  simulate(
    fidelity: Fidelity,
    sample: Sample,
    visit: (circuit: number, part: number, reading: Reading) => void,
  ): Promise<void>;
}

/** For a glance at a few parts: two pairs reach about as far out as sixteen drawn parts do. */
const STRAINED_FOR_A_GLANCE = 4;

/**
 * The parts that test a circuit's forecasts, if it can have any. Small signals tell nothing of a
 * clocked circuit, and the linear engine has transients to spare.
 */
export function strainedIfForecast(bench: Bench): Sample | undefined {
  const hasClock = bench.project.sources.some(({ role }) => role === 'clock');
  return hasClock || bench.simulator.engine === 'linear' ? undefined : strainedSample(bench);
}

/**
 * A tone's readings, by circuit and part. Every part gets a small-signal analysis. Transients of
 * some show how to correct it, those of `strained` parts how far that holds, and then they go to
 * the parts that are in doubt, until none is left.
 */
export async function readTone(tone: Tone, sample: Sample, strained: Sample): Promise<Reading[][]> {
  const { calibrations, doubts, firstParts } = tone;
  const circuits = (await steadyPartsOf(tone, sample)).map(
    (parts, circuit) => new CircuitUnderTone(calibrations[circuit], parts, sample.first),
  );
  const strainedParts = firstParts > 0 ? strained.parts.count : STRAINED_FOR_A_GLANCE;
  const pays = circuits.map(
    (circuit, c) => circuit.sparable(firstParts) > strainedParts - calibrations[c].strained.size,
  );
  await tryStrained(
    tone,
    strained,
    pays.map((does) => (does ? strainedParts : 0)),
  );

  let wanted = circuits.map((circuit, c) =>
    circuit.firstTransients(pays[c] ? firstParts : Infinity),
  );
  while (wanted.some(({ size }) => size > 0)) {
    const only = (circuit: number, part: number): boolean => wanted[circuit].has(part);
    await tone.simulate('timed', { ...sample, only }, (circuit, part, reading) =>
      circuits[circuit].learn(part, reading),
    );
    wanted = wanted.map((last, c) => (last.size > 0 ? circuits[c].inDoubt(doubts) : last));
  }
  return circuits.map((circuit) => circuit.readings());
}

/** By circuit, in the parts' order. */
async function steadyPartsOf(tone: Tone, sample: Sample): Promise<NumberedPart[][]> {
  const parts = tone.calibrations.map((): NumberedPart[] => []);
  await tone.simulate('steady', sample, (circuit, part, reading) => {
    const knobs = knobValuesOf(sample.parts, part);
    parts[circuit].push({ part, knobs, steady: valuesOf(reading) });
  });
  return parts.map((own) => own.sort((a, b) => a.part - b.part));
}

/** Gives each calibration those of its first `counts` strained parts that it lacks. */
async function tryStrained(tone: Tone, strained: Sample, counts: number[]): Promise<void> {
  const known = tone.calibrations.map((calibration) => calibration.strained.size);
  const only = (circuit: number, part: number): boolean =>
    part >= known[circuit] && part < counts[circuit];
  const parts = await steadyPartsOf(tone, { ...strained, only });
  await tone.simulate('timed', { ...strained, only }, (circuit, part, reading) => {
    const steadyPart = parts[circuit][part - known[circuit]];
    tone.calibrations[circuit].strained.set(part, { ...steadyPart, timed: valuesOf(reading) });
  });
}
