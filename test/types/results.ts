// A result's type follows its request, and promises nothing that the request leaves open.
import {
  type AsianProduct,
  analyticPrice,
  type BlackScholesModel,
  calibrate,
  type Frozen,
  type Greek,
  integrateSync,
  type Method,
  type Narrowed,
  type PriceRequest,
  type PriceResult,
  payoff,
  price,
  priceBook,
  pricePortfolioSync,
  priceSync,
  type ResultFor,
  type Sure,
  samplePaths,
  schedule,
  study,
} from 'quasipath';

const model: BlackScholesModel = { type: 'black-scholes', spot: 100, volatility: 0.2, rate: 0.05 };
const product: AsianProduct = {
  type: 'asian',
  right: 'call',
  strike: 100,
  maturity: 1,
  fixings: 4,
};
declare const sure: (...values: number[]) => void;
declare const open: { request: PriceRequest; method: Method; greeks: Greek[]; flag: boolean };

const risk = await price({ model, product, greeks: ['delta', 'vega'], sensitivities: true });
sure(risk.interval[0], risk.standardError, risk.greeks.delta[0].interval[1]);
sure(risk.greeks.vega[0].value, risk.sensitivities['model.spot'].standardError);
sure(risk.outputs?.any.interval[0] ?? 0, risk.bounds?.lower.interval[0] ?? 0);
// @ts-expect-error: gamma was not asked for.
sure(risk.greeks.gamma[0].value);

const plain = priceSync({ model, product, method: { points: 64, randomization: 'shift' } });
sure(plain.interval[0]);
// @ts-expect-error: no Greek was asked for.
sure(plain.greeks.delta[0].value);
// @ts-expect-error: nor any sensitivity.
sure(plain.sensitivities['model.spot'].value);

// @ts-expect-error: nothing is randomized.
sure(priceSync({ model, product, method: { randomization: 'none' } }).interval[0]);
sure(
  priceSync({ model, product, method: { sequence: 'random', randomization: 'none' } }).interval[0],
);
// @ts-expect-error: any method might be unrandomized.
sure(priceSync({ model, product, method: open.method }).interval[0]);
// @ts-expect-error: so might any request.
sure(priceSync(open.request).interval[0]);
// @ts-expect-error: or one of two.
sure(priceSync(open.flag ? { model, product } : open.request).interval[0]);
// @ts-expect-error: the list might be empty.
sure(priceSync({ model, product, greeks: open.greeks }).greeks.delta[0].value);
// @ts-expect-error: it might hold the other Greek.
sure(priceSync({ model, product, greeks: [open.flag ? 'delta' : 'vega'] }).greeks.delta[0].value);
// @ts-expect-error: it might be the other list.
sure(priceSync({ model, product, greeks: open.flag ? ['delta'] : ['vega'] }).greeks.delta[0].value);
const maybe = priceSync({ model, product, greeks: open.flag ? ['delta'] : undefined });
// @ts-expect-error: it might be left out.
sure(maybe.greeks.delta[0].value);
// @ts-expect-error: the flag might be false.
sure(priceSync({ model, product, sensitivities: open.flag }).sensitivities.any.value);

// @ts-expect-error: one of two results is sure only of what both have.
sure((open.flag ? risk : plain).greeks.delta[0].value);
// @ts-expect-error: in either order.
sure([plain, risk][0].greeks.delta[0].value);
sure([plain, risk][0].interval[0]);
// @ts-expect-error: a request of unknown type promises nothing.
sure(priceSync(JSON.parse('{}')).interval[0]);
const named: Narrowed<PriceResult, Sure<'interval' | 'vega'>> = risk;
sure(named.greeks.vega[0].interval[0]);

// @ts-expect-error: a misspelt field is caught, even an optional one.
priceSync({ model, product, greek: ['delta'] });
// @ts-expect-error: and at any depth.
priceSync({ model: { ...model, dividendYeild: 0.02 }, product });

const constant = {
  model: {
    type: 'black-scholes',
    spot: [1, 2],
    volatility: 0.2,
    rate: 0,
    correlation: [
      [1, 0],
      [0, 1],
    ],
  },
  product: { type: 'asian', right: 'put', strike: 1, maturity: 1, fixings: [0.5, 1] },
  greeks: ['rho'],
  sensitivities: ['model.correlation'],
} as const satisfies Frozen<PriceRequest>;
const frozen: ResultFor<typeof constant, PriceResult> = priceSync(constant);
sure(frozen.greeks.rho[0].value, frozen.sensitivities['model.correlation[0][1]'].value);
sure(
  analyticPrice(constant),
  samplePaths({ process: { type: 'brownian' }, times: constant.product.fixings, count: 1 })[0],
);
sure(schedule({ start: '', end: '', every: '1M', calendar: ['NYSE', 'London'] as const }).length);
priceBook([constant], { market: constant.model });
study({ model: constant.model, product: constant.product });

const impliedVolatility = { times: [1], strikes: [100], values: [[0.2]] } as const;
const fit = await calibrate({
  type: 'heston',
  market: { type: 'local-volatility', spot: 100, rate: 0, impliedVolatility },
});
sure(...[fit.model.variance].flat(), priceSync({ model: fit.model, product }).interval[0]);

const total = pricePortfolioSync({
  model: constant.model,
  trades: [{ product: constant.product }],
  greeks: ['delta'],
  scenarios: [{ name: 'crash', shifts: { 'model.spot': { relative: -0.2 } } }],
});
sure(total.trades[0].interval[0], total.scenarios[0].interval[0], total.greeks.delta[0].value);

sure(integrateSync((x) => x[0], { dimension: 1 }).interval[0]);
// @ts-expect-error: nothing is randomized.
sure(integrateSync((x) => x[0], { dimension: 1, randomization: 'none' }).interval[0]);

payoff.record(() => {
  let alive = payoff.constant(1);
  alive = payoff.and(alive, payoff.less(payoff.spot(1), 120));
  // @ts-expect-error: JavaScript's operators cannot compute on a recorded value.
  return [{ time: 1, amount: alive * 2 }];
});
