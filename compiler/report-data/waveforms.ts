import { applyTransform, transformedLength } from '../../runtime/evaluator/transform.js';
import type { Program, Step, Test, Transform } from '../../schemas/program.js';
import type { Waveform } from '../../schemas/report.js';
import type { Bench } from '../bench/bench.js';
import { unitOf } from '../bench/binding.js';
import { runSteps } from '../bench/program-run.js';
import { pointBounds } from '../grading/excursions.js';
import { decidingSteps } from '../grading/judge-parts.js';
import { groupBy } from '../lists.js';
import { type DetectionTable, fidelityIn } from '../screening/detection-table.js';
import type { Workbench } from '../workbench.js';
import { nearFaults } from './near-faults.js';
import { columnsOf } from './search-estimates.js';

const MOST_WAVEFORMS = 8;
/** Of a longer capture, only the start is kept. */
const MOST_POINTS = 1024;

/** Each envelope, and each capture that tests reduce to coefficients, on the nominal part. */
export function traceWaveforms(
  { bench }: Workbench,
  program: Program,
  table: DetectionTable,
): Promise<Waveform[]> {
  const subjects = decidingSteps(program)
    .filter(({ stimulus: { kind } }) => kind !== 'dc' && kind !== 'sine')
    .flatMap((step) => byCapture(step).map((tests) => ({ ...step, tests })))
    .slice(0, MOST_WAVEFORMS);
  return Promise.all(subjects.map((step) => waveformOf(bench, step, table)));
}

/** A test with bounds on its points stands alone; the coefficients of one signal go together. */
function byCapture({ tests }: Step): Test[][] {
  const groups = groupBy(
    tests.filter(({ performance }) => !performance),
    ({ formula, signal, name }) => (formula?.kind === 'dot' ? signal : name),
  );
  return [...groups.values()];
}

async function waveformOf(bench: Bench, step: Step, table: DetectionTable): Promise<Waveform> {
  const [{ name, signal, measure, formula }] = step.tests;
  const transform = formula?.kind === 'envelope' ? formula.transform : undefined;
  const faults = nearFaults([...columnsOf([step], table).values()], table);
  const candidate = [...table.confirmed.keys()].find(({ id }) => id === step.id);
  const trial = {
    steps: [step],
    fidelity: () => (candidate ? fidelityIn(table, candidate) : 'timed'),
    faults: [[], ...faults.map(({ edits }) => edits)],
    sample: bench.exactly(),
  };
  const curves: number[][] = [];
  await runSteps(bench, trial, (fault, _part, { captureOf, failure }) => {
    const capture = captureOf(step.id, signal);
    const points = new Float64Array(transformedLength(transform, capture.length));
    if (failure === undefined) applyTransform(transform, capture, points);
    else points.fill(NaN);
    curves[fault] = [...points.subarray(0, MOST_POINTS)];
  });
  const [nominal, ...faulty] = curves;
  const bounds = formula && formula.kind !== 'dot' ? pointBounds(formula) : undefined;
  return {
    step: step.id,
    test: bounds && name,
    signal,
    measure: bounds ? measure : 'capture',
    unit: unitOf(bench.signal(signal)) + (transform?.kind === 'difference' ? '/s' : ''),
    ...abscissaOf(bench, step, transform, nominal.length),
    nominal,
    low: bounds?.low.slice(0, MOST_POINTS) ?? [],
    high: bounds?.high.slice(0, MOST_POINTS) ?? [],
    faulty: faults.map(({ id }, f) => ({ id, values: faulty[f] })),
  };
}

function abscissaOf(
  bench: Bench,
  { stimulus, capture }: Step,
  transform: Transform | undefined,
  count: number,
): Pick<Waveform, 'x' | 'xLabel' | 'xUnit'> {
  if (stimulus.kind === 'sweep') {
    const xLabel = `${stimulus.frequency ? 'Amplitude' : 'Level'} of ${stimulus.source}`;
    return {
      x: stimulus.levels.slice(0, count),
      xLabel,
      xUnit: unitOf(bench.source(stimulus.source)),
    };
  }
  const lags = transform?.kind === 'correlation' ? transform.lags : undefined;
  const x = Array.from({ length: count }, (_, i) => (lags?.[i] ?? i) * capture!.interval);
  return { x, xLabel: lags ? 'Lag' : 'Time from the first sample', xUnit: 's' };
}
