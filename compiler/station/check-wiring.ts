import { lookUp } from '../../runtime/station/demands.js';
import { formatQuantity } from '../../runtime/text/format.js';
import { suggestName } from '../../runtime/text/suggest.js';
import type { Signal, Source } from '../../schemas/program.js';
import type {
  InputEntry,
  InstrumentEntry,
  InstrumentKind,
  SignalEntry,
  SourceEntry,
  StationFile,
} from '../../schemas/station.js';
import type { Project } from '../project/project.js';

/** Notes an error at a key of one of the file's mappings. */
export type Complain = (
  code: string,
  message: string,
  holder: object,
  key?: string,
  hint?: string,
) => void;

interface Wiring {
  file: StationFile;
  /** The file's own entries, by the project's names. */
  sources: Record<string, SourceEntry>;
  signals: Record<string, SignalEntry>;
  project: Project;
  complain: Complain;
}

/** Checks that each source and signal has an instrument of a fit kind, and a channel to itself. */
export function checkWiring(wiring: Wiring): void {
  const check = new WiringCheck(wiring);
  check.names();
  for (const source of wiring.project.sources) check.source(source);
  for (const signal of wiring.project.signals) check.signal(signal);
}

class WiringCheck {
  private readonly instruments: Record<string, InstrumentEntry>;
  private readonly users = new Map<string, string>();
  /** A station without instruments gives only pins. */
  private readonly isBench: boolean;

  constructor(private readonly wiring: Wiring) {
    this.instruments = wiring.file.instruments ?? {};
    this.isBench = Object.keys(this.instruments).length > 0;
  }

  /** An instrument's name goes on a command line, and a pin's into a tester's own files. */
  names(): void {
    for (const entry of Object.values({ ...this.wiring.sources, ...this.wiring.signals })) {
      if (entry.pin === undefined || /^[A-Za-z]\w*$/.test(entry.pin)) continue;
      this.refuse('a pin is a letter followed by letters, digits and "_"', entry, 'pin');
    }
    for (const name of Object.keys(this.instruments).filter((key) => !/^\w[\w.-]*$/.test(key))) {
      this.refuse('a name has only letters, digits, "_", "." and "-"', this.instruments, name);
    }
  }

  source(source: Source): void {
    const { file, sources } = this.wiring;
    const entry = lookUp(sources, source.name);
    if (entry?.instrument === undefined) {
      if (!this.isBench || source.role === 'sense') return;
      const message = `the station gives no instrument for the source ${source.name}`;
      return this.refuse(message, entry ?? file.sources ?? file);
    }
    const kinds: InstrumentKind[] = ['generator'];
    if (!source.waveform) kinds.push('smu');
    if (!source.waveform && source.kind === 'voltage') kinds.push('supply');
    const instrument = this.claim(entry as InputEntry, kinds, source.name);
    if (entry.monitor) this.claim(entry.monitor, ['scope'], `the monitor of ${source.name}`);
    if (entry.monitor && (source.kind === 'current' || source.resistance)) {
      const cause = 'a monitor needs a voltage source with no tester.sourceResistance';
      this.refuse(`${cause}, as gain is taken against the source ahead of it`, entry, 'monitor');
    }
    if (instrument?.kind === 'generator') this.generator(source, entry, instrument);
    if (instrument?.kind === 'supply' && source.level / (entry.scale ?? 1) < 0) {
      const hint = 'Swap the leads of a negative rail, and give it scale: -1.';
      const level = formatQuantity(source.level, 'V');
      this.refuse(`a supply cannot give the ${level} of ${source.name}`, entry, 'instrument', hint);
    }
  }

  signal(signal: Signal): void {
    const { file, signals, sources } = this.wiring;
    const entry = lookUp(signals, signal.name);
    if (this.isBench && !entry?.meter && !entry?.scope) {
      const message = `the station gives no meter and no scope for the signal ${signal.name}`;
      this.refuse(message, entry ?? file.signals ?? file);
    }
    const { meter, scope } = entry ?? {};
    if (scope) this.claim(scope, ['scope'], signal.name);
    if (scope && signal.kind === 'current' && scope.scale === undefined) {
      const hint = 'Give scale: the ohms of the shunt, or the V/A of the probe.';
      this.refuse(`a scope reads volts, and ${signal.name} is a current`, scope, undefined, hint);
    }
    if (!meter) return;
    const own = signal.kind === 'current' ? lookUp(sources, signal.source) : undefined;
    const kind = lookUp(this.instruments, meter.instrument)?.kind;
    if (own?.instrument !== meter.instrument || kind === 'generator') {
      this.claim(meter, ['dmm'], signal.name);
    } else if (meter.scale ?? meter.minus ?? meter.channel) {
      const message = `a ${kind} reads the current of its own output, so "instrument" is enough`;
      this.refuse(message, meter);
    }
  }

  private generator(source: Source, entry: SourceEntry, { resistance }: InstrumentEntry): void {
    if (source.kind === 'current' && entry.scale === undefined) {
      const hint = 'Give scale: the A/V of the driver between them.';
      this.refuse(
        `a generator gives volts, and ${source.name} is a current`,
        entry,
        undefined,
        hint,
      );
    }
    const assumed = source.resistance ?? 0;
    if (source.role === 'stimulus' && source.kind === 'voltage') {
      if (resistance === undefined || resistance === assumed) return;
      this.refuse(
        `${entry.instrument} has ${resistance} ohm, and the limits for ${source.name} assume ${assumed}`,
        entry,
        'instrument',
        `Set tester.sourceResistance to ${resistance} in the spec.`,
      );
    }
  }

  private claim(
    input: InputEntry,
    kinds: InstrumentKind[],
    user: string,
  ): InstrumentEntry | undefined {
    const { instrument: name, channel = 1, minus, scale } = input;
    const instrument = lookUp(this.instruments, name);
    if (!instrument) {
      const hint = suggestName(name, Object.keys(this.instruments));
      const message = `the station has no instrument "${name}"`;
      this.wiring.complain('unknown-instrument', message, input, 'instrument', hint);
      return undefined;
    }
    const { kind } = instrument;
    if (!kinds.includes(kind)) {
      this.refuse(`${user} needs a ${kinds.join(' or ')}, not a ${kind}`, input, 'instrument');
    }
    if (scale === 0) this.refuse('a scale cannot be 0', input, 'scale');
    if (minus && kind !== 'scope') this.refuse('only a scope takes "minus"', input, 'minus');
    if (kind === 'smu' && channel > 1) this.refuse('an SMU has one channel', input, 'channel');
    for (const number of minus ? [channel, minus] : [channel]) {
      const port = `channel ${number} of ${name}`;
      const other = this.users.get(port);
      const hint = 'Give each a channel of its own; on a DMM, that is a relay of its scanner.';
      if (other) this.refuse(`${user} and ${other} are both on ${port}`, input, 'channel', hint);
      this.users.set(port, user);
    }
    return instrument;
  }

  private refuse(message: string, holder: object, key?: string, hint?: string): void {
    this.wiring.complain('bad-wiring', message, holder, key, hint);
  }
}
