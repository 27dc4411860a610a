import { OVERLOAD } from '../../engines/engine.js';
import type { Emulation } from '../bench.js';
import { booleanIn, channelIn, numberIn, only, ScpiError, wordIn, type Command } from '../scpi.js';
import { channels, type Context } from './context.js';

/** A Keysight E36300. It takes a current limit, but like the limits it assumes an ideal source. */
export function supply(context: Context): Emulation {
  const { from, to } = context.settings.range;
  const channel = channels(() => ({ isOn: false, level: 0 }));
  const at = (command: Command): { isOn: boolean; level: number } => channel(channelIn(command));
  return {
    output: (number) => (channel(number).isOn ? { level: channel(number).level } : undefined),
    handlers: {
      '[SOURce:]VOLTage': (command) => void (at(command).level = numberIn(command, from, to)),
      '[SOURce:]CURRent': (command) => void numberIn(command, 0),
      OUTPut: (command) => void (at(command).isOn = booleanIn(command)),
      'OUTPut?': (command) => Number(at(command).isOn),
      'MEASure:CURRent[:DC]?': (command) => readOwnCurrent(context, channelIn(command)),
    },
  };
}

/** A Keithley 2400 or 2450. Each knows only its own commands for the compliance. */
export function smu(context: Context): Emulation {
  const { range, model } = context.settings;
  const state = { isOn: false, gives: 'VOLTage', VOLTage: 0, CURRent: 0, senses: 'CURRent' };
  const limit = (command: Command): void => void numberIn(command, 0);
  const quantityIn = (command: Command): string => wordIn(command, 'VOLTage', 'CURRent');
  const compliance =
    model === 2450
      ? ['SOURce:VOLTage:ILIMit', 'SOURce:CURRent:VLIMit']
      : ['SENSe:CURRent:PROTection', 'SENSe:VOLTage:PROTection'];
  const ranges = ['SOURce:VOLTage', 'SOURce:CURRent', 'SENSe:VOLTage', 'SENSe:CURRent'];
  const level = (): number => (state.gives === 'VOLTage' ? state.VOLTage : state.CURRent);
  return {
    output: () => (state.isOn ? { level: level() } : undefined),
    handlers: {
      ...Object.fromEntries(compliance.map((header) => [header, limit])),
      ...Object.fromEntries(ranges.map((header) => [`${header}:RANGe:AUTO`, only('1', 'ON')])),
      ...(model !== 2450 && { 'FORMat:ELEMents': only('VOLTage', 'CURRent') }),
      'SOURce:FUNCtion': (command) => void (state.gives = quantityIn(command)),
      'SENSe:FUNCtion': (command) => void (state.senses = quantityIn(command)),
      'SOURce:VOLTage[:LEVel]': (command) => {
        state.VOLTage = numberIn(command, range.from, range.to);
      },
      'SOURce:CURRent[:LEVel]': (command) => void (state.CURRent = numberIn(command)),
      OUTPut: (command) => void (state.isOn = booleanIn(command)),
      'OUTPut?': () => Number(state.isOn),
      'READ?': () => {
        if (!state.isOn) throw new ScpiError(803, 'Not permitted with OUTPUT off');
        return state.senses === state.gives ? level() : readOwnCurrent(context, 1);
      },
    },
  };
}

/** A Temptronic air stream that reaches its set point at once. */
export function chamber({ settings: { range } }: Context): Emulation {
  const state = { setPoint: 25, flows: false };
  return {
    temperature: () => (state.flows ? state.setPoint : undefined),
    handlers: {
      SETP: (command) => void (state.setPoint = numberIn(command, range.from, range.to)),
      FLOW: (command) => void (state.flows = booleanIn(command)),
      'TEMP?': () => (state.flows ? state.setPoint : 25),
    },
  };
}

async function readOwnCurrent(context: Context, channel: number): Promise<number> {
  const { bench, name } = context;
  return context.isOverloaded() ? OVERLOAD : bench.readDc(bench.leadAt(name, channel));
}
