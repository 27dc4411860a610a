import { fail, warning } from '../../runtime/problems.js';
import { formatCount } from '../../runtime/text/format.js';
import type { Workbench } from '../workbench.js';
import { cutOffHint, type Measured } from './laboratory.js';

/** Past this share, the parts that are left no longer stand for the process. */
const MOST_LOST = 0.1;

/** The parts whose performances and observations are all known. Warns of what is amiss. */
export function simulatedParts(
  { project, warn }: Workbench,
  measured: readonly Measured[],
  observed: readonly { rows: Float64Array[] }[],
): number[] {
  project.performances.forEach((plan, p) => {
    if (measured[p].cutOff === undefined) return;
    const message = `for some parts "${plan.name}" is only a bound: ${measured[p].cutOff}`;
    warn(warning('performance-cut-off', message, plan.place, cutOffHint(plan)));
  });
  const all = [...measured[0].min.keys()];
  const known = all.filter(
    (part) =>
      measured.every(({ min }) => Number.isFinite(min[part])) &&
      observed.every(({ rows }) => !Number.isNaN(rows[part][0])),
  );
  const lost = all.length - known.length;
  if (lost <= MOST_LOST * all.length) return known;
  const message = `${lost} of ${formatCount(all.length, 'part')} could not be simulated, so no performance can be decided`;
  return fail('good-parts-fail', message, undefined, 'Check the tolerances.');
}
