// Runs in a worker thread: ngspice as WebAssembly, which takes one job at a time.
import { setImmediate } from 'node:timers/promises';
import { parentPort, workerData } from 'node:worker_threads';
import { Simulation } from 'eecircuit-engine';
import { type Job, type JobResult, PREAMBLE, RESULTS_FILE, SCRIPT_FILE } from './session.js';

/** The Emscripten module inside the package, whose own interface runs only one deck at a time. */
interface SpiceModule {
  FS: {
    writeFile(path: string, text: string): void;
    readFile(path: string): Uint8Array<ArrayBuffer>;
    unlink(path: string): void;
    stat(path: string): { size: number };
    getStream(descriptor: number): { stream_ops: { write: StreamWriter } };
  };
  Asyncify: { handleAsync(pause: () => Promise<void>): void };
  /** Called wherever ngspice can be paused, as it can between two commands. */
  setHandleThings(onPrompt: () => void): void;
  setGetInput(nextCommand: () => string): void;
}

type StreamWriter = (stream: unknown, bytes: Int8Array, offset: number, length: number) => number;

const resultsSize = workerData as Int32Array;
let log: string[] = [];
let command: string | undefined;
let isIdle = true;
let leavePrompt: (() => void) | undefined;

// After a fatal error ngspice never prompts again, which `execute` sees.
process.on('uncaughtException', () => {});

const simulation = new Simulation();
await simulation.start();
const spice = simulation.__getSpiceModuleForTests() as SpiceModule;
const { FS } = spice;
FS.writeFile(RESULTS_FILE, '');
captureOutput();
spice.setGetInput(() => {
  const line = command;
  [command, isIdle] = [undefined, line === undefined];
  return line ?? ' ';
});
await new Promise<void>((ready) => {
  spice.setHandleThings(() =>
    spice.Asyncify.handleAsync(async () => {
      if (!isIdle) return;
      ready();
      await new Promise<void>((resolve) => (leavePrompt = resolve));
    }),
  );
  void simulation.runSim();
});
for (const line of PREAMBLE) await execute(line);
parentPort?.on('message', (job: Job) => void answer(job));

function captureOutput(): void {
  const write: StreamWriter = (_, bytes, offset, length) => {
    log.push(Buffer.from(bytes.buffer, bytes.byteOffset + offset, length).toString('latin1'));
    Atomics.store(resultsSize, 0, FS.stat(RESULTS_FILE).size);
    return length;
  };
  for (const descriptor of [1, 2]) {
    const stream = FS.getStream(descriptor);
    stream.stream_ops = { ...stream.stream_ops, write };
  }
}

/** Whether ngspice came back to its prompt. It runs without a pause, so one turn of the loop tells. */
async function execute(line: string): Promise<boolean> {
  const leave = leavePrompt;
  [command, isIdle, leavePrompt] = [line, false, undefined];
  leave?.();
  await setImmediate();
  return leavePrompt !== undefined;
}

async function answer({ files }: Job): Promise<void> {
  log = [];
  for (const [name, text] of Object.entries(files)) FS.writeFile(name, text);
  const isAlive = await execute(`source ${SCRIPT_FILE}`);
  const raw = FS.readFile(RESULTS_FILE);
  for (const name of Object.keys(files)) FS.unlink(name);
  FS.writeFile(RESULTS_FILE, '');
  const broken = isAlive ? undefined : 'ngspice crashed';
  const reply: JobResult = { raw, log: log.join(''), broken };
  parentPort?.postMessage(reply, [raw.buffer]);
}
