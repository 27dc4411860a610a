import { AtecError, formatPlace, warning } from '../../runtime/problems.js';
import type { Place, Problem } from '../../schemas/problem.js';
import { isRecoverable } from './limits.js';

const MOST_ERRORS = 20;
/** One bad line fails again in every instance of its subcircuit. */
const MOST_FAILURES = 100;
const MOST_WARNINGS_OF_A_KIND = 10;

/** Gathers a netlist's problems, each once however many instances share its line. */
export class ProblemList {
  readonly warnings: Problem[] = [];
  private readonly errors = new Map<string, Problem>();
  private readonly warnedAt = new Map<string, Set<string>>();

  private failures = 0;

  warn(code: string, message: string, place: Place, hint?: string): void {
    const seen = this.warnedAt.get(code) ?? new Set();
    const key = formatPlace(place) + message;
    if (seen.has(key) || seen.size >= MOST_WARNINGS_OF_A_KIND) return;
    this.warnedAt.set(code, seen.add(key));
    this.warnings.push(warning(code, message, place, hint));
  }

  /** Runs `step`, and keeps its mistake for later. */
  attempt(step: () => void): void {
    try {
      step();
    } catch (cause) {
      if (!isRecoverable(cause)) throw cause;
      for (const problem of cause.problems) {
        this.errors.set(`${problem.place && formatPlace(problem.place)} ${problem.code}`, problem);
      }
      if (this.errors.size >= MOST_ERRORS || ++this.failures >= MOST_FAILURES) this.throwErrors();
    }
  }

  throwErrors(): void {
    if (this.errors.size > 0) throw new AtecError([...this.errors.values()]);
  }
}

/** A user's text in a message, cut short. */
export function quote(text: string): string {
  return `"${text.length > 60 ? `${text.slice(0, 57)}...` : text}"`;
}
