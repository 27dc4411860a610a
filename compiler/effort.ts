import type { EngineName } from '../schemas/coverage.js';
import type { Setting } from '../schemas/program.js';
import { DEFAULT_LIMITS, type LimitRule, type Project } from './project/project.js';

/** How much each stage simulates. These are counts, never times, so results can be repeated. */
export interface Effort {
  /** Every fault on every part at every candidate, with no early stop: the reference. */
  exhaustive: boolean;
  /** The linear engine makes a simulation so cheap that the searches can be finer. */
  cheap: boolean;
  /** Good parts that give each candidate's spread. */
  searchParts: number;
  /** Parts on which a marginal fault is tried, while tests are being chosen. */
  marginalParts: number;
  /** Good parts that set the limits; as many fresh ones grade the yield loss. */
  goodParts: number;
  /** The fewest that a program of long captures may make do with. */
  leastGoodParts: number;
  /** Fresh parts for a fault in the first round of grading, and at most. */
  firstFaultyParts: number;
  faultyParts: number;
  /** In a large linear circuit, a transient costs as much as thousands of steady states. */
  dearTransients: boolean;
  /** Grading a fault stops once its 95% interval reaches no further than this to either side. */
  podPrecision: number;
}

/** With this many expected rejects, the third worst good part is a 95% bound on the budget. */
const LEAST_EXPECTED_REJECTS = 6.4;
const AMPLE_EXPECTED_REJECTS = 60;
const FEWEST_SEARCH_PARTS = 24;
const AFFORDABLE_SAMPLES = 2e7;
const SPREAD_NUMBERS = 1.6e7;
const FEWEST_SPREAD_PARTS = 48;
/** Good parts are simulated in lots of this size, so that the cache serves any number of them. */
export const LOT_SIZE = { cheap: 4000, costly: 128 };
/** Past this many nodes, even the linear engine's parts cost enough to be counted. */
const SMALL_CIRCUIT_NODES = 50;

export function planEffort(project: Project, engine: EngineName, exhaustive: boolean): Effort {
  const cheap = engine === 'linear';
  const share = Math.min(1, SMALL_CIRCUIT_NODES / project.circuit.nodes.length);
  const budget = tightestBudget(project);
  const rejects = Math.max(LEAST_EXPECTED_REJECTS, cheap ? AMPLE_EXPECTED_REJECTS * share : 0);
  const [fewest, most] = cheap ? [4000, 400_000] : [1000, 10_000];
  const lot = cheap ? LOT_SIZE.cheap : LOT_SIZE.costly;
  const goodParts =
    lot * Math.ceil(Math.min(most, Math.max(fewest, rejects / budget)) / lot - 1e-9);
  const faultyParts = project.sampling.faultyParts ?? (cheap && share === 1 ? 2000 : 400);
  return {
    exhaustive,
    cheap,
    searchParts: Math.min(
      cheap ? 400 : 96,
      Math.max(FEWEST_SEARCH_PARTS, project.sampling.goodParts ?? Infinity),
    ),
    marginalParts: exhaustive ? faultyParts : cheap ? 128 : 32,
    goodParts: project.sampling.goodParts ?? goodParts,
    leastGoodParts:
      project.sampling.goodParts ?? Math.min(goodParts, Math.ceil(LEAST_EXPECTED_REJECTS / budget)),
    firstFaultyParts: exhaustive
      ? faultyParts
      : Math.min(faultyParts, cheap && share === 1 ? 64 : 16),
    faultyParts,
    dearTransients: cheap && share < 1,
    podPrecision: cheap ? 0.02 : 0.06,
  };
}

/** How many good parts set the limits of these steps, or grade them. */
export function goodPartsFor(
  { goodParts, leastGoodParts }: Effort,
  settings: readonly Setting[],
): number {
  const samples = settings.reduce(
    (sum, { stimulus, capture }) => sum + (stimulus.kind === 'sine' ? 1 : (capture?.count ?? 1)),
    0,
  );
  return Math.max(leastGoodParts, Math.min(goodParts, Math.floor(AFFORDABLE_SAMPLES / samples)));
}

/** The transients behind one part's swept tone, for which a search must allow. */
export function sweptTransients({ stimulus }: Setting): number {
  return stimulus.kind === 'sweep' && stimulus.frequency ? stimulus.levels.length : 0;
}

/** How many good parts show the spread of so many numbers. Fewer fit in memory where those are many. */
export function spreadPartsFor({ searchParts }: Effort, width: number): number {
  const fitting = Math.floor(SPREAD_NUMBERS / width);
  return Math.min(searchParts, Math.max(FEWEST_SPREAD_PARTS, fitting));
}

function tightestBudget(project: Project): number {
  const rules: (LimitRule | undefined)[] = [
    project.decision.limits,
    ...project.stimuli.flatMap((plan) => Object.values(plan.limits)),
  ];
  const budgets = rules.flatMap((rule) => (rule?.kind === 'yieldLoss' ? [rule.budget] : []));
  return budgets.length > 0 ? Math.min(...budgets) : DEFAULT_LIMITS.budget;
}
