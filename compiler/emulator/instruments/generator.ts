import { SMALLEST_AMPLITUDE } from '../../../runtime/station/instrument-defaults.js';
import type { Wave } from '../../engines/engine.js';
import type { Emulation } from '../bench.js';
import { cornersOf, scaleDrive, type Drive } from '../drive.js';
import {
  booleanIn,
  checkRange,
  numberIn,
  only,
  ScpiError,
  wordIn,
  type Command,
  type Handler,
} from '../scpi.js';
import { channels, type Context } from './context.js';

const FULL_SCALE = 32767;
const OUTPUT_RESISTANCE = 50;
const FEWEST_POINTS = 8;

class Channel {
  isOn = false;
  /** The load that the settings are meant for. The part's own is taken to be high. */
  load = OUTPUT_RESISTANCE;
  shape: 'SINusoid' | 'ARB' | 'DC' = 'SINusoid';
  frequency = 1000;
  peakToPeak = 0.1;
  offset = 0;
  sampleRate = 40e3;
  isBurst = false;
  isEndless = false;
  isStarted = false;
  phase = 0;
  trigger: 'IMMediate' | 'BUS' | 'EXTernal' = 'IMMediate';
  delay = 0;
  readonly memory = new Map<string, Points>();
  points?: Points;

  drive(): Drive {
    const wave = this.wave();
    const rest = wave?.shape === 'lines' ? wave.levels[0] : this.offset;
    // A burst of a few cycles is over long before anything is read.
    const runs =
      !this.isBurst || (this.isEndless && (this.isStarted || this.trigger === 'IMMediate'));
    const drive = { level: rest, ...(runs && { wave, delay: this.isBurst ? this.delay : 0 }) };
    return scaleDrive(drive, 1 + OUTPUT_RESISTANCE / this.load);
  }

  private wave(): Wave | undefined {
    const { offset, frequency, points } = this;
    const peak = this.peakToPeak / 2;
    if (this.shape === 'SINusoid') {
      return { shape: 'sine', offset, frequency, amplitude: this.phase ? -peak : peak };
    }
    if (this.shape === 'DC' || !points) return undefined;
    return {
      shape: 'lines',
      times: points.corners.map((index) => index / this.sampleRate),
      levels: points.shares.map((share) => offset + peak * share),
      period: points.count / this.sampleRate,
    };
  }
}

interface Points {
  count: number;
  corners: number[];
  /** The level at each corner, from -1 to 1. */
  shares: number[];
}

/** The sine, DC and arbitrary waveforms of a Keysight 33500. */
export function generator({ settings, bench }: Context): Emulation {
  const channel = channels(() => new Channel());
  const { range, bandwidth, sampleRate, points } = settings;
  const state = { isSwapped: false, drivesLine: false, lineChannel: 1 };
  const unchecked = new Set<Channel>();

  const set =
    <Key extends keyof Channel>(key: Key, read: (command: Command) => Channel[Key]): Handler =>
    (command, number) => {
      channel(number)[key] = read(command);
      if (key === 'offset' || key === 'peakToPeak') unchecked.add(channel(number));
    };

  function start(trigger: Channel['trigger']): void {
    for (const each of channel.all.values()) each.isStarted ||= each.trigger === trigger;
  }

  return {
    output: (number) => (channel(number).isOn ? channel(number).drive() : undefined),
    onTrigger: () => start('EXTernal'),
    checkSettings() {
      const changed = [...unchecked];
      unchecked.clear();
      for (const { shape, offset, peakToPeak } of changed) {
        const peak = shape === 'DC' ? 0 : peakToPeak / 2;
        for (const level of [offset - peak, offset + peak]) checkRange(level, range.from, range.to);
      }
    },
    handlers: {
      'OUTPut#': set('isOn', booleanIn),
      'OUTPut#?': (_, number) => Number(channel(number).isOn),
      'OUTPut#:LOAD': set('load', (command) =>
        /^INF/i.test(command.args[0]) ? Infinity : numberIn(command, 1, 10e3),
      ),
      'OUTPut:TRIGger': (command) => void (state.drivesLine = booleanIn(command)),
      'OUTPut:TRIGger:SOURce': (command) => {
        state.lineChannel = wordIn(command, 'CH1', 'CH2') === 'CH1' ? 1 : 2;
      },
      '[SOURce#:]FUNCtion': set('shape', (command) => wordIn(command, 'SINusoid', 'ARB', 'DC')),
      '[SOURce#:]FREQuency': set('frequency', (command) => numberIn(command, 1e-6, bandwidth)),
      '[SOURce#:]VOLTage': set('peakToPeak', (command) =>
        numberIn(command, 2 * SMALLEST_AMPLITUDE),
      ),
      '[SOURce#:]VOLTage:OFFSet': set('offset', numberIn),
      '[SOURce#:]VOLTage:UNIT': only('VPP'),
      '[SOURce#:]BURSt:STATe': set('isBurst', booleanIn),
      '[SOURce#:]BURSt:MODE': only('TRIGgered'),
      '[SOURce#:]BURSt:NCYCles': set('isEndless', ({ args }) => /^INF/i.test(args[0])),
      '[SOURce#:]BURSt:PHASe': set('phase', (command) => Number(wordIn(command, '0', '180'))),
      '[SOURce#:]FUNCtion:ARBitrary:FILTer': only('STEP'),
      '[SOURce#:]FUNCtion:ARBitrary:SRATe': set('sampleRate', (command) =>
        numberIn(command, 1e-6, sampleRate),
      ),
      '[SOURce#:]FUNCtion:ARBitrary': ({ args }, number) => {
        const chosen = channel(number).memory.get(args[0]);
        if (!chosen) throw new ScpiError(785, 'Specified arb waveform does not exist');
        channel(number).points = chosen;
      },
      '[SOURce#:]DATA:ARBitrary:DAC': (command, number) => {
        const codes = codesIn(command, state.isSwapped);
        checkRange(codes.length, FEWEST_POINTS, points!);
        const corners = cornersOf(codes);
        const shares = corners.map((index) => codes[index % codes.length] / FULL_SCALE);
        channel(number).memory.set(command.args[0], { count: codes.length, corners, shares });
      },
      '[SOURce#:]DATA:VOLatile:CLEar': (_, number) => channel(number).memory.clear(),
      'FORMat:BORDer': (command) => {
        state.isSwapped = wordIn(command, 'NORMal', 'SWAPped') === 'SWAPped';
      },
      'TRIGger#:SOURce': set('trigger', (command) =>
        wordIn(command, 'IMMediate', 'BUS', 'EXTernal'),
      ),
      'TRIGger#:DELay': set('delay', (command) => numberIn(command, 0, 1000)),
      ABORt: () => channel.all.forEach((each) => (each.isStarted = false)),
      '*TRG': async () => {
        const leader = channel(state.lineChannel);
        const startsLeader = leader.isBurst && leader.trigger === 'BUS' && !leader.isStarted;
        bench.elapsed = 0;
        start('BUS');
        if (state.drivesLine && startsLeader) await bench.pulseTriggerLine();
      },
    },
  };
}

function codesIn({ block, args }: Command, isSwapped: boolean): Int16Array {
  if (!block) return Int16Array.from(args.slice(1), Number);
  return Int16Array.from({ length: block.length >> 1 }, (_, index) =>
    isSwapped ? block.readInt16LE(2 * index) : block.readInt16BE(2 * index),
  );
}
