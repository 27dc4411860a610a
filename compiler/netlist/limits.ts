import { AtecError, fail } from '../../runtime/problems.js';
import { formatWhole } from '../../runtime/text/format.js';
import type { Place } from '../../schemas/problem.js';

/** Each is set well above real use. docs/netlists.md lists them. */
const LIMITS = {
  includeDepth: { most: 50, what: 'includes within includes' },
  includes: { most: 20_000, what: 'includes and library calls' },
  statements: { most: 2_000_000, what: 'statements' },
  subcircuitDepth: { most: 50, what: 'subcircuits or .if blocks within each other' },
  devices: { most: 250_000, what: 'devices and instances once it is flattened' },
  expressionDepth: { most: 200, what: 'levels of brackets in an expression' },
  evaluationDepth: { most: 1000, what: 'operations and parameters that wait on each other' },
  calls: { most: 100_000, what: 'function calls for one statement' },
  operations: { most: 50_000_000, what: 'operations to work out' },
  formulaPieces: { most: 100_000, what: 'terms in one formula' },
};

const CODE = 'netlist-limit';

export function checkLimit(limit: keyof typeof LIMITS, count: number, place: Place): void {
  const { most, what } = LIMITS[limit];
  if (count <= most) return;
  const message = `the netlist has more than ${formatWhole(most)} ${what}`;
  fail(CODE, message, place, 'Look for a definition that repeats itself, or test a smaller block.');
}

/** Past a limit nothing more is read; after any other mistake, the next ones are still sought. */
export function isRecoverable(cause: unknown): cause is AtecError {
  return cause instanceof AtecError && cause.problems[0].code !== CODE;
}
