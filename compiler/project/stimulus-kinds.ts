import type {
  DcSpec,
  PrbsSpec,
  PulseSpec,
  SineSpec,
  StimulusSpec,
  SweepSpec,
} from '../../schemas/spec/stimuli.js';
import type { ChoiceOf, Quantity } from '../../schemas/spec/values.js';
import type { SpecValues } from '../spec/spec-values.js';
import type { Choice, Tester } from './project.js';
import type {
  DcPlan,
  PlanBase,
  PrbsPlan,
  PulsePlan,
  SinePlan,
  StimulusPlan,
  SweepPlan,
} from './stimulus-plan.js';

/** What a kind needs to know to resolve its own keys. */
export interface Drive {
  values: SpecValues;
  /** Of the source: `V` or `A`, and its level in the netlist. */
  unit: string;
  level: number;
  tester: Tester;
}

type Own<Plan> = Omit<Plan, keyof PlanBase>;
type Kind = StimulusSpec['kind'];

const PRBS_LENGTHS = Array.from({ length: 14 }, (_, index) => 2 ** (index + 3) - 1);
const MAX_SAMPLES = 10_000_000;

export const STIMULUS_KINDS: {
  [K in Kind]: {
    measure: string;
    bind(
      spec: Extract<StimulusSpec, { kind: K }>,
      drive: Drive,
    ): Own<Extract<StimulusPlan, { kind: K }>>;
  };
} = {
  dc: { measure: 'dc', bind: bindDc },
  sine: { measure: 'gain', bind: bindSine },
  prbs: { measure: 'samples', bind: bindPrbs },
  pulse: { measure: 'samples', bind: bindPulse },
  sweep: { measure: 'polynomial', bind: bindSweep },
};

function bindDc(spec: DcSpec, { values, unit, level }: Drive): Own<DcPlan> {
  return { kind: 'dc', level: readChoice(values, spec, 'level', unit) ?? { values: [level] } };
}

function bindSine(spec: SineSpec, { values, unit, level }: Drive): Own<SinePlan> {
  const largest = unit === 'V' ? 1 : 1e-3;
  const amplitude = readChoice(values, spec, 'amplitude', unit) ?? {
    from: largest / 1000,
    to: largest,
  };
  if (ends(amplitude).some((value) => value <= 0)) {
    values.refuse(
      'out-of-range',
      'an amplitude must be above 0',
      values.placeOf(spec, 'amplitude'),
      'It is the peak, without ±.',
    );
  }
  return {
    kind: 'sine',
    amplitude,
    offset: readChoice(values, spec, 'offset', unit) ?? { values: [level] },
    frequency: readChoice(values, spec, 'frequency') as Choice,
  };
}

function bindPrbs(spec: PrbsSpec, drive: Drive): Own<PrbsPlan> {
  const bitRate = readChoice(drive.values, spec, 'bitRate') as Choice;
  const shortestBit = 1 / Math.max(...ends(bitRate));
  return {
    kind: 'prbs',
    ...twoLevels(spec, drive, shortestBit),
    length: { values: prbsLengths(spec, drive.values) },
    bitRate,
    samplesPerBit: spec.samplesPerBit,
  };
}

function prbsLengths(spec: PrbsSpec, values: SpecValues): number[] {
  const asked = readChoice(values, spec, 'length') ?? { from: 15, to: 255 };
  const lengths =
    'values' in asked
      ? asked.values
      : PRBS_LENGTHS.filter((length) => length >= asked.from && length <= asked.to);
  const wrong =
    lengths.length === 0
      ? ends(asked)[0]
      : lengths.find((length) => !PRBS_LENGTHS.includes(length));
  if (wrong === undefined) return lengths;
  const [nearest] = PRBS_LENGTHS.toSorted((a, b) => Math.abs(a - wrong) - Math.abs(b - wrong));
  const message = `a PRBS has 2^n - 1 bits, for n from 3 to 16, and not ${wrong}`;
  values.refuse(
    'out-of-range',
    message,
    values.placeOf(spec, 'length'),
    `Did you mean ${nearest}?`,
  );
  return [nearest];
}

