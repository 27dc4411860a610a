import { basename } from 'node:path';
import { suggestName } from '../../runtime/text/suggest.js';
import type { Spec, TemplatesSpec } from '../../schemas/spec/spec.js';
import type { Placed, SpecValues } from '../spec/spec-values.js';
import type { InputFiles } from './input-files.js';
import type { Binning, Project } from './project.js';

type Target = Project['targets'][number];

const BUILT_IN_TARGETS = ['pyvisa', 'openhtf', 'c', 'v93k', 'igxl', 'limits', 'stil'];

export function bindBinning(
  values: SpecValues,
  { binning = {}, stimuli = {} }: Partial<Spec>,
): Binning {
  const { pass = 1, error = 99, tests = [] } = binning;
  if (pass === error) {
    values.refuse(
      'bin-in-use',
      `bin ${pass} cannot mean both pass and error`,
      values.placeOf(binning),
    );
  }
  for (const holder of [...tests, ...Object.values(stimuli)]) {
    if (holder.bin !== pass && holder.bin !== error) continue;
    const message = `bin ${holder.bin} is the ${holder.bin === pass ? 'pass' : 'error'} bin, so no failing part may go there`;
    values.refuse('bin-in-use', message, values.placeOf(holder, 'bin'));
  }
  const numbers = new Set<number>();
  for (const test of tests) {
    if (test.number === undefined) continue;
    if (numbers.has(test.number)) {
      values.refuse(
        'number-in-use',
        `test number ${test.number} is given twice`,
        values.placeOf(test, 'number'),
      );
    }
    numbers.add(test.number);
  }
  return { pass, error, tests: tests.map((test) => ({ ...test, place: values.placeOf(test) })) };
}

export function bindTargets(values: SpecValues, spec: Partial<Spec>, inputs: InputFiles): Target[] {
  const targets = new Map<string, Target>();
  for (const target of values
    .items(spec, 'targets')
    .flatMap((item) => bindTarget(values, item) ?? [])) {
    const earlier = targets.get(target.name.toLowerCase());
    if (earlier && earlier.templates !== target.templates) {
      const hint = 'Give the templates another name: { name: mine, templates: ./folder }.';
      values.refuse(
        'duplicate-target',
        `two targets are named "${target.name}"`,
        target.place,
        hint,
      );
    }
    if (target.templates !== undefined && inputs.lacksFolder(target.templates)) {
      values.refuse('file-not-found', `there is no folder ${target.templates}`, target.place);
    }
    targets.set(target.name.toLowerCase(), earlier ?? target);
  }
  return [...targets.values()];
}

function bindTarget(
  values: SpecValues,
  { value, place }: Placed<string | TemplatesSpec>,
): Target | undefined {
  if (typeof value === 'string' && !/[/\\]/.test(value)) {
    if (BUILT_IN_TARGETS.includes(value.toLowerCase())) return { name: value.toLowerCase(), place };
    const message = `there is no target "${value}": expected ${BUILT_IN_TARGETS.join(', ')} or a folder`;
    const hint =
      suggestName(value.slice(0, 100), BUILT_IN_TARGETS) ??
      `For a folder of templates, write ./${value}.`;
    return values.refuse('unknown-target', message, place, hint);
  }
  const written: TemplatesSpec = typeof value === 'string' ? { templates: value } : value;
  const templates = values.path(written.templates);
  const name = written.name ?? basename(templates);
  // The name becomes a folder of the output, and must stay inside it.
  if (/^[\p{L}\p{N}_][\p{L}\p{N}_. -]*$/u.test(name)) return { name, templates, place };
  const hint = 'Give a plain name: { name: mine, templates: ./folder }.';
  return values.refuse('bad-target-name', `"${name}" cannot name a target's folder`, place, hint);
}
