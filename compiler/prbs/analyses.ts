import { applyTransform } from '../../runtime/evaluator/transform.js';
import { roundToDigits } from '../../runtime/text/format.js';
import type { PatternAnalysis, PatternResult, PatternSighting } from '../../schemas/patterns.js';
import type { PrbsStimulus } from '../../schemas/program.js';
import { GOOD } from '../bench/bench.js';
import { acquisitionOf, type CandidateStep, type CandidateTest } from '../candidates/candidate.js';
import { featureOffsets, streamFeatures } from '../candidates/features.js';
import { excursionAt } from '../limits/bounds.js';
import type { Column, DetectionTable } from '../screening/detection-table.js';
import { meanOf } from '../statistics/summary.js';
import type { SettingOf } from '../stimuli/stimulus-kind.js';
import type { Workbench } from '../workbench.js';
import { patternAtSamples } from './pattern.js';

/** The impulse response is given for no more bits than this. */
const MOST_RESPONSE_BITS = 32;

/**
 * The thesis's comparison, for each pattern of the program: what every signal and analysis of the
 * spec shows of each fault on the nominal part, whether the program uses that analysis or not.
 */
export async function analysePatterns(
  work: Workbench,
  table: DetectionTable,
  steps: readonly CandidateStep[],
): Promise<PatternResult[] | undefined> {
  const results: PatternResult[] = [];
  for (const step of steps.filter(({ plan }) => plan.kind === 'prbs')) {
    const faults = await sightFaults(work, table, step);
    results.push({
      step: step.id,
      analyses: tallied(faults),
      faults,
      impulseResponses: await impulseResponses(work, step),
    });
  }
  return results.length > 0 ? results : undefined;
}

async function sightFaults(
  { bench }: Workbench,
  table: DetectionTable,
  step: CandidateStep,
): Promise<PatternResult['faults']> {
  const tests = step.tests.filter((test) => table.columns.has(test));
  const offsets = featureOffsets(tests);
  const found: PatternResult['faults'] = [];
  const trial = {
    tests,
    fidelity: () => 'timed' as const,
    faults: table.faults.map(({ edits }) => edits),
    sample: bench.noiseless(),
  };
  await streamFeatures(bench, trial, (fault, _part, row, failureOf) => {
    if (failureOf(0) !== undefined) return;
    // Of one analysis's several thresholds, the one with most instances speaks for it.
    const strongest = new Map<string, PatternSighting>();
    tests.forEach((test, t) => {
      const sighting = sightingOf(test, table.columns.get(test)!, row, offsets[t]);
      const key = `${test.signal} ${test.measure}`;
      if (sighting.instances > (strongest.get(key)?.instances ?? -1)) strongest.set(key, sighting);
    });
    const marginOf = (test: CandidateTest): number => table.columns.get(test)!.margins[fault];
    const [best] = tests.toSorted((a, b) => marginOf(b) - marginOf(a));
    const isSeen = strongest.get(`${best.signal} ${best.measure}`)!.instances > 0;
    found[fault] = {
      id: table.faults[fault].id,
      best: isSeen ? { signal: best.signal, measure: best.measure } : null,
      sightings: [...strongest.values()],
    };
  });
  return found.filter(Boolean);
}

/**
 * The thesis's equations 5.7 and 5.8. They divide by the good response's mean, which is near zero
 * for a bipolar pattern; we divide by its mean magnitude.
 */
function sightingOf(
  { signal, measure }: CandidateTest,
  { band, spread }: Column,
  row: Float64Array,
  at: number,
): PatternSighting {
  const { nominal, sigma } = spread;
  let [instances, deviations] = [0, 0];
  nominal.forEach((good, point) => {
    if (excursionAt(band, point, row[at + point]) <= 1) return;
    instances++;
    deviations += Math.abs(row[at + point] - good);
  });
  const size = Math.max(meanOf(nominal.map(Math.abs)), meanOf(sigma));
  return {
    signal,
    measure,
    instances,
    cv: roundToDigits(((instances / nominal.length) * deviations) / size, 4),
  };
}

function tallied(faults: PatternResult['faults']): PatternAnalysis[] {
  return (faults[0]?.sightings ?? []).map(({ signal, measure }, index) => ({
    signal,
    measure,
    seen: faults.filter(({ sightings }) => sightings[index].instances > 0).length,
    best: faults.filter(({ best }) => best?.signal === signal && best.measure === measure).length,
  }));
}

/** The nominal part's, from the cross-correlation, and so smoothed over a bit to either side. */
async function impulseResponses(
  { bench }: Workbench,
  step: CandidateStep,
): Promise<PatternResult['impulseResponses']> {
  const setting = step.setting as SettingOf<PrbsStimulus>;
  const { length, samplesPerBit, bitRate, low, high } = setting.stimulus;
  const count = Math.min(length - 2, MOST_RESPONSE_BITS) * samplesPerBit;
  // One bit before the start, only the floor that the pattern's mean leaves is in the correlation.
  const lags = [-samplesPerBit, ...Array.from({ length: count }, (_, lag) => lag)];
  const transform = { kind: 'correlation' as const, lags, reference: patternAtSamples(setting) };
  const area = (((high - low) / 2) * (1 + 1 / length)) / bitRate;
  let responses: PatternResult['impulseResponses'] = [];
  await bench.observe(
    [acquisitionOf(step, 'timed')],
    GOOD,
    bench.exactly(),
    (_fault, _part, { signals }) => {
      responses = step.plan.observe.map((signal, s) => {
        const [floor, ...correlation] = applyTransform(
          transform,
          signals[0][s],
          new Float64Array(lags.length),
        );
        return {
          signal,
          interval: setting.capture!.interval,
          values: correlation.map((value) => roundToDigits((value - floor) / area, 5)),
        };
      });
    },
  );
  return responses;
}