function bindPulse(spec: PulseSpec, drive: Drive): Own<PulsePlan> {
  const { values, tester } = drive;
  const period = readChoice(values, spec, 'period') as Choice;
  const duty = readChoice(values, spec, 'duty') ?? { values: [0.5] };
  const periods = spec.periods ?? 1;
  const shortest = Math.min(...ends(period));
  const fastest = tester.converter?.rate;
  const sampleRate = readChoice(values, spec, 'sampleRate') ?? {
    values: [fastest ?? 32 / shortest],
  };
  const rate = Math.max(...ends(sampleRate));
  const samples = rate * Math.max(...ends(period)) * periods;
  const place = values.placeOf(spec, 'sampleRate');
  if (fastest !== undefined && Math.min(...ends(sampleRate)) > fastest) {
    values.refuse('out-of-range', "the sample rate is above the converter's rate", place);
  } else if (samples < 1 || samples > MAX_SAMPLES) {
    const message = `the capture would have ${Math.floor(samples)} samples; expected 1 to ${MAX_SAMPLES}`;
    values.refuse('out-of-range', message, place);
  }
  const narrowest = shortest * Math.min(...ends(duty).flatMap((share) => [share, 1 - share]));
  return { kind: 'pulse', ...twoLevels(spec, drive, narrowest), period, duty, periods, sampleRate };
}

function twoLevels(
  spec: PrbsSpec | PulseSpec,
  { values, unit }: Drive,
  narrowest: number,
): Pick<PrbsPlan, 'low' | 'high' | 'edgeTime'> {
  const [low = NaN, high = NaN] = [
    values.number(spec, 'low', unit),
    values.number(spec, 'high', unit),
  ];
  values.checkRising(spec, ['low', 'high'], low, high);
  const { edgeTime } = spec;
  if (edgeTime === undefined) return { low, high };
  if (edgeTime >= narrowest) {
    values.refuse(
      'out-of-range',
      'an edge must be shorter than the narrowest pulse',
      values.placeOf(spec, 'edgeTime'),
    );
  }
  return { low, high, edgeTime };
}

function bindSweep(spec: SweepSpec, { values, unit, level }: Drive): Own<SweepPlan> {
  const [from = NaN, to = NaN] = [
    values.number(spec, 'from', unit),
    values.number(spec, 'to', unit),
  ];
  values.checkRising(spec, ['from', 'to'], from, to);
  const { points = 21, degree = 3 } = spec;
  if (points <= degree) {
    const message = `a polynomial of degree ${degree} needs at least ${degree + 1} points`;
    values.refuse('out-of-range', message, values.placeOf(spec, 'points'));
  }
  const frequency = readChoice(values, spec, 'frequency');
  if (frequency && from < 0 && ends(frequency).every((hertz) => hertz > 0)) {
    values.refuse(
      'out-of-range',
      'the amplitudes of a tone cannot start below 0',
      values.placeOf(spec, 'from'),
    );
  }
  const offset = values.number(spec, 'offset', unit) ?? level;
  const around = values.number(spec, 'around', unit);
  return { kind: 'sweep', from, to, points, degree, around, frequency, offset };
}

function readChoice<K extends string>(
  values: SpecValues,
  holder: Partial<Record<K, ChoiceOf<Quantity>>>,
  key: K,
  unit?: string,
): Choice | undefined {
  const held: ChoiceOf<Quantity> | undefined = holder[key];
  if (held === undefined) return undefined;
  if (typeof held !== 'object' || Array.isArray(held)) {
    return { values: values.numbers(holder as Record<K, Quantity>, key, unit) };
  }
  const [from = NaN, to = NaN] = [
    values.number(held, 'from', unit),
    values.number(held, 'to', unit),
  ];
  values.checkRising(held, ['from', 'to'], from, to);
  return { from, to };
}

/** Numbers that include the least and the greatest of a choice. */
function ends(choice: Choice): number[] {
  if (!('values' in choice)) return [choice.from, choice.to];
  const sorted = choice.values.toSorted((a, b) => a - b);
  return [sorted[0], sorted[sorted.length - 1]];
}
