import type { Program, Signal, Source, Step } from '../../schemas/program.js';
import type {
  InputEntry,
  Instrument,
  InstrumentKind,
  SignalEntry,
  SourceWiring,
  Station,
} from '../../schemas/station.js';
import { checkStation } from './check-station.js';
import { clockIn, clockLevels } from './clock.js';
import {
  drivenSources,
  highestFrequency,
  isStatic,
  SINE_SAMPLES,
  levelIn,
  lookUp,
  stepDemands,
  stimuliOf,
  stimulusLevels,
  toneAmplitudes,
  toneFrequency,
} from './demands.js';
import { DEFAULT_LIMIT, INSTRUMENT_DEFAULTS, SMALLEST_AMPLITUDE } from './instrument-defaults.js';

/** The port of the first instrument, here and in the emulator. The others follow it. */
export const FIRST_PORT = 5025;

const CHANNELS: Record<InstrumentKind, number> = {
  generator: 2,
  supply: 3,
  smu: 1,
  dmm: 1,
  scope: 4,
  chamber: 1,
};

/** The limits assume only the spec's noise, so the default scope must add next to none. */
const FINE_SCOPE = { bits: 16, range: { from: -200, to: 200 } };
const CURRENT_PROBE_SCALE = 10;
const DEEPEST_MEMORY = 16e6;

export function loopbackAddress(port: number): string {
  return `TCPIP0::127.0.0.1::${port}::SOCKET`;
}

/** The user's station where it has instruments; else a bench that fits, with the user's pins. */
export function stationFor(program: Program, station?: Station): Station {
  if (station && Object.keys(station.instruments).length > 0) {
    checkStation(program, station);
    return station;
  }
  const rack = new Rack(ratingsFor(program));
  const sources = drivenSources(program).map((source) => [
    source.name,
    { ...lookUp(station?.sources, source.name), ...wireSource(program, source, rack) },
  ]);
  const signals = program.signals.map((signal) => [
    signal.name,
    { ...lookUp(station?.signals, signal.name), ...wireSignal(program, signal, rack) },
  ]);
  if (program.steps.some((step) => step.conditions?.temperature !== undefined)) {
    rack.nextChannel('chamber');
  }
  return {
    version: 1,
    name: station?.name ?? 'default',
    instruments: rack.instruments,
    sources: Object.fromEntries(sources),
    signals: Object.fromEntries(signals),
  };
}

/** What the instruments must do beyond the usual ones, for a program that is fast or long. */
function ratingsFor({ steps }: Program): Partial<Record<InstrumentKind, Partial<Instrument>>> {
  const { generator, scope } = INSTRUMENT_DEFAULTS;
  const atLeast = (usual: number | undefined, needOf: (step: Step) => number | undefined): number =>
    Math.ceil(Math.max(usual!, ...steps.map((step) => needOf(step) ?? 0)));
  const tone = ({ stimulus }: Step): number | undefined => toneFrequency(stimulus);
  const edgeRate = ({ stimulus }: Step): number =>
    'edgeTime' in stimulus && stimulus.edgeTime > 0 ? 1 / stimulus.edgeTime : 0;
  const patternPoints = (step: Step): number =>
    step.stimulus.kind === 'prbs'
      ? (step.stimulus.length / step.stimulus.bitRate) * edgeRate(step)
      : 0;
  const sampling = (step: Step): number =>
    step.capture ? 1 / step.capture.interval : SINE_SAMPLES * (tone(step) ?? 0);
  return {
    generator: {
      bandwidth: atLeast(generator.bandwidth, (step) => highestFrequency(step.stimulus)),
      sampleRate: atLeast(generator.sampleRate, edgeRate),
      points: Math.min(DEEPEST_MEMORY, atLeast(generator.points, patternPoints)),
    },
    scope: {
      ...FINE_SCOPE,
      bandwidth: atLeast(scope.bandwidth, (step) => highestFrequency(step.stimulus)),
      sampleRate: atLeast(scope.sampleRate, sampling),
      points: atLeast(scope.points, ({ capture }) => capture && capture.count + 2),
    },
  };
}

