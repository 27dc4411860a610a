import { MISSING, isTrusted } from '../../runtime/evaluator/evaluator.js';
import { wrapToLimits } from '../../runtime/evaluator/readings.js';
import { addToHistogram, emptyHistogram } from '../../runtime/lots/histogram.js';
import type { Histogram } from '../../schemas/lot.js';
import type { Step, Test } from '../../schemas/program.js';
import type { Distribution } from '../../schemas/report.js';
import type { PartVisitor, ProgramTrial } from '../bench/program-run.js';
import type { Edit } from '../circuit/edit.js';
import { meterOf } from './excursions.js';

const MOST_TESTS = 48;
const MOST_GOOD_PARTS = 4000;
/** One bit of a number for each. */
const MOST_FAULTY_PARTS = 32;

interface Tally extends Omit<Distribution, 'faults'> {
  /** The parts of each fault that are counted already, since grading may run a step twice. */
  counted: Map<Edit[], number>;
}

/** Keeps histograms of what the graded parts read, so that the report needs no parts of its own. */
export class ReadingTally {
  private readonly tallies: Map<string, Tally>;
  private readonly faultyParts: number;

  /** Every fault is tried on at least `faultyParts` parts. */
  constructor(steps: readonly Step[], faultyParts: number) {
    const tests = steps.flatMap((step) => step.tests).slice(0, MOST_TESTS);
    this.tallies = new Map(tests.map((test) => [test.name, emptyTally(test)]));
    this.faultyParts = Math.min(MOST_FAULTY_PARTS, faultyParts);
  }

  visitorOf({ steps, faults, sample, until }: ProgramTrial): PartVisitor {
    const channels = steps
      .flatMap((step) => step.tests.map((test) => ({ test, meter: meterOf(step, test) })))
      .map((channel, index) => ({ ...channel, index, tally: this.tallies.get(channel.test.name) }));
    return (fault, part, tested) => {
      const [edits, number] = [faults[fault], sample.first + part];
      const isGood = edits.length === 0;
      if (number >= (isGood ? MOST_GOOD_PARTS : this.faultyParts)) return;
      for (const { test, meter, index, tally } of channels) {
        const value = tested.values[index];
        if (!tally || value === MISSING) continue;
        // Of a capture that was cut short, only a reading beyond the last bar is known.
        if (until !== undefined && isTrusted(value) && meter(tested, index) <= tally.faulty.to)
          continue;
        if (!isGood && !isNew(tally, edits, number)) continue;
        const histogram = isGood ? tally.good : tally.faulty;
        if (!isTrusted(value)) histogram.above++;
        else if (tally.ofExcursions) addToHistogram(histogram, Math.max(0, meter(tested, index)));
        else addToHistogram(histogram, wrapToLimits(value, test));
      }
    };
  }

  distributions(): Distribution[] {
    return [...this.tallies.values()].map(({ counted, ...rest }) => ({
      ...rest,
      faults: counted.size,
    }));
  }
}

function isNew({ counted }: Tally, edits: Edit[], part: number): boolean {
  const before = counted.get(edits) ?? 0;
  counted.set(edits, before | (1 << part));
  return (before & (1 << part)) === 0;
}

function emptyTally(test: Test): Tally {
  const ofExcursions = test.formula !== undefined && test.formula.kind !== 'dot';
  // Twice as wide as a lot's, to show the faults that lie near the limits.
  const widened = (): Histogram => {
    const { from, to, ...bars } = emptyHistogram(test);
    const half = (to - from) / 2;
    return {
      ...bars,
      ...(ofExcursions ? { from: 0, to: 3 } : { from: from - half, to: to + half }),
    };
  };
  return { test: test.name, ofExcursions, good: widened(), faulty: widened(), counted: new Map() };
}
