/** The files of a target, by their path inside its folder. */
export type EmittedFiles = Record<string, string>;
