import { Option, type Command } from 'commander';
import type { Fault } from '../../compiler/project/project.js';
import { formatCount } from '../../runtime/text/format.js';
import { printable, printProblems } from '../outcome.js';
import { formatTable } from '../table.js';

export function define(command: Command): void {
  command
    .description("list a spec's faults, or print one faulty netlist")
    .argument('<spec>', 'the YAML spec')
    .option('--json', 'print the list as JSON')
    .addOption(
      new Option('--deck <id>', 'print the netlist with this fault in it').conflicts('json'),
    )
    .action(faults);
}

async function faults(
  spec: string,
  { json, deck }: { json?: boolean; deck?: string },
): Promise<void> {
  const { loadProject } = await import('../../compiler/project/load-project.js');
  const project = await loadProject(spec);
  printProblems(project.warnings);
  if (deck !== undefined) {
    const { faultyDeck } = await import('../../compiler/faults/faulty-deck.js');
    process.stdout.write(faultyDeck(project, deck));
  } else if (json) {
    const list = project.faults.map(({ id, weight, excluded, sameAs }) => ({
      id,
      weight,
      excluded,
      sameAs,
    }));
    console.log(JSON.stringify(list, null, 2));
  } else {
    console.log(printable(table(project.faults)));
    console.error(countFaults(project.faults));
  }
}

function table(list: Fault[]): string {
  const rows = [
    ['fault', 'weight', 'note'],
    ...list.map((fault) => [fault.id, String(fault.weight), noteOn(fault)]),
  ];
  return formatTable(rows, [1]).join('\n');
}

function noteOn({ excluded, sameAs }: Fault): string {
  if (excluded) return `excluded: ${excluded}`;
  return sameAs ? `the same circuit as ${sameAs}` : '';
}

export function countFaults(list: Fault[]): string {
  const excluded = list.filter((fault) => fault.excluded).length;
  const repeats = list.filter((fault) => fault.sameAs).length;
  const notes = [
    excluded > 0 && `${excluded} excluded`,
    repeats > 0 && `${repeats} the same as another`,
  ].filter(Boolean);
  return formatCount(list.length, 'fault') + (notes.length > 0 ? ` (${notes.join(', ')})` : '');
}
