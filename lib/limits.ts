/** The sizes past which a request is refused. docs/limits.md lists them for users. */
export const LIMITS = {
  assets: 1000,
  /** Assets times simulated times, and so also the length of any schedule. */
  dimension: 2 ** 17,
  /** Factors times the finest steps, under a model that has no exact step. */
  steppedDimension: 2 ** 15,
  /** The coarser grids of a multilevel run. */
  coarserGrids: 6,
  curveNodes: 1000,
  /** Cash dividends of one asset. */
  dividends: 1000,
  /** One asset's surface of quotes: its expiries, its strikes, and the quotes that are not null. */
  quoteTimes: 64,
  quoteStrikes: 256,
  quotes: 2048,
  /** One asset's table of local volatilities: its times or its spots, and their product. */
  tableSide: 2048,
  tableValues: 2 ** 18,
  /** With early exercise: its dates, the assets, a date's regressors, and the paths of a fit. */
  exerciseDates: 1024,
  exerciseAssets: 100,
  regressors: 8,
  policyPaths: 2 ** 17,
  /** Assets squared, times the periods of a policy. */
  exerciseCovariances: 2 ** 20,
  years: 200,
  /** The calendars that one schedule joins, and the holidays in each of a user's own. */
  calendars: 16,
  holidays: 10_000,
  points: 2 ** 32,
  replicates: 4096,
  threads: 256,
  /** In a payoff as it is planned. Each takes some hundreds of bytes of the JavaScript heap. */
  operations: 2 ** 21,
  /** The numbers of a model that one request takes sensitivities to. */
  sensitivities: 2 ** 14,
  /** Assets² × times, for sensitivities to the entries of a correlation matrix. */
  correlationOperations: 2 ** 18,
  /** The side of a matrix that is decomposed in full. */
  eigenproblem: 2048,
  /** The numbers in one returned array. */
  values: 2 ** 27,
  nesting: 32,
  /** The values in one request, and in any one array of it. */
  requestValues: 2 ** 22,
  arrayLength: 2 ** 19,
  /** In one object. None has nearly so many, and each listing of a wide one's keys is slow. */
  fields: 1024,
  /** A study's methods, their counts of points, the runs at each, and the characters of a name. */
  studyMethods: 12,
  studySizes: 32,
  studyRuns: 4096,
  studyName: 200,
  /** A portfolio's trades and scenarios, the one times the other, and the shifts of a scenario. */
  trades: 100_000,
  scenarios: 1000,
  revaluations: 2 ** 22,
  shifts: 1000,
  /** In the models of all the scenarios together, and in those of all the lists of underlyings. */
  modelValues: 2 ** 24,
} as const;
