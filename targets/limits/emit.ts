import { formatTextCell } from '../../runtime/lots/csv-cells.js';
import type { EmittedFiles, TargetInput } from '../target.js';
import { describeStep } from '../text/describe.js';
import { renderFiles } from '../text/templates.js';

export function emit({ program }: TargetInput): EmittedFiles {
  const rows = program.steps.flatMap((step) =>
    step.tests.map((test) => ({
      ...test,
      name: formatTextCell(test.name),
      step: formatTextCell(step.id),
      stimulus: formatTextCell(describeStep(program, step)),
      signal: formatTextCell(test.signal),
      measure: formatTextCell(test.measure),
      unit: formatTextCell(test.unit),
      role: step.diagnostic ? 'diagnostic' : 'go/no-go',
    })),
  );
  return renderFiles('limits', ['limits.csv'], { rows, checksum: program.checksum });
}
