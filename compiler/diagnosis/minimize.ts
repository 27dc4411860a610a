import { narrowed } from '../selection/solver/instance.js';
import type { DetectionTable } from './detection-table.js';
import { PairCover } from './pair-cover.js';

export interface MinimizeOptions {
  /** Also tell each fault from the good circuit, so that the sets detect all that the table does. */
  detect?: boolean;
  /** The most sets to give. */
  maxSets?: number;
}

/** What `atec minimize --json` prints. */
export interface MinimalSets {
  /** Names of tests, in the table's order. The sets that detect most come first. */
  sets: string[][];
  /** Whether no smaller set can exist. */
  optimal: boolean;
  /** No set has fewer tests. */
  lowerBound: number;
  /** Whether there is no further set of this size. */
  complete: boolean;
  /** For each set, the faults that it does not detect. */
  undetected: string[][];
  /** Faults that no test tells apart, in groups of two or more. */
  ambiguityGroups: string[][];
}

export const DEFAULT_MAX_SETS = 100;
/** The sets that are given are the best of at least so many. */
const RANKED_SETS = 10_000;

/** The smallest sets of tests that tell apart all faults that the whole table does (Cota et al.). */
export async function minimizeTable(
  table: DetectionTable,
  { detect = false, maxSets = DEFAULT_MAX_SETS }: MinimizeOptions = {},
): Promise<MinimalSets> {
  const groups = groupFaults(table);
  const signatures = groups.map(({ signature }) => signature);
  const withGood = signatures.some((signature) => !signature.includes(1))
    ? signatures
    : [...signatures, new Uint8Array(table.tests.length)];

  const pairs = pairsOf(detect ? withGood : signatures);
  const { tests, cost, lowerBound, optimal } = await pairs.solve();
  const listing = optimal ? pairs.list(cost, Math.max(maxSets, RANKED_SETS)) : undefined;
  const found = [tests, ...(listing?.sets ?? [])];
  if (!listing?.complete && !detect && missedBy(table, tests).length > 0) {
    // A list that was cut short may lack the very sets that detect most.
    found.push((await pairsOf(withGood).solve()).tests);
  }

  const size = found.reduce((least, set) => Math.min(least, set.length), Infinity);
  const ranked = [...new Map(found.map((set) => [set.join(), set])).values()]
    .filter((set) => set.length === size)
    .map((set) => ({ set, missed: missedBy(table, set) }))
    .sort((a, b) => a.missed.length - b.missed.length || inTableOrder(a.set, b.set));
  const given = ranked.slice(0, maxSets);
  const wholeBound = Math.ceil(lowerBound - 1e-6) || 0;
  return {
    sets: given.map(({ set }) => set.map((test) => table.tests[test])),
    optimal: wholeBound === size,
    lowerBound: wholeBound,
    complete: (listing?.complete ?? false) && given.length === ranked.length,
    undetected: given.map(({ missed }) => missed),
    ambiguityGroups: groups.map(({ faults }) => faults).filter((faults) => faults.length > 1),
  };
}

function groupFaults(table: DetectionTable): { signature: Uint8Array; faults: string[] }[] {
  const groups = new Map<string, { signature: Uint8Array; faults: string[] }>();
  table.faults.forEach((fault, column) => {
    const signature = Uint8Array.from(table.detects, (row) => Number(row[column]));
    const key = signature.join('');
    if (!groups.has(key)) groups.set(key, { signature, faults: [] });
    groups.get(key)!.faults.push(fault);
  });
  return [...groups.values()];
}

/** The signatures must all differ. */
function pairsOf(signatures: Uint8Array[]): PairCover {
  const allTests = Int32Array.from(signatures[0]?.keys() ?? []);
  return new PairCover({
    stepCosts: [0],
    tests: Array.from(allTests, () => ({ step: 0, cost: 1 })),
    items: signatures.length,
    lowerBound: countingBound(signatures),
    unmet(a, b, chosen) {
      const differs = (test: number): boolean => signatures[a][test] !== signatures[b][test];
      return chosen.some(differs) ? undefined : narrowed(allTests, differs);
    },
  });
}

/**
 * With k tests, one fault may have no 1 in its signature, k may have one, and so on. The tests
 * must have that many 1s among them, taking each test's rarer outcome as its 1.
 */
function countingBound(signatures: Uint8Array[]): number {
  const faults = signatures.length;
  const ones = Array.from(signatures[0] ?? [], (_, test) => {
    const detected = signatures.reduce((sum, signature) => sum + signature[test], 0);
    return Math.min(detected, faults - detected);
  }).sort((a, b) => b - a);
  let [tests, available] = [0, 0];
  while (available < leastOnes(tests, faults)) available += ones[tests++];
  return tests;
}

function leastOnes(tests: number, faults: number): number {
  let [left, total, patterns] = [faults, 0, 1];
  for (let ones = 0; ones <= tests && left > 0; ones++) {
    total += ones * Math.min(left, patterns);
    left -= patterns;
    patterns = (patterns * (tests - ones)) / (ones + 1);
  }
  return left > 0 ? Infinity : total;
}

function missedBy({ faults, detects }: DetectionTable, set: number[]): string[] {
  return faults.filter((_, fault) => !set.some((test) => detects[test][fault]));
}

function inTableOrder(a: number[], b: number[]): number {
  const first = a.findIndex((test, i) => test !== b[i]);
  return first < 0 ? 0 : a[first] - b[first];
}
