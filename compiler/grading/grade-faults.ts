import type { Step } from '../../schemas/program.js';
import type { Edit } from '../circuit/edit.js';
import { groupBy } from '../lists.js';
import type { Fidelity } from '../stimuli/stimulus-kind.js';
import type { Workbench } from '../workbench.js';
import { findShortSteps, type ShortStep } from './cut-short.js';
import type { Grader } from './grader.js';
import { isAllRejected, type Judged } from './judge-parts.js';
import {
  FEWEST_FOR_A_SHORTCUT,
  type GoodTwins,
  type Pod,
  podIfClear,
  podIfFarOut,
  podOf,
} from './pod.js';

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

/** What some faulty parts are to take. */
interface Course {
  steps: Step[];
  until?: number;
  /** Whether it is enough to see that every part is rejected. */
  isGlance?: boolean;
}

/**
 * Tries each fault on fresh parts in growing rounds, until its status is sure and its interval
 * tight. A fault that one step rejects by a wide margin is dropped before the other steps run.
 */
export async function gradeFaults(
  work: Workbench,
  grader: Grader,
  faults: readonly FaultToGrade[],
  good: GoodTwins,
): Promise<GradedFault[]> {
  const { exhaustive, cheap, dearTransients, firstFaultyParts, faultyParts, podPrecision } =
    work.effort;
  const graded = new Map<FaultToGrade, GradedFault>();
  const finish = (fault: FaultToGrade, judged: Judged, pod: Pod): void => {
    graded.set(fault, { ...judged, pod });
  };

  const glance = async (
    some: FaultToGrade[],
    parts: number,
    podIfSure: (judged: Judged) => Pod | undefined,
    courseOf = (fault: FaultToGrade): Course => ({ steps: [fault.sureStep!] }),
  ): Promise<void> => {
    const waiting = some.filter((fault) => !graded.has(fault));
    const judgements = await judgeInGroups(
      grader,
      waiting,
      (fault) => ({ ...courseOf(fault), isGlance: true }),
      0,
      parts,
    );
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
  const shortSteps = await shortStepsOf(work, sure);
  await glance([...shortSteps.keys()], firstFaultyParts, podIfClear, (fault) => {
    const { step, until } = shortSteps.get(fault)!;
    return { steps: [step], until };
  });
  // The reference takes no shortcut, but parts that one step rejects need no further step.
  const podIfAllRejected = (judged: Judged): Pod | undefined =>
    isAllRejected(judged) ? podOf(judged, good, false) : undefined;
  await glance(sure, firstFaultyParts, exhaustive ? podIfAllRejected : podIfClear);

  const whole = { steps: grader.steps };
  const soFar = new Map<FaultToGrade, Judged>();
  let open = faults.filter((fault) => !graded.has(fault));
  let [done, upTo] = [0, firstFaultyParts];
  while (open.length > 0) {
    const round = await judgeInGroups(grader, open, () => whole, done, upTo - done);
    for (const [fault, fresh] of round) {
      const judged = joined(soFar.get(fault), fresh);
      const pod = podOf(judged, good, !exhaustive);
      const isTight = !pod.counted || (!pod.statusOpen && pod.high - pod.low <= 2 * podPrecision);
      soFar.set(fault, judged);
      if (!isTight && upTo < faultyParts) continue;
      finish(fault, judged, pod);
      soFar.delete(fault);
    }
    // One step may show a fault far more steadily than the worst of all steps does.
    const mayBeClear = done === 0 && !cheap && upTo < faultyParts && whole.steps.length > 1;
    for (const step of mayBeClear ? grader.stepsAlone : []) {
      const caught = open.filter(
        (fault) => fault.sureStep?.id !== step.id && isAllRejected(round.get(fault)!),
      );
      await glance(caught, upTo, podIfClear, () => ({ steps: [step] }));
    }
    open = open.filter((fault) => !graded.has(fault));
    [done, upTo] = [upTo, Math.min(faultyParts, upTo * GROWTH)];
  }
  return faults.map((fault) => graded.get(fault)!);
}

/** The faults whose transients can end early. The linear engine would gain nothing by it. */
async function shortStepsOf(
  { bench, effort }: Workbench,
  sure: readonly FaultToGrade[],
): Promise<Map<FaultToGrade, ShortStep>> {
  if (effort.cheap || effort.exhaustive || effort.firstFaultyParts < FEWEST_FOR_A_SHORTCUT) {
    return new Map();
  }
  const groups = [...groupBy(sure, ({ sureStep }) => sureStep!.id).values()];
  const found = await Promise.all(
    groups.map((group) => {
      const faults = group.map(({ edits }) => edits);
      return findShortSteps(bench, group[0].sureStep!, faults);
    }),
  );
  return new Map(
    groups.flatMap((group, g) =>
      group.flatMap((fault, i) => (found[g][i] ? [[fault, found[g][i]] as const] : [])),
    ),
  );
}

/** One campaign for each set of faults that need the same steps, simulated in the same way. */
async function judgeInGroups(
  grader: Grader,
  faults: readonly FaultToGrade[],
  courseOf: (fault: FaultToGrade) => Course,
  first: number,
  count: number,
): Promise<Map<FaultToGrade, Judged>> {
  const groups = groupBy(faults, (fault) => {
    const { steps, until } = courseOf(fault);
    return [until, ...steps.map((step) => `${step.id} ${fault.fidelity(step)}`)].join();
  });
  const sample = await grader.sample(first, count);
  const results = new Map<FaultToGrade, Judged>();
  await Promise.all(
    [...groups.values()].map(async (group) => {
      const [leader] = group;
      const { isGlance = false, ...course } = courseOf(leader);
      const edits = group.map((fault) => fault.edits);
      const trial = { ...course, fidelity: leader.fidelity, faults: edits, sample };
      // The first round shows every step's readings to the report, and beside the good twins'.
      const judged = await (first > 0
        ? grader.judgeToFirstFail(trial)
        : grader.judge(trial, !isGlance));
      group.forEach((fault, i) => results.set(fault, judged[i]));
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
