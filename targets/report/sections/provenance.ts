import { formatCount, formatWhole } from '../../../runtime/text/format.js';
import type { Coverage, FaultResult } from '../../../schemas/coverage.js';
import type { Assumptions } from '../../../schemas/report.js';
import { having } from '../fault-status.js';
import { facts, heading, name, names, paragraph, type Section, table } from '../page/blocks.js';
import { type Content, el } from '../page/markup.js';

export function provenanceSection(
  coverage: Coverage,
  spec: string,
  assumptions?: Assumptions,
): Section {
  const { checksum, engine, engineVersion, seed, simulations, simulationsReused, inputs, faults } =
    coverage;
  return {
    id: 'provenance',
    title: 'How to repeat it',
    body: [
      paragraph(
        'These files, this seed and this engine give the same program again. The output folder keeps their text in sources.json.',
      ),
      facts([
        ['Program (SHA-256)', name(checksum)],
        ['Engine', `${engine} (version ${engineVersion})`],
        ['Seed', seed],
        [
          'Simulations',
          `${formatWhole(simulations)} run, ${formatWhole(simulationsReused)} from the cache`,
        ],
        assumptions && ['Variation', assumptions.variation],
        assumptions && ['Tester', assumptions.tester],
        assumptions && ['Limits', assumptions.limits],
        ['Excluded faults', byReason(having(faults, 'excluded'))],
        ['Unknown faults', names(having(faults, 'unknown').map(({ id }) => id))],
      ]),
      table(
        ['File', 'SHA-256'],
        inputs.map(({ path, sha256 }) => [name(path), name(sha256)]),
      ),
      assumptions?.faultModels.length ? faultModels(assumptions) : undefined,
      heading('The spec'),
      el('pre', {}, spec.replaceAll('\r\n', '\n')),
    ],
  };
}

function byReason(faults: FaultResult[]): Content {
  if (faults.length === 0) return 'none';
  const groups = new Map<string | undefined, string[]>();
  for (const { id, reason } of faults) if (!groups.get(reason)?.push(id)) groups.set(reason, [id]);
  return [...groups].map(([reason, ids]) => paragraph(names(ids), `: ${reason}`));
}

function faultModels({ faultModels }: Assumptions): Content {
  const rows = faultModels.map(({ kind, model, faults }) => [
    kind,
    model,
    formatCount(faults, 'fault'),
  ]);
  return [heading('Fault models'), table(['Kind', 'Model', { number: 'Count' }], rows)];
}
