import { AtecError } from '../../../runtime/problems.js';
import type { Problem } from '../../../schemas/problem.js';
import type { Batch, BatchResult, Engine } from '../../engines/engine.js';
import type { Campaign } from '../simulator.js';

/** What all the batches of a simulator share. */
export type Subject = Pick<Batch, 'circuit' | 'knobs'>;

export interface TimedResult extends BatchResult {
  /** The engine's own time, without any wait in a queue. */
  seconds: number;
}

/** A place where batches run: this machine's cores, or a cluster. */
export interface Runner {
  /** How many batches it wants at once. It may grow. */
  readonly lanes: number;
  simulate(batch: Campaign, expectedSeconds: number): Promise<TimedResult>;
  recycle?: Engine['recycle'];
  close(): Promise<void>;
}

export async function simulateTimed(
  engine: Engine,
  subject: Subject,
  batch: Campaign,
): Promise<TimedResult> {
  const start = performance.now();
  const { values, failures } = await engine.simulate({ ...subject, ...batch });
  return { values, failures, seconds: (performance.now() - start) / 1000 };
}

/** An error loses its class on the way from a worker or a task, so problems travel as data. */
export type Answer = TimedResult | { problems: readonly Problem[] };

export function answerOf(simulation: Promise<TimedResult>): Promise<Answer> {
  return simulation.catch((cause: unknown) => {
    if (cause instanceof AtecError) return { problems: cause.problems };
    throw cause;
  });
}

export function resultOf(answer: Answer): TimedResult {
  if ('problems' in answer) throw new AtecError(answer.problems);
  return answer;
}
