import { readdirSync } from 'node:fs';
import { join } from 'node:path';
import { afterAll, afterEach, beforeAll, beforeEach, describe, expect, it, vi } from 'vitest';
import { openSimulator } from '../../compiler/simulation/open-simulator.js';
import { scratchFolder } from '../support/files.js';
import { DIVIDER, dividerCase, worstError } from './divider.js';
import { until } from './processes.js';
import { hasSlurm, hostIsLoopback, startCluster } from './slurm-cluster.js';

const { circuit, knobs, campaign, volts } = dividerCase();

async function openOnCluster(cluster = {}, options = {}) {
  const notes = [];
  const folder = cluster.folder ?? scratchFolder();
  const simulator = await openSimulator(circuit, knobs, {
    cache: false,
    cluster: { kind: 'slurm', concurrency: 2, ...cluster, folder },
    onNote: (text) => notes.push(text),
    ...options,
  });
  return { simulator, folder, notes };
}

afterEach(() => vi.unstubAllEnvs());

it('says so where Slurm is not installed', async () => {
  vi.stubEnv('PATH', scratchFolder());
  const { simulator, folder } = await openOnCluster();
  await expect(simulator.run(campaign)).rejects.toThrow(/sbatch is not on PATH/);
  await simulator.close();
  expect(readdirSync(folder)).toEqual([]);
});

describe.skipIf(!hasSlurm() || !(await hostIsLoopback()))('on a real Slurm cluster', () => {
  let cluster;
  beforeAll(async () => void (cluster = await startCluster()));
  beforeEach(() => void vi.stubEnv('SLURM_CONF', cluster.env.SLURM_CONF));
  afterAll(() => cluster?.stop());

  it('serves many campaigns from one array, in a folder of any name', async () => {
    const { simulator, folder, notes } = await openOnCluster({
      folder: join(scratchFolder(), `a b'"$(false) %j;\\x`),
      partition: 'other',
      time: '5',
    });
    for (let round = 0; round < 10; round++) {
      expect(worstError((await simulator.run(campaign)).values, volts)).toBeLessThan(1e-9);
    }
    expect(await cluster.slurm('squeue', '-h', '-r', '-o', '%P %l')).toBe('other 5:00\nother 5:00');
    await simulator.close();
    expect(notes.filter((note) => note.startsWith('Submitted'))).toHaveLength(1);
    expect(readdirSync(folder)).toEqual([]);
    await until(async () => (await cluster.queue()) === '', 30);
  });

  it('submits again when its tasks are lost in the middle of a batch', async () => {
    const long = dividerCase(DIVIDER, 2000, 1000);
    const { simulator, folder, notes } = await openOnCluster({ concurrency: 1 });
    const running = simulator.run(long.campaign);
    await until(() =>
      readdirSync(folder, { recursive: true }).some((name) => /taken\/./.test(name)),
    );
    await cluster.slurm('scancel', '--full', '--signal=KILL', '--name=atec');
    expect(worstError((await running).values, long.volts)).toBeLessThan(1e-9);
    await simulator.run(campaign);
    await simulator.close();
    expect(notes.join()).toMatch(/in place of tasks that ended/);
  });

  it('says why it waits, and cancels the array on an interruption', async () => {
    vi.stubEnv('SBATCH_PARTITION', 'other');
    await cluster.slurm('scontrol', 'update', 'PartitionName=other', 'State=DOWN');
    const controller = new AbortController();
    const { simulator, folder, notes } = await openOnCluster({}, { signal: controller.signal });
    const running = simulator.run(campaign);
    await until(() => notes.includes('Waiting for Slurm: PartitionDown.'));
    expect(await cluster.queue()).toContain('PENDING');
    controller.abort();
    await expect(running).rejects.toMatchObject({ name: 'AbortError' });
    await simulator.close();
    expect(await cluster.queue()).not.toContain('PENDING');
    expect(readdirSync(folder)).toEqual([]);
  });

  it("passes on Slurm's refusal", async () => {
    const { simulator } = await openOnCluster({ partition: 'no such' });
    await expect(simulator.run(campaign)).rejects.toThrow(/invalid partition/);
    await simulator.close();
  });

  it('gives up on tasks that cannot start, and shows their log', async () => {
    vi.stubEnv('NODE_OPTIONS', '--no-such-option');
    const { simulator } = await openOnCluster({ concurrency: 1 });
    await expect(simulator.run(campaign)).rejects.toThrow(/keep ending[^]*no-such-option/);
    await simulator.close();
  });
});
