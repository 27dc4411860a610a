import type { Problem } from '../schemas/problem.js';
import { Bench } from './bench/bench.js';
import { type Effort, planEffort } from './effort.js';
import { whyNotLinear } from './engines/linear/why-not-linear.js';
import type { Project } from './project/project.js';
import { openSimulator } from './simulation/open-simulator.js';
import type { Simulator, SimulatorOptions } from './simulation/simulator.js';

/** What every stage of one compile works with. */
export interface Workbench {
  project: Project;
  bench: Bench;
  /** A simulator on the linear engine, which alone finds poles, where the circuit is linear. */
  poles?: Simulator;
  effort: Effort;
  /** Keeps a warning for the user. The same words are kept once. */
  warn(problem: Problem): void;
  warnings: readonly Problem[];
}

/** Opens the simulators for a project, and closes them whatever becomes of the job. */
export async function withWorkbench<T>(
  project: Project,
  options: SimulatorOptions & { exhaustive?: boolean },
  job: (work: Workbench) => Promise<T>,
): Promise<T> {
  const { circuit, variation } = project;
  const simulator = await openSimulator(circuit, variation.knobs, options);
  let poles = simulator.engine === 'linear' ? simulator : undefined;
  try {
    if (!poles && whyNotLinear(circuit) === undefined) {
      const local = { engine: 'linear' as const, cluster: undefined, onProgress: undefined };
      poles = await openSimulator(circuit, variation.knobs, { ...options, ...local });
    }
    const warnings = [...project.warnings];
    return await job({
      project,
      bench: new Bench(project, simulator),
      poles,
      effort: planEffort(project, simulator.engine, options.exhaustive ?? false),
      warnings,
      warn(problem) {
        if (warnings.some(({ message }) => message === problem.message)) return;
        // Stages run side by side, so the order in which they warn must not show.
        const later = warnings.findIndex(
          ({ message }, i) => i >= project.warnings.length && message > problem.message,
        );
        warnings.splice(later < 0 ? warnings.length : later, 0, problem);
      },
    });
  } finally {
    await Promise.all([...new Set([simulator, poles])].map((each) => each?.close()));
  }
}
