// STDF V4 records as the format's tables lay them out, apart from the code under test.

const COUNTS = 'PART_CNT:U4 RTST_CNT:U4 ABRT_CNT:U4 GOOD_CNT:U4 FUNC_CNT:U4';
const SITE = 'HEAD_NUM:U1 SITE_NUM:U1';
const BIN = `${SITE} BIN_NUM:U2 BIN_CNT:U4 BIN_PF:C1 BIN_NAM:Cn`;

const LAYOUTS = {
  FAR: [0, 10, 'CPU_TYPE:U1 STDF_VER:U1'],
  MIR: [
    1,
    10,
    'SETUP_T:U4 START_T:U4 STAT_NUM:U1 MODE_COD:C1 RTST_COD:C1 PROT_COD:C1 BURN_TIM:U2 ' +
      'CMOD_COD:C1 LOT_ID:Cn PART_TYP:Cn NODE_NAM:Cn TSTR_TYP:Cn JOB_NAM:Cn JOB_REV:Cn',
  ],
  MRR: [1, 20, 'FINISH_T:U4'],
  PCR: [1, 30, `${SITE} ${COUNTS}`],
  HBR: [1, 40, BIN],
  SBR: [1, 50, BIN],
  WIR: [2, 10, 'HEAD_NUM:U1 SITE_GRP:U1 START_T:U4 WAFER_ID:Cn'],
  WRR: [2, 20, `HEAD_NUM:U1 SITE_GRP:U1 FINISH_T:U4 ${COUNTS} WAFER_ID:Cn`],
  PIR: [5, 10, SITE],
  PRR: [
    5,
    20,
    `${SITE} PART_FLG:U1 NUM_TEST:U2 HARD_BIN:U2 SOFT_BIN:U2 X_COORD:I2 Y_COORD:I2 TEST_T:U4 ` +
      'PART_ID:Cn',
  ],
  TSR: [
    10,
    30,
    `${SITE} TEST_TYP:C1 TEST_NUM:U4 EXEC_CNT:U4 FAIL_CNT:U4 ALRM_CNT:U4 TEST_NAM:Cn SEQ_NAME:Cn ` +
      'TEST_LBL:Cn OPT_FLAG:U1 TEST_TIM:R4 TEST_MIN:R4 TEST_MAX:R4 TST_SUMS:R4 TST_SQRS:R4',
  ],
  PTR: [
    15,
    10,
    `TEST_NUM:U4 ${SITE} TEST_FLG:U1 PARM_FLG:U1 RESULT:R4 TEST_TXT:Cn ALARM_ID:Cn OPT_FLAG:U1 ` +
      'RES_SCAL:U1 LLM_SCAL:U1 HLM_SCAL:U1 LO_LIMIT:R4 HI_LIMIT:R4 UNITS:Cn',
  ],
};

const NUMBERS = {
  U1: ['Uint8', 1],
  U2: ['Uint16', 2],
  I2: ['Int16', 2],
  U4: ['Uint32', 4],
  R4: ['Float32', 4],
};

const fieldsOf = (kind) => LAYOUTS[kind][2].split(' ').map((field) => field.split(':'));

/** `[kind, fields]` pairs as bytes. Each record ends early, after the last field that is given. */
export function encodeStdf(records, littleEndian = true) {
  const encode = (type, value) => {
    if (type === 'C1') return Buffer.from(value ?? ' ');
    if (type === 'Cn') return Buffer.from([value?.length ?? 0, ...Buffer.from(value ?? '')]);
    const view = new DataView(new ArrayBuffer(NUMBERS[type][1]));
    view[`set${NUMBERS[type][0]}`](0, value ?? (type === 'I2' ? -32768 : 0), littleEndian);
    return Buffer.from(view.buffer);
  };
  const pieces = records.flatMap(([kind, values = {}]) => {
    const fields = fieldsOf(kind);
    const given = fields.slice(0, fields.findLastIndex(([name]) => name in values) + 1);
    const body = Buffer.concat(given.map(([name, type]) => encode(type, values[name])));
    return [encode('U2', body.length), Buffer.from(LAYOUTS[kind].slice(0, 2)), body];
  });
  return Buffer.concat(pieces);
}

/** Little-endian records as `{ kind, ...fields }`. Throws unless each fills its length exactly. */
export function decodeStdf(bytes) {
  const view = new DataView(bytes.buffer, bytes.byteOffset, bytes.length);
  const records = [];
  let at = 0;
  const decode = (type) => {
    const size = NUMBERS[type]?.[1] ?? (type === 'C1' ? 1 : bytes[at++]);
    at += size;
    if (!NUMBERS[type]) return bytes.toString('latin1', at - size, at);
    return view[`get${NUMBERS[type][0]}`](at - size, true);
  };
  while (at < bytes.length) {
    const [length, type, subtype] = ['U2', 'U1', 'U1'].map(decode);
    const end = at + length;
    const [kind] = Object.entries(LAYOUTS).find(([, [t, s]]) => t === type && s === subtype);
    const fields = fieldsOf(kind).map(([name, fieldType]) => [name, decode(fieldType)]);
    if (at !== end) throw new Error(`${kind} has ${length} bytes, and its fields have not`);
    records.push({ kind, ...Object.fromEntries(fields) });
  }
  return records;
}
