import { roundToDigits } from '../../runtime/text/format.js';
import type { DcDictionaryResult, DictionarySignal, NodeChoice } from '../../schemas/dc-methods.js';
import { type CandidateTest, stepsOf } from '../candidates/candidate.js';
import { faultsByCircuit } from '../diagnosis/plan-diagnosis.js';
import type { DetectionTable } from '../screening/detection-table.js';
import type { Workbench } from '../workbench.js';
import { ambiguitySets } from './ambiguity-sets.js';
import { feedsDictionary } from './bind-dictionary.js';
import { measureRanges } from './measure-ranges.js';
import { NodeSearch, sensitivityFactor, type SignalRanges } from './node-search.js';

interface Entry {
  signal: string;
  testNode: boolean;
  steps: string[];
  ranges: SignalRanges;
}

/** The dictionary's signals, over the circuits that could be simulated. */
interface Dictionary {
  entries: Entry[];
  /** For each circuit, the faults that give it. The good one has none. */
  ids: string[][];
  unknown: string[];
}

/** Builds the DC dictionary, and takes the test nodes that the goal can spare out of the table. */
export async function chooseTestNodes(
  work: Workbench,
  table: DetectionTable,
): Promise<DcDictionaryResult | undefined> {
  if (!work.project.dcDictionary) return undefined;
  const tests = [...table.columns.keys()].filter(({ step }) => feedsDictionary(step.plan));
  const result = await searchDictionary(await buildDictionary(work, table, tests), work);
  const spare = work.project.dcDictionary.testNodes.filter((node) => !result.chosen.includes(node));
  for (const test of tests) if (spare.includes(test.signal)) table.columns.delete(test);
  for (const step of stepsOf(tests)) {
    step.tests = step.tests.filter(({ signal }) => !spare.includes(signal));
    step.plan = {
      ...step.plan,
      observe: step.plan.observe.filter((each) => !spare.includes(each)),
    };
  }
  return result;
}

async function buildDictionary(
  work: Workbench,
  table: DetectionTable,
  tests: CandidateTest[],
): Promise<Dictionary> {
  const { testNodes, resolution } = work.project.dcDictionary!;
  const ranges = await measureRanges(work, table, tests, resolution);
  const ids = faultsByCircuit(work, table).map((faults) => faults.map(({ id }) => id));
  const isKnown = ids.map((_, i) => i === 0 || ranges.some((each) => !Number.isNaN(each[i].mean)));
  const known = <T>(items: T[]): T[] => items.filter((_, circuit) => isKnown[circuit]);
  const entries = [...new Set(tests.map(({ signal }) => signal))].map((signal): Entry => {
    const own = [...tests.keys()].filter((t) => tests[t].signal === signal);
    return {
      signal,
      testNode: testNodes.includes(signal),
      steps: own.map((t) => tests[t].step.id),
      ranges: own.map((t) => known(ranges[t])),
    };
  });
  return { entries, ids: known(ids), unknown: ids.filter((_, i) => !isKnown[i]).flat() };
}

async function searchDictionary(
  { entries, ids, unknown }: Dictionary,
  { project }: Workbench,
): Promise<DcDictionaryResult> {
  const nodes = entries.filter(({ testNode }) => testNode);
  const observed = entries.filter(({ testNode }) => !testNode);
  const rangesOf = (some: Entry[]): SignalRanges[] => some.map(({ ranges }) => ranges);
  const search = new NodeSearch(rangesOf(observed), rangesOf(nodes), ids.length);
  const resolvedBy = (some: Entry[]): Omit<NodeChoice, 'testNodes'> => {
    const { detected, isolated } = search.resolvedBy(rangesOf(some));
    return {
      detected: detected.flatMap((circuit) => ids[circuit]),
      // Faults that give one and the same circuit are never told apart.
      isolated: isolated.flatMap((circuit) => (ids[circuit].length === 1 ? ids[circuit] : [])),
    };
  };
  const choiceOf = (picks: number[]): NodeChoice => {
    const picked = picks.map((node) => nodes[node]);
    const testNodes = picked.map(({ signal }) => signal);
    return { testNodes, ...resolvedBy([...observed, ...picked]) };
  };
  const countsOf = (some: Entry[]): DictionarySignal['alone'] => {
    const { detected, isolated } = resolvedBy(some);
    return { detected: detected.length, isolated: isolated.length };
  };

  const covers = [await search.fewestToDetect(), await search.fewestToIsolate()];
  const [fewestToDetect, fewestToIsolate] = covers.map(({ tests, optimal }) => ({
    ...choiceOf(tests),
    optimal,
  }));
  return {
    faults: ids.flat().length,
    unknown,
    observed: choiceOf([]),
    allNodes: choiceOf([...nodes.keys()]),
    bySensitivity: choiceOf(search.bySensitivity()),
    fewestToDetect,
    fewestToIsolate,
    chosen: (project.decision.goal === 'diagnose' ? fewestToIsolate : fewestToDetect).testNodes,
    signals: entries.map((entry) => ({
      signal: entry.signal,
      testNode: entry.testNode,
      sensitivityFactor: roundToDigits(sensitivityFactor(entry.ranges), 4),
      alone: countsOf([entry]),
      withObserved: countsOf([...observed, entry]),
      steps: setsByStep(entry, ids),
    })),
  };
}

function setsByStep({ steps, ranges }: Entry, ids: string[][]): DictionarySignal['steps'] {
  return steps.map((step, s) => ({
    step,
    sets: ambiguitySets(ranges[s]).map(({ low, high, circuits }) => ({
      low: roundToDigits(low, 7),
      high: roundToDigits(high, 7),
      faults: circuits.flatMap((circuit) => ids[circuit]),
      good: circuits[0] === 0 || undefined,
    })),
  }));
}
