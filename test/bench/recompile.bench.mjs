import { execFileSync } from 'node:child_process';
import { cpSync, mkdtempSync, readFileSync, rmSync, writeFileSync } from 'node:fs';
import { availableParallelism, tmpdir } from 'node:os';
import { join } from 'node:path';
import { fileURLToPath } from 'node:url';

const ATEC = fileURLToPath(new URL('../../dist/cli/main.js', import.meta.url));
const CASES = fileURLToPath(new URL('../cases', import.meta.url));

/** A whole run of the command, start-up included. */
function compile(cwd, spec, ...flags) {
  const args = [ATEC, 'compile', spec, '--out', 'out', '--cache-dir', 'cache', ...flags];
  const start = performance.now();
  execFileSync(process.execPath, args, { cwd, stdio: ['ignore', 'ignore', 'pipe'] });
  const seconds = (performance.now() - start) / 1000;
  const read = (name) => readFileSync(join(cwd, 'out', name), 'utf8');
  const { simulations } = JSON.parse(read('coverage.json'));
  return { seconds, simulations, program: read('program.json') };
}

const time = ({ seconds }) => `${seconds.toFixed(2)} s`;

function recompileRow(what, warm, cold) {
  return {
    what,
    ours: time(warm),
    baseline: `${time(cold)} with an empty cache`,
    result: `${warm.simulations} of ${cold.simulations.toLocaleString('en-US')} simulations`,
    goal: 'under 1 s, with no simulation',
    met: warm.seconds < 1 && warm.simulations === 0 && warm.program === cold.program,
  };
}

/** These skip the pipeline. An edit that changes a value runs it again, on cached simulations. */
function* recompileRows(cwd, spec, cold) {
  yield recompileRow(`Recompile ${spec}, unchanged`, compile(cwd, spec), cold);
  const text = readFileSync(join(cwd, spec), 'utf8');
  writeFileSync(join(cwd, spec), text.replace('[pyvisa]', '[pyvisa, c]'));
  yield recompileRow(`Recompile ${spec} with a new target`, compile(cwd, spec), cold);
  writeFileSync(join(cwd, spec), `# Every line moves.\n${text}`);
  yield recompileRow(`Recompile ${spec} with a new first line`, compile(cwd, spec), cold);
}

export default async function* benchmark() {
  const cwd = mkdtempSync(join(tmpdir(), 'atec-bench-'));
  try {
    cpSync(CASES, cwd, { recursive: true });
    const uncached = compile(cwd, 'biquad.yaml', '--no-cache');
    const cold = compile(cwd, 'biquad.yaml');
    yield {
      what: 'Compile biquad.yaml into an empty cache',
      ours: time(cold),
      baseline: `${time(uncached)} with no cache`,
      result: `${(cold.seconds / uncached.seconds).toFixed(2)} times as long`,
    };
    yield* recompileRows(cwd, 'biquad.yaml', cold);

    const one = compile(cwd, 'cmos-lowpass.yaml', '--jobs', '1', '--cache-dir', 'other-cache');
    const two = compile(cwd, 'cmos-lowpass.yaml', '--jobs', '2');
    const gain = one.seconds / two.seconds;
    yield {
      what: `Compile cmos-lowpass.yaml on two workers, of ${availableParallelism()} cores`,
      ours: time(two),
      baseline: `${time(one)} on one`,
      result: `${gain.toFixed(2)} times as fast`,
      goal: '1.7 times, with the same program',
      met: gain >= 1.7 && one.program === two.program,
    };
    yield* recompileRows(cwd, 'cmos-lowpass.yaml', two);
  } finally {
    rmSync(cwd, { recursive: true, force: true });
  }
}
