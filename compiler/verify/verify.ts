import { fail } from '../../runtime/problems.js';
import type { EngineName, Estimate } from '../../schemas/coverage.js';
import { Bench, GOOD } from '../bench/bench.js';
import { runSteps } from '../bench/program-run.js';
import type { Edit } from '../circuit/edit.js';
import { findNgspice } from '../engines/spice/find-ngspice.js';
import { distinctFaults } from '../grading/fault-list.js';
import { countOf, decidingSteps, PASSED, REJECTED, UNDECIDED } from '../grading/judge-parts.js';
import { goodSample } from '../performances/good-parts.js';
import { openSimulator } from '../simulation/open-simulator.js';
import type { SimulatorOptions } from '../simulation/simulator.js';
import { sumOf } from '../statistics/summary.js';
import { compareCoverage, compareShare, FALSE_ALARM } from './compare.js';
import { openShipped, type Shipped } from './shipped.js';
import { verifyPerformances } from './verify-performances.js';
import { loggedReadings, realStimulus } from './virtual-parts.js';

export interface VerifyOptions extends SimulatorOptions {
  /** Fresh good parts. Twice as many faulty ones are shared among the faults. */
  parts?: number;
  seed?: number;
}

/** A claimed share beside the one that was found. */
export interface Comparison {
  name: string;
  claimed: Estimate;
  found: Estimate;
  parts: number;
  agrees: boolean;
}

export interface Verification {
  engine: EngineName;
  engineVersion: string;
  agrees: boolean;
  /** How the folder's files differ from what was graded, which fails the verification. */
  altered?: string;
  /** The program's own figures, such as its yield loss and its coverage. */
  figures: Comparison[];
  /** Each fault's probability of detection. */
  faults: Comparison[];
  /** Faults that could not be simulated, and so were neither confirmed nor contradicted. */
  unverified: { id: string; reason: string }[];
}

const DEFAULT_PARTS = 500;
const FEWEST_FAULTY_PARTS = 4;
const MOST_UNDECIDED = 0.25;
const PURPOSE = 'verify';

/**
 * Grades a compiled folder again, by another road: fresh parts in ngspice, the real stimulus with
 * no small-signal shortcut and no early stop, and the folder's own evaluator.mjs as the judge.
 */
export async function verify(dir: string, options: VerifyOptions = {}): Promise<Verification> {
  const shipped = await openShipped(dir);
  const { circuit, variation } = shipped.project;
  const engine = options.engine ?? (findNgspice() ? 'ngspice' : 'embedded');
  const simulator = await openSimulator(circuit, variation.knobs, { ...options, engine });
  try {
    const trial = { shipped, bench: new Bench(shipped.project, simulator), seed: options.seed };
    const parts = options.parts ?? DEFAULT_PARTS;
    const [[yieldLoss, ...performances], faulty] = await Promise.all([
      shipped.project.performances.length > 0
        ? verifyPerformances(trial, parts)
        : verifyYieldLoss(trial, parts),
      verifyFaults(trial, parts),
    ]);
    const figures = [yieldLoss, ...faulty.figures, ...performances];
    return {
      engine,
      engineVersion: simulator.engineVersion,
      agrees: !shipped.altered && [...figures, ...faulty.faults].every(({ agrees }) => agrees),
      altered: shipped.altered,
      ...faulty,
      figures,
    };
  } finally {
    await simulator.close();
  }
}

interface Trial {
  shipped: Shipped;
  bench: Bench;
  seed?: number;
}

interface Tried {
  outcomes: Uint8Array;
  failure?: string;
}

async function verifyYieldLoss(trial: Trial, parts: number): Promise<Comparison[]> {
  const [good] = await tryParts(trial, GOOD, parts, false);
  if (isUnknown(good))
    fail('verify-undecided', `the good circuit could not be simulated: ${good.failure}`);
  return [compareShare('yield loss', trial.shipped.coverage.yieldLoss, good.outcomes, FALSE_ALARM)];
}

async function verifyFaults(
  trial: Trial,
  goodParts: number,
): Promise<Pick<Verification, 'figures' | 'faults' | 'unverified'>> {
  const { project, coverage } = trial.shipped;
  const claims = new Map(coverage.faults.map((claim) => [claim.id, claim]));
  const faults = distinctFaults(project.faults).filter(({ id }) => claims.get(id)?.interval);
  const parts = Math.min(
    goodParts,
    Math.max(FEWEST_FAULTY_PARTS, Math.ceil((2 * goodParts) / faults.length)),
  );

  const tried = new Map<string, Tried>();
  for (const unstable of [false, true]) {
    const group = faults.filter(({ id }) => (claims.get(id)!.unstable ?? false) === unstable);
    const results = await tryParts(
      trial,
      group.map(({ edits }) => edits),
      parts,
      unstable,
    );
    group.forEach(({ id }, i) => tried.set(id, results[i]));
  }

  const known = faults
    .filter(({ id }) => !isUnknown(tried.get(id)!))
    .map(({ id, weight }) => {
      const { pod, interval } = claims.get(id)!;
      return {
        id,
        weight,
        claimed: { value: pod, ...interval! },
        outcomes: tried.get(id)!.outcomes,
      };
    });
  const unverified = faults.flatMap(({ id }) =>
    isUnknown(tried.get(id)!) ? [{ id, reason: tried.get(id)!.failure! }] : [],
  );
  if (known.length === 0 && unverified.length > 0)
    fail('verify-undecided', `no fault could be simulated: ${unverified[0].reason}`);
  const counted = coverage.faults.filter(
    ({ status, sampled }) => status !== 'excluded' && sampled !== false,
  );
  const totalWeight = sumOf(counted.map(({ weight }) => weight));
  return {
    figures: known.length === 0 ? [] : [compareCoverage(coverage.coverage, known, totalWeight)],
    faults: known.map(({ id, claimed, outcomes }) =>
      compareShare(id, claimed, outcomes, FALSE_ALARM / known.length),
    ),
    unverified,
  };
}

function isUnknown({ outcomes }: Tried): boolean {
  return countOf(outcomes, UNDECIDED) > MOST_UNDECIDED * outcomes.length;
}

async function tryParts(
  { shipped, bench, seed }: Trial,
  faults: Edit[][],
  parts: number,
  unstable: boolean,
): Promise<Tried[]> {
  const { program, evaluate } = shipped;
  const steps = decidingSteps(program);
  const sample = await goodSample(bench, PURPOSE, 0, parts, 'all', seed);
  const tried = faults.map((): Tried => ({ outcomes: new Uint8Array(parts) }));
  await runSteps(
    bench,
    { steps, fidelity: realStimulus(unstable), faults, sample },
    (fault, part, tested) => {
      const { verdict, failed } = evaluate(loggedReadings(program, steps, String(part), tested));
      const isUndecided = tested.failure !== undefined && failed.length === 0;
      tried[fault].outcomes[part] = isUndecided
        ? UNDECIDED
        : verdict === 'pass'
          ? PASSED
          : REJECTED;
      if (isUndecided) tried[fault].failure ??= tested.failure;
    },
  );
  return tried;
}
