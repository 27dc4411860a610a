import { afterEach, describe, expect, it, vi } from 'vitest';
import { loadEngine } from '../../compiler/simulation/choose-engine.js';
import { openSimulator } from '../../compiler/simulation/open-simulator.js';
import { LinearRunner } from '../../compiler/simulation/runners/linear-runner.js';
import { scratchFolder } from '../support/files.js';
import { hasNgspice } from '../support/tools.js';
import { CLAMPED, DIVIDER, dividerCase, worstError } from './divider.js';

async function simulate(text, options) {
  const { circuit, knobs, campaign, volts } = dividerCase(text);
  const simulator = await openSimulator(circuit, knobs, { cache: false, ...options });
  const { values } = await simulator.run(campaign).finally(() => simulator.close());
  return {
    engine: simulator.engine,
    error: worstError(values, volts),
    values,
    ...simulator.counts,
  };
}

afterEach(() => vi.unstubAllEnvs());

describe('the choice of engine', () => {
  it('is the linear engine for a linear circuit', async () => {
    const { engine, error } = await simulate(DIVIDER);
    expect(engine).toBe('linear');
    expect(error).toBeLessThan(1e-9);
  });

  it.skipIf(!hasNgspice())('is ngspice otherwise, with the same bits on any cores', async () => {
    const one = await simulate(CLAMPED, { jobs: 1 });
    expect(one.engine).toBe('ngspice');
    expect(one.error).toBeLessThan(1e-6);
    expect(await simulate(CLAMPED, { jobs: 3 })).toEqual(one);
  });

  it('is the embedded engine without ngspice, unless ngspice was asked for', async () => {
    vi.stubEnv('PATH', scratchFolder());
    const { engine, error } = await simulate(CLAMPED, { jobs: 1 });
    expect(engine).toBe('embedded');
    expect(error).toBeLessThan(1e-6);
    await expect(simulate(CLAMPED, { engine: 'ngspice' })).rejects.toThrow(/not on PATH/);
  });

  it('names the device that rules out the linear engine', async () => {
    await expect(simulate(CLAMPED, { engine: 'linear' })).rejects.toThrow(/D1.*not-linear/);
  });

  it('needs a whole number of jobs', async () => {
    await expect(simulate(DIVIDER, { jobs: 0 })).rejects.toThrow(/jobs must be a whole number/);
  });
});

describe("the cache's key", () => {
  it('ignores titles and line numbers, but no value or option', async () => {
    const options = { cache: true, cacheDir: scratchFolder() };
    const runs = async (text) => (await simulate(text, options)).run;
    expect(await runs(DIVIDER)).toBe(30);
    expect(await runs(DIVIDER.replace('divider', 'another title\n* a comment'))).toBe(0);
    expect(await runs(DIVIDER.replace('1n', '1.0001n'))).toBe(30);
    expect(await runs(`${DIVIDER}.options temp=50\n`)).toBe(30);
  });

  it.skipIf(!hasNgspice())('holds the engine', async () => {
    const options = { cache: true, cacheDir: scratchFolder() };
    await simulate(DIVIDER, options);
    expect((await simulate(DIVIDER, { ...options, engine: 'ngspice' })).reused).toBe(0);
  });
});

describe("the linear engine's pool", () => {
  it('starts only after enough work, and gives the same bits', async () => {
    const { circuit, knobs, campaign } = dividerCase();
    const engine = (await loadEngine('linear'))();
    const simulateHere = vi.spyOn(engine, 'simulate');
    const runner = new LinearRunner(engine, { circuit, knobs }, 2);
    const { values } = await runner.simulate(campaign, 1);
    expect(runner.lanes).toBe(1);
    const clock = vi.spyOn(performance, 'now').mockReturnValueOnce(0).mockReturnValue(10_000);
    const usage = vi.spyOn(process, 'cpuUsage').mockReturnValue({ user: 10e6, system: 0 });
    await runner.simulate(campaign, 1);
    for (const spy of [clock, usage]) spy.mockRestore();
    expect(simulateHere).toHaveBeenCalledTimes(2);
    simulateHere.mockClear();
    const pooled = await Promise.all([1, 2, 3, 4].map(() => runner.simulate(campaign, 1)));
    await runner.close();
    expect(simulateHere).not.toHaveBeenCalled();
    for (const result of pooled) expect(result.values).toEqual(values);
  });
});
