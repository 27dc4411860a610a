import type { Circuit } from '../circuit/circuit.js';

/** A self-heating MOSFET's junction and case follow its drain, gate and source. */
const FIRST_THERMAL_PIN = 3;

/** Nodes whose voltage stands for a temperature, so that their parts and sources are not real. */
export function thermalNodes({ devices }: Circuit): Set<number> {
  const heated = devices.filter(({ kind, flags }) => kind === 'M' && flags?.includes('thermal'));
  const thermal = new Set(heated.flatMap(({ nodes }) => nodes.slice(FIRST_THERMAL_PIN)));
  thermal.delete(0);
  const resistors = devices.filter(({ kind, nodes }) => kind === 'R' && !nodes.includes(0));
  for (const node of thermal) {
    for (const { nodes } of resistors)
      if (nodes.includes(node)) nodes.forEach((end) => thermal.add(end));
  }
  return thermal;
}
