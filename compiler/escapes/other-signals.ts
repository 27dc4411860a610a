import { Bench } from '../bench/bench.js';
import type { CandidateStep, CandidateTest } from '../candidates/candidate.js';
import { nominalTraces, testsOf } from '../candidates/list-candidates.js';
import type { Circuit } from '../circuit/circuit.js';
import type { Edit } from '../circuit/edit.js';
import { currentThrough, voltageBetween } from '../project/bind-signals.js';
import {
  type BoundSignal,
  DEFAULT_LIMITS,
  type Fault,
  type LimitRule,
  type Project,
} from '../project/project.js';
import type { Workbench } from '../workbench.js';

const MOST_NODES = 24;
const MOST_CURRENTS = 8;
/** Finding corners would take a search for each test, so limits this wide stand in for them. */
const CORNERS: LimitRule = { kind: 'sigma', sigmas: 6 };

/** What a tester could reach: top-level nodes, those at the faults first, and the sources' currents. */
export function reachableSignals(
  { circuit, sources }: Project,
  faults: readonly Fault[],
): BoundSignal[] {
  const near = faults.flatMap(({ edits }) => edits.flatMap((edit) => nodesAt(edit, circuit)));
  const nodes = [...new Set([...near, ...circuit.nodes.keys()])]
    .filter((node) => node > 0 && circuit.nodes[node].depth === 0)
    .slice(0, MOST_NODES);
  const currents = sources.filter(({ kind }) => kind === 'voltage').slice(0, MOST_CURRENTS);
  return [
    ...nodes.map((node) => voltageBetween(circuit, node, 0)),
    ...currents.map(currentThrough),
  ];
}

export function reachesEveryNode({ circuit }: Project): boolean {
  return circuit.nodes.filter(({ depth }) => depth === 0).length - 1 <= MOST_NODES;
}

function nodesAt(edit: Edit, { devices }: Circuit): number[] {
  if (edit.kind === 'connect') return edit.nodes;
  return devices[edit.kind === 'scale' ? edit.device : edit.terminals[0].device].nodes;
}

export function withSignals(project: Project, signals: readonly BoundSignal[]): Project {
  const isNew = ({ name }: BoundSignal): boolean =>
    !project.signals.some((known) => known.name === name);
  return { ...project, signals: [...project.signals, ...signals.filter(isNew)] };
}

/** The tests that some steps would carry on other signals, which `project` must know. */
export async function testsOnSignals(
  work: Workbench,
  project: Project,
  steps: readonly CandidateStep[],
  signals: readonly string[],
): Promise<CandidateTest[]> {
  const wider = { ...work, project, bench: new Bench(project, work.bench.simulator) };
  const tests = steps.map(async (model) => {
    const observe = signals.filter((signal) => !model.plan.observe.includes(signal));
    const step = { ...model, plan: { ...model.plan, observe } };
    return testsOf(step, await nominalTraces(step, wider), wider, new Set());
  });
  return (await Promise.all(tests)).flat().map(asNewTest);
}

export function withoutCorners(test: CandidateTest): CandidateTest {
  return test.rule.kind === 'corners' ? { ...test, rule: CORNERS } : test;
}

/** Limits that the spec writes for one reading mean nothing for another. */
export function asNewTest(test: CandidateTest): CandidateTest {
  return test.rule.kind === 'fixed' ? { ...test, rule: DEFAULT_LIMITS } : withoutCorners(test);
}
