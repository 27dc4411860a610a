/** Some runs, as decks and a script of commands that appends every result to `RESULTS_FILE`. */
export interface Job {
  /** By name. `SCRIPT_FILE` is one of them. */
  files: Record<string, string>;
  /** How long the job may go without a new result before it counts as hung. */
  patienceSeconds: number;
}

export interface JobResult {
  /** What was written, even if the job did not finish. */
  raw: Uint8Array;
  log: string;
  /** Why the job did not finish. The session is of no more use then. */
  broken?: string;
}

/** A running ngspice. */
export interface Session {
  run(job: Job): Promise<JobResult>;
  close(): Promise<void>;
}

export const SCRIPT_FILE = 'job.cir';
export const RESULTS_FILE = 'results.raw';

/**
 * Joins commands on one line. ngspice reads two files of /proc after each line, which costs more
 * than most commands do, and takes a plain ";" in a script for the start of a comment.
 */
export const THEN = ' $then ';

/** What a session runs once, before any circuit is loaded. */
export const PREAMBLE = [
  'set then = ";"',
  'set num_threads = 1',
  'set appendwrite',
  'set filetype = binary',
  'set noaskquit',
  'set nomoremode',
  'unset ngbehavior',
  // No transient in place of an operating point: it reports success where there is no solution.
  'optran 1 1 1 0 0 0',
];

const TICK_SECONDS = 1;

/**
 * Calls `onStall` once `progress` has stood still for that long, and gives a function that ends the
 * watch. It counts ticks, so that a suspended process or a sleeping laptop is not taken for a hang.
 * The timer is also what keeps Node alive during a job.
 */
export function watchProgress(
  progress: () => number,
  patienceSeconds: number,
  onStall: () => void,
): () => void {
  let seen = NaN;
  let stillSeconds = 0;
  const timer = setInterval(() => {
    const now = progress();
    stillSeconds = now === seen ? stillSeconds + TICK_SECONDS : 0;
    seen = now;
    if (stillSeconds >= patienceSeconds) onStall();
  }, TICK_SECONDS * 1000);
  return () => clearInterval(timer);
}