/** Hands out channels, and adds an instrument whenever those of its kind are full. */
class Rack {
  readonly instruments: Record<string, Instrument> = {};
  private readonly used = new Map<InstrumentKind, number>();

  constructor(private readonly ratings: Partial<Record<InstrumentKind, Partial<Instrument>>>) {}

  nextChannel(kind: InstrumentKind): InputEntry {
    const index = this.used.get(kind) ?? 0;
    this.used.set(kind, index + 1);
    const instrument = `${kind}${Math.floor(index / CHANNELS[kind]) + 1}`;
    this.instruments[instrument] ??= {
      kind,
      address: loopbackAddress(FIRST_PORT + Object.keys(this.instruments).length),
      ...INSTRUMENT_DEFAULTS[kind],
      ...this.ratings[kind],
    };
    return { instrument, ...(CHANNELS[kind] > 1 && { channel: (index % CHANNELS[kind]) + 1 }) };
  }
}

function wireSource(program: Program, source: Source, rack: Rack): SourceWiring {
  const stimuli = stimuliOf(program, source);
  const clock = program.steps.map((step) => clockIn(program, step, source)).find(Boolean);
  const levels = [
    ...stimuli.flatMap(stimulusLevels),
    ...program.steps.map((step) => levelIn(step, source)),
    ...(clock ? clockLevels(clock) : []),
  ];
  const peak = Math.max(...levels.map(Math.abs));
  if (clock || !stimuli.every(isStatic)) {
    const scale = generatorScale(source, peak, Math.min(...stimuli.flatMap(toneAmplitudes)));
    const isWatched = source.kind === 'voltage' && !source.resistance;
    const needsReference = stimuli.some(({ kind }) => kind === 'sine');
    return {
      ...rack.nextChannel('generator'),
      ...(scale !== 1 && { scale }),
      ...(isWatched && needsReference && { monitor: rack.nextChannel('scope') }),
    };
  }
  const limit = DEFAULT_LIMIT[source.kind];
  const hasOneSign = levels.every((level) => level > 0) || levels.every((level) => level < 0);
  const isRail = source.role === 'supply' && source.kind === 'voltage' && hasOneSign;
  if (!isRail || peak > INSTRUMENT_DEFAULTS.supply.range.to) {
    return { ...rack.nextChannel('smu'), limit };
  }
  return { ...rack.nextChannel('supply'), ...(levels[0] < 0 && { scale: -1 }), limit };
}

/** The amplifier, attenuator or current driver that puts the levels in the generator's range. */
function generatorScale(source: Source, peak: number, smallestAmplitude: number): number {
  const { to } = INSTRUMENT_DEFAULTS.generator.range;
  const fits = peak <= to && smallestAmplitude >= SMALLEST_AMPLITUDE;
  if (peak === 0 || (fits && source.kind === 'voltage')) return 1;
  return Number(`1e${Math.ceil(Math.log10(peak / to))}`);
}

function wireSignal(program: Program, signal: Signal, rack: Rack): SignalEntry {
  const needs = program.steps.flatMap((step) =>
    stepDemands(program, step)
      .filter((demand) => demand.signal === signal.name)
      .map(({ measure }) => {
        if (isStatic(step.stimulus)) return 'meter';
        const isRms = measure === 'rms' || step.stimulus.kind === 'sweep';
        return isRms && suitsMeter(toneFrequency(step.stimulus) ?? 0) ? 'meter' : 'scope';
      }),
  );
  const probe = signal.kind === 'current' && { scale: CURRENT_PROBE_SCALE };
  return {
    ...(needs.includes('meter') && { meter: rack.nextChannel('dmm') }),
    ...(needs.includes('scope') && { scope: { ...rack.nextChannel('scope'), ...probe } }),
  };
}

/** Below its fast AC filter, a DMM takes seconds to settle. */
function suitsMeter(frequency: number): boolean {
  return frequency >= 200 && frequency <= INSTRUMENT_DEFAULTS.dmm.bandwidth!;
}
