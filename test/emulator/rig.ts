import { once } from 'node:events';
import { existsSync, readFileSync } from 'node:fs';
import { connect } from 'node:net';
import { join } from 'node:path';
import { createInterface } from 'node:readline';
import { onTestFinished } from 'vitest';
import { startEmulator } from '../../compiler/emulator/emulator.js';
import { emitTarget } from '../../targets/targets.js';
import { run } from '../support/cli.js';
import { scratchFolder } from '../support/files.js';
import { PYTHON } from '../support/tools.js';

/** A client of one emulated instrument: it sends lines, and gives the answer to the last. */
export async function clientOf(address) {
  const [, host, port] = address.split('::');
  const socket = connect({ host, port: Number(port), noDelay: true });
  await once(socket, 'connect');
  onTestFinished(() => void socket.destroy());
  const answers = createInterface(socket)[Symbol.asyncIterator]();
  return async (...lines) => {
    for (const line of lines) socket.write(Buffer.concat([Buffer.from(line), Buffer.from('\n')]));
    return (await answers.next()).value;
  };
}

/** Runs an emitted run.py on Debian's PyVISA, and gives its outcome and the lot that it logged. */
export async function runLot(folder, options, input) {
  const log = join(scratchFolder(), 'lot.jsonl');
  const args = [
    join(folder, 'run.py'),
    '--visa',
    '@py',
    '--timeout',
    '120',
    '--log',
    log,
    ...options,
  ];
  const outcome = await run(PYTHON, args, { input });
  const lines = existsSync(log) ? readFileSync(log, 'utf8').split('\n').filter(Boolean) : [];
  return { ...outcome, log, lot: lines.map((line) => JSON.parse(line)) };
}

/** An emulator on free ports, and the PyVISA program for it. */
export async function rigOf(project, program, options = {}) {
  const { addresses, close } = await startEmulator(program, project, { port: 0, ...options });
  onTestFinished(close);
  const files = await emitTarget({ name: 'pyvisa' }, { program, station: options.station });
  const folder = scratchFolder(files);
  const wires = Object.entries(addresses).flatMap((pair) => ['--address', pair.join('=')]);
  return {
    folder,
    wires,
    addresses,
    instrument: (name) => clientOf(addresses[name]),
    test: (...more) => runLot(folder, ['--parts', '1', ...wires, ...more]),
  };
}
