import type { Place, Problem } from '../schemas/problem.js';

/** Bad input, or a run that could not decide: exit status 2, and never a stack trace. */
export class AtecError extends Error {
  constructor(readonly problems: readonly Problem[]) {
    super(problems.map(formatProblem).join('\n'));
    this.name = 'AtecError';
  }
}

export function error(code: string, message: string, place?: Place, hint?: string): Problem {
  return { severity: 'error', code, message, ...(place && { place }), ...(hint && { hint }) };
}

export function warning(code: string, message: string, place?: Place, hint?: string): Problem {
  return { ...error(code, message, place, hint), severity: 'warning' };
}

export function fail(code: string, message: string, place?: Place, hint?: string): never {
  throw new AtecError([error(code, message, place, hint)]);
}

export function throwIfErrors(problems: readonly Problem[]): void {
  if (problems.some((problem) => problem.severity === 'error')) throw new AtecError(problems);
}

export function formatPlace({ file, line, column }: Place): string {
  return [file, line, column].filter((part) => part !== undefined).join(':');
}

export function formatProblem({ severity, code, message, place, hint }: Problem): string {
  const head = `${place ? `${formatPlace(place)}: ` : ''}${severity}: ${message} [${code}]`;
  return hint ? `${head}\n  ${hint}` : head;
}
