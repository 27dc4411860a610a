import type { Place } from '../../schemas/problem.js';
import type { Terminal } from './edit.js';

export type SiteKind =
  'resistor' | 'capacitor' | 'inductor' | 'diode' | 'mos' | 'bjt' | 'jfet' | 'source' | 'other';

/**
 * A part as the designer sees it: a plain device, or a PDK device with all that its subcircuit
 * wraps. Patterns in faults and tolerances match sites, so nothing inside a wrapper is listed.
 */
export interface Site {
  name: string;
  kind: SiteKind;
  /** In SPICE's order: drain, gate, source, bulk; collector, base, emitter; plus, minus. */
  pins: { node: number; terminals: Terminal[] }[];
  /** The devices that a deviation or a tolerance changes: one, or a wrapper's main ones. */
  devices: number[];
  /** How many copies stand in parallel, by `m` here and on the enclosing instances. */
  multiplier: number;
  /** Of one copy, in square metres, where the netlist gives a size. */
  area?: number;
  place: Place;
}
