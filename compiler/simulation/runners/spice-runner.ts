import type { Engine } from '../../engines/engine.js';
import { simulateTimed, type Runner, type Subject } from './runner.js';

/** One engine for each lane, made when it is first needed. Each runs outside this thread. */
export function createSpiceRunner(
  createEngine: () => Engine,
  subject: Subject,
  lanes: number,
): Runner {
  const engines: Engine[] = [];
  const idle: Engine[] = [];
  return {
    lanes,
    async simulate(batch) {
      const engine = idle.pop() ?? createEngine();
      if (!engines.includes(engine)) engines.push(engine);
      try {
        return await simulateTimed(engine, subject, batch);
      } finally {
        idle.push(engine);
      }
    },
    async close() {
      await Promise.all(engines.map((engine) => engine.close()));
    },
  };
}
