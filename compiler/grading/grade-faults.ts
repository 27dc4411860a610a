import type { Program, Step } from '../../schemas/program.js';
import type { Edit } from '../circuit/edit.js';
import { groupBy } from '../lists.js';
import { goodSample } from '../performances/good-parts.js';
import type { Fidelity } from '../stimuli/stimulus-kind.js';
import type { Workbench } from '../workbench.js';
import { decidingSteps, type Judged, judgeParts, REJECTED } from './judge-parts.js';
import { type GoodTwins, type Pod, podIfClear, podIfFarOut, podOf } from './pod.js';
import type { ReadingTally } from './reading-tally.js';

/** The parts that every figure comes from. They set no limit and chose no test. */
export const GRADING = 'grading';
const GROWTH = 4;
const BRIEF_PARTS = 3;

export interface FaultToGrade {
  edits: Edit[];
  fidelity: (step: Step) => Fidelity;
  /** A step that is expected to reject every such part by itself. */
  sureStep?: Step;
}

export interface GradedFault extends Judged {
  pod: Pod;
}

/** The program under grading, and where its readings are kept. */
export interface Grading {
  program: Program;
  tally: ReadingTally;
}

/**
 * Tries each fault on fresh parts in growing rounds, until its status is sure and its interval
 * tight. A fault that one step rejects by a wide margin is dropped before the other steps run.
 */
export async function gradeFaults(
  work: Workbench,
  grading: Grading,
  faults: readonly FaultToGrade[],
  good: GoodTwins,
): Promise<GradedFault[]> {
  const { exhaustive, dearTransients, firstFaultyParts, faultyParts, podPrecision } = work.effort;
  const graded = new Map<FaultToGrade, GradedFault>();
  const finish = (fault: FaultToGrade, judged: Judged, pod: Pod): void => {
    graded.set(fault, { ...judged, pod });
  };

  const glance = async (
    some: FaultToGrade[],
    parts: number,
    podIfSure: (judged: Judged) => Pod | undefined,
  ): Promise<void> => {
    const waiting = some.filter((fault) => !graded.has(fault));
    const judgements = await judgeInGroups(work, grading, waiting, sureStepOf, 0, parts);
    for (const [fault, judged] of judgements) {
      const pod = podIfSure(judged);
      if (pod) finish(fault, judged, pod);
    }
  };
  const sure = faults.filter(({ sureStep }) => sureStep);
  const dear = sure.filter(
    ({ sureStep, fidelity }) => dearTransients && !exhaustive && fidelity(sureStep!) === 'timed',
  );
  await glance(dear, Math.min(BRIEF_PARTS, faultyParts), podIfFarOut);
  // The reference takes no shortcut, but parts that one step rejects need no further step.
  const podIfAllRejected = (judged: Judged): Pod | undefined =>
    judged.outcomes.every((outcome) => outcome === REJECTED)
      ? podOf(judged, good, false)
      : undefined;
  await glance(sure, firstFaultyParts, exhaustive ? podIfAllRejected : podIfClear);

  const steps = decidingSteps(grading.program);
  const soFar = new Map<FaultToGrade, Judged>();
  let open = faults.filter((fault) => !graded.has(fault));
  let [done, upTo] = [0, firstFaultyParts];
  while (open.length > 0) {
    const round = await judgeInGroups(work, grading, open, () => steps, done, upTo - done);
    for (const [fault, fresh] of round) {
      const judged = joined(soFar.get(fault), fresh);
      const pod = podOf(judged, good, !exhaustive);
      const isTight = !pod.counted || (!pod.statusOpen && pod.high - pod.low <= 2 * podPrecision);
      soFar.set(fault, judged);
      if (!isTight && upTo < faultyParts) continue;
      finish(fault, judged, pod);
      soFar.delete(fault);
    }
    open = open.filter((fault) => !graded.has(fault));
    [done, upTo] = [upTo, Math.min(faultyParts, upTo * GROWTH)];
  }
  return faults.map((fault) => graded.get(fault)!);
}

function sureStepOf({ sureStep }: FaultToGrade): Step[] {
  return [sureStep!];
}

/** One campaign for each set of faults that need the same steps, simulated in the same way. */
async function judgeInGroups(
  { bench }: Workbench,
  { program, tally }: Grading,
  faults: readonly FaultToGrade[],
  stepsFor: (fault: FaultToGrade) => Step[],
  first: number,
  count: number,
): Promise<Map<FaultToGrade, Judged>> {
  const groups = groupBy(faults, (fault) =>
    stepsFor(fault)
      .map((step) => `${step.id} ${fault.fidelity(step)}`)
      .join(),
  );
  const sample = await goodSample(bench, GRADING, first, count, 'all');
  const results = new Map<FaultToGrade, Judged>();
  await Promise.all(
    [...groups.values()].map(async (group) => {
      const trial = {
        steps: stepsFor(group[0]),
        fidelity: group[0].fidelity,
        faults: group.map(({ edits }) => edits),
        sample,
      };
      (await judgeParts(bench, program, trial, tally)).forEach((judged, i) =>
        results.set(group[i], judged),
      );
    }),
  );
  return results;
}

function joined(earlier: Judged | undefined, later: Judged): Judged {
  if (!earlier) return later;
  return {
    outcomes: Uint8Array.from([...earlier.outcomes, ...later.outcomes]),
    excursions: Float64Array.from([...earlier.excursions, ...later.excursions]),
    failure: earlier.failure ?? later.failure,
  };
}
