import { cpSync, readFileSync, writeFileSync } from 'node:fs';
import { basename, dirname, join } from 'node:path';
import { parse, stringify } from 'yaml';
import { scratchFolder } from './files.js';

/** Writes a netlist and a spec for it into a new folder, and gives the spec's path. */
export function specFor(netlist, keys) {
  const spec = { version: 1, name: 'trial', circuit: { netlist: 'trial.cir' }, ...keys };
  return join(scratchFolder({ 'trial.cir': netlist, 'trial.yaml': stringify(spec) }), 'trial.yaml');
}

/** Copies a spec's folder, replaces some top-level keys, and gives the copy's path. */
export function variantOf(path, keys) {
  const copy = join(scratchFolder(), basename(path));
  cpSync(dirname(path), dirname(copy), { recursive: true });
  writeFileSync(copy, stringify({ ...parse(readFileSync(path, 'utf8')), ...keys }));
  return copy;
}

export const readJson = (...path) => JSON.parse(readFileSync(join(...path), 'utf8'));

export const idsWith = (coverage, status) =>
  coverage.faults.filter((fault) => fault.status === status).map(({ id }) => id);

export const testsOf = (program) => program.steps.flatMap((step) => step.tests);
