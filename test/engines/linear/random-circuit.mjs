import { connect, open, scale, standardFaults } from '../../bench/support/campaigns.mjs';

function chooser(random) {
  return {
    pick: (list) => list[Math.floor(random.uniform() * list.length)],
    between: (low, high) => (low * (high / low) ** random.uniform()).toPrecision(4),
  };
}

/** A netlist with every kind of linear device, and a DC path from each node to ground. */
export function randomNetlist(random) {
  const { pick, between } = chooser(random);
  const nodes = ['0', 'in'];
  const cards = ['V0 in 0 DC 1'];
  const add = (kind, ...rest) => cards.push([`${kind}${cards.length}`, ...rest].join(' '));
  const ohms = () => between(100, 1e6);
  const twoNodes = () => {
    const first = pick(nodes);
    return [first, pick(nodes.filter((node) => node !== first))];
  };
  /** A new node, with a resistor to an old one. */
  const grow = (from = pick(nodes)) => {
    add('R', from, `n${nodes.length}`, ohms());
    return nodes[nodes.push(`n${nodes.length}`) - 1];
  };
  const inductor = () => `L${add('L', pick(nodes), grow(), between(1e-3, 1)) - 1}`;
  const pieces = [
    () => add('R', ...twoNodes(), ohms()),
    () => add('C', ...twoNodes(), between(1e-10, 1e-6)),
    () => add('C', ...twoNodes(), between(1e-10, 1e-6)),
    () => add('C', grow(), 0, between(1e-10, 1e-6)),
    inductor,
    () => add('K', inductor(), inductor(), between(0.1, 0.95)),
    () => add('I', ...twoNodes(), between(1e-6, 1e-3)),
    () => add('G', ...twoNodes(), ...twoNodes(), between(1e-6, 1e-3)),
    () => add('F', ...twoNodes(), 'V0', between(0.1, 3)),
    (sensed = twoNodes()) => add('E', grow(), 0, ...sensed, between(0.1, 10)),
    () => add('H', grow(), 0, 'V0', between(10, 1e4)),
    () => {
      const minus = grow();
      const out = grow(minus);
      add('E', out, 0, 0, minus, 1e6);
      add('C', minus, out, between(1e-10, 1e-7));
    },
  ];
  grow(grow('in'));
  add('R', nodes.at(-1), 0, ohms());
  for (let count = 4 + 8 * random.uniform(); count > 0; count--) pick(pieces)();
  return ['A random circuit', ...cards, '.end'].join('\n');
}

/** The standard faults, and some of several edits, on controlled sources, and on several pins. */
export function randomFaults(circuit, random) {
  const { pick, between } = chooser(random);
  const standard = [...standardFaults(circuit).values()];
  const faults = [[], ...standard];
  circuit.devices.forEach(({ kind, nodes }, device) => {
    if (!'RCL'.includes(kind)) faults.push([scale(device, Number(between(0.5, 1)))]);
    if ('VEGH'.includes(kind)) faults.push([open({ device, pin: pick([...nodes.keys()]) })]);
  });
  for (let k = 0; k < 6; k++) {
    faults.push(Array.from({ length: 2 + (k % 3) }, () => pick(standard)[0]));
    const node = pick([...circuit.nodes.keys()].slice(1));
    const pins = circuit.devices.flatMap(({ nodes }, device) =>
      nodes.includes(node) ? [{ device, pin: nodes.indexOf(node) }] : [],
    );
    faults.push(k % 2 ? [open(...pins.slice(-2))] : [connect([node, 0], Number(between(1, 1e4)))]);
  }
  return faults;
}
