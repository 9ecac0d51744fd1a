// Code that compiled against the types of release 0.1.0, and so must go on compiling.
import {
  analyticPrice,
  type BookOptions,
  type BookRequest,
  type BookResult,
  type DimensionRequest,
  discrepancy,
  type ErrorCode,
  type Estimate,
  effectiveDimension,
  explainedVariability,
  type Greek,
  type IntegralRequest,
  type IntegralResult,
  integrate,
  integrateSync,
  inverseNormal,
  type Method,
  type PathsRequest,
  type PointsRequest,
  type PriceOptions,
  type PriceRequest,
  type PriceResult,
  payoff,
  price,
  priceBook,
  priceSync,
  QuasipathError,
  type StudyRequest,
  type StudyResult,
  samplePathChunks,
  samplePaths,
  samplePoints,
  study,
} from 'quasipath';
import * as js from 'quasipath/js';

type Model = PriceRequest['model'];
type Asian = Extract<PriceRequest['product'], { type: 'asian' }>;

const model: Model = { type: 'black-scholes', spot: [100], volatility: 0.2, rate: 0.05 };
const product: Asian = { type: 'asian', right: 'call', strike: 100, maturity: 1, fixings: [1] };
const request: PriceRequest = { model, product, greeks: [] };

// Requests can be built up in place.
request.greeks?.push('delta');
request.method = { points: 64, generatingVector: [1] };
request.method.generatingVector?.push(3);
product.strike = 90;
if (Array.isArray(product.fixings)) product.fixings.push(2);
export const greeks: Greek[] | undefined = request.greeks;

// They pass for JSON, as an interface would not.
type Json = string | number | boolean | null | undefined | Json[] | { [key: string]: Json };
export const stored: Json[] = [request, model, product];

// Every result is a PriceResult, which can be written out, changed, and sent back.
const narrow = await price({ model, product, greeks: ['delta'] });
export const results: PriceResult[] = [narrow, priceSync(request), await js.price(request)];
results[0].interval = null;
results[0].greeks = undefined;
export const exact: Estimate = { value: 1, standardError: null, interval: null };
export const delta: number | undefined = narrow.greeks?.delta?.[0].value;
export const vega: Estimate[] | undefined = narrow.greeks?.vega;
export const width: number = narrow.interval === null ? 0 : narrow.interval[1] - narrow.interval[0];
export const method: Method = narrow.method;
export const again = await price({ ...request, method: narrow.method });
for (const name of greeks ?? []) narrow.greeks?.[name]?.map(({ value }) => value);

// A variable that a request of the general type fills can take any result.
let latest = await price(request);
latest = results[0];
latest = narrow;
let parsed = await price(JSON.parse('{}'));
parsed = latest;

export { parsed };

// So can one that a literal request fills, whatever that asked for.
let turn = await price({ model, product, greeks: ['delta'] });
turn = await price({ model, product });
turn = priceSync({ model, product, greeks: ['vega', 'rho'] });
turn = await price({ model, product, method: { ...turn.method, points: 128 } });
turn = await js.price({ model, product, method: { randomization: 'none' } });
turn = results[0];
const turns = [priceSync({ model, product, greeks: ['gamma'] })];
turns.push(turn, priceSync(request));
let pending = price({ model, product });
pending = price(request);
export const cheapest = results.reduce((a, b) => (a.value < b.value ? a : b), turn);
export const either = (first: typeof narrow = results[0]) => [first, pending];
let mean = integrateSync((x) => x[0], { dimension: 1 });
mean = await integrate((x) => x[0] - mean.value, { dimension: 1, randomization: 'none' });

// A result's type can be extended.
export interface Labelled extends PriceResult {
  label: string;
}
export const tagged: Labelled = { ...narrow, label: 'call' };
results.push(tagged);

// The functions' own types can be taken apart, wrapped and stood in for.
const argument: Parameters<typeof price>[0] = { model, product };
argument.greeks = ['vega'];
export const sameRequest: PriceRequest = argument;
export const closed: PriceRequest = request as Parameters<typeof analyticPrice>[0];
export const sameResult: Awaited<ReturnType<typeof price>> = results[0];
export const fake: typeof price = async (given: PriceRequest) => ({ ...results[0], given });
export const fakeSync: typeof priceSync = () => results[0];
export const pricer: (given: PriceRequest, options?: PriceOptions) => Promise<PriceResult> = price;
export const later: Promise<PriceResult> = Promise.resolve(request).then(price);
export const all: PriceResult[] = await Promise.all([request].map((each) => price(each)));
export const bound: PriceResult = priceSync.call(undefined, request);
export async function labelled<T extends PriceRequest>(given: T): Promise<[T, PriceResult]> {
  const result = await price(given);
  return [given, { ...result, value: result.greeks?.delta?.[0].value ?? result.value }];
}

const recorded = payoff.record(() => {
  let alive: payoff.Amount = 1;
  const flows: payoff.Cashflow[] = [];
  for (const time of [1, 2]) {
    alive = payoff.and(alive, payoff.less(payoff.spot(time), 120));
    flows.push({ time, amount: alive });
  }
  return { cashflows: flows, outputs: { alive } };
});
recorded.pastFixings = [{ time: -1, spots: [100] }];
export const custom: number = analyticPrice({ model, product: recorded });

const points: PointsRequest = { dimension: 2, count: 8 };
points.count = 16;
const paths: PathsRequest = { process: { type: 'brownian' }, times: [1], count: 8 };
const integral: IntegralRequest = { dimension: 2 };
const dimension: DimensionRequest = { dimension: 2 };
const studied: StudyRequest = { model, product, methods: [{ sequence: 'random' }] };
studied.methods?.push({ sequence: 'sobol' });
export const fakePaths: typeof samplePaths = (given: PathsRequest) => new Float64Array(given.count);
export const toolkit: [Float64Array[], number[], IntegralResult[], StudyResult] = [
  [
    samplePoints(points),
    samplePaths(paths),
    inverseNormal([0.5]),
    ...[...samplePathChunks(paths)].map(() => new Float64Array()),
  ],
  [
    discrepancy({ points: [0.5, 0.5], dimension: 2 }),
    ...explainedVariability({ process: { type: 'brownian' }, times: [1], count: 1 }),
    Object.keys(effectiveDimension((x) => x[0], dimension)).length,
  ],
  [await integrate((x) => x[0], integral), integrateSync((x) => x[0], { dimension: 1 })],
  await study(studied),
];

const book: BookRequest[] = [{ id: 'a', model, product }];
const options: BookOptions = { concurrency: 1 };
export const codes: ErrorCode[] = [];
for await (const outcome of priceBook(book, options)) {
  const { result, error }: BookResult = outcome;
  if (error instanceof QuasipathError) codes.push(error.code);
  if (result) results.push(result);
}
