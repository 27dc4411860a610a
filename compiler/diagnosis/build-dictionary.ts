import type { Dictionary, Signature } from '../../schemas/dictionary.js';
import { stepsOf } from '../candidates/candidate.js';
import { sumOf } from '../statistics/summary.js';
import { type Case, partsOf } from './choose-clues.js';
import { type Clue, withLeastSigma } from './clues.js';
import { type Fidelities, sampleReadings, scatterOf } from './readings.js';
import { fitSignature, type Readings } from './signature.js';

const PURPOSE = 'dictionary';
const PARTS = { cheap: { most: 200, readings: 6e6 }, costly: { most: 24, readings: 2e4 } };
const FEWEST_PARTS = 20;
const AT_REST_SHARE = 0.25;
/** A reading that a fault's simulations could not give may lie this far beyond any other's. */
const UNKNOWN_REACH = 100;

/** Fits each circuit's signature, on parts that chose no clue. */
export async function buildDictionary(
  subject: Case,
  clues: Clue[],
  groups: number[][],
): Promise<Dictionary> {
  const { evidence, table, faults } = subject;
  const fidelities = stepsOf(clues.map(({ test }) => test)).map(evidence.fidelities);
  // What a linear circuit reads while it rings or runs away hangs on the tester's timing and on how
  // ideal the amplifiers are. So such a fault has its small-signal response as a second signature.
  const isRestless = evidence.circuits.map(
    (_, circuit) =>
      circuit > 0 &&
      !Number.isNaN(table.poles[circuit - 1].re) &&
      fidelities.some((each) => each[circuit] === 'timed'),
  );
  const [asTimed, atRest] = await Promise.all([
    signatureFitter(subject, clues, evidence.fidelities),
    signatureFitter(subject, clues, () => isRestless.map((is) => (is ? 'steady' : undefined))),
  ]);
  const weights = weightsOf(subject);
  const signaturesOf = (circuit: number): Signature[] => [
    asTimed(circuit, weights[circuit]),
    ...(isRestless[circuit] ? [atRest(circuit, AT_REST_SHARE * weights[circuit])] : []),
  ];
  return {
    tests: clues.map(({ test }) => test.name),
    groups: groups.map((circuits) => {
      const members = circuits.flatMap((circuit) => faults[circuit]);
      return {
        faults: members.map(({ id }) => id),
        parts: partsOf(members),
        ...(circuits.includes(0) && { good: true }),
        signatures: circuits.flatMap(signaturesOf),
      };
    }),
  };
}

/** Without a defect rate, a good part that fails counts as one more fault of average weight. */
function weightsOf({ work, table }: Case): number[] {
  const weights = table.faults.map(({ weight }) => weight);
  const total = sumOf(weights) || 1;
  const mean = total / (weights.length || 1);
  const rate = work.project.decision.defectRate;
  const good = rate ? (total * (1 - rate)) / rate : mean;
  return [good, ...weights].map((weight) => Math.max(weight, 1e-6 * mean));
}

async function signatureFitter(
  { work, evidence }: Case,
  clues: Clue[],
  fidelities: Fidelities,
): Promise<(circuit: number, weight: number) => Signature> {
  const { circuits } = evidence;
  const { most, readings: budget } = work.effort.cheap ? PARTS.cheap : PARTS.costly;
  const parts = Math.max(
    FEWEST_PARTS,
    Math.min(most, Math.floor(budget / (circuits.length * clues.length))),
  );
  const sample = work.bench.sample(PURPOSE, 0, parts, 'all');
  const readings = await sampleReadings(work, {
    tests: clues.map(({ test }) => test),
    circuits,
    fidelities,
    sample,
  });
  const largest = clues.map((clue) =>
    evidence.scatters
      .get(clue)!
      .reduce((size, { mean, sigma }) => Math.max(size, Math.abs(mean) + sigma || 0), 1e-15),
  );

  return (circuit, weight) => {
    const tests = clues.map((clue, t): Readings => {
      const { wrap } = clue.test.feature;
      const values = readings[t].subarray(circuit * parts, (circuit + 1) * parts);
      const { mean, sigma } = scatterOf(values, wrap);
      if (Number.isNaN(mean)) {
        return {
          values: new Float64Array(parts),
          mean: 0,
          sigma: 0,
          leastSigma: wrap ?? UNKNOWN_REACH * largest[t],
        };
      }
      return {
        values,
        wrap,
        mean,
        sigma,
        leastSigma: withLeastSigma({ mean, sigma: 0 }, clue, work).sigma,
      };
    });
    return fitSignature(tests, weight);
  };
}
