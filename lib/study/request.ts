import * as z from 'zod/mini';
import { checkLimit, invalid } from '../errors.js';
import { LIMITS } from '../limits.js';
import { settledBy } from '../pricing/recipe.js';
import {
  type Method,
  methodSchema,
  type PriceRequest,
  requestSchema,
  type ValidRequest,
} from '../pricing/request.js';
import { resolveSampling } from '../pricing/sampling.js';
import type { TradeTerms } from '../pricing/trade.js';
import { either, finite, list, nonNegative, object, parse, whole } from '../schema.js';
import { isRandomized, type SequenceChoice } from '../sequences/index.js';
import type { Described } from '../typing.js';
import { blamed } from './blame.js';

const { points, tolerance, maxSamples, seed, confidence, ...choices } = methodSchema.shape;

const name = z.optional(z.string('text'));
const sizes = z.optional(list(whole(1, LIMITS.points), LIMITS.studySizes));
const replicates = z.optional(whole(2, LIMITS.replicates));

const studySchema = object({
  // Any request for a price is a study too.
  ...requestSchema.shape,
  name,
  methods: z.optional(
    list(object({ name, ...choices, points: sizes, replicates }), LIMITS.studyMethods),
  ),
  points: sizes,
  runs: z.optional(whole(2, LIMITS.studyRuns)),
  replicates,
  confidence,
  seed: z.optional(whole(0, 2 ** 32 - 1)),
  reference: z.optional(
    either('a number, or { value, standardError }', [
      finite,
      object({ value: finite, standardError: nonNegative }),
    ]),
  ),
});

/** A request for a price, with the methods to compare on it and the sizes at which to run them. */
export type StudyRequest = Described<
  z.input<typeof studySchema>,
  Pick<PriceRequest, 'model' | 'product' | 'method' | 'valuationDate'>
>;
type Terms = z.output<typeof studySchema>;

const DEFAULT_METHODS: NonNullable<Terms['methods']> = [
  { sequence: 'random', construction: 'standard' },
  { construction: 'standard' },
  { construction: 'bridge' },
  { construction: 'pca' },
  { construction: 'auto' },
];
const DEFAULT_POINTS = [64, 128, 256, 512, 1024, 2048, 4096];
const DEFAULT_RUNS = 32;

/** One method of a study, ready to run. */
export interface Entrant {
  name: string;
  /** Its field in the request. */
  path: string;
  method: Method;
  sequence: SequenceChoice;
  randomized: boolean;
  /** Ascending. */
  points: number[];
}

export interface StudyPlan extends Pick<Terms, 'reference'> {
  name: string;
  trade: Pick<ValidRequest, keyof TradeTerms>;
  entrants: Entrant[];
  runs: number;
  confidence: number;
  seed: number;
}

/** The choices that were made, as in "sobol, bridge, antithetic". */
function nameOf(method: Method): string {
  const { sequence = 'sobol', randomization, construction = 'auto', ...others } = method;
  const { type, ...details } =
    typeof construction === 'string' ? { type: construction } : construction;
  const plain = sequence === 'random' && type === 'standard';
  return [
    ...(plain ? ['Monte Carlo'] : [sequence, randomization, type]),
    ...Object.entries({ ...details, ...others }).map(([field, value]) => {
      if (value === false) return `no ${field}`;
      return value === true || Array.isArray(value) ? field : value && `${field} ${value}`;
    }),
  ]
    .filter(Boolean)
    .join(', ');
}

function checkName(text: string, path: string): string {
  checkLimit(path, text.length, LIMITS.studyName, 'characters');
  if (text.trim() === '') throw invalid(path, 'a name', text);
  return text;
}

function ascending(counts: number[], path: string): number[] {
  const twin = counts.findIndex((count, i) => counts.indexOf(count) < i);
  if (twin >= 0) throw invalid(`${path}[${twin}]`, 'each count once', counts[twin]);
  return counts.toSorted((a, b) => a - b);
}

/** A price request's `method` joins the others, if it chooses more than how long to run. */
function ownMethod(method: Method): NonNullable<Terms['methods']> {
  const { points, tolerance, maxSamples, seed, confidence, ...chosen } = method;
  return Object.keys(chosen).some((field) => field !== 'replicates')
    ? [{ ...chosen, name: 'as requested' }]
    : [];
}

export function planStudy(input: StudyRequest): StudyPlan {
  const terms = parse(studySchema, input);
  const { model, product, valuationDate, reference, method: priced = {} } = terms;
  const {
    runs = DEFAULT_RUNS,
    confidence = priced.confidence ?? 0.95,
    seed = priced.seed ?? 1,
  } = terms;
  const listed = terms.methods ?? DEFAULT_METHODS;
  const methods = [...listed, ...ownMethod(priced)];
  const common = ascending(terms.points ?? DEFAULT_POINTS, 'points');
  const names = new Set<string>();
  const entrants = methods.map(({ name: given, points, ...method }, i): Entrant => {
    const path = i < listed.length ? `methods[${i}]` : 'method';
    let name = given === undefined ? nameOf(method) : checkName(given, `${path}.name`);
    if (given !== undefined && names.has(name))
      throw invalid(`${path}.name`, 'a name of its own', name);
    while (names.has(name)) name += ` (${i + 1})`;
    names.add(name);
    try {
      settledBy(method);
      const { sequence } = resolveSampling(method, 'method.');
      const randomized = isRandomized(sequence);
      const replicates = method.replicates ?? (randomized ? terms.replicates : undefined);
      return {
        name,
        path,
        method: { ...method, ...(replicates && { replicates }) },
        sequence,
        randomized,
        points: points ? ascending(points, `${path}.points`) : common,
      };
    } catch (error) {
      throw blamed(error, path);
    }
  });
  return {
    name: checkName(
      terms.name ?? terms.id?.toString() ?? `${product.type} under ${model.type}`,
      'name',
    ),
    trade: { model, product, ...(valuationDate && { valuationDate }) },
    entrants,
    runs,
    confidence,
    seed,
    reference,
  };
}
