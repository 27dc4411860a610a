import { Random } from '../statistics/random.js';
import type { Circuit, Probe } from '../circuit/circuit.js';
import type { Analysis, Bias, Wave } from '../engines/engine.js';
import type { Fault, Project } from '../project/project.js';
import { openSimulator } from '../simulation/open-simulator.js';
import type { Simulator, SimulatorOptions } from '../simulation/simulator.js';
import { drawParts } from '../variation/parts.js';
import { spiceWaveform, type Drive } from './drive.js';
import { ScpiError } from './scpi.js';

/** What the bench does to the part: each source's drive, by its device, and the temperature. */
export interface Surroundings {
  drives: Map<number, Drive>;
  temperature?: number;
}

export interface Instants {
  start: number;
  interval: number;
  count: number;
}

const MOST_SIMULATORS = 4;
const MOST_ANSWERS = 8;

/** The test socket, with one simulated part in it. Its answers have no noise yet. */
export class Socket {
  part = 0;
  fault?: Fault;
  random!: Random;
  private readonly answers = new Map<string, Float64Array>();
  /** One for each set of clocks, as those are a part of the circuit. */
  private readonly simulators = new Map<string, Simulator>();

  constructor(
    readonly project: Project,
    readonly probes: Probe[],
    private readonly seed: number,
    private readonly options: SimulatorOptions,
  ) {}

  insert(part: number, fault: Fault | undefined): void {
    [this.part, this.fault] = [part, fault];
    this.random = new Random(this.seed, 'emulator noise', part);
    this.answers.clear();
  }

  /** The value of one of `probes`, with every source held at its level. */
  async level({ drives, temperature }: Surroundings, probe: number): Promise<number> {
    const values = await this.simulate({ kind: 'op', bias: biasOf(drives, temperature) });
    return values[probe];
  }

  /** The samples of one of `probes`. Before time 0 the part is at rest. */
  async samples(around: Surroundings, probe: number, instants: Instants): Promise<Float64Array> {
    const { start, interval, count } = instants;
    const early = Math.min(count, Math.max(0, Math.ceil(-start / interval - 1e-6)));
    const samples = new Float64Array(count);
    if (early > 0) samples.fill(await this.level(around, probe));
    if (early === count) return samples;
    const later = { start: Math.max(0, start + early * interval), interval, count: count - early };
    const values = await this.transient(around, later);
    samples.set(values.subarray(probe * later.count, (probe + 1) * later.count), early);
    return samples;
  }

  async close(): Promise<void> {
    await Promise.all([...this.simulators.values()].map((simulator) => simulator.close()));
    this.simulators.clear();
  }

  /** An analysis moves one source. Any other that moves gets its waveform in the circuit. */
  private transient({ drives, temperature }: Surroundings, at: Instants): Promise<Float64Array> {
    const candidates = this.project.sources
      .filter(({ device }) => drives.has(device) && !drives.get(device)!.delay)
      .map(({ device, role }) => ({ device, leads: role !== 'clock' && drives.get(device)!.wave }));
    const source = (candidates.find(({ leads }) => leads) ?? candidates[0]).device;
    const { level, wave = constantWave(level) } = drives.get(source)!;
    // Rounded up, so that steps of much the same length share a simulator.
    const seconds = 2 ** Math.ceil(Math.log2(at.start + at.count * at.interval));
    const clocks: Clocks = [...drives].flatMap(([device, drive]) =>
      drive.wave && device !== source
        ? [[device, spiceWaveform(drive.wave, drive.delay ?? 0, seconds)]]
        : [],
    );
    const held = new Map([...drives].filter(([device, each]) => !each.wave && device !== source));
    const bias = biasOf(held, temperature);
    return this.simulate({ kind: 'transient', bias, source, wave, ...at }, clocks);
  }

  private async simulate(analysis: Analysis, clocks: Clocks = []): Promise<Float64Array> {
    const key = JSON.stringify([analysis, clocks]);
    const known = this.answers.get(key);
    if (known) return known;
    const { values, failures } = await (
      await this.simulatorFor(clocks)
    ).run({
      faults: [this.fault?.edits ?? []],
      parts: drawParts(this.project.variation, this.seed, 'emulator', this.part, 1),
      analyses: [analysis],
      probes: this.probes,
    });
    if (failures.length > 0) throw new ScpiError(-300, `Simulation failed; ${failures[0].reason}`);
    if (this.answers.size >= MOST_ANSWERS) this.answers.clear();
    this.answers.set(key, values);
    return values;
  }

  private async simulatorFor(clocks: Clocks): Promise<Simulator> {
    const key = JSON.stringify(clocks);
    if (!this.simulators.has(key)) {
      if (this.simulators.size >= MOST_SIMULATORS) await this.close();
      const { variation } = this.project;
      const options = { ...this.options, jobs: 1, cache: false };
      const wired = withClocks(this.project, new Map(clocks));
      this.simulators.set(key, await openSimulator(wired, variation.knobs, options));
    }
    return this.simulators.get(key)!;
  }
}

type Waveform = ReturnType<typeof spiceWaveform>;
type Clocks = [device: number, waveform: Waveform][];

/** A top-level source runs only the waveform that an instrument was told to play. */
function withClocks({ sources, circuit }: Project, clocks: Map<number, Waveform>): Circuit {
  const devices = [...circuit.devices];
  for (const { device } of sources) {
    devices[device] = { ...devices[device], waveform: clocks.get(device) };
  }
  return { ...circuit, devices };
}

function biasOf(drives: Map<number, Drive>, temperature: number | undefined): Bias {
  return { levels: [...drives].map(([source, { level }]) => ({ source, level })), temperature };
}

function constantWave(level: number): Wave {
  return { shape: 'lines', times: [0], levels: [level] };
}
