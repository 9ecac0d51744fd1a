export const stock = { type: 'black-scholes', spot: 100, volatility: 0.2, rate: 0.05 };
export const call = { right: 'call', strike: 100, maturity: 1 };
export const MONTE_CARLO = { sequence: 'random', construction: 'standard' };

export const MARKUP = `</title><img src=x onerror="console.error('ran')"><b>A & B</b></svg>`;

/** Quick, with no closed form. */
export const SMALL = {
  model: stock,
  product: { type: 'asian', ...call, fixings: 12 },
  methods: [MONTE_CARLO, { construction: 'bridge' }, {}],
  points: [16, 64, 256],
  runs: 8,
  replicates: 4,
};
