// The five workloads that every benchmark and the docs refer to, and a tiny request.
const stock = { type: 'black-scholes', spot: 100, volatility: 0.2, rate: 0.05 };
const call = { right: 'call', strike: 100, maturity: 1 };

/** Imai and Tan (2002): ten assets, 250 fixings. */
const asianBasket = (correlation) => ({
  model: {
    type: 'black-scholes',
    spot: new Array(10).fill(100),
    volatility: Array.from({ length: 10 }, (_, i) => 0.1 + (0.4 * i) / 9),
    correlation,
    rate: 0.04,
  },
  product: { type: 'asian', ...call, fixings: 250 },
});

export const W1 = { model: stock, product: { type: 'asian', ...call, fixings: 256 } };
export const W2 = asianBasket(0.4);
export const W2_UNCORRELATED = asianBasket(0);

/** Åkesson and Lehoczky (2000). */
export const W3 = {
  model: { type: 'hull-white', rate: 0.065, meanReversion: 0.1, volatility: 0.01 },
  product: {
    type: 'cmo',
    mortgageRate: 0.08125,
    netCoupon: 0.075,
    months: 357,
    tranches: [
      { name: 'A', balance: 194.5 },
      { name: 'B', balance: 36 },
      { name: 'C', balance: 96.5 },
      { name: 'D', balance: 73 },
    ],
  },
};

/** Morokoff (1998). */
export const W4 = {
  model: { type: 'vasicek', rate: 0.12, meanReversion: 0.32, longTermRate: 0.07, volatility: 0.01 },
  product: {
    type: 'bond',
    face: 100,
    couponRate: 0.12,
    paymentsPerYear: 12,
    maturity: 30,
    discounting: 'left-rate',
  },
};

/** Tan and Boyle (2000). */
export const W5 = {
  model: {
    type: 'black-scholes',
    spot: new Array(100).fill(100),
    volatility: 0.3,
    correlation: 0.5,
    rate: 0.1,
  },
  product: { type: 'basket', aggregate: 'geometric', ...call, strike: 108.08253908151522 },
};

export const TINY = {
  model: stock,
  product: { type: 'asian', ...call, fixings: 12 },
  method: { tolerance: { absolute: 1e-3 } },
};

/** Each workload's request, its path-steps a sample, its textbook construction and its half-width. */
export const WORKLOADS = {
  W1: { request: W1, steps: 256, construction: 'bridge', tolerance: 1e-4 },
  W2: { request: W2, steps: 2500, construction: 'pca', tolerance: 1e-3 },
  W3: { request: W3, steps: 357, construction: 'bridge', tolerance: 1e-2 },
  W4: { request: W4, steps: 360, construction: 'bridge', tolerance: 1e-3 },
  W5: { request: W5, steps: 100, construction: 'pca', tolerance: 1e-3 },
};
