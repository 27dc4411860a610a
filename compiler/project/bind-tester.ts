import type { TesterSpec } from '../../schemas/spec/tester.js';
import type { Quantity } from '../../schemas/spec/values.js';
import type { Placed, SpecValues } from '../spec/spec-values.js';
import type { Tester } from './project.js';

type Accuracy = Tester['accuracy']['voltage'];

export function bindTester(values: SpecValues, written: TesterSpec | 'ideal' = {}): Tester {
  const spec = written === 'ideal' ? { noise: { voltage: 0, current: 0 } } : written;
  const { converter } = spec;
  if (converter) values.checkRising(converter, ['from', 'to'], converter.from, converter.to);
  return {
    noise: { voltage: 100e-6, current: 10e-9, jitter: 0, ...spec.noise },
    accuracy: bindAccuracy(values, spec),
    ...(converter && { converter }),
    sourceResistance: spec.sourceResistance ?? 0,
    timing: { step: 1e-3, reading: 0.2e-3, ...spec.timing },
  };
}

/** Written once for both, a percentage holds for both, and an amount goes by its unit. */
function bindAccuracy(values: SpecValues, spec: TesterSpec): Tester['accuracy'] {
  const { accuracy = {} } = spec;
  const read = (key: 'voltage' | 'current', unit: string): Accuracy =>
    typeof accuracy === 'object'
      ? sumTerms(values, values.items(accuracy, key), unit, [unit])
      : sumTerms(values, [{ value: accuracy, place: values.placeOf(spec, 'accuracy') }], unit, [
          'V',
          'A',
        ]);
  return { voltage: read('voltage', 'V'), current: read('current', 'A') };
}

function sumTerms(
  values: SpecValues,
  written: Placed<Quantity>[],
  unit: string,
  allowed: string[],
): Accuracy {
  const sum = { gain: 0, offset: 0 };
  for (const { value, place } of written) {
    // As on a datasheet: ±(0.1% + 2 mV).
    const text = String(value)
      .replace(/^(?:±|\+\/?-)/, '')
      .trim()
      .replace(/^\((.*)\)$/, '$1');
    for (const term of text.split(/(?<=[^e])\+/i)) {
      const amount = values.quantity({ value: term.trim(), place }, ['%', ...allowed]);
      if (!amount) continue;
      if (amount.value < 0 || (amount.unit === '%' && amount.value >= 1)) {
        values.refuse('out-of-range', 'an accuracy is at least 0, and below 100%', place);
      } else if (amount.unit === '' && amount.value > 0 && allowed.length > 1) {
        values.refuse('wrong-unit', `"${term.trim()}" needs a unit here: %, V or A`, place);
      } else if (amount.unit === '%') sum.gain += amount.value;
      else if (amount.unit === unit || amount.unit === '') sum.offset += amount.value;
    }
  }
  return sum;
}
