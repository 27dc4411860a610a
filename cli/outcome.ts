import { AtecError, formatProblem } from '../runtime/problems.js';
import type { Problem } from '../schemas/problem.js';

/** A part, a coverage floor or a verification failed. */
export const EXIT_FAILED = 1;
/** Bad input, or a run that could not decide. */
export const EXIT_BAD_INPUT = 2;
const EXIT_INTERRUPTED = 130;

/** Keeps control characters in a user's names from driving the terminal. */
export function printable(text: string): string {
  return text.replace(/[^\P{Cc}\n\t]/gu, '\uFFFD');
}

export function printProblems(problems: readonly Problem[]): void {
  for (const problem of problems) console.error(printable(formatProblem(problem)));
}

/** Says why a command stopped, and sets the exit status. `ATEC_DEBUG` adds the stack trace. */
export function reportFailure(cause: unknown): void {
  process.exitCode = EXIT_BAD_INPUT;
  if (cause instanceof AtecError) {
    printProblems(cause.problems);
  } else if (cause instanceof Error && cause.name === 'AbortError') {
    console.error('atec: interrupted');
    process.exitCode = EXIT_INTERRUPTED;
  } else if (cause instanceof Error && 'syscall' in cause) {
    console.error(printable(`error: ${cause.message}`));
  } else {
    const message = cause instanceof Error ? cause.message : String(cause);
    console.error(printable(`internal error: ${message}\n  Set ATEC_DEBUG=1 for the stack trace.`));
  }
  if (process.env.ATEC_DEBUG) console.error(cause);
}

/** A signal that aborts on Ctrl-C or a request to end. A second one ends the process at once. */
export function interruptSignal(): AbortSignal {
  const controller = new AbortController();
  for (const name of ['SIGINT', 'SIGTERM'] as const) {
    process.on(name, () => {
      if (controller.signal.aborted) process.exit(EXIT_INTERRUPTED);
      controller.abort();
    });
  }
  return controller.signal;
}
