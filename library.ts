// Joins the compiler to the targets, which know nothing of each other.
import type { CandidateTest } from './compiler/candidates/candidate.js';
import type { Compilation, CompileOptions } from './compiler/compile.js';
import { SOURCES_FILE } from './compiler/output/read-folder.js';
import { writeFolder } from './compiler/output/write-folder.js';
import { loadProject } from './compiler/project/load-project.js';
import type { Project } from './compiler/project/project.js';
import { readStation } from './compiler/station/read-station.js';
import { withWorkbench, type Workbench } from './compiler/workbench.js';
import { renderEvaluator } from './runtime/program/render-evaluator.js';
import type { Problem } from './schemas/problem.js';
import { emitTarget, refusalOf } from './targets/targets.js';

/** Turns a spec, by its path or already loaded, into a graded test program. It writes no output. */
export async function compile(
  spec: string | Project,
  options: CompileOptions = {},
): Promise<Compilation> {
  const project = typeof spec === 'string' ? await loadProject(spec) : spec;
  return withWorkbench(project, options, async (work) => {
    const { simulator } = work.bench;
    const [program, coverage] = await simulator.remember(premisesOf(work), async () => {
      const { runPipeline } = await import('./compiler/compile.js');
      const made = await runPipeline(work, options, (test) => targetRefusal(project, test));
      return [made.program, made.coverage] as const;
    });
    const { run: simulations, reused: simulationsReused } = simulator.counts;
    return { project, program, coverage: { ...coverage, simulations, simulationsReused } };
  });
}

/** All that a compile depends on besides its simulations, so every file that the pipeline reads. */
function premisesOf({ project, effort }: Workbench): unknown {
  if (project.station) readStation(project.station.path, project);
  return { ...project, inputs: project.inputs.checksums(), effort };
}

function targetRefusal(
  { targets, signals }: Project,
  { step, signal, measure }: CandidateTest,
): string | undefined {
  const test = {
    stimulus: step.plan.kind,
    measure,
    signal: signals.find(({ name }) => name === signal)?.kind,
    temperature: step.setting.conditions?.temperature !== undefined,
  };
  return targets
    .map(({ name, templates }) => (templates ? undefined : refusalOf(name, test)))
    .find(Boolean);
}

/** The text of every file of an output folder, by its path in the folder. */
export async function renderOutputs({
  project,
  program,
  coverage,
}: Compilation): Promise<Record<string, string>> {
  const station = project.station && readStation(project.station.path, project);
  const files: Record<string, string> = {
    'program.json': `${JSON.stringify(program, null, 2)}\n`,
    'coverage.json': `${JSON.stringify(coverage, null, 2)}\n`,
    'evaluator.mjs': renderEvaluator(program),
    [SOURCES_FILE]: `${JSON.stringify(project.inputs.snapshot(), null, 2)}\n`,
  };
  for (const target of project.targets) {
    for (const [path, text] of Object.entries(await emitTarget(target, { program, station }))) {
      files[`targets/${target.name}/${path}`] = text;
    }
  }
  return files;
}

/** Writes the output folder whole, or leaves it as it was. Gives warnings about files in the way. */
export async function writeOutputs(compilation: Compilation, dir: string): Promise<Problem[]> {
  return writeFolder(dir, await renderOutputs(compilation));
}
