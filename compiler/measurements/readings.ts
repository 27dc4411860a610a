import type { SineStimulus } from '../../schemas/program.js';
import { IN_PHASE, magnitudeOf, MEAN, QUADRATURE, RMS } from '../stimuli/sine-trace.js';
import type { Feature, Measurement } from './measurement.js';

function reading(unit: string, read: (observation: Float64Array) => number): Feature {
  return {
    unit,
    width: 1,
    compute(observation, out, at) {
      out[at] = read(observation);
    },
  };
}

export const dc: Measurement = {
  bin: 2,
  features({ setting, signalUnit }) {
    const index = setting.stimulus.kind === 'sine' ? MEAN : 0;
    return [reading(signalUnit, (observation) => observation[index])];
  },
};

export const gain: Measurement = {
  bin: 3,
  features({ setting, signalUnit, sourceUnit }) {
    const { amplitude } = setting.stimulus as SineStimulus;
    return [
      reading(`${signalUnit}/${sourceUnit}`, (observation) => magnitudeOf(observation) / amplitude),
    ];
  },
};

export const phase: Measurement = {
  bin: 4,
  features() {
    const degrees = (observation: Float64Array): number =>
      (Math.atan2(observation[QUADRATURE], observation[IN_PHASE]) * 180) / Math.PI;
    return [{ ...reading('deg', degrees), wrap: 360 }];
  },
};

export const rms: Measurement = {
  bin: 5,
  features: ({ signalUnit }) => [reading(signalUnit, (observation) => observation[RMS])],
};
