import type { Edit, ScaleEdit } from '../circuit/edit.js';
import type { Fault } from '../project/project.js';
import type { Workbench } from '../workbench.js';

/** A value of a part that can be off. */
export interface Deviable {
  /** The part's name, and for another value than its main one the parameter: `X1.M1:w`. */
  name: string;
  /** The deviations that the spec lists as faults, as signed shares. */
  listed: number[];
  editsFor(share: number): Edit[];
}

const PASSIVE = ['resistor', 'capacitor', 'inductor'];

/** Each value with a deviation rule; on the linear engine, each passive part with any fault too. */
export function listDeviables({ project, effort }: Workbench): Deviable[] {
  const found = new Map<string, Deviable>();
  const add = (site: string, parameter: string, devices: number[]): Deviable => {
    const name = nameOf(site, parameter);
    const editsFor = (share: number): Edit[] =>
      devices.map((device) => ({ kind: 'scale', device, parameter, factor: 1 + share }));
    if (!found.has(name)) found.set(name, { name, listed: [], editsFor });
    return found.get(name)!;
  };
  for (const { kind, site, edits, excluded } of project.faults) {
    if (kind !== 'deviation' || site === undefined || excluded !== undefined) continue;
    const scales = edits as ScaleEdit[];
    const devices = scales.map(({ device }) => device);
    add(site, scales[0].parameter, devices).listed.push(scales[0].factor - 1);
  }
  const faulty = new Set(project.faults.map(({ site }) => site));
  for (const { name, kind, devices } of effort.cheap ? project.sites : []) {
    if (faulty.has(name) && PASSIVE.includes(kind)) add(name, 'value', devices);
  }
  return [...found.values()];
}

/** The value that a deviation fault moves, and by what signed share. */
export function deviationOf({ site, edits }: Fault): { name: string; share: number } {
  const [{ parameter, factor }] = edits as ScaleEdit[];
  return { name: nameOf(site!, parameter), share: factor - 1 };
}

function nameOf(site: string, parameter: string): string {
  return parameter === 'value' ? site : `${site}:${parameter}`;
}
