/** Queries and responses. The request's schema is the library's own. */
import * as z from 'zod/mini';
import { READ_LIMITS } from '../book/limits.js';
import { BACKENDS } from '../core/core.js';
import { hestonSchema } from '../models/heston-inputs.js';
import { localVolatilitySchema } from '../models/local-volatility-inputs.js';
import type { PortfolioResult } from '../portfolio/result.js';
import type { CalibrationResult } from '../pricing/calibrate.js';
import { methodSchema } from '../pricing/request.js';
import type { PriceResult } from '../pricing/result.js';
import { PARTIES } from '../products/product.js';
import { either, list, object, oneOf, positive } from '../schema.js';

const described = <Schema extends z.ZodMiniType>(schema: Schema, description: string): Schema =>
  (schema as z.ZodMiniType).check(z.describe(description)) as Schema;

const names = z.string('names, with commas between');
const columns = either('names, with commas between', [names, list(names, READ_LIMITS.columns)]);

export const XLSX_TYPE = 'application/vnd.openxmlformats-officedocument.spreadsheetml.sheet';

export const priceQuery = z.partial(
  object({
    deadline: described(positive, "Seconds, where that is less than the server's deadline."),
    encoding: described(z.string('the name of an encoding'), 'A code page, such as windows-1251.'),
    decimal: described(oneOf(['point', 'comma']), 'How to read 1,234.'),
    dateOrder: described(oneOf(['dmy', 'mdy', 'ymd']), 'How to read 03/04/2027.'),
    dateSystem: described(oneOf(['1900', '1904']), 'How to read the serial date 46556.'),
  }),
);

export const bookQuery = z.partial(
  object({
    ...priceQuery.shape,
    format: described(
      oneOf(['jsonl', 'csv', 'json', 'xlsx']),
      'Of the results. By default, as Accept asks.',
    ),
    ignoreColumns: described(columns, 'Columns that are no part of a request.'),
    keepColumns: described(columns, 'Columns to carry through to the results.'),
    sheet: described(z.string('a name'), "The workbook's sheet of trades."),
    market: described(z.string('text'), 'A market for all trades: the text of its CSV or JSON.'),
    marketSheet: described(z.string('a name'), "The workbook's sheet that holds the market."),
    valuationDate: described(z.string('a date'), "Replaces each trade's."),
    greeks: described(names, "Replace each trade's: delta,vega."),
    tolerance: described(
      z.string('a width'),
      "Replaces each trade's: 1e-4 is absolute, 0.01% relative.",
    ),
  }),
);

export const estimateSchema = z.object({
  value: z.number(),
  standardError: described(z.nullable(z.number()), 'Null where nothing is randomized.'),
  interval: z.nullable(z.tuple([z.number(), z.number()])),
});

export const resultSchema = z.object({
  ...estimateSchema.shape,
  samples: described(z.number(), 'Payoff evaluations.'),
  confidence: described(z.number(), 'The level of every interval.'),
  converged: described(z.boolean(), 'False where the budget ended before the tolerance was met.'),
  bounds: z.optional(
    described(
      z.object({ lower: estimateSchema, upper: estimateSchema }),
      'With early exercise. The interval then spans both.',
    ),
  ),
  exercise: z.optional(
    described(
      z.array(z.object({ time: z.number(), by: z.enum(PARTIES), probability: estimateSchema })),
      'With early exercise: the chance that the fitted policy ends the trade on each date.',
    ),
  ),
  outputs: z.optional(z.record(z.string(), estimateSchema)),
  greeks: z.optional(
    described(
      z.record(z.string(), z.array(estimateSchema)),
      'For each Greek asked for, an estimate for each asset, pair of assets or curve node.',
    ),
  ),
  sensitivities: z.optional(
    described(
      z.record(z.string(), estimateSchema),
      'The derivative of the value by each number asked for, under its path in the request.',
    ),
  ),
  discretization: z.optional(
    described(
      z.object({ steps: z.number(), bias: z.number() }),
      "Under a stepped model: its time steps, and the size of the value's bias, which the interval holds.",
    ),
  ),
  method: methodSchema,
  warnings: z.array(z.object({ code: z.string(), message: z.string() })),
  backend: z.enum(BACKENDS),
  elapsedMs: z.number(),
}) satisfies z.ZodMiniType<Omit<PriceResult, 'method'>>;

export const portfolioResultSchema = z.extend(
  z.omit(resultSchema, { outputs: true, bounds: true, exercise: true }),
  {
    trades: z.array(
      z.object({
        id: z.union([z.string(), z.int()]),
        quantity: z.number(),
        ...estimateSchema.shape,
        value: described(z.number(), 'Of one unit.'),
        bounds: resultSchema.shape.bounds,
        pricedBy: z.enum(['formula', 'shared-paths', 'own-paths']),
        samples: z.number(),
        converged: z.boolean(),
      }),
    ),
    scenarios: z.optional(
      described(
        z.array(z.extend(estimateSchema, { name: z.string() })),
        'The change in the total.',
      ),
    ),
  },
) satisfies z.ZodMiniType<Omit<PortfolioResult, 'method'>>;

const residuals = z.array(z.array(z.nullable(z.number())));

export const calibrationResultSchema = z.object({
  model: z.union([hestonSchema, localVolatilitySchema]),
  rootMeanSquareError: described(z.number(), 'In implied volatility.'),
  residuals: described(
    z.union([residuals, z.array(residuals)]),
    'The model less each quote, laid out as the quotes are; for several assets, a table for each.',
  ),
  warnings: resultSchema.shape.warnings,
}) satisfies z.ZodMiniType<CalibrationResult>;

export const impliedVolatilityResultSchema = z.object({
  impliedVolatility: z.number(),
  warnings: resultSchema.shape.warnings,
});

export const faultSchema = z.object({
  code: described(z.string(), 'Stable, where the message may be reworded.'),
  path: described(z.string(), 'The field at fault; empty when no one field is.'),
  message: z.string(),
});

export const bookRowSchema = z.object({
  id: z.nullable(z.string()),
  line: described(z.int(), 'Where the trade starts; 0 in the row that ends an unfinished book.'),
  result: z.optional(resultSchema),
  error: z.optional(faultSchema),
  quantity: z.optional(z.number()),
  currency: z.optional(z.string()),
  position: z.optional(described(estimateSchema, 'The value times the quantity.')),
  kept: z.optional(described(z.record(z.string(), z.string()), 'The cells of keepColumns.')),
});

export const bookTotalSchema = z.object({
  total: z.object({
    ...estimateSchema.shape,
    currency: z.optional(z.string()),
    trades: described(z.int(), 'The trades that it includes.'),
    failed: described(z.int(), 'The trades that it leaves out.'),
  }),
});

export const healthSchema = z.object({
  status: z.literal('ok'),
  version: z.string(),
  backend: resultSchema.shape.backend,
});
