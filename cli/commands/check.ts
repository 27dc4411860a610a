import type { Command } from 'commander';
import { formatCount } from '../../runtime/text/format.js';
import { printable, printProblems } from '../outcome.js';
import { countFaults } from './faults.js';

export function define(command: Command): void {
  command
    .description('report every error in a spec and its netlist, without simulating')
    .argument('<spec>', 'the YAML spec')
    .action(check);
}

async function check(spec: string): Promise<void> {
  const { loadProject } = await import('../../compiler/project/load-project.js');
  const project = await loadProject(spec);
  printProblems(project.warnings);
  if (project.station) {
    const { readStation } = await import('../../compiler/station/read-station.js');
    readStation(project.station.path, project);
  }
  const { sites, variation, faults, stimuli, performances } = project;
  const counts = [
    formatCount(sites.filter(({ kind }) => kind !== 'source').length, 'part'),
    formatCount(variation.variables.length, 'random variable'),
    countFaults(faults),
    formatCount(stimuli.length, 'stimulus', 'stimuli'),
    ...(performances.length > 0 ? [formatCount(performances.length, 'performance')] : []),
  ];
  console.log(printable(`${spec} is valid: ${counts.join(', ')}.`));
}
