import type {
  CurrentCheck,
  Cut,
  Decomposition,
  Location,
  Phasor,
  Upset,
} from '../../schemas/decomposition.js';
import type { Test } from '../../schemas/program.js';
import { fail } from '../problems.js';
import { isListOf, isObject } from './check-program.js';
import { phasorOf, runCheck } from './current-check.js';
import { createSolver } from './diagnostic-function.js';
import { isTrusted } from './readings.js';

const MOST_SUSPECTS = 5;
const LEAST_PROBABILITY = 0.001;
const MOST_REMEMBERED = 1000;

/** Gives nothing where no cut is unbalanced and some were not measured. */
export function createLocator(
  decomposition: Decomposition,
  tests: readonly Test[],
): (values: Float64Array) => Location | undefined {
  const columns = new Map(tests.map(({ name }, column) => [name, column]));
  checkDecomposition(decomposition, columns);
  const { subnetworks, cuts } = decomposition;
  const solve = createSolver(subnetworks, cuts.length);
  const solved = new Map<string, Location>();

  /** A cut with a missing reading can be found unbalanced, but never balanced. */
  function upsetAt({ checks }: Cut, values: Float64Array): Upset | undefined {
    const upsets = checks.flatMap((check) => {
      const readings = check.voltages.map((names) =>
        names.map((name) => values[columns.get(name)!]),
      );
      return readings.flat().every(isTrusted) ? runCheck(check, readings.map(phasorOf)).upset : [];
    });
    const worst = Math.max(0, ...upsets) as Upset;
    return worst > 0 || upsets.length === checks.length ? worst : undefined;
  }

  function locationOf(upsets: (Upset | undefined)[]): Location {
    const unbalanced = cuts.filter((_, cut) => upsets[cut]).map(({ node }) => node);
    const suspects = solve(upsets)
      .filter(({ probability }) => probability >= LEAST_PROBABILITY)
      .slice(0, MOST_SUSPECTS)
      .map(({ faulty, probability }) => ({
        subnetworks: faulty.map((index) => subnetworks[index].name),
        probability: Math.floor(1e6 * probability) / 1e6,
      }));
    return { unbalanced, suspects };
  }

  return (values) => {
    const upsets = cuts.map((cut) => upsetAt(cut, values));
    if (!upsets.some(Boolean) && upsets.includes(undefined)) return undefined;
    if (solved.size === MOST_REMEMBERED) solved.clear();
    const key = upsets.join();
    if (!solved.has(key)) solved.set(key, locationOf(upsets));
    return solved.get(key);
  };
}

function checkDecomposition(
  { subnetworks, cuts }: Decomposition,
  columns: Map<string, number>,
): void {
  const isPhasor = (data: unknown): data is Phasor => isListOf(data, Number.isFinite, 2);
  const isSoundCheck = (data: unknown): boolean => {
    const { voltages, weights, window } = (data ?? {}) as CurrentCheck;
    return (
      isListOf(voltages, (names) => isListOf(names, (name) => columns.has(name as string))) &&
      isListOf(weights, isPhasor, voltages.length + 1) &&
      isListOf(window, (row) => isListOf(row, isPhasor, weights.length), weights.length)
    );
  };
  const isSoundCut = (cut: unknown): boolean => isObject(cut) && isListOf(cut.checks, isSoundCheck);
  const isSoundSymptom = (symptom: unknown): boolean =>
    isObject(symptom) &&
    Number.isFinite(symptom.share) &&
    isListOf(symptom.upsets, (upset) => [0, 1, 2].includes(upset as number), cuts.length);
  const isSoundSubnetwork = (each: unknown): boolean =>
    isObject(each) &&
    typeof each.name === 'string' &&
    isListOf(each.cuts, Number.isInteger) &&
    isListOf(each.symptoms, isSoundSymptom);
  if (!isListOf(cuts, isSoundCut) || !isListOf(subnetworks, isSoundSubnetwork)) {
    fail('program-malformed', 'the program is malformed: its decomposition does not fit its tests');
  }
}
