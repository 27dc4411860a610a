import { formatQuantity, roundToDigits } from '../../runtime/text/format.js';
import { unitOf } from '../bench/binding.js';
import { FREQUENCIES, type Survey } from './survey.js';
import { list, scalar } from './yaml-text.js';

/** What an ordinary bench can do, in hertz. */
const BENCH = { from: 10, to: 100e6 };
/** The share of the supplies' span by which the output may move, and stay linear. */
const SWING = 0.05;
const TONES = 3;
/** In SPICE a tone takes a transient for each fault and part, which a first compile cannot wait for. */
const MOST_FAULTS_FOR_TONES = 100;

/** The lines under `stimuli`. */
export function proposeStimuli(survey: Survey, faultCount: number): string[] {
  const { isLinear, inputIsSupply, supplies, gains, outputs } = survey;
  const hasTone = !inputIsSupply && outputs.length > 0 && gains.some((gain) => gain > 0);
  const hasLevels = !hasTone || !isLinear || supplies.length > 0;
  if (hasTone && !isLinear && faultCount > MOST_FAULTS_FOR_TONES) {
    const note =
      '  # Tones catch what DC cannot, but take far longer to simulate. Uncomment them next.';
    return [...levels(survey, false), note, ...tones(survey).map((line) => `  # ${line.slice(2)}`)];
  }
  return [...(hasLevels ? levels(survey, true) : []), ...(hasTone ? tones(survey) : [])];
}

function levels(survey: Survey, varied: boolean): string[] {
  const { input, supplies, gains, inputIsSupply } = survey;
  const peak = Math.max(0, ...gains);
  const step = inputIsSupply ? input.level * SWING : amplitudeFor(survey);
  const passesDc = inputIsSupply || peak === 0 || gains[0] > peak / 4;
  const steps = varied && passesDc ? [-Math.abs(step), 0, Math.abs(step)] : [0];
  const byLevel = supplies.toSorted((a, b) => b.level - a.level);
  // The highest rail carries the whole current; a named one is surely a rail.
  const [supply] = [...byLevel.filter(({ name }) => /dd|cc/i.test(name)), ...byLevel];
  const signals = [...voltages(survey), ...(supply ? [`i(${supply.name})`] : [])];
  const own = input.kind === 'voltage' ? `i(${input.name})` : `v(${input.nodes.join(',')})`;
  return [
    '  levels:',
    '    kind: dc',
    `    source: ${scalar(input.name)}`,
    `    level: ${list(steps.map((change) => quantity(input.level + change, unitOf(input))))}`,
    `    observe: ${list(signals.length > 0 ? signals : [own])}`,
  ];
}

function tones(survey: Survey): string[] {
  const { input, gains, isLinear } = survey;
  const peak = Math.max(...gains);
  const corners = cornersOf(gains);
  const edges = corners.slice(0, 4).map((corner) => formatQuantity(corner, 'Hz', 2));
  const found = edges.length > 0 ? `3 dB down near ${edges.join(' and ')}` : 'flat';
  return [
    `  tones: # The gain peaks at ${roundToDigits(peak, 3)}, and is ${found}.`,
    '    kind: sine',
    `    source: ${scalar(input.name)}`,
    `    amplitude: ${quantity(amplitudeFor(survey), unitOf(input))}`,
    `    frequency: ${frequencies(bandAround(corners, gains), isLinear)}`,
    `    observe: ${list(voltages(survey))}`,
    `    measure: ${list(isLinear ? ['gain', 'phase'] : ['gain'])}`,
  ];
}

/** Where the gain crosses 3 dB below its peak. */
function cornersOf(gains: number[]): number[] {
  const edge = Math.max(...gains) / Math.SQRT2;
  return gains.slice(1).flatMap((gain, before) => {
    if (gain >= edge === gains[before] >= edge) return [];
    const share = (edge - gains[before]) / (gain - gains[before]);
    return FREQUENCIES[before] + share * (FREQUENCIES[before + 1] - FREQUENCIES[before]);
  });
}

/** A little past each edge of the passband, and well into it on a side that has none. */
function bandAround(corners: number[], gains: number[]): [number, number] {
  if (corners.length === 0) return [1e3, 1e3];
  const passes = (gain = 0): boolean => gain >= Math.max(...gains) / Math.SQRT2;
  const from = corners[0] / (passes(gains[0]) ? 30 : 3);
  const to = corners[corners.length - 1] * (passes(gains.at(-1)) ? 30 : 3);
  const lowest = Math.min(BENCH.from, to / 100);
  return [Math.min(Math.max(from, lowest), BENCH.to / 100), Math.min(to, BENCH.to)];
}

/** The linear engine can search a whole band; in SPICE each tone costs time. */
function frequencies([from, to]: [number, number], isLinear: boolean): string {
  const hertz = (value: number): string => quantity(roundToDigits(value, 2), 'Hz');
  if (hertz(from) === hertz(to)) return hertz(from);
  if (isLinear) return `{ from: ${hertz(from)}, to: ${hertz(to)} }`;
  return list(
    Array.from({ length: TONES }, (_, index) => hertz(from * (to / from) ** (index / (TONES - 1)))),
  );
}

function amplitudeFor({ input, supplies, gains, isLinear }: Survey): number {
  const rails = [0, ...supplies.map(({ level, nodes }) => (nodes[0] === '0' ? -level : level))];
  const span = Math.max(...rails) - Math.min(...rails) || 2;
  const swing = isLinear ? 1 : SWING * span;
  const largest =
    input.kind === 'voltage' ? Math.min(1, swing) : Math.abs(input.level) * SWING || 1e-3;
  return roundToDigits(Math.min(largest, swing / Math.max(0, ...gains)), 1);
}

function voltages({ outputs }: Survey): string[] {
  return outputs.map((node) => `v(${node})`);
}

function quantity(value: number, unit: string): string {
  // Only Hz and ohm may follow a capital M.
  return formatQuantity(value, unit, 9)
    .replace(/ M(?=[VA])/, 'Meg')
    .replace(' ', '');
}
