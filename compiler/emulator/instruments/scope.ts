import type { Emulation } from '../bench.js';
import { booleanIn, numberIn, only, ScpiError, toBlock, wordIn, type Command } from '../scpi.js';
import type { Instants } from '../socket.js';
import { channels, type Context } from './context.js';

const CODES = 0x10000;
const MIDDLE_CODE = 0x8000;
const [CLIPPED_LOW, CLIPPED_HIGH] = [0x0100, 0xff00];
const RUNNING = 8;

interface Vertical {
  span: number;
  centre: number;
}

interface Trace extends Vertical, Instants {
  codes: Uint16Array;
}

/** Single captures of a Keysight InfiniiVision, which only its external input triggers. */
export function scope(context: Context): Emulation {
  const { name, settings, bench } = context;
  const channel = channels(() => ({ isShown: false, span: 40, centre: 0, probe: 10 }));
  const traces = new Map<number, Trace>();
  const state = {
    seconds: 1e-3,
    position: 0,
    points: 1000,
    source: 1,
    isExternal: false,
    isWaiting: false,
    hasArmed: false,
    isLittleEndian: false,
    failure: undefined as unknown,
  };

  async function acquire(): Promise<void> {
    const count = Math.max(
      2,
      Math.min(state.points, Math.round(state.seconds * settings.sampleRate!)),
    );
    const start = state.position - state.seconds / 2;
    const instants = { start, interval: state.seconds / count, count };
    const jitter = bench.socket.project.tester.noise.jitter * bench.socket.random.normal();
    for (const [number, vertical] of channel.all) {
      if (!vertical.isShown) continue;
      const lead = bench.leadAt(name, number);
      const volts = lead
        ? await bench.capture(lead, { ...instants, start: start + jitter })
        : new Float64Array(count);
      const codes = Uint16Array.from(volts, (each) =>
        digitise(each * vertical.probe, vertical, settings.bits!),
      );
      traces.set(number, { ...vertical, ...instants, codes });
    }
    bench.elapsed = start + state.seconds;
  }

  function trace(): Trace {
    if (state.failure) throw state.failure;
    const found = traces.get(state.source);
    if (!found) throw new ScpiError(-230, 'Data corrupt or stale');
    return found;
  }

  const positive = (command: Command): number => numberIn(command, Number.MIN_VALUE);
  const { from, to } = settings.range;
  return {
    async onTrigger() {
      if (!state.isWaiting || !state.isExternal) return;
      state.isWaiting = false;
      await acquire().catch((cause: unknown) => (state.failure = cause));
    },
    handlers: {
      'CHANnel#:DISPlay': (command, number) => void (channel(number).isShown = booleanIn(command)),
      'CHANnel#:COUPling': only('DC'),
      'CHANnel#:PROBe': (command, number) => void (channel(number).probe = positive(command)),
      'CHANnel#:RANGe': (command, number) => {
        channel(number).span = numberIn(command, 1e-3, to - from);
      },
      'CHANnel#:OFFSet': (command, number) => {
        channel(number).centre = numberIn(command, from, to);
      },
      'TIMebase:MODE': only('MAIN'),
      'TIMebase:REFerence': only('CENTer'),
      'TIMebase:RANGe': (command) => void (state.seconds = positive(command)),
      'TIMebase:POSition': (command) => void (state.position = numberIn(command)),
      'TRIGger:MODE': only('EDGE'),
      'TRIGger:SWEep': only('NORMal'),
      'TRIGger[:EDGE]:SLOPe': only('POSitive'),
      'TRIGger[:EDGE]:LEVel': (command) => void numberIn(command),
      'TRIGger[:EDGE]:SOURce': ({ args }) => void (state.isExternal = /^EXT/i.test(args[0])),
      'ACQuire:TYPE': only('HRESolution'),
      STOP: () => void (state.isWaiting = false),
      SINGle: () => {
        traces.clear();
        Object.assign(state, { isWaiting: true, hasArmed: true, failure: undefined });
      },
      'AER?': () => {
        const { hasArmed } = state;
        state.hasArmed = false;
        return Number(hasArmed);
      },
      'OPERegister:CONDition?': () => (state.isWaiting ? RUNNING : 0),
      'WAVeform:FORMat': only('WORD'),
      'WAVeform:UNSigned': only('1', 'ON'),
      'WAVeform:POINts:MODE': only('RAW', 'MAXimum'),
      'WAVeform:BYTeorder': (command) => {
        state.isLittleEndian = wordIn(command, 'LSBFirst', 'MSBFirst') === 'LSBFirst';
      },
      'WAVeform:POINts': (command) => void (state.points = numberIn(command, 2, settings.points)),
      'WAVeform:SOURce': (command) => {
        wordIn(command, 'CHANnel#');
        state.source = Number(/\d*$/.exec(command.args[0])![0] || 1);
      },
      'WAVeform:PREamble?': () => {
        const { count, interval, start, span, centre } = trace();
        return [1, 3, count, 1, interval, start, 0, span / CODES, centre, MIDDLE_CODE].join(',');
      },
      'WAVeform:DATA?': () => {
        const codes = trace().codes.slice();
        if (context.isOverloaded()) codes.fill(CLIPPED_HIGH);
        const bytes = Buffer.alloc(2 * codes.length);
        codes.forEach((code, index) => bytes.writeUInt16LE(code, 2 * index));
        return toBlock(state.isLittleEndian ? bytes : bytes.swap16());
      },
    },
  };
}

function digitise(volts: number, { span, centre }: Vertical, bits: number): number {
  const level = Math.round(((volts - centre) / span) * 2 ** bits);
  const code = MIDDLE_CODE + level * (CODES / 2 ** bits);
  return Math.min(CLIPPED_HIGH, Math.max(CLIPPED_LOW, code));
}
