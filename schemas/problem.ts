/** Where in a user's file something stands. Lines and columns count from 1. */
export interface Place {
  file: string;
  line?: number;
  column?: number;
}

/** A mistake or a doubt, as data. Only the command line prints it. */
export interface Problem {
  severity: 'error' | 'warning';
  /** Stable, in kebab case: programs may match on it. */
  code: string;
  /** The cause, and what was expected. */
  message: string;
  place?: Place;
  /** The way out. */
  hint?: string;
}
