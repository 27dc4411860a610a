import { applyEdits } from '../../../circuit/apply-edits.js';
import { type Circuit, type Device, writtenValue } from '../../../circuit/circuit.js';
import type { ConnectEdit, Edit, ScaleEdit } from '../../../circuit/edit.js';
import { canAlter, deviceSetting, type Settings } from '../jobs/settings.js';

/**
 * A circuit in which `alter` can switch a fault on and off again. Which circuit that is depends on
 * the fault alone, so a result does not depend on the faults that share its batch.
 */
export interface Switchboard {
  /** Faults with the same key have the same circuit. */
  key: string;
  circuit(): Circuit;
  on: Settings;
  off: Settings;
}

type Pair = ConnectEdit['nodes'];

/** The shorts of so many devices share a board. Its spare resistors cost little beside those. */
const DEVICES_ON_A_BOARD = 16;
/** Bridges add entries to the matrix, so a board has only so many. */
const BRIDGES_ON_A_BOARD = 16;

/** Nothing for an open: it needs a node of its own, which a loaded deck cannot gain. */
export function switchboardFor(circuit: Circuit, edits: readonly Edit[]): Switchboard | undefined {
  const [first] = edits;
  if (edits.length === 1 && first.kind === 'connect') return boardOfConnection(circuit, first);
  return edits.every((edit) => edit.kind === 'scale') ? boardOfScales(circuit, edits) : undefined;
}

function boardOfScales(circuit: Circuit, edits: readonly ScaleEdit[]): Switchboard | undefined {
  const valueIn = ({ devices }: Circuit, { device, parameter }: ScaleEdit): number | undefined =>
    writtenValue(devices[device], parameter);
  // A parameter that was left to its default cannot be made so again.
  if (edits.some((edit) => !canAlter(circuit, edit) || valueIn(circuit, edit) === undefined)) {
    return undefined;
  }
  const settingsOf = (state: Circuit): Settings =>
    new Map(
      edits.map((edit) => [
        deviceSetting(circuit, edit.device, edit.parameter),
        valueIn(state, edit)!,
      ]),
    );
  return {
    key: 'good',
    circuit: () => circuit,
    on: settingsOf(applyEdits(circuit, edits)),
    off: settingsOf(circuit),
  };
}

/** A spare resistor of which there are no copies, `m=0`, conducts exactly nothing. */
function boardOfConnection(circuit: Circuit, edit: ConnectEdit): Switchboard | undefined {
  const [low, high] = edit.nodes.toSorted((a, b) => a - b);
  if (low === high) return undefined;
  const { key, pairs } = shortsNear(circuit, low, high) ?? bridgesNear(circuit, low, high);
  const spare = circuit.devices.length + pairs.findIndex(([a, b]) => a === low && b === high);
  const { place } = circuit.devices[0];
  const spareOf = (nodes: Pair): Device => ({
    name: 'Rfault',
    kind: 'R',
    nodes,
    value: 1,
    parameters: { m: 0 },
    place,
  });
  return {
    key,
    circuit: () => ({ ...circuit, devices: [...circuit.devices, ...pairs.map(spareOf)] }),
    on: new Map([
      [`@r_${spare}[resistance]`, edit.resistance],
      [`@r_${spare}[m]`, 1],
    ]),
    off: new Map([[`@r_${spare}[m]`, 0]]),
  };
}

/** The pairs of pins of a run of devices, among them the first device that has both nodes. */
function shortsNear(
  { devices }: Circuit,
  low: number,
  high: number,
): { key: string; pairs: Pair[] } | undefined {
  const device = devices.findIndex(({ nodes }) => nodes.includes(low) && nodes.includes(high));
  if (device < 0) return undefined;
  const first = device - (device % DEVICES_ON_A_BOARD);
  const pairs = devices
    .slice(first, first + DEVICES_ON_A_BOARD)
    .flatMap(({ nodes }) => nodes.flatMap((a) => nodes.flatMap((b) => (a < b ? [[a, b]] : []))));
  const distinct = new Map(pairs.map(([a, b]): [string, Pair] => [`${a} ${b}`, [a, b]]));
  return { key: `shorts from ${first}`, pairs: [...distinct.values()] };
}

function bridgesNear(
  { nodes }: Circuit,
  low: number,
  high: number,
): { key: string; pairs: Pair[] } {
  const first = high - ((high - low - 1) % BRIDGES_ON_A_BOARD);
  const length = Math.min(BRIDGES_ON_A_BOARD, nodes.length - first);
  const pairs = Array.from({ length }, (_, i): Pair => [low, first + i]);
  return { key: `bridges from ${low} to ${first}`, pairs };
}
