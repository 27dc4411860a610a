import type { DcStimulus } from '../../schemas/program.js';
import { readLevel } from '../bench/reading-errors.js';
import type { Transient } from '../engines/engine.js';
import type { DcPlan } from '../project/stimulus-plan.js';
import { evenChoices, isOrder, valueLabel } from './choices.js';
import { biasAt, type Drive, type StimulusKind } from './stimulus-kind.js';

const LEVELS_IN_A_RANGE = 11;

/** A trace is the one reading. */
export const dc: StimulusKind<DcPlan, DcStimulus> = {
  async settings({ source, level }, { conditions, settlingTime }) {
    return evenChoices(level, LEVELS_IN_A_RANGE).map((value) => ({
      stimulus: { kind: 'dc', source, level: value },
      conditions,
      settle: settlingTime,
    }));
  },

  labels: ({ level }, plan, unit) => (isOrder(plan.level) ? [] : [valueLabel(level, unit)]),

  duration: ({ settle }) => settle,

  recipe({ stimulus: { level }, settle }, drive) {
    return {
      analyses: [
        drive.fidelity === 'steady'
          ? { kind: 'op', bias: biasAt(drive, level) }
          : nudged(level, settle, drive),
      ],
      width: 1,
      extract(values, row, starts, trace) {
        trace[0] = values[row + starts[0]];
      },
    };
  },

  observe(_setting, trace, errors, out) {
    out[0] = readLevel(trace[0], errors);
  },
};

/** No tester reads sooner than this after it has powered a part. */
const SHORTEST_WAIT = 1e-3;

/** An unstable circuit has an operating point too, but leaves it at the slightest nudge. */
function nudged(level: number, settle: number, { bias, source }: Drive): Transient {
  const start = Math.max(settle, SHORTEST_WAIT);
  const nudge = 0.01 * (Math.abs(level) || 1);
  return {
    kind: 'transient',
    bias,
    source,
    wave: { shape: 'lines', times: [0, start / 1000], levels: [level - nudge, level] },
    start,
    interval: start / 100,
    count: 1,
  };
}
