import type { Command } from 'commander';
import { whyNotLinear } from '../../compiler/engines/linear/why-not-linear.js';
import type { RunEstimate } from '../../compiler/estimate.js';
import { formatCount, formatWhole, roundToDigits } from '../../runtime/text/format.js';
import { EXIT_FAILED, printable, printProblems } from '../outcome.js';
import { optimiseLater } from '../patient-optimiser.js';
import { createProgress } from '../progress.js';
import {
  addSimulatorOptions,
  type SimulatorFlags,
  simulatorOptions,
} from '../simulator-options.js';
import { compileSummary } from '../summaries/compile-summary.js';

interface Flags extends SimulatorFlags {
  out: string;
  exhaustive?: boolean;
}

/** An estimate is worth a line only for a run that its user will wait for. */
const SECONDS_WORTH_TELLING = 10;

export function define(command: Command): void {
  command
    .description('compile a spec into a graded test program')
    .argument('<spec>', 'the YAML spec')
    .requiredOption('-o, --out <dir>', 'the folder to write')
    .option('--exhaustive', 'simulate every fault, candidate and part, as a reference');
  addSimulatorOptions(command).action(run);
}

async function run(spec: string, flags: Flags): Promise<void> {
  const [{ compile, writeOutputs }, { loadProject }, { checkFolder }] = await Promise.all([
    import('../../library.js'),
    import('../../compiler/project/load-project.js'),
    import('../../compiler/output/write-folder.js'),
  ]);
  const progress = createProgress();
  const options = simulatorOptions(flags, progress);
  const project = await loadProject(spec);
  checkFolder(flags.out);
  printProblems(project.warnings);
  if (whyNotLinear(project.circuit)) optimiseLater();

  const compilation = await compile(project, {
    ...options,
    exhaustive: flags.exhaustive,
    onStage: progress.stage,
    onEstimate(estimate) {
      if (estimate.seconds >= SECONDS_WORTH_TELLING) progress.note(describeEstimate(estimate));
    },
  }).finally(progress.finish);

  const { program, coverage } = compilation;
  const inTheWay = await writeOutputs(compilation, flags.out);
  printProblems([...coverage.warnings.slice(project.warnings.length), ...inTheWay]);
  console.log(printable(compileSummary(program, coverage)));
  const reused =
    coverage.simulationsReused > 0
      ? `, ${formatWhole(coverage.simulationsReused)} from the cache`
      : '';
  console.error(
    printable(
      `\nWrote ${flags.out} (${formatCount(coverage.simulations, 'simulation')} on the ${coverage.engine} engine${reused})`,
    ),
  );
  if (coverage.floor?.met === false) process.exitCode = EXIT_FAILED;
}

function describeEstimate({ simulations, seconds }: RunEstimate): string {
  const count = formatWhole(roundToDigits(simulations, 2));
  const time =
    seconds < 100 ? `${Math.round(seconds / 10) * 10} s` : `${roundToDigits(seconds / 60, 2)} min`;
  return `This will take about ${count} simulations, and roughly ${time}.`;
}
