// In a file, a type with a unit tag is a number or a text such as `4k7`. The reader resolves it.

/** @unit V */
export type Volts = number;

/** @unit A */
export type Amperes = number;

/**
 * @unit Hz
 * @exclusiveMinimum 0
 */
export type Hertz = number;

/**
 * @unit s
 * @minimum 0
 */
export type Seconds = number;

/**
 * @unit s
 * @exclusiveMinimum 0
 */
export type Duration = number;

/**
 * @unit ohm
 * @exclusiveMinimum 0
 */
export type Ohms = number;

/**
 * @unit degC
 * @exclusiveMinimum -273.15
 */
export type Celsius = number;

/**
 * @unit %
 * @minimum 0
 * @maximum 1
 */
export type Share = number;

/**
 * @unit %
 * @exclusiveMinimum 0
 * @exclusiveMaximum 1
 */
export type OpenShare = number;

/**
 * @asType integer
 * @minimum 1
 */
export type Count = number;

/**
 * @asType integer
 * @minimum 0
 * @maximum 32767
 */
export type Bin = number;

// Its unit depends on what it applies to, so it stays a text until the netlist is read.
/** @title a quantity */
export type Quantity = number | string;

/**
 * @title a name
 * @minLength 1
 */
export type Name = string;

/**
 * @title a path
 * @minLength 1
 */
export type Path = string;

/**
 * A name, where `*` matches within one level of the hierarchy and `**` across levels.
 * @title a pattern
 * @minLength 1
 */
export type Pattern = string;

/**
 * `v(node)`, `"v(a,b)"` or `i(source)`.
 * @title a signal
 * @minLength 1
 */
export type SignalName = string;

/** @minItems 1 */
export type List<T> = T[];

export type OneOrMore<T> = T | List<T>;

/** A single value is an order; a list or a range is a choice left to the compiler. */
export type ChoiceOf<T> = OneOrMore<T> | { from: T; to: T };
