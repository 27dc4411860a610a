// Joins the compiler to the targets, which know nothing of each other.
import type { CandidateTest } from './compiler/candidates/candidate.js';
import type { Compilation, CompileOptions } from './compiler/compile.js';
import { REPORT_FILE, SOURCES_FILE } from './compiler/output/read-folder.js';
import { writeFolder } from './compiler/output/write-folder.js';
import { loadProject } from './compiler/project/load-project.js';
import type { Project } from './compiler/project/project.js';
import { unplaced } from './compiler/project/unplaced.js';
import { keyOf } from './compiler/simulation/cache/keys.js';
import { readStation } from './compiler/station/read-station.js';
import { withWorkbench, type Workbench } from './compiler/workbench.js';
import { renderEvaluator } from './runtime/program/render-evaluator.js';
import type { Problem } from './schemas/problem.js';
import type { TestKind } from './targets/target.js';
import { emitTarget, refusalOf } from './targets/targets.js';

/** Turns a spec, by its path or already loaded, into a graded test program. It writes no output. */
export async function compile(
  spec: string | Project,
  options: CompileOptions = {},
): Promise<Compilation> {
  const project = typeof spec === 'string' ? await loadProject(spec) : spec;
  return withWorkbench(project, options, async (work) => {
    const { simulator } = work.bench;
    const premises = premisesOf(work);
    const placedKey = keyOf(premises);
    const run = async (): Promise<Omit<Compilation, 'project'> & { placedKey: string }> => {
      const { runPipeline } = await import('./compiler/compile.js');
      const { program, coverage, report } = await runPipeline(work, options, (test) =>
        targetRefusal(project, test),
      );
      return { program, coverage, report, placedKey };
    };
    // Lines that have only moved change nothing, unless a warning points at one.
    let made = await simulator.remember(unplaced(premises), run);
    if (made.placedKey !== placedKey && made.coverage.warnings.some(({ place }) => place)) {
      made = await simulator.remember(placedKey, run);
    }
    const { run: simulations, reused: simulationsReused } = simulator.counts;
    const inputs = project.inputs.checksums();
    const { program, coverage, report } = made;
    return {
      project,
      program,
      report,
      coverage: { ...coverage, simulations, simulationsReused, inputs },
    };
  });
}

/**
 * All that the pipeline depends on besides its simulations: a file that it reads belongs here.
 * Targets count only by what they refuse, so most changes of target need no new program.
 */
function premisesOf({ project, effort }: Workbench): unknown {
  const station = project.station && readStation(project.station.path, project);
  const kinds = project.stimuli.flatMap(({ kind: stimulus, measure: measures }) =>
    measures.flatMap((measure) =>
      (['voltage', 'current'] as const).flatMap((signal) =>
        [false, true].map((temperature) => ({ stimulus, measure, signal, temperature })),
      ),
    ),
  );
  const targets = kinds.map((kind) => firstRefusal(project, kind));
  return [{ ...project, inputs: undefined, targets }, station, effort];
}

function firstRefusal({ targets }: Project, test: TestKind): string | undefined {
  return targets
    .map(({ name, templates }) => (templates ? undefined : refusalOf(name, test)))
    .find(Boolean);
}

function targetRefusal(
  project: Project,
  { step, signal, measure }: CandidateTest,
): string | undefined {
  return firstRefusal(project, {
    stimulus: step.plan.kind,
    measure,
    signal: project.signals.find(({ name }) => name === signal)?.kind,
    temperature: step.setting.conditions?.temperature !== undefined,
  });
}

/** The text of every file of an output folder, by its path in the folder. */
export async function renderOutputs({
  project,
  program,
  coverage,
  report,
}: Compilation): Promise<Record<string, string>> {
  const station = project.station && readStation(project.station.path, project);
  const { renderReport } = await import('./targets/report/program-report.js');
  const spec = project.inputs.read(project.inputs.specPath);
  const files: Record<string, string> = {
    'program.json': `${JSON.stringify(program, null, 2)}\n`,
    'coverage.json': `${JSON.stringify(coverage, null, 2)}\n`,
    'report.html': renderReport({ program, coverage, spec, data: report }),
    ...(report && { [REPORT_FILE]: `${JSON.stringify(report)}\n` }),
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
