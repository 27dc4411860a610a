import { formatDeviation } from '../../runtime/text/format.js';
import type { Coverage, FaultResult } from '../../schemas/coverage.js';
import type { Deviation } from '../../schemas/dictionary.js';
import type { Program } from '../../schemas/program.js';
import type { Fault, Project } from '../project/project.js';
import { deviationOf } from '../sensitivity/deviations.js';
import { exactInterval } from '../statistics/binomial.js';

/** What the evaluator made of each rejected fresh part, by the id of its fault. */
export type Locations = Map<string, Deviation[][]>;

/** A fault is located where its part comes first, with this probability, in this share of parts. */
const SURE = 0.8;
const LEAST_LOCATED = 0.75;
/** A part is a rival where it gets this share of the probability, on average. */
const LEAST_RIVAL = 0.1;

/** For a program with a sweep: how often each deviation is located, and why one is missed. */
export function explainDeviations(
  coverage: Coverage,
  { steps }: Program,
  { faults }: Project,
  locations: Locations = new Map(),
): Coverage {
  if (!steps.some(({ stimulus }) => stimulus.kind === 'sweep')) return coverage;
  const byId = new Map(faults.map((fault) => [fault.id, fault]));
  const explained = coverage.faults.map((result): FaultResult => {
    const fault = byId.get(result.id)!;
    if (fault.kind !== 'deviation' || ['excluded', 'unknown'].includes(result.status))
      return result;
    const rejects = locations.get(fault.sameAs ?? fault.id) ?? [];
    const { name } = deviationOf(fault);
    const hits = rejects.filter(([first]) => first?.part === name && first.probability > SURE);
    const reason = [
      result.reason,
      result.status !== 'detected' && whyMissed(fault, coverage),
      hits.length < LEAST_LOCATED * rejects.length && whyNotLocated(name, rejects),
    ]
      .filter(Boolean)
      .join('; ');
    return {
      ...result,
      ...(reason && { reason }),
      ...(rejects.length > 0 && { located: exactInterval(hits.length, rejects.length) }),
    };
  });
  return { ...coverage, faults: explained };
}

function whyMissed(fault: Fault, { smallestDetected }: Coverage): string {
  const { name, share } = deviationOf(fault);
  const direction = share < 0 ? 'down' : 'up';
  const smallest = smallestDetected[name][direction];
  if (smallest === null) return `no test fails, however far ${direction} ${name} goes`;
  const size = formatDeviation(smallest);
  return Math.abs(share) < Math.abs(smallest)
    ? `the limits hide ${name} as far as ${size}`
    : `${name} shows from ${size}, but tolerances and noise can bring a part back within the limits`;
}

function whyNotLocated(name: string, rejects: Deviation[][]): string {
  const shares = new Map<string, number>();
  for (const { part, probability } of rejects.flat()) {
    if (part !== name) shares.set(part, (shares.get(part) ?? 0) + probability / rejects.length);
  }
  const rivals = [...shares].sort((a, b) => b[1] - a[1]);
  if (rivals.length === 0)
    return 'not located: its curves lie on no path from half to twice a value';
  const named = rivals.filter(([, share], rank) => rank === 0 || share >= LEAST_RIVAL);
  return `not located: its curves are like those of ${named.map(([part]) => part).join(', ')}`;
}
