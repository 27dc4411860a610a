import { join } from 'node:path';
import { readNetlist } from '../../compiler/netlist/read-netlist.js';
import { InputFiles } from '../../compiler/project/input-files.js';

/** Reads a netlist from text, whose first line is its title. `files` are what it may include. */
export function netlistOf(text, files = {}, options = {}) {
  const all = Object.entries({ 'test.cir': text, ...files });
  const stored = Object.fromEntries(all.map(([name, text]) => [name, { text, sha256: '' }]));
  const inputs = InputFiles.fromSnapshot({ format: 1, folder: '.', spec: 'spec', files: stored });
  return readNetlist('test.cir', inputs, options);
}

export function circuitOf(text) {
  return netlistOf(text).circuit;
}

export function netlistAt(path, options = {}) {
  return readNetlist(path, InputFiles.onDisk(join(path, '../spec.yaml')), options);
}

/** The index of a node or a device, by name. */
export function nodeOf(circuit, name) {
  return indexOf(circuit.nodes, name);
}

export function deviceOf(circuit, name) {
  return indexOf(circuit.devices, name);
}

function indexOf(list, name) {
  const index = list.findIndex((entry) => entry.name.toLowerCase() === name.toLowerCase());
  if (index < 0) throw new Error(`The circuit has no ${name}`);
  return index;
}
