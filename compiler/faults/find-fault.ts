import { fail } from '../../runtime/problems.js';
import { suggestName } from '../../runtime/text/suggest.js';
import type { Fault, Project } from '../project/project.js';

/** A fault by its id, in any letter case. */
export function findFault({ faults }: Pick<Project, 'faults'>, id: string): Fault {
  const found = faults.find((fault) => fault.id.toLowerCase() === id.toLowerCase());
  if (found) return found;
  const hint = suggestName(
    id,
    faults.map((fault) => fault.id),
  );
  return fail(
    'unknown-fault',
    `the spec has no fault "${id}"`,
    undefined,
    hint ?? '`atec faults` lists them.',
  );
}
