// One small circuit whose every reading has a closed form, and programs written out for it.
import { join } from 'node:path';
import { loadProject } from '../../compiler/project/load-project.js';
import { sealProgram } from '../../runtime/evaluator/evaluator.js';
import { scratchFolder } from '../support/files.js';

export const TAU = 1e-4;
export const CORNER = 1 / (2 * Math.PI * TAU);

export const NETLIST = `A low-pass, and a divider across two rails
Vin in 0 DC 0
R1 in out 10k
C1 out 0 10n
Vdd vdd 0 5
Vss vss 0 -3
R2 vdd mid 10k tc1=0.001
R3 mid vss 10k
Ib 0 top 100u
R4 top 0 10k
.end
`;

const SIGNALS = ['v(out)', 'v(in,out)', 'i(Vin)', 'v(mid)', 'i(Vdd)', 'i(Vss)', 'v(top)'];

export function filterProject(extra = '', files = {}, netlist = NETLIST) {
  const spec = `version: 1
circuit: { netlist: filter.cir }
faults: [{ kind: deviation, on: [C1, R3], by: [+50%] }]
stimuli:
  all: { kind: dc, source: Vin, level: 1V, observe: ${JSON.stringify(SIGNALS)} }
${extra}
`;
  const folder = scratchFolder({ 'spec.yaml': spec, 'filter.cir': netlist, ...files });
  return loadProject(join(folder, 'spec.yaml'));
}

/** Numbers the tests and seals the program. */
export function programOf(project, steps, name = 'filter') {
  let number = 0;
  return sealProgram({
    format: 1,
    name,
    sources: project.sources.map((source) => ({ ...source, device: undefined })),
    signals: project.signals.map((signal) => ({ ...signal, probe: undefined })),
    bins: { pass: 1, error: 9 },
    steps: steps.map((step) => ({
      seconds: 0.01,
      ...step,
      tests: step.tests.map((test) => ({
        number: (number += 10),
        name: `${step.id}.${test.signal}.${test.measure}`,
        unit: test.signal[0] === 'v' ? 'V' : 'A',
        bin: 10 + number / 10,
        ...test,
      })),
    })),
  });
}

export const near = (signal, measure, value, margin, rest = {}) => ({
  signal,
  measure,
  low: value - margin,
  high: value + margin,
  ...rest,
});

export const dcStep = {
  id: 'level',
  stimulus: { kind: 'dc', source: 'Vin', level: -1.5 },
  conditions: { levels: { Vdd: 7 } },
  settle: 1e-3,
  tests: [
    near('v(out)', 'dc', -1.5, 1e-3),
    near('v(mid)', 'dc', 2, 1e-3),
    near('i(Vdd)', 'dc', -500e-6, 1e-7),
    near('i(Vss)', 'dc', 500e-6, 1e-7),
    near('v(top)', 'dc', 1, 1e-3),
  ],
};

/** At the corner, the resistor and the capacitor each have 0.707 of the input, 45 degrees off. */
export const sineStep = {
  id: 'tone',
  stimulus: { kind: 'sine', source: 'Vin', amplitude: 2, offset: 0.5, frequency: CORNER },
  settle: 1.5e-3,
  capture: { interval: 1 / (64 * CORNER), count: 64 },
  tests: [
    near('v(out)', 'gain', Math.SQRT1_2, 1e-3, { unit: 'V/V' }),
    near('v(out)', 'phase', 315, 0.1, { unit: 'deg', wrap: 360 }),
    near('v(out)', 'rms', 1, 1e-3),
    near('v(out)', 'dc', 0.5, 1e-3),
    near('v(in,out)', 'phase', 45, 0.1, { unit: 'deg', wrap: 360 }),
    near('i(Vin)', 'phase', -135, 0.1, { unit: 'deg', wrap: 360 }),
    near('i(Vin)', 'rms', 100e-6, 1e-7),
  ],
};

function sweepStep(id, frequency, gain) {
  const terms = [{ step: id, signal: 'v(out)', weights: [1, -1, 1] }];
  return {
    id,
    stimulus: { kind: 'sweep', source: 'Vin', levels: [0, 1, 3], frequency },
    settle: 1.5e-3,
    tests: [
      near('v(out)', 'polynomial', 1 + 2 * gain, 2e-3, {
        formula: { kind: 'dot', offset: 1, terms },
      }),
    ],
  };
}

export const dcSweepStep = sweepStep('ramp', undefined, 1);
export const acSweepStep = sweepStep('swell', CORNER, 0.5);

/** The filter's response at some times to an input that rests at `first` and then has ramps. */
export function response(first, ramps, edge, times) {
  const ramp = (t) => (t > 0 ? t - TAU * (1 - Math.exp(-t / TAU)) : 0);
  return times.map((t) =>
    ramps.reduce(
      (sum, [at, rise]) => sum + (rise * (ramp(t - at) - ramp(t - at - edge))) / edge,
      first,
    ),
  );
}

