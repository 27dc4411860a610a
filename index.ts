export type { Compilation, CompileOptions } from './compiler/compile.js';
export { type DetectionTable, parseDetectionTable } from './compiler/diagnosis/detection-table.js';
export {
  type MinimalSets,
  type MinimizeOptions,
  minimizeTable,
} from './compiler/diagnosis/minimize.js';
export {
  type Emulator,
  type EmulatorOptions,
  startEmulator,
} from './compiler/emulator/emulator.js';
export type { RunEstimate } from './compiler/estimate.js';
export { faultyDeck } from './compiler/faults/faulty-deck.js';
export { type StarterOptions, starterSpec } from './compiler/init/starter-spec.js';
export { readOutputFolder } from './compiler/output/read-folder.js';
export { loadProject } from './compiler/project/load-project.js';
export type { Project } from './compiler/project/project.js';
export type { ClusterOptions, SimulatorOptions } from './compiler/simulation/simulator.js';
export { type LotOptions, simulateLot } from './compiler/verify/simulate-lot.js';
export {
  type Comparison,
  type Verification,
  verify,
  type VerifyOptions,
} from './compiler/verify/verify.js';
export { compile, renderOutputs, writeOutputs } from './library.js';
export { createEvaluator, type Evaluator } from './runtime/evaluator/evaluator.js';
export { evaluateLot, type LotListener } from './runtime/lots/evaluate-lot.js';
export { type LotSource, openLot } from './runtime/lots/lot-bytes.js';
export { createLotWriter } from './runtime/lots/lot-writer.js';
export { AtecError } from './runtime/problems.js';
export { readProgram } from './runtime/program/read-program.js';
export type * from './schemas/coverage.js';
export type * from './schemas/dc-methods.js';
export type * from './schemas/decomposition.js';
export type * from './schemas/dictionary.js';
export type * from './schemas/lot.js';
export type * from './schemas/patterns.js';
export type * from './schemas/performances.js';
export type * from './schemas/problem.js';
export type * from './schemas/program.js';
export type * from './schemas/remedies.js';
export type * from './schemas/report.js';
export type { Spec } from './schemas/spec/spec.js';
export type * from './schemas/station.js';
export type { EmittedFiles, TargetInput } from './targets/target.js';
export { emitTarget, type TargetChoice } from './targets/targets.js';
