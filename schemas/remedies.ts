/** A change to the spec that would catch an escaping fault. */
export interface Remedy {
  kind: 'observe' | 'frequency' | 'noise' | 'tolerances' | 'limits' | 'yieldLoss';
  /** In words. The fields below say the same to a program. */
  advice: string;
  /** What the fault's `pod` would be. It is an estimate, from few parts. */
  pod: number;
  /** For `observe` and `frequency`. A tone that belongs to no stimulus of the spec has no `stimulus`. */
  stimulus?: string;
  signal?: string;
  frequency?: number;
  /** For `noise` and `tolerances`: how many times smaller they must be. */
  factor?: number;
  /** For `yieldLoss` and `limits`: the budget. */
  budget?: number;
}
