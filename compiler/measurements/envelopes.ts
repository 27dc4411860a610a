import { applyTransform, transformedLength } from '../../runtime/evaluator/transform.js';
import { roundToDigits } from '../../runtime/text/format.js';
import type { PrbsStimulus, Transform } from '../../schemas/program.js';
import { patternAtSamples } from '../prbs/pattern.js';
import type { SettingOf } from '../stimuli/stimulus-kind.js';
import type { Feature, Measurement, Subject } from './measurement.js';

/** A correlation is tested at this many lags, half a bit apart. */
const LAGS = 24;

/** A capture, or a transform of it, of which no point may leave its bounds. */
function envelope({ setting }: Subject, unit: string, transform?: Transform): Feature {
  const width = transformedLength(transform, setting.capture!.count);
  const limitsOf = (bounds: Float64Array): (number | null)[] =>
    Array.from(bounds, (limit) => (Number.isFinite(limit) ? limit : null));
  return {
    unit,
    width,
    masksEdges: transform?.kind !== 'correlation',
    compute: (observation, out, at) =>
      void applyTransform(transform, observation, out.subarray(at, at + width)),
    lower: ({ low, high }) => ({
      low: 0,
      high: 0,
      unit: 'points',
      formula: { kind: 'envelope', transform, low: limitsOf(low), high: limitsOf(high) },
    }),
  };
}

export const samples: Measurement = {
  bin: 6,
  features: (subject) => [envelope(subject, subject.signalUnit)],
};

export const slope: Measurement = {
  bin: 7,
  features: (subject) => [
    envelope(subject, `${subject.signalUnit}/s`, {
      kind: 'difference',
      scale: 1 / subject.setting.capture!.interval,
    }),
  ],
};

/** As in the thesis, against the good part's response, which makes a shift in time show. */
export const autocorrelation: Measurement = {
  bin: 8,
  needsNominal: true,
  features(subject) {
    const nominal = Array.from(subject.nominal!, (sample) => sample || 0);
    const rms = Math.sqrt(nominal.reduce((sum, sample) => sum + sample ** 2, 0) / nominal.length);
    const reference = nominal.map((sample) => (rms > 0 ? roundToDigits(sample / rms, 5) : 1));
    return [
      envelope(subject, subject.signalUnit, {
        kind: 'correlation',
        lags: lagsOf(subject, -LAGS / 2),
        reference,
      }),
    ];
  },
};

/** Against the pattern, which gives the impulse response. */
export const crosscorrelation: Measurement = {
  bin: 9,
  features(subject) {
    const reference = patternAtSamples(subject.setting as SettingOf<PrbsStimulus>);
    return [
      envelope(subject, subject.signalUnit, {
        kind: 'correlation',
        lags: lagsOf(subject, -2),
        reference,
      }),
    ];
  },
};

function lagsOf({ setting }: Subject, first: number): number[] {
  const halfBit = Math.max(1, Math.round((setting.stimulus as PrbsStimulus).samplesPerBit / 2));
  const count = Math.min(LAGS, Math.floor(setting.capture!.count / halfBit));
  return Array.from(
    { length: count },
    (_, k) => (Math.max(first, -Math.floor(count / 2)) + k) * halfBit,
  );
}
