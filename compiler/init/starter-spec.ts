import { basename, dirname, extname, relative, resolve, sep } from 'node:path';
import { pathToFileURL } from 'node:url';
import { packageFile } from '../../runtime/package-files.js';
import type { Problem } from '../../schemas/problem.js';
import type { Dialect } from '../netlist/netlist.js';
import { readNetlist } from '../netlist/read-netlist.js';
import { InputFiles } from '../project/input-files.js';
import type { SimulatorOptions } from '../simulation/simulator.js';
import { proposeFaults, proposeTolerances, roughFaultCount } from './propose-rules.js';
import { proposeStimuli } from './propose-stimuli.js';
import { surveyCircuit } from './survey.js';
import { scalar } from './yaml-text.js';

export interface StarterOptions extends Pick<SimulatorOptions, 'engine' | 'signal'> {
  /** Where the spec will be saved. Without it, the netlist is named by its absolute path. */
  specPath?: string;
  dialect?: Dialect;
}

/** A short spec that compiles, with the input, outputs, supply and band that the netlist suggests. */
export async function starterSpec(
  netlistPath: string,
  { specPath, dialect, ...options }: StarterOptions = {},
): Promise<{ text: string; warnings: Problem[] }> {
  const netlist = readNetlist(netlistPath, InputFiles.onDisk(netlistPath), { dialect });
  const survey = await surveyCircuit(netlist, options);
  const lines = [
    `# yaml-language-server: $schema=${pathToFileURL(packageFile('schemas/spec.schema.json'))}`,
    '# A first guess from the netlist. Check the source, the observed signals and the tolerances.',
    'version: 1',
    `name: ${scalar(basename(netlistPath, extname(netlistPath)))}`,
    'circuit:',
    `  netlist: ${scalar(pathFrom(specPath, netlistPath))}`,
    ...(dialect ? [`  dialect: ${dialect}`] : []),
    '',
    '# How good parts vary, as three sigma. These are placeholders: the limits depend on them.',
    'tolerances:',
    ...proposeTolerances(netlist),
    '',
    '# The defects to catch. `atec faults` lists them.',
    ...proposeFaults(netlist, survey.isLinear),
    '',
    '# What the tester may do. A list or a range is a choice left to the compiler.',
    'stimuli:',
    ...proposeStimuli(survey, roughFaultCount(netlist)),
    '',
    'decision:',
    '  # The share of good parts that the program may reject. A smaller one takes more simulation.',
    `  limits: { yieldLoss: ${survey.isLinear ? '0.3%' : '1%'} }`,
    '  goal: detect # Or diagnose, or grade.',
    'targets: [pyvisa]',
  ];
  return { text: `${lines.join('\n')}\n`, warnings: [...netlist.warnings, ...survey.warnings] };
}

/** Relative where the two files lie close enough to be moved together. */
function pathFrom(specPath: string | undefined, netlistPath: string): string {
  const absolute = resolve(netlistPath);
  const steps = (specPath ? relative(dirname(specPath), absolute) : absolute).split(sep);
  return (steps[1] === '..' ? absolute.split(sep) : steps).join('/');
}
