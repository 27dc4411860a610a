import { fail } from '../../../../runtime/problems.js';
import type { Place } from '../../../../schemas/problem.js';
import type { Circuit, Device, FormulaPiece, Model } from '../../../circuit/circuit.js';
import type { Names } from './names.js';

const PLAIN_WORD = /^[\w.+-]+$/;
const SOURCE_LEVELS = ['dc', 'ac', 'acmag', 'acphase'];

/** The cards of devices and models that have been written under the same names before. */
export type KnownCards = WeakMap<Device | Model, string>;

/** Every line of a deck between its title and its analyses. */
export function circuitCards(circuit: Circuit, names: Names, known?: KnownCards): string[] {
  const once = (item: Device | Model, write: () => string): string => {
    const card = known?.get(item) ?? write();
    known?.set(item, card);
    return card;
  };
  const voltageCards = (card: string, voltages: Circuit['nodesets']): string[] =>
    voltages
      .filter(({ node }) => node !== 0)
      .map(({ node, volts }) => `${card} v(${names.node(node)})=${volts}`);
  return [
    ...circuit.devices.map((device, index) => once(device, () => deviceCard(device, index, names))),
    ...circuit.models.map((model, index) =>
      once(model, () => modelCard(model, names.model(index))),
    ),
    ...voltageCards('.nodeset', circuit.nodesets),
    ...voltageCards('.ic', circuit.initialConditions),
    ...Object.entries(circuit.options).map(([name, value]) =>
      value === '' ? `.options ${plain(name)}` : `.options ${assignment(name, value)}`,
    ),
  ];
}

function modelCard(model: Model, name: string): string {
  const { type, flags = [], parameters, place } = model;
  const words = [type, ...flags].map((word) => plain(word, place));
  const values = Object.entries(parameters).map(([key, value]) => assignment(key, value, place));
  return ['.model', name, ...words, ...values].join(' ');
}

function deviceCard(device: Device, index: number, names: Names): string {
  const { nodes, controls = [], model, flags = [], place } = device;
  return [
    names.device(index),
    ...nodes.map(names.node),
    ...controls.map(names.device),
    ...mainValue(device, names),
    ...(model === undefined || device.behaviour ? [] : [names.model(model)]),
    ...flags.map((flag) => plain(flag, place)),
    ...Object.entries(device.parameters)
      .filter(([key]) => isWritten(device, key))
      .map(([key, value]) => assignment(key, value, place)),
  ].join(' ');
}

export function isSource({ kind }: Device): boolean {
  return kind === 'V' || kind === 'I';
}

function isWritten(device: Device, parameter: string): boolean {
  if (parameter === 'm') return !device.behaviour;
  if (!isSource(device)) return true;
  const belongsToWaveform = parameter === 'r' || parameter === 'td';
  return belongsToWaveform ? device.waveform !== undefined : !SOURCE_LEVELS.includes(parameter);
}

function mainValue(device: Device, names: Names): string[] {
  const { value, waveform, behaviour } = device;
  if (behaviour) return [behaviourText(device, formulaText(behaviour.formula, names))];
  if (!isSource(device)) return value === undefined ? [] : [`${value}`];
  const level = `dc ${value ?? 0}`;
  if (!waveform) return [level];
  return [level, `${plain(waveform.shape, device.place)}(${waveform.values.join(' ')})`];
}

/** Not every ngspice takes `m=` beside a formula, so the copies go into the formula. */
function behaviourText({ kind, behaviour, parameters }: Device, formula: string): string {
  if (behaviour?.gives === 'voltage') return `v=${formula}`;
  const copies = parameters.m ?? 1;
  const total = copies === 1 ? formula : `(${formula})${'RL'.includes(kind) ? '/' : '*'}${copies}`;
  return kind === 'B' ? `i=${total}` : `${kind.toLowerCase()}={${total}}`;
}

function formulaText(formula: FormulaPiece[], names: Names): string {
  const pieceText = (piece: FormulaPiece): string => {
    if (typeof piece === 'string') return piece;
    if ('current' in piece) return `i(${names.device(piece.current)})`;
    const [plus, minus] = piece.voltage.map(names.node);
    return piece.voltage[1] === 0 ? `v(${plus})` : `v(${plus},${minus})`;
  };
  return formula.map(pieceText).join('');
}

function assignment(name: string, value: number | string, place?: Place): string {
  return `${plain(name, place)}=${typeof value === 'number' ? value : plain(value, place)}`;
}

/** A deck is a program, so the few words that come from the netlist must be no more than words. */
export function plain(word: string, place?: Place): string {
  if (PLAIN_WORD.test(word)) return word;
  return fail(
    'unsafe-word',
    `${JSON.stringify(word)} cannot be passed to ngspice`,
    place,
    'A parameter or its value may hold only letters, digits and "_", ".", "+" and "-".',
  );
}
