/** The signatures by which the evaluator names a failing part's fault. */
export interface Dictionary {
  groups: { faults: string[] }[];
}
