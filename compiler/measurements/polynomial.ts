import type { SweepStimulus } from '../../schemas/program.js';
import { fitWeights } from '../polynomial/fit.js';
import type { SweepPlan } from '../project/stimulus-plan.js';
import { lengthOf, peakOf } from '../statistics/vectors.js';
import type { Measurement } from './measurement.js';
import { weightedSum } from './weighted-sum.js';

/** Each coefficient of the polynomial through a sweep's readings is a test of its own. */
export const polynomial: Measurement = {
  bin: 11,
  needsNominal: true,
  features({ setting, plan, nominal = new Float64Array(), signalUnit, sourceUnit }) {
    const { levels } = setting.stimulus as SweepStimulus;
    const peak = peakOf(nominal);
    const { degree, around = 0 } = plan as SweepPlan;
    const inputs = levels.map((level) => level - around);
    return fitWeights(inputs, degree).map((weights, power) => ({
      ...weightedSum(weights, unitOfPower(power, signalUnit, sourceUnit)),
      label: `a${power}`,
      magnitude: peak * lengthOf(weights),
    }));
  },
};

function unitOfPower(power: number, signalUnit: string, sourceUnit: string): string {
  if (power === 0) return signalUnit;
  return `${signalUnit}/${sourceUnit}${power === 1 ? '' : `^${power}`}`;
}
