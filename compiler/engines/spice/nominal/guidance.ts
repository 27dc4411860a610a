import type { Circuit } from '../../../circuit/circuit.js';
import type { Batch } from '../../engine.js';
import type { JobRunner } from '../batch-runner.js';
import { COLD_START } from '../jobs/run.js';
import type { Pace } from '../jobs/transient-plan.js';
import { type StartingPoint, startingPoints } from './starting-points.js';
import { studySteps } from './step-study.js';

/** What runs of the nominal part tell about how to run every part. */
export interface Guidance {
  /** By fault, then by analysis. */
  starts: StartingPoint[][];
  /** By analysis, for the transients. */
  paces: (Pace | undefined)[];
}

interface Memory {
  starts: Map<string, StartingPoint>;
  paces: Map<string, Pace>;
}

/**
 * By circuit, then by build of ngspice, for all the engines of a process. Guidance depends on
 * nothing else in a batch, so whether it is remembered or found anew changes no result.
 */
const memories = new WeakMap<Circuit, Map<string, Memory>>();

export async function guidanceFor(
  batch: Batch,
  build: string,
  runJob: JobRunner,
): Promise<Guidance> {
  const memory = memoryOf(batch.circuit, build);
  const paces: Guidance['paces'] = [];
  for (const [index, asked] of batch.analyses.entries()) {
    if (asked.kind !== 'transient') continue;
    // A transient that is cut short takes the steps of the whole one.
    const analysis = { ...asked, until: undefined };
    const key = JSON.stringify([analysis, batch.probes, batch.knobs.length > 0]);
    if (!memory.paces.has(key)) {
      const good = { ...batch, faults: [[]], analyses: [analysis] };
      const [[{ isEasy, warmStart }]] = await startingPoints(good, memory.starts, runJob);
      const start = isEasy ? COLD_START : (warmStart ?? COLD_START);
      memory.paces.set(key, await studySteps(batch, analysis, start, runJob));
    }
    paces[index] = memory.paces.get(key);
  }
  return { starts: await startingPoints(batch, memory.starts, runJob), paces };
}

function memoryOf(circuit: Circuit, build: string): Memory {
  const byBuild = memories.get(circuit) ?? new Map<string, Memory>();
  const memory = byBuild.get(build) ?? { starts: new Map(), paces: new Map() };
  memories.set(circuit, byBuild.set(build, memory));
  return memory;
}