export const instants = ({ settle, capture }) =>
  Array.from({ length: capture.count }, (_, i) => settle + i * capture.interval);

export function envelope(signal, points, margin, transform) {
  const [low, high] = [-1, 1].map((side) => points.map((point) => point + side * margin));
  const formula = { kind: 'envelope', low, high, transform };
  return { signal, measure: transform?.kind ?? 'samples', low: null, high: 0, unit: '', formula };
}

const pulse = {
  id: 'edge',
  stimulus: {
    ...{ kind: 'pulse', source: 'Vin', low: 0.3, high: 3.3, period: 4e-4, duty: 0.525 },
    ...{ periods: 2, sampleRate: 4e4, edgeTime: 4e-6 },
  },
  rest: 1e-3,
  settle: 0,
  capture: { interval: 2.5e-5, count: 32 },
};
const pulseRamps = [0, 4e-4].flatMap((start) => [
  [start, 3],
  [start + 2.1e-4, -3],
]);
export const pulseResponse = response(0.3, pulseRamps, 4e-6, instants(pulse));
export const pulseStep = { ...pulse, tests: [envelope('v(out)', pulseResponse, 1e-3)] };

export const BITS = '1110100';
const prbs = {
  id: 'pattern',
  stimulus: {
    ...{ kind: 'prbs', source: 'Vin', low: -1, high: 1, length: 7, bitRate: 5e3 },
    ...{ samplesPerBit: 4, edgeTime: 2e-6, taps: [3, 2], seed: 7, bits: BITS },
  },
  rest: 1e-4,
  settle: 1.425e-3,
  capture: { interval: 5e-5, count: 28 },
};
const bitAt = (i) => Number(BITS[(i + 7) % 7]);
const prbsRamps = Array.from({ length: 21 }, (_, i) => [i * 2e-4, 2 * (bitAt(i) - bitAt(i - 1))]);
export const prbsResponse = response(-1, prbsRamps, 2e-6, instants(prbs));

const levelOf = (v) =>
  Math.abs(Math.abs(v) - 0.5) < 0.03 ? 'X' : v < -0.5 ? 'L' : v > 0.5 ? 'H' : 'M';
const digitized = {
  ...{ signal: 'v(out)', measure: 'digitized', low: null, high: 0, unit: '' },
  formula: {
    kind: 'mismatch',
    thresholds: [-0.5, 0.5],
    expected: prbsResponse.map(levelOf).join(''),
  },
};
const lags = [0, 3, -2];
const reference = prbsResponse.map((_, i) => bitAt(Math.floor(i / 4)));
const correlate = (r) =>
  lags.map((lag) => r.reduce((sum, x, i) => sum + x * prbsResponse[(i + lag + 28) % 28], 0) / 28);
const slopes = prbsResponse.slice(1).map((value, i) => (value - prbsResponse[i]) * 2e4);

export const digitalStep = { ...prbs, tests: [digitized] };
export const prbsStep = {
  ...prbs,
  tests: [
    envelope('v(out)', prbsResponse, 1e-3),
    envelope('v(out)', slopes, 25, { kind: 'difference', scale: 2e4 }),
    envelope('v(out)', correlate(prbsResponse), 1e-3, { kind: 'correlation', lags }),
    {
      ...envelope('v(out)', correlate(reference), 1e-3, { kind: 'correlation', lags, reference }),
      measure: 'crosscorrelation',
    },
    digitized,
  ],
};

export const EVERY_STEP = [dcStep, sineStep, dcSweepStep, acSweepStep, pulseStep, prbsStep];

/** Names that would break out of a string, a comment, a cell or a template in some language. */
export const AWKWARD = [
  'a"b\\',
  '=1+1\'\'\'"""',
  '*/ ??/ #error {{x}} *} %s {0}',
  'line\nbreak\r\ttab; *RST _',
  'µΩ 😀\u2028',
  '__proto__',
];

/** The steps and their tests under those names. */
export function awkwardly(steps) {
  let count = 0;
  const ids = new Map(steps.map(({ id }, index) => [id, AWKWARD[index]]));
  const rename = (formula) =>
    formula?.terms
      ? { ...formula, terms: formula.terms.map((term) => ({ ...term, step: ids.get(term.step) })) }
      : formula;
  return steps.map((step) => ({
    ...step,
    id: ids.get(step.id),
    tests: step.tests.map((test) => ({
      ...test,
      name: `${AWKWARD[count % AWKWARD.length]}${count++ < AWKWARD.length ? '' : count}`,
      formula: rename(test.formula),
    })),
  }));
}
