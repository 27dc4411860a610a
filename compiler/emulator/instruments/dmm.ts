import { OVERLOAD } from '../../engines/engine.js';
import type { Emulation } from '../bench.js';
import { booleanIn, channelIn, numberIn, type Handlers } from '../scpi.js';
import type { Context } from './context.js';

const FUNCTIONS = ['VOLTage:DC', 'VOLTage:AC', 'CURRent:DC', 'CURRent:AC'];
const LARGEST_CURRENT = 10;

/** A multimeter, with a scanner where the station gives it channels. */
export function dmm(context: Context): Emulation {
  const { name, settings, bench } = context;
  const state = { selected: FUNCTIONS[0], relay: 1, delay: 0 };

  async function read(): Promise<number> {
    if (context.isOverloaded()) return OVERLOAD;
    bench.elapsed += state.delay;
    const inSeries = state.selected.startsWith('CURR');
    const wired = bench.leadAt(name, state.relay);
    // The terminals of the other function are connected to nothing.
    const lead = wired?.inSeries === inSeries ? wired : undefined;
    const value = state.selected.endsWith('DC')
      ? await bench.readDc(lead)
      : (await bench.readAc(lead)) * Math.min(1, settings.bandwidth! * (bench.period() ?? 1));
    const { from, to } = inSeries
      ? { from: -LARGEST_CURRENT, to: LARGEST_CURRENT }
      : settings.range;
    return value > to ? OVERLOAD : value < from ? -OVERLOAD : value;
  }

  const handlers: Handlers = {
    'READ?': read,
    'TRIGger:DELay': (command) => void (state.delay = numberIn(command, 0, 3600)),
    'ROUTe:CLOSe': (command) => void (state.relay = channelIn(command)),
    '[SENSe:]VOLTage[:DC]:IMPedance:AUTO': (command) => void booleanIn(command),
    '[SENSe:]VOLTage:AC:BANDwidth': (command) => void numberIn(command, 3),
    '[SENSe:]CURRent:AC:BANDwidth': (command) => void numberIn(command, 3),
  };
  for (const selected of FUNCTIONS) {
    const configure = (): void => void Object.assign(state, { selected, delay: 0 });
    const header = selected.replace(':DC', '[:DC]');
    handlers[`CONFigure:${header}`] = configure;
    handlers[`MEASure:${header}?`] = () => {
      configure();
      return read();
    };
  }
  return { handlers };
}
