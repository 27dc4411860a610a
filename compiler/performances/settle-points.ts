import type { CandidateStep } from '../candidates/candidate.js';
import type { DetectionTable } from '../screening/detection-table.js';
import { isUnstable } from '../screening/stability.js';
import { stimulusKind } from '../stimuli/stimulus-kinds.js';
import { realStimulus } from '../verify/virtual-parts.js';
import type { Workbench } from '../workbench.js';

/**
 * Gives the test points their final wait, and has every later stage simulate them with the real
 * stimulus: a rule leans on finer detail than a small-signal shortcut is held to.
 */
export function settleTestPoints(
  { effort }: Workbench,
  table: DetectionTable,
  steps: readonly CandidateStep[],
): void {
  for (const step of steps) {
    const { plan, setting, settlingTime } = step;
    if (!table.confirmed.has(step) && plan.settle === undefined) {
      const waits = stimulusKind(plan).settlingTimes?.(setting, settlingTime, effort.cheap);
      const settle = waits?.find((wait) => wait >= settlingTime) ?? waits?.at(-1);
      step.setting = { ...setting, settle: settle ?? setting.settle };
    }
    table.confirmed.set(step, {
      good: realStimulus()(step.setting),
      faults: table.poles.map((pole) => realStimulus(isUnstable(pole))(step.setting)),
      inDoubt: new Set(),
    });
  }
}
