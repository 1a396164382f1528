/** These limits are far above real use. Passing one gives the error `limit` instead of a hang or a crash. */
export const LIMITS = {
  fileBytes: 4 * 1024 * 1024,
  lineLength: 4096,
  includeDepth: 32,
  includeFiles: 1000,
  macroDepth: 64,
  /** Lines and tokens of a whole program, counted each time an include or a macro repeats them. */
  lines: 100_000,
  tokens: 500_000,
  expressionNesting: 64,
  expressionOperators: 256,
  /** Operators and symbols passed through to reach one value. */
  evaluationDepth: 1000,
  diagnosticsPerSeverity: 500,
  projectBytes: 1024 * 1024,
  stimulusBytes: 32 * 1024 * 1024,
  /** The most values in a JSON file, or in one entry of a file that is a list. */
  jsonValues: 100_000,
  jsonDepth: 64,
  jsonEscapes: 1_000_000,
} as const;
