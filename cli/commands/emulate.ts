import { once } from 'node:events';
import type { Command } from 'commander';
import { formatCount } from '../../runtime/text/format.js';
import type { EngineName } from '../../schemas/coverage.js';
import { wholeNumber } from '../arguments.js';
import { openStation } from '../open-station.js';
import { interruptSignal, printable } from '../outcome.js';
import { engineOption } from '../simulator-options.js';

interface Flags {
  fault?: string;
  seed?: number;
  port?: number;
  station?: string;
  engine?: EngineName;
}

export function define(command: Command): void {
  command
    .description('serve simulated SCPI instruments on loopback, for the pyvisa target to run on')
    .argument('<dir>', 'a compiled folder')
    .option('--fault <id>', 'a fault that every part has (default: none)')
    .option('--seed <s>', "draws other parts (default: the spec's seed)", wholeNumber(0))
    .option('--port <n>', 'the first port, or 0 for any (default: 5025)', wholeNumber(0, 65535))
    .option('--station <file>', "another bench than the spec's")
    .addOption(engineOption())
    .action(run);
}

async function run(dir: string, flags: Flags): Promise<void> {
  const [{ readOutputFolder }, { startEmulator }, { findFault }] = await Promise.all([
    import('../../compiler/output/read-folder.js'),
    import('../../compiler/emulator/emulator.js'),
    import('../../compiler/faults/find-fault.js'),
  ]);
  const { program, project, coverage } = await readOutputFolder(dir);
  const fault = flags.fault === undefined ? undefined : findFault(project, flags.fault);
  const station = await openStation(project, flags.station);
  const signal = interruptSignal();
  const { addresses, close } = await startEmulator(program, project, {
    ...flags,
    fault,
    station,
    signal,
  });

  const options = Object.entries(addresses).map(
    ([name, address]) => `--address ${name}=${address}`,
  );
  // SPICE may take longer than an instrument, and a simulated part needs no time to warm up.
  const isSlow = (flags.engine ?? coverage.engine) !== 'linear';
  const heats = program.steps.some((step) => step.conditions?.temperature !== undefined);
  console.log(
    [...options, isSlow ? '--timeout 600' : [], heats ? '--soak 0' : []].flat().join(' '),
  );
  const parts = fault ? `has the fault ${fault.id}` : 'is good';
  const serving = `Serving ${formatCount(options.length, 'instrument')}. Every part ${parts}.`;
  console.error(printable(`${serving} Give run.py the options above. Ctrl-C ends it.`));
  if (!signal.aborted) await once(signal, 'abort');
  await close();
}
