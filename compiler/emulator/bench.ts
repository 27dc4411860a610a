import { lookUp } from '../../runtime/station/demands.js';
import type { Station } from '../../schemas/station.js';
import { meanOf } from '../statistics/summary.js';
import { periodOf, scaleDrive, type Drive } from './drive.js';
import type { Lead } from './leads.js';
import type { Handlers } from './scpi.js';
import type { Instants, Socket, Surroundings } from './socket.js';

/** The state and the commands of one instrument. `*RST` makes a new one. */
export interface Emulation {
  handlers: Handlers;
  /** What a channel gives, in the instrument's own unit; undefined while it is off. */
  output?(channel: number): Drive | undefined;
  /** The temperature at which it holds the part. */
  temperature?(): number | undefined;
  /** Told of each pulse on the trigger line, after every generator. */
  onTrigger?(): void | Promise<void>;
  /** Checks the settings that limit each other, at the end of a message. */
  checkSettings?(): void;
}

const SAMPLES_IN_A_READING = 256;

/** The instruments, the wires between them and the part, and the time since the last trigger. */
export class Bench {
  readonly emulations = new Map<string, Emulation>();
  /** Passes only by the delays and captures that the instruments are set to, never by a clock. */
  elapsed = 0;
  private wasMeasured = false;

  constructor(
    readonly station: Station,
    readonly socket: Socket,
    private readonly leads: Lead[],
  ) {}

  leadAt(instrument: string, channel: number): Lead | undefined {
    return this.leads.find((lead) => lead.instrument === instrument && lead.channel === channel);
  }

  async pulseTriggerLine(): Promise<void> {
    const isGenerator = (name: string): boolean =>
      this.station.instruments[name].kind === 'generator';
    const order = [...this.emulations].sort(([a], [b]) => +isGenerator(b) - +isGenerator(a));
    for (const [, emulation] of order) await emulation.onTrigger?.();
  }

  /** A part that was measured and then lost its power has made way for the next. */
  changePartIfDone(): void {
    if (!this.wasMeasured || this.outputsOn().length > 0) return;
    this.wasMeasured = false;
    this.socket.insert(this.socket.part + 1, this.socket.fault);
  }

  /** The names of the sources whose outputs are on. */
  outputsOn(): string[] {
    return this.socket.project.sources.map(({ name }) => name).filter((name) => this.driveOf(name));
  }

  /** What a lead carries at some instants, with the tester's noise on each. */
  async capture(lead: Lead, instants: Instants): Promise<Float64Array> {
    const samples = await this.socket.samples(this.surroundings(), this.probeOf(lead), instants);
    return samples.map((sample) => this.withNoise(lead, sample));
  }

  /** The mean of a lead, over a period of whatever moves. */
  async readDc(lead: Lead | undefined): Promise<number> {
    if (!lead) return 0;
    const samples = await this.onePeriod(lead);
    return this.withNoise(lead, meanOf(samples));
  }

  /** The AC-coupled RMS of a lead. */
  async readAc(lead: Lead | undefined): Promise<number> {
    if (!lead) return 0;
    const samples = await this.onePeriod(lead);
    const mean = meanOf(samples);
    const rms = Math.sqrt(meanOf(samples.map((sample) => (sample - mean) ** 2)));
    return Math.abs(this.withNoise(lead, rms));
  }

  /** The period of the slowest waveform that runs. */
  period(): number | undefined {
    const waves = [...this.surroundings().drives.values()].flatMap(({ wave }) => wave ?? []);
    return waves.length > 0 ? Math.max(...waves.map(periodOf)) : undefined;
  }

  private async onePeriod(lead: Lead): Promise<Float64Array> {
    const [period, around, probe] = [this.period(), this.surroundings(), this.probeOf(lead)];
    if (period === undefined) return Float64Array.of(await this.socket.level(around, probe));
    const count = SAMPLES_IN_A_READING;
    return this.socket.samples(around, probe, {
      start: this.elapsed,
      interval: period / count,
      count,
    });
  }

  private withNoise({ factor, noise }: Lead, value: number): number {
    this.wasMeasured = true;
    return factor * (value + noise * this.socket.random.normal());
  }

  private probeOf(lead: Lead): number {
    return this.leads.indexOf(lead);
  }

  /** A source whose output is off, or that has no instrument, is at 0. */
  private surroundings(): Surroundings {
    const { sources } = this.socket.project;
    const temperatures = [...this.emulations.values()].map((each) => each.temperature?.());
    return {
      drives: new Map(
        sources.map(({ name, device }) => [device, this.driveOf(name) ?? { level: 0 }]),
      ),
      temperature: temperatures.find((temperature) => temperature !== undefined),
    };
  }

  private driveOf(source: string): Drive | undefined {
    const { instrument = '', channel = 1, scale = 1 } = lookUp(this.station.sources, source) ?? {};
    const drive = this.emulations.get(instrument)?.output?.(channel);
    return drive && scaleDrive(drive, scale);
  }
}
