import { lookUp } from '../../runtime/station/demands.js';
import { formatQuantity } from '../../runtime/text/format.js';
import type { Program, Signal, Source } from '../../schemas/program.js';
import type { InputEntry, Station } from '../../schemas/station.js';
import { plainText } from '../text/literals.js';

/** One line for each lead that the user must connect. */
export function wiringTable(program: Program, station: Station): string[] {
  const rows = [
    ...program.sources.flatMap((source) => sourceRows(source, station)),
    ...program.signals.flatMap((signal) => signalRows(signal, station)),
  ].map((row) => row.map(plainText));
  const widths = [0, 1].map((column) => Math.max(...rows.map((row) => row[column].length)));
  return rows.map(([name, port, how]) =>
    [name.padEnd(widths[0]), port.padEnd(widths[1]), how].join('  '),
  );
}

function sourceRows(source: Source, station: Station): string[][] {
  const wiring = lookUp(station.sources, source.name);
  const nodes = betweenNodes(source.nodes);
  if (wiring?.instrument === undefined) {
    return source.role === 'sense' ? [[source.name, '-', `a closed path, ${nodes}`]] : [];
  }
  const { instrument, channel, scale = 1, monitor } = wiring;
  const isVoltage = source.kind === 'voltage';
  const how = [
    // SPICE's current source draws from its first node, and feeds its second.
    isVoltage ? nodes : `draws from node ${source.nodes[0]}, feeds node ${source.nodes[1]}`,
    scale === -1 && 'leads swapped',
    Math.abs(scale) !== 1 && `through a driver of ${scale} ${isVoltage ? 'V/V' : 'A/V'}`,
    isVoltage &&
      lookUp(station.instruments, instrument)?.kind === 'generator' &&
      `the limits assume an output resistance of ${formatQuantity(source.resistance ?? 0, 'ohm')}`,
  ];
  return [
    [source.name, portName({ instrument, channel }), how.filter(Boolean).join(', ')],
    ...(monitor ? [[source.name, portName(monitor), `watches it, ${nodes}`]] : []),
  ];
}

function signalRows(signal: Signal, station: Station): string[][] {
  const { meter, scope } = lookUp(station.signals, signal.name) ?? {};
  return [meter, scope]
    .filter((input) => input !== undefined)
    .map((input) => {
      const isVoltage = signal.kind === 'voltage';
      const where = isVoltage
        ? betweenNodes(signal.nodes)
        : `positive for current from the first node of ${signal.source} into the part`;
      const scale = input.scale ? `, at ${input.scale} ${isVoltage ? 'V/V' : 'V/A'}` : '';
      return [signal.name, portName(input), where + scale];
    });
}

function betweenNodes([plus, minus]: [string, string]): string {
  return `+ on node ${plus}, - on node ${minus}`;
}

function portName({ instrument, channel, minus }: InputEntry): string {
  return instrument + (channel ? ` channel ${channel}` : '') + (minus ? ` minus ${minus}` : '');
}
