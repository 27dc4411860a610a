import type { Setting, Stimulus } from '../../schemas/program.js';
import type { Instrument, Station } from '../../schemas/station.js';
import { formatQuantity } from '../text/format.js';
import {
  highestFrequency,
  isStatic,
  lookUp,
  stimulusLevels,
  toneAmplitudes,
  toneFrequency,
} from './demands.js';
import { LOWEST_AC_FREQUENCY, SMALLEST_AMPLITUDE } from './instrument-defaults.js';

/**
 * Why the station's instruments cannot apply a setting and take a measure from a signal.
 * No station, or one that gives only pins, bounds nothing.
 */
export function whyStationCannot(
  station: Station | undefined,
  setting: Setting,
  signal: string,
  measure: string,
): string | undefined {
  if (!station || Object.keys(station.instruments).length === 0) return undefined;
  const { stimulus, conditions } = setting;
  const causes = [
    whyNotDriven(station, stimulus.source, stimulusLevels(stimulus)) ??
      whyNotPlayed(station, stimulus),
    ...Object.entries(conditions?.levels ?? {}).map(([source, level]) =>
      whyNotDriven(station, source, [level]),
    ),
    whyNotHeated(station, conditions?.temperature),
    whyNotRead(station, setting, signal, measure),
  ];
  return causes.find((cause) => cause !== undefined);
}

/** Why the instrument of a source cannot give these levels. */
export function whyNotDriven(
  station: Station,
  source: string,
  levels: number[],
): string | undefined {
  const { instrument: name, scale = 1 } = lookUp(station.sources, source) ?? {};
  if (name === undefined) return `the station has no instrument for the source ${source}`;
  const { from, to } = station.instruments[name].range;
  const beyond = levels.map((level) => level / scale).find((volts) => volts < from || volts > to);
  if (beyond === undefined) return undefined;
  const [least, most, needed] = [from, to, beyond].map((volts) => formatQuantity(volts, 'V'));
  return `${name} gives ${least} to ${most}, and ${source} needs ${needed} from it`;
}

function whyNotPlayed(station: Station, stimulus: Stimulus): string | undefined {
  if (isStatic(stimulus)) return undefined;
  const { instrument: name = '', scale = 1 } = station.sources[stimulus.source];
  const generator = station.instruments[name];
  if (generator.kind !== 'generator') {
    return `${stimulus.source} is on ${name}, a ${generator.kind}, which plays no waveform`;
  }
  if (toneAmplitudes(stimulus).some((peak) => Math.abs(peak / scale) < SMALLEST_AMPLITUDE)) {
    return `${name} gives no sine below ${formatQuantity(SMALLEST_AMPLITUDE, 'V')} peak`;
  }
  if (stimulus.kind === 'prbs' && 2 * stimulus.length > generator.points!) {
    return `${name} holds ${generator.points} points, too few for ${stimulus.length} bits`;
  }
  const monitor = station.sources[stimulus.source].monitor?.instrument;
  return (
    whyTooFast(name, generator, stimulus) ??
    (monitor && stimulus.kind === 'sine'
      ? whyTooFast(monitor, station.instruments[monitor], stimulus)
      : undefined)
  );
}

function whyNotHeated(station: Station, temperature: number | undefined): string | undefined {
  if (temperature === undefined) return undefined;
  const chamber = Object.values(station.instruments).find(({ kind }) => kind === 'chamber');
  if (!chamber) return `the station has no chamber to hold ${temperature} degC`;
  const { from, to } = chamber.range;
  if (temperature >= from && temperature <= to) return undefined;
  return `the chamber holds ${from} to ${to} degC, not ${temperature}`;
}

function whyNotRead(
  station: Station,
  { stimulus, capture }: Setting,
  signal: string,
  measure: string,
): string | undefined {
  const { meter, scope } = lookUp(station.signals, signal) ?? {};
  if (isStatic(stimulus)) {
    return meter ? undefined : `the station has no meter for the DC value of ${signal}`;
  }
  const dmm = meter && station.instruments[meter.instrument];
  if (dmm?.kind === 'dmm' && (measure === 'rms' || stimulus.kind === 'sweep')) {
    const tooSlow = toneFrequency(stimulus)! < LOWEST_AC_FREQUENCY;
    const cause = tooSlow
      ? `${meter!.instrument} reads no RMS below ${LOWEST_AC_FREQUENCY} Hz`
      : whyTooFast(meter!.instrument, dmm, stimulus);
    if (!cause || !scope) return cause;
  }
  if (!scope) return `the station has no scope to capture ${signal}`;
  const name = scope.instrument;
  const { sampleRate, points } = station.instruments[name];
  if (capture && capture.interval * sampleRate! < 1 - 1e-9) {
    const [most, needed] = [sampleRate!, 1 / capture.interval].map(hertz);
    return `${name} samples at up to ${most}, and the capture needs ${needed}`;
  }
  if (capture && capture.count > points!) {
    return `${name} holds ${points} points, and the capture has ${capture.count}`;
  }
  return whyTooFast(name, station.instruments[name], stimulus);
}

function whyTooFast(
  name: string,
  { bandwidth }: Instrument,
  stimulus: Stimulus,
): string | undefined {
  const needed = highestFrequency(stimulus);
  if (needed <= bandwidth!) return undefined;
  return `${name} is good to ${hertz(bandwidth!)}, and the stimulus needs ${hertz(needed)}`;
}

function hertz(frequency: number): string {
  return formatQuantity(frequency, 'Hz');
}
