import type { SineStimulus } from '../../schemas/program.js';
import type { CandidateStep } from '../candidates/candidate.js';
import { stepLike } from '../candidates/list-candidates.js';
import type { DetectionTable } from '../screening/detection-table.js';
import { screenSteps } from '../screening/screen.js';
import { sineSetting } from '../stimuli/sine-setting.js';
import type { Workbench } from '../workbench.js';
import type { ChosenRange } from './fewest-ranges.js';
import { frequencyOf, stepsAround, testLike } from './sweeps.js';

const MOST_ADDED = { cheap: 12, costly: 3 };

/** Ranges that hold no candidate come first, and a costly engine simulates no others. */
export async function addCandidates(
  work: Workbench,
  table: DetectionTable,
  candidates: readonly CandidateStep[],
  ranges: readonly ChosenRange[],
): Promise<CandidateStep[]> {
  const { cheap } = work.effort;
  const holdsOne = ({ track, from, to }: ChosenRange): boolean =>
    track.sweep.steps.some((step) => frequencyOf(step) >= from && frequencyOf(step) <= to);
  const wanted = [
    ...ranges.filter((range) => !holdsOne(range)),
    ...(cheap ? ranges.filter(holdsOne) : []),
  ];

  const added: CandidateStep[] = [];
  for (const [i, { track, frequency }] of wanted.entries()) {
    const [below, above] = stepsAround(track.sweep, frequency);
    const isRepeat = wanted
      .slice(0, i)
      .some((other) => other.track.sweep === track.sweep && other.frequency === frequency);
    if (
      below === above ||
      isRepeat ||
      added.length === (cheap ? MOST_ADDED.cheap : MOST_ADDED.costly)
    )
      continue;
    const { setting, settlingTime, plan } = below;
    const stimulus = { ...(setting.stimulus as SineStimulus), frequency };
    const tone = sineSetting(stimulus, { ...work, conditions: setting.conditions, settlingTime });
    const step = stepLike(
      below,
      { ...setting, ...tone, settle: plan.settle ?? tone.settle },
      [...candidates, ...added],
      work,
    );
    // What the station and the targets can run on both sides, they can run between.
    step.tests = step.tests.filter((test) => testLike(test, below) && testLike(test, above));
    added.push(step);
  }
  if (added.length > 0) await screenSteps(work, table, added);
  return added;
}
