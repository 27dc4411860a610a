import { compileFormula, isTrusted } from '../../runtime/evaluator/evaluator.js';
import { roundToDigits } from '../../runtime/text/format.js';
import type { DotFormula, Formula, MismatchFormula } from '../../schemas/program.js';
import { unitOf } from '../bench/binding.js';
import { acquisitionOf, type CandidateStep, type CandidateTest } from '../candidates/candidate.js';
import type { Edit } from '../circuit/edit.js';
import { lowerTest } from '../program/draft.js';
import type { DetectionTable } from '../screening/detection-table.js';
import { dot, lengthOf, peakOf } from '../statistics/vectors.js';
import type { Workbench } from '../workbench.js';
import type { Clue } from './clues.js';
import type { Fidelities } from './readings.js';

const MOST_SHAPES = 8;
const MOST_PATTERNS = 60;
/** A shape is not worth a test once no fault has more than this share of its response left. */
const LEAST_LEFT = 0.02;
/** A count of mismatched samples is never trusted to less than this. */
const COUNT_RESOLUTION = 0.25;

/**
 * A count outside an envelope says that a part is bad, but not how. So each captured signal gives
 * other numbers: how much of each typical faulty shape it holds, or, where the spec allows only
 * digitised samples, how far it is from each fault's pattern (the dictionary of Al-Qutayri).
 */
export async function captureClues(
  work: Workbench,
  table: DetectionTable,
  step: CandidateStep,
  circuits: Edit[][],
  fidelities: Fidelities,
): Promise<Clue[]> {
  const captures = await nominalCaptures(work, step, circuits, fidelities);
  return step.plan.observe.flatMap((signal, s) => {
    const tests = step.tests.filter((test) => test.signal === signal && table.columns.has(test));
    const formulas = tests.map((test) => lowerTest({ test, ...table.columns.get(test)! }).formula);
    const responses = captures
      .map((capture) => capture[s])
      .filter((samples) => samples.every(isTrusted));
    const analog = tests[formulas.findIndex((formula) => formula?.kind === 'envelope')];
    if (analog) {
      const unit = unitOf(work.bench.signal(signal));
      const resolution = 1e-4 * peakOf(responses[0]);
      return shapesOf(responses, step.id, signal).map((formula, i) =>
        clueOf(analog, `shape${i + 1}`, unit, formula, resolution),
      );
    }
    // Each digitised test has its own thresholds, and so its own patterns.
    return formulas.flatMap((digital, t) => {
      if (digital?.kind !== 'mismatch') return [];
      const patterns = patternsOf(responses, digital).slice(
        0,
        Math.ceil(MOST_PATTERNS / tests.length),
      );
      return patterns.map((formula, i) =>
        clueOf(tests[t], `pattern${i + 1}`, '', formula, COUNT_RESOLUTION),
      );
    });
  });
}

/** For each circuit that can be simulated, in order, the capture of each signal. */
async function nominalCaptures(
  { bench }: Workbench,
  step: CandidateStep,
  circuits: Edit[][],
  fidelities: Fidelities,
): Promise<Float64Array[][]> {
  const captures: Float64Array[][] = [];
  for (const fidelity of ['steady', 'timed'] as const) {
    const members = fidelities(step).flatMap((each, i) => (each === fidelity ? [i] : []));
    const faults = members.map((i) => circuits[i]);
    await bench.observe(
      [acquisitionOf(step, fidelity)],
      faults,
      bench.exactly(),
      (member, _part, { signals }) => {
        captures[members[member]] = signals[0].map((samples) => samples.slice());
      },
    );
  }
  return captures.filter(Boolean);
}

function clueOf(
  base: CandidateTest,
  label: string,
  unit: string,
  formula: Formula,
  resolution: number,
): Clue {
  const compute = compileFormula(formula);
  const test: CandidateTest = {
    ...base,
    name: `${base.name}_${label}`,
    feature: { unit, width: 1, compute: (samples, out, at) => void (out[at] = compute([samples])) },
  };
  return { test, formula, deciding: false, resolution };
}

/** Gram and Schmidt on the faults' departures from the first, good response, each scaled to 1. */
function shapesOf([good, ...faulty]: Float64Array[], step: string, signal: string): DotFormula[] {
  const scaled = (vector: Float64Array, by: number): Float64Array =>
    vector.map((value) => value * by);
  const least = 1e-8 * dot(good, good);
  let left = faulty
    .map((samples) => samples.map((value, i) => value - good[i]))
    .filter((departure) => dot(departure, departure) > least)
    .map((departure) => scaled(departure, dot(departure, departure) ** -0.5));
  const shapes: DotFormula[] = [];
  while (shapes.length < MOST_SHAPES) {
    const sizes = left.map(lengthOf);
    const largest = peakOf(sizes);
    if (largest < LEAST_LEFT) break;
    const shape = scaled(left[sizes.indexOf(largest)], 1 / largest);
    left = left.map((vector) => {
      const along = dot(vector, shape);
      return vector.map((value, i) => value - along * shape[i]);
    });
    const weights = Array.from(shape, (weight) =>
      roundToDigits(weight / Math.sqrt(shape.length), 5),
    );
    const offset = roundToDigits(-dot(good, Float64Array.from(weights)), 9);
    shapes.push({ kind: 'dot', offset, terms: [{ step, signal, weights }] });
  }
  return shapes;
}

/** The distinct digitised responses, the commonest first. */
function patternsOf(responses: Float64Array[], { thresholds }: MismatchFormula): MismatchFormula[] {
  const levelOf = (sample: number): string =>
    sample < thresholds[0] ? 'L' : sample > thresholds[1] ? 'H' : 'M';
  const counts = new Map<string, number>();
  for (const samples of responses) {
    const pattern = Array.from(samples, levelOf).join('');
    counts.set(pattern, (counts.get(pattern) ?? 0) + 1);
  }
  return [...counts]
    .sort((a, b) => b[1] - a[1])
    .map(([expected]) => ({ kind: 'mismatch', thresholds, expected }));
}
