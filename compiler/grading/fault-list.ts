import type { Fault, Project } from '../project/project.js';
import { Random } from '../statistics/random.js';
import { sumOf } from '../statistics/summary.js';

/** One of each set of equivalent faults that count, weighing as much as the whole set. */
export function distinctFaults(faults: readonly Fault[]): Fault[] {
  const distinct = new Map<string, Fault>();
  for (const fault of faults.filter(({ excluded }) => excluded === undefined)) {
    const first = distinct.get(fault.sameAs ?? fault.id);
    if (first) first.weight += fault.weight;
    else distinct.set(fault.id, { ...fault });
  }
  return [...distinct.values()];
}

/** How many faults are drawn, where the spec asks for fewer than there are. */
export function drawCount({ faults, sampling }: Project): number | undefined {
  return sampling.faults !== undefined && sampling.faults < distinctFaults(faults).length
    ? sampling.faults
    : undefined;
}

/**
 * The faults to simulate for a purpose: all, or else a sample drawn by weight with replacement,
 * in which a fault weighs as often as it was drawn. Each purpose has its own sample, so the tests
 * are not graded on just those faults that chose them.
 */
export function faultsToSimulate(project: Project, purpose: string): Fault[] {
  const faults = distinctFaults(project.faults);
  const draws = drawCount(project);
  if (draws === undefined) return faults;

  const random = new Random(project.seed, purpose, 'faults');
  const total = sumOf(faults.map(({ weight }) => weight));
  const points = Float64Array.from({ length: draws }, () => random.uniform() * total).sort();
  let [passed, next] = [0, 0];
  return faults.flatMap((fault) => {
    const first = next;
    passed += fault.weight;
    while (next < draws && points[next] <= passed) next++;
    return next > first ? [{ ...fault, weight: next - first }] : [];
  });
}
