import type { Coverage } from '../../schemas/coverage.js';
import type { Program } from '../../schemas/program.js';
import type { ReportData } from '../../schemas/report.js';
import { name } from './page/blocks.js';
import { renderPage } from './page/page.js';
import { dcDictionarySection } from './sections/dc-dictionary.js';
import { decompositionSection } from './sections/decomposition.js';
import { diagnosisSection } from './sections/diagnosis.js';
import { distributionSection } from './sections/distributions.js';
import { escapeSection } from './sections/escapes.js';
import { faultSection } from './sections/fault-table.js';
import { kmapSection } from './sections/kmaps.js';
import { matrixSection } from './sections/matrix.js';
import { overview } from './sections/overview.js';
import { patternSection } from './sections/patterns.js';
import { performanceSection } from './sections/performances.js';
import { provenanceSection } from './sections/provenance.js';
import { responseSection } from './sections/responses.js';
import { sensitivitySection } from './sections/sensitivity.js';
import { stepsSection } from './sections/steps.js';
import { tradeOffSection } from './sections/trade-offs.js';
import { waveformSection } from './sections/waveforms.js';

export interface ReportInput {
  program: Program;
  coverage: Coverage;
  /** The text of the spec. */
  spec: string;
  /** Without it, the sections that need it are left out. */
  data?: ReportData;
}

/** The text of `report.html`. */
export function renderReport({ program, coverage, spec, data }: ReportInput): string {
  return renderPage({
    kind: 'Test program report',
    title: program.name,
    subtitle: [
      'Program ',
      name(program.checksum.slice(0, 12)),
      '. Graded on simulated parts that set no limit and chose no test, with 95% intervals.',
    ],
    firstScreen: overview(program, coverage),
    sections: [
      stepsSection(program, coverage),
      data && distributionSection(program, data),
      performanceSection(coverage),
      escapeSection(coverage),
      data && tradeOffSection(coverage, data),
      data && matrixSection(data),
      data && responseSection(program, coverage, data),
      data && waveformSection(data),
      patternSection(program, coverage),
      sensitivitySection(coverage),
      diagnosisSection(program, coverage),
      dcDictionarySection(program, coverage),
      kmapSection(program, coverage),
      decompositionSection(coverage),
      faultSection(program, coverage),
      provenanceSection(coverage, spec, data?.assumptions),
    ],
    script: coverage.faults.length > 0 ? 'fault-table.js' : undefined,
  });
}
