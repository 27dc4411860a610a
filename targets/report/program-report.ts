import type { Coverage } from '../../schemas/coverage.js';
import type { Program } from '../../schemas/program.js';
import { name } from './page/blocks.js';
import { renderPage } from './page/page.js';
import { faultSection } from './sections/fault-table.js';
import { overview } from './sections/overview.js';
import { stepsSection } from './sections/steps.js';

/** The text of `report.html`. */
export function renderReport(program: Program, coverage: Coverage): string {
  return renderPage({
    kind: 'Test program report',
    title: program.name,
    subtitle: [
      'Program ',
      name(program.checksum.slice(0, 12)),
      '. Its figures are graded by simulation, on parts that set no limit and chose no test. Ranges are 95% intervals.',
    ],
    firstScreen: overview(program, coverage),
    sections: [stepsSection(program, coverage), faultSection(program, coverage)],
    script: coverage.faults.length > 0 ? 'fault-table.js' : undefined,
  });
}
