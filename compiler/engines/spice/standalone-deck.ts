import { applyEdits } from '../../circuit/apply-edits.js';
import type { Circuit } from '../../circuit/circuit.js';
import type { Edit } from '../../circuit/edit.js';
import { circuitCards } from './deck/cards.js';
import type { Names } from './deck/names.js';

/** Names that mean something of their own in a deck, a formula or a `print` command. */
const RESERVED = [
  '0',
  'gnd',
  'time',
  'temper',
  'hertz',
  'frequency',
  'all',
  'pi',
  'and',
  'or',
  'not',
];
const LINE_WIDTH = 100;

/** One flat netlist of a faulty circuit, for the user's own simulator, with the fault marked. */
export function writeStandaloneDeck(
  circuit: Circuit,
  edits: readonly Edit[],
  title = circuit.title,
): string {
  const faulty = applyEdits(circuit, edits);
  const cards = circuitCards(faulty, readableNames(faulty)).flatMap((card, index) => {
    const isFaulty = faulty.devices[index] !== circuit.devices[index];
    const mark =
      index < circuit.devices.length ? '* Changed by the fault:' : '* Added by the fault:';
    return [...(isFaulty ? [mark] : []), ...wrapped(card)];
  });
  // As a comment, since ngspice obeys a dot command or "*#" even on the first line.
  const heading = `* ${title.replace(/[\s\p{Cc}]+/gu, ' ').replace(/^[* ]+/, '')}`.trimEnd();
  return [heading, ...cards, '.end', ''].join('\n');
}

/** The user's names, with "_" for all that ngspice could misread. `X1.M3` becomes `M_X1_M3`. */
function readableNames({ nodes, devices, models }: Circuit): Names {
  const nodeNames = uniqueNames(nodes.slice(1).map(({ name }) => name));
  const deviceNames = uniqueNames(
    devices.map(({ name, kind }) => (name[0].toUpperCase() === kind ? name : `${kind}_${name}`)),
  );
  // ngspice tells a transistor's last node from its model by name alone.
  const modelNames = uniqueNames(
    models.map(({ name }) => (/^[a-z]/i.test(name) ? name : `model_${name}`)),
    nodeNames,
  );
  return {
    node: (index) => (index === 0 ? '0' : nodeNames[index - 1]),
    device: (index) => deviceNames[index],
    model: (index) => modelNames[index],
  };
}

/** A name that is safe as it stands keeps its spelling, before any other is made to look like it. */
function uniqueNames(names: string[], alsoTaken: string[] = []): string[] {
  const taken = new Set([...RESERVED, ...alsoTaken].map((name) => name.toLowerCase()));
  const claim = (name: string): string | undefined => {
    if (taken.has(name.toLowerCase())) return undefined;
    taken.add(name.toLowerCase());
    return name;
  };
  const kept = names.map((name) => (/^\w+$/.test(name) ? claim(name) : undefined));
  return names.map((name, index) => {
    const safe = name.replaceAll('+', 'p').replace(/^-|-$/g, 'n').replace(/\W/g, '_');
    let unique = kept[index] ?? claim(safe);
    for (let suffix = 2; !unique; suffix++) unique = claim(`${safe}_${suffix}`);
    return unique;
  });
}

function wrapped(card: string): string[] {
  const [first, ...words] = card.split(' ');
  const lines = [first];
  for (const word of words) {
    if (lines[lines.length - 1].length + word.length < LINE_WIDTH)
      lines[lines.length - 1] += ` ${word}`;
    else lines.push(`+ ${word}`);
  }
  return lines;
}
