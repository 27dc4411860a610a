import { spawnSync } from 'node:child_process';

/** What `work` returns, and this process's CPU seconds for it, all threads included. */
export async function timed(work) {
  const before = process.cpuUsage();
  const result = await work();
  const { user, system } = process.cpuUsage(before);
  return { result, seconds: (user + system) / 1e6 };
}

/** The mean CPU seconds of `work`, once it is warm: it runs for `seconds` before and as it is timed. */
export async function timedWarm(work, seconds = 0.5) {
  const repeat = async () => {
    let [runs, total, result] = [0, 0, undefined];
    for (; total < seconds; runs++) {
      const run = await timed(work);
      [total, result] = [total + run.seconds, run.result];
    }
    return { result, seconds: total / runs };
  };
  await repeat();
  return repeat();
}

/** The CPU seconds of a command and its children, by the shell's `times`. Its output is dropped. */
export function timedCommand(command, args, options = {}) {
  const script = '"$@" >/dev/null 2>&1 || exit; times';
  const run = spawnSync('sh', ['-c', script, 'sh', command, ...args], {
    ...options,
    encoding: 'utf8',
  });
  if (run.status !== 0) throw new Error(`${command} ended with status ${run.status}`);
  const [, , user, system] = [...run.stdout.matchAll(/(\d+)m([\d.]+)s/g)].map(
    ([, minutes, seconds]) => 60 * Number(minutes) + Number(seconds),
  );
  return user + system;
}
