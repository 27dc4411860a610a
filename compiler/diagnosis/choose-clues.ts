import { type CandidateTest, secondsOf, stepsOf } from '../candidates/candidate.js';
import { groupBy } from '../lists.js';
import type { Fault } from '../project/project.js';
import type { DetectionTable } from '../screening/detection-table.js';
import { CLEARLY_MISSED } from '../screening/margins.js';
import type { Workbench } from '../workbench.js';
import { ambiguityLabels } from './ambiguity.js';
import type { Clue } from './clues.js';
import type { Evidence } from './evidence.js';
import { PairCover } from './pair-cover.js';
import { Separation } from './separation.js';

export interface Choice {
  /** The clues that must be read besides the deciding ones. */
  extra: Clue[];
  /** Indices of the evidence's circuits. The first group holds the good one. */
  groups: number[][];
  /** Tester seconds that the cheapest extra clues might still save. */
  gap: number;
  optimal: boolean;
}

/** All that a choice of clues depends on. */
export interface Case {
  work: Workbench;
  table: DetectionTable;
  deciding: readonly CandidateTest[];
  evidence: Evidence;
  /** For each circuit, the spec's faults that give it. */
  faults: Fault[][];
}

/** Rounds in which any clue may be chosen; a last one chooses among the confirmed steps. */
const OPEN_ROUNDS = { cheap: 6, costly: 1, large: 1 };
const LARGE_CIRCUIT_COUNT = 300;

/** The cheapest clues that tell every ambiguity group from every other, on confirmed steps. */
export async function chooseClues(subject: Case): Promise<Choice> {
  const { work, evidence } = subject;
  const size =
    evidence.circuits.length > LARGE_CIRCUIT_COUNT
      ? 'large'
      : work.effort.cheap
        ? 'cheap'
        : 'costly';
  const clues = [...evidence.scatters.keys()];
  let leastCost = 0;
  for (let round = 0; round < OPEN_ROUNDS[size]; round++) {
    const choice = await cheapestOf(clues, subject);
    const unconfirmed = stepsOf(choice.extra.map(({ test }) => test)).filter(
      (step) => !evidence.isConfirmed(step),
    );
    if (unconfirmed.length === 0) return choice;
    for (const step of unconfirmed) await evidence.confirm(step);
    leastCost = choice.cost - choice.gap;
  }
  const choice = await cheapestOf(
    clues.filter(({ test }) => evidence.isConfirmed(test.step)),
    subject,
  );
  const gap = Math.max(choice.gap, choice.cost - leastCost);
  return { ...choice, gap, optimal: choice.optimal && gap <= 1e-9 * choice.cost };
}

async function cheapestOf(clues: Clue[], subject: Case): Promise<Choice & { cost: number }> {
  const { evidence, work } = subject;
  const circuits = knownCircuits(subject);
  const separation = new Separation(
    clues.map((clue) => circuits.map((circuit) => evidence.scatters.get(clue)![circuit])),
    clues.map(({ test }) => test.feature.wrap),
    circuits.length,
  );
  const labels = groupLabels(separation, circuits, subject);
  const deciding = clues.flatMap((clue, t) => (clue.deciding ? [t] : []));
  const steps = stepsOf(clues.map(({ test }) => test));
  const { tester } = work.project;
  const { tests, cost, lowerBound, optimal } = await new PairCover({
    stepCosts: steps.map(({ setting }) => secondsOf(setting, 0, tester)),
    tests: clues.map(({ test }) => ({
      step: steps.indexOf(test.step),
      cost: tester.timing.reading,
    })),
    items: circuits.length,
    unmet: (a, b, chosen) =>
      labels[a] === labels[b] ? undefined : separation.wanted(a, b, deciding, chosen),
    margin: (test, a, b) => separation.by(test, a, b),
  }).solve();

  const groups = groupBy(circuits.keys(), (i) => labels[i]);
  return {
    extra: tests.map((t) => clues[t]),
    groups: [...groups.values()].map((group) => group.map((i) => circuits[i])),
    cost,
    gap: cost - lowerBound,
    optimal,
  };
}

/** A fault that no go/no-go step could simulate has no signature. */
function knownCircuits({ evidence, deciding }: Case): number[] {
  const steps = stepsOf(deciding);
  const columns = [...evidence.scatters].flatMap(([{ test }, scatters]) =>
    steps.includes(test.step) ? [scatters] : [],
  );
  const isKnown = (circuit: number): boolean =>
    columns.some((scatters) => !Number.isNaN(scatters[circuit].mean));
  return [...evidence.circuits.keys()].filter(
    (circuit) => circuit === 0 || columns.length === 0 || isKnown(circuit),
  );
}

/** Circuits with the same label need not be told apart. */
function groupLabels(
  separation: Separation,
  circuits: number[],
  { work, table, deciding, faults }: Case,
): number[] {
  // A part that is never rejected never comes to be diagnosed.
  const passes = (circuit: number): boolean =>
    circuit === 0 ||
    deciding.every((test) => table.columns.get(test)!.margins[circuit - 1] < CLEARLY_MISSED);
  const weights = circuits.map((circuit) => table.faults[circuit - 1]?.weight ?? 0);
  const labels = ambiguityLabels(
    separation,
    weights,
    [...circuits.keys()].filter((i) => passes(circuits[i])),
  );
  if (work.project.decision.diagnoseBy === 'fault') return labels;

  // Joining all groups that share a part would run through the whole circuit, by way of the many
  // faults that merely kill the output. So only those that accuse just the same parts are joined.
  const members = labels.map((): Fault[] => []);
  labels.forEach((label, i) => members[label].push(...faults[circuits[i]]));
  const keys = members.map((group, label) =>
    label === 0 ? '' : JSON.stringify(partsOf(group).sort()),
  );
  const firstWith = new Map([...keys.entries()].reverse().map(([label, key]) => [key, label]));
  return labels.map((label) => firstWith.get(keys[label])!);
}

export function partsOf(faults: readonly Fault[]): string[] {
  return [...new Set(faults.map(({ site, id }) => site ?? id))];
}
