import { roundToDigits } from '../../runtime/text/format.js';
import type { Coverage } from '../../schemas/coverage.js';
import type { Program, Step } from '../../schemas/program.js';
import type { Edit } from '../circuit/edit.js';
import { decidingSteps, judgeParts, PASSED, REJECTED, UNDECIDED } from '../grading/judge-parts.js';
import type { Fidelity } from '../stimuli/stimulus-kind.js';
import type { Workbench } from '../workbench.js';
import { listDeviables, type Deviable } from './deviations.js';

/** The deviations that are tried in turn, a list at a time, and how finely the first to fail is pinned. */
const SEARCHES = {
  cheap: {
    ladders: [
      [0.002, 0.01, 0.02, 0.04, 0.07, 0.11, 0.16, 0.23, 0.32, 0.45],
      [0.65, 1, 1.5, 2.5, 4, 9, 24, 99],
    ],
    refinements: 10,
    precision: 1e-5,
    digits: 5,
  },
  costly: {
    ladders: [[0.05], [0.25], [1], [9], [99]],
    refinements: 8,
    precision: 0.005,
    digits: 3,
  },
};

/** This far beyond a limit the circuit may work in another way, and a line to there says nothing. */
const FAR_BEYOND = 10;

/** A deviation, and how far beyond its limit the worst reading then lies. */
interface Trial {
  share: number;
  beyond: number;
}

/** The search in one direction for one value. */
interface Bracket {
  deviable: Deviable;
  direction: 'down' | 'up';
  passes: Trial;
  fails?: Trial;
  /** A simulation failed on the way, so nothing further can be said. */
  lost?: boolean;
  lastMoved?: 'passes' | 'fails';
}

/** For each part, the least deviation either way at which the program rejects a nominal circuit. */
export async function findSmallestDetected(
  work: Workbench,
  program: Program,
  fidelity: (step: Step) => Fidelity,
): Promise<Coverage['smallestDetected']> {
  const deviables = listDeviables(work);
  if (deviables.length === 0) return {};
  const { ladders, refinements, precision, digits } = work.effort.cheap
    ? SEARCHES.cheap
    : SEARCHES.costly;
  const judge = async (faults: Edit[][]): Promise<{ outcome: number; beyond: number }[]> => {
    if (faults.length === 0) return [];
    const trial = {
      steps: decidingSteps(program),
      fidelity,
      faults,
      sample: work.bench.noiseless(),
    };
    const judged = await judgeParts(work.bench, program, trial);
    return judged.map(({ outcomes, excursions }) => ({
      outcome: outcomes[0],
      beyond: excursions[0] - 1,
    }));
  };
  const attempt = async (tries: { bracket: Bracket; share: number }[]): Promise<void> => {
    const results = await judge(
      tries.map(({ bracket, share }) => bracket.deviable.editsFor(share)),
    );
    tries.forEach(({ bracket, share }, i) =>
      narrow(bracket, results[i].outcome, { share, beyond: results[i].beyond }),
    );
  };

  const [nominal] = await judge([[]]);
  const start = { share: 0, beyond: nominal.beyond };
  const brackets = deviables.flatMap((deviable) =>
    (['down', 'up'] as const).map((direction): Bracket => {
      return {
        deviable,
        direction,
        passes: start,
        fails: nominal.outcome === REJECTED ? start : undefined,
      };
    }),
  );
  for (const ladder of ladders) {
    const open = brackets.filter(({ fails, lost }) => !fails && !lost);
    // A part that is too small by a factor is as far off as one that is too large by it.
    const shareOf = ({ direction }: Bracket, rung: number): number =>
      direction === 'up' ? rung : 1 / (1 + rung) - 1;
    await attempt(
      open.flatMap((bracket) => ladder.map((rung) => ({ bracket, share: shareOf(bracket, rung) }))),
    );
  }
  const estimates = new Map<Bracket, number>();
  for (let round = 0; round < refinements; round++) {
    const tries = brackets.flatMap((bracket) => {
      const share = bracket.lost ? null : crossing(bracket);
      if (
        share === null ||
        Math.abs(share - estimates.get(bracket)!) <= precision * Math.abs(share)
      )
        return [];
      estimates.set(bracket, share);
      return [{ bracket, share }];
    });
    await attempt(tries);
  }
  const [down, up] = [0, 1].map((side) => (index: number): number | null => {
    const share = crossing(brackets[2 * index + side]);
    return share === null ? null : roundToDigits(share, digits);
  });
  return Object.fromEntries(deviables.map(({ name }, i) => [name, { down: down(i), up: up(i) }]));
}

function narrow(bracket: Bracket, outcome: number, trial: Trial): void {
  const { fails, lost } = bracket;
  if (lost || (fails && Math.abs(trial.share) >= Math.abs(fails.share))) return;
  if (outcome === UNDECIDED) {
    bracket.lost = true;
    return;
  }
  const [moved, kept] =
    outcome === PASSED ? (['passes', 'fails'] as const) : (['fails', 'passes'] as const);
  // Anderson and Björck's rule: an end that stays put counts for less, or false position crawls.
  if (fails && fails.beyond <= FAR_BEYOND && bracket.lastMoved === moved) {
    const scale = 1 - trial.beyond / bracket[moved]!.beyond;
    bracket[kept] = {
      ...bracket[kept]!,
      beyond: bracket[kept]!.beyond * (scale > 0.1 ? scale : 0.5),
    };
  }
  bracket[moved] = trial;
  bracket.lastMoved = moved;
}

/** Where the line between the two ends meets the limit. */
function crossing({ passes, fails }: Bracket): number | null {
  if (!fails) return null;
  const along = fails.beyond > FAR_BEYOND ? 0.25 : passes.beyond / (passes.beyond - fails.beyond);
  return passes.share + (fails.share - passes.share) * (along >= 0 && along <= 1 ? along : 0.5);
}
