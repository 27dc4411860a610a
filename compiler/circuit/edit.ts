/** One change to a circuit. A fault is a list of them, and the good circuit is the empty list. */
export type Edit = ScaleEdit | ConnectEdit | CutEdit;

/** Multiplies each part's own value, so a faulty device still varies within its tolerance. */
export interface ScaleEdit {
  kind: 'scale';
  device: number;
  /** `value`, or an instance parameter such as `w`. */
  parameter: string;
  factor: number;
}

/** Adds a resistor between two nodes. */
export interface ConnectEdit {
  kind: 'connect';
  nodes: [number, number];
  resistance: number;
}

/**
 * Moves some terminals, all on one node, to a new node, and joins the two nodes by a resistor
 * with a capacitor across it. There are several terminals where a subcircuit's pin is cut.
 */
export interface CutEdit {
  kind: 'cut';
  terminals: Terminal[];
  resistance: number;
  capacitance: number;
}

export interface Terminal {
  device: number;
  /** An index into the device's nodes. */
  pin: number;
}
