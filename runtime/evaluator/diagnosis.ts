import type { AmbiguityGroup, Dictionary, Suspect } from '../../schemas/dictionary.js';
import type { Test } from '../../schemas/program.js';
import { fail } from '../problems.js';
import { falloffAt, farthestMatch, likelihoodOf, type Likelihood } from './diagnosis-likelihood.js';
import { isTrusted } from './readings.js';

export interface Diagnosis {
  diagnosis: Suspect[];
  /** The readings match no fault of the dictionary. */
  unmodelled?: true;
}

/** How common faults that are not modelled are taken to be, against all that are. */
const UNMODELLED_SHARE = 1e-3;
const MOST_SUSPECTS = 5;
const LEAST_PROBABILITY = 0.001;
/** Likelihoods are prepared for each pattern of missing readings, and kept for so many. */
const MOST_PATTERNS = 32;

/** Ranks the groups by Bayes' rule, from whichever of `tests` have a trusted value. */
export function createDiagnoser(
  dictionary: Dictionary,
  tests: readonly Test[],
): (values: Float64Array) => Diagnosis {
  checkDictionary(dictionary, tests);
  const { groups } = dictionary;
  const columns = dictionary.tests.map((name) => tests.findIndex((test) => test.name === name));
  const wraps = columns.map((column) => tests[column].wrap ?? 0);
  const faulty = groups.flatMap(({ good, signatures }) => (good ? [] : signatures));
  const unmodelledWeight = UNMODELLED_SHARE * faulty.reduce((sum, { weight }) => sum + weight, 0);
  const prepared = new Map<string, Candidate[]>();

  function candidatesFor(taken: number[]): Candidate[] {
    const pattern = taken.length === columns.length ? 'all' : taken.join();
    if (!prepared.has(pattern)) {
      if (prepared.size === MOST_PATTERNS) prepared.clear();
      const candidates = groups.flatMap((group) =>
        group.signatures.map((signature) => {
          const { distanceSquared, logVolume } = likelihoodOf(signature, taken, wraps);
          return { group, distanceSquared, logPeak: Math.log(signature.weight) - logVolume };
        }),
      );
      prepared.set(pattern, candidates);
    }
    return prepared.get(pattern)!;
  }

  const readings = new Float64Array(columns.length);
  return (values) => {
    const taken: number[] = [];
    for (let test = 0; test < columns.length; test++) {
      if (isTrusted(values[columns[test]])) readings[taken.push(test) - 1] = values[columns[test]];
    }
    const farthest = farthestMatch(taken.length);
    const matches: Match[] = [];
    for (const { group, distanceSquared, logPeak } of candidatesFor(taken)) {
      const squared = distanceSquared(readings, farthest);
      if (!(squared <= farthest)) continue;
      matches.push({ group, logOdds: logPeak - falloffAt(squared, taken.length) });
    }
    // A runaway's signature is so wide that it reaches any reading, without making it likely.
    const anywhere =
      Math.log(unmodelledWeight) -
      logVolumeOfAnyFault(
        taken.map((test) => tests[columns[test]]),
        readings,
      );
    return matches.some(({ logOdds }) => logOdds > anywhere)
      ? { diagnosis: rank(matches) }
      : { diagnosis: [], unmodelled: true };
  };
}

/** An unknown fault may turn an angle anywhere, and scale readings as far as the largest shows. */
function logVolumeOfAnyFault(tests: Test[], readings: Float64Array): number {
  const sizeOf = ({ expected }: Test): number =>
    (expected && Math.abs(expected.mean) + 10 * expected.sigma) || 1;
  const growth = tests.reduce(
    (most, test, i) => (test.wrap ? most : Math.max(most, Math.abs(readings[i]) / sizeOf(test))),
    1,
  );
  return tests.reduce(
    (sum, test) => sum + Math.log(test.wrap ? test.wrap / 2.5 : 4 * growth * sizeOf(test)),
    0,
  );
}

interface Candidate extends Pick<Likelihood, 'distanceSquared'> {
  group: AmbiguityGroup;
  /** The logarithm of the odds for readings that lie just on the signature's mean. */
  logPeak: number;
}

interface Match {
  group: AmbiguityGroup;
  logOdds: number;
}

function rank(matches: Match[]): Suspect[] {
  const highest = matches.reduce((most, { logOdds }) => Math.max(most, logOdds), -Infinity);
  const odds = new Map<AmbiguityGroup, number>();
  let total = 0;
  for (const { group, logOdds } of matches) {
    const share = Math.exp(logOdds - highest);
    odds.set(group, (odds.get(group) ?? 0) + share);
    total += share;
  }
  return [...odds]
    .sort((a, b) => b[1] - a[1])
    .slice(0, MOST_SUSPECTS)
    .filter(([, share], place) => place === 0 || share >= LEAST_PROBABILITY * total)
    .map(([{ faults, parts, good }, share]) => ({
      faults,
      // Rounded down, so that the list never adds up to more than 1.
      probability: Math.floor((1e6 * share) / total) / 1e6,
      parts,
      ...(good && { good }),
    }));
}

/** Whether something from a file is a list, all of whose items hold. */
export function every<T>(list: T[], holds: (item: T) => boolean): boolean {
  return Array.isArray(list) && list.every((item) => item !== null && holds(item));
}

function checkDictionary({ tests: names, groups }: Dictionary, tests: readonly Test[]): void {
  const fits = (list: number[]): boolean =>
    every(list, Number.isFinite) && list.length === names.length;
  const isSound =
    every(names, (name) => tests.some((test) => test.name === name)) &&
    every(
      groups,
      ({ faults, signatures }) =>
        every(faults, (id) => typeof id === 'string') &&
        every(
          signatures,
          ({ weight, mean, shifts, sigma }) =>
            weight > 0 &&
            every([mean, sigma], fits) &&
            every(shifts, fits) &&
            Math.min(...sigma) > 0,
        ),
    );
  if (!isSound) {
    fail('program-malformed', 'the program is malformed: its dictionary does not fit its tests');
  }
}
