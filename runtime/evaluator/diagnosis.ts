import type { AmbiguityGroup, Dictionary, Suspect } from '../../schemas/dictionary.js';
import type { Test } from '../../schemas/program.js';
import { fail } from '../problems.js';
import { likelihoodOf, type Likelihood } from './diagnosis-likelihood.js';
import { isTrusted, LARGEST_READING, MISSING } from './readings.js';

export interface Diagnosis {
  diagnosis: Suspect[];
  /** The readings match no fault of the dictionary. */
  unmodelled?: true;
}

/** Student's t has longer tails than the normal, as real parts have than their simulations. */
const FREEDOM = 12;
/** Readings match a signature up to this many sigmas beyond its parts' usual distance. */
const REACH = 6;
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
  const prepared = new Map<string, Likelihood[][]>();

  function likelihoodsFor(taken: number[]): Likelihood[][] {
    const pattern = taken.join();
    if (!prepared.has(pattern)) {
      if (prepared.size === MOST_PATTERNS) prepared.clear();
      const prepare = ({ signatures }: AmbiguityGroup): Likelihood[] =>
        signatures.map((signature) => likelihoodOf(signature, taken, wraps));
      prepared.set(pattern, groups.map(prepare));
    }
    return prepared.get(pattern)!;
  }

  return (values) => {
    const taken = [...columns.keys()].filter((test) => isTrusted(values[columns[test]]));
    const readings = Float64Array.from(taken, (test) => values[columns[test]]);
    const farthest = (Math.sqrt(taken.length) + REACH) ** 2;
    const matches: Match[] = [];
    likelihoodsFor(taken).forEach((likelihoods, group) => {
      likelihoods.forEach(({ distanceSquared, logVolume }, signature) => {
        const squared = distanceSquared(readings, farthest);
        if (!(squared <= farthest)) return;
        const falloff = ((FREEDOM + taken.length) / 2) * Math.log1p(squared / FREEDOM);
        const { weight } = groups[group].signatures[signature];
        matches.push({ group: groups[group], logOdds: Math.log(weight) - logVolume - falloff });
      });
    });
    return matches.length > 0 ? { diagnosis: rank(matches) } : { diagnosis: [], unmodelled: true };
  };
}

/** For a part whose verdict is `error`: the faults that would overload a reading as it does. */
export function diagnoseOverload({ groups }: Dictionary, values: Float64Array): Suspect[] {
  const isOverloaded = (value: number): boolean =>
    value !== MISSING && Math.abs(value) > LARGEST_READING;
  if (!values.some(isOverloaded)) return [];
  return groups
    .filter(({ overloads }) => overloads)
    .map(({ faults, parts }) => ({ faults, probability: 1, parts }));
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

function checkDictionary({ tests: names, groups }: Dictionary, tests: readonly Test[]): void {
  const every = <T>(list: T[], holds: (item: T) => boolean): boolean =>
    Array.isArray(list) && list.every((item) => item !== null && holds(item));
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
