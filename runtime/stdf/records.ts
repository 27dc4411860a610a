// The parts of the Standard Test Data Format, V4, that we read or write.

/** Each record's REC_TYP in the high byte, and its REC_SUB in the low one. */
export const RECORD = {
  FAR: 0x000a,
  MIR: 0x010a,
  MRR: 0x0114,
  PCR: 0x011e,
  HBR: 0x0128,
  SBR: 0x0132,
  WIR: 0x020a,
  WRR: 0x0214,
  PIR: 0x050a,
  PRR: 0x0514,
  TSR: 0x0a1e,
  PTR: 0x0f0a,
} as const;

export const VERSION = 4;
/** REC_LEN, REC_TYP and REC_SUB. */
export const HEADER_BYTES = 4;
export const NO_COORDINATE = -32768;

/** PTR's TEST_FLG. */
export const TEST_FLAG = {
  alarm: 0x01,
  invalid: 0x02,
  unreliable: 0x04,
  timeout: 0x08,
  notExecuted: 0x10,
  aborted: 0x20,
  noVerdict: 0x40,
  failed: 0x80,
} as const;

/** PTR's PARM_FLG. */
export const PARAMETER_FLAG = {
  scaleError: 0x01,
  driftError: 0x02,
  oscillation: 0x04,
  aboveHigh: 0x08,
  belowLow: 0x10,
  inclusiveLimits: 0xc0,
} as const;

/** PRR's PART_FLG. */
export const PART_FLAG = {
  retestById: 0x01,
  retestByPlace: 0x02,
  abnormalEnd: 0x04,
  failed: 0x08,
  noVerdict: 0x10,
} as const;
