import { expect, test } from 'vitest';
import { priceBook } from '../../lib/index.js';
import { read } from './books.js';
import { collect } from './collect.js';

const TABLE = `name,valuation date,spot,vol,div yield,rate,A,B,C
A,2026-12-21,100,20%,,5%,1
B,2026-12-21,90,30%,1%,5%,0.4,1
C,2026-12-21,80,0.5:20%|1:25%,2%,5%,-0.2,0.1,1
`.replace(/^A.*|^B.*/gm, (row) => row + ','.repeat(9 - row.split(',').length));
const CURVE = { times: [0.5, 1], values: [0.2, 0.25] };
const MARKET = {
  valuationDate: '2026-12-21',
  model: {
    type: 'black-scholes',
    assets: ['A', 'B', 'C'],
    spot: [100, 90, 80],
    volatility: [0.2, 0.3, CURVE],
    dividendYield: [0, 0.01, 0.02],
    rate: 0.05,
    correlation: [
      [1, 0.4, -0.2],
      [0.4, 1, 0.1],
      [-0.2, 0.1, 1],
    ],
  },
};
const HEADER = 'product,right,strike,maturity,underlying,vol\n';
const trade = async (cells, market) =>
  (await read(`${HEADER}basket,call,95,1,${cells}\n`, { market }))[0];

test.each([
  ['a table', TABLE],
  ['a European table', TABLE.replaceAll(',', ';').replaceAll('.', ',')],
  [
    'a table with a row of units',
    TABLE.replace('\n', '\n,date,EUR,%,%,%,-,-,-\n').replace(/(?<=\d)%/g, ''),
  ],
  ['JSON', JSON.stringify(MARKET)],
])('from %s, a trade takes the assets that it names, in its own order', async (_, market) => {
  expect((await trade('c|A|B,', market)).request).toMatchObject({
    valuationDate: '2026-12-21',
    model: {
      spot: [80, 100, 90],
      volatility: [CURVE, 0.2, 0.3],
      dividendYield: [0.02, 0, 0.01],
      rate: 0.05,
      correlation: [
        [1, -0.2, 0.1],
        [-0.2, 1, 0.4],
        [0.1, 0.4, 1],
      ],
    },
  });
  const { model } = (await trade('B,35%', market)).request;
  expect(model).toMatchObject({ spot: 90, volatility: 0.35, dividendYield: 0.01 });
  expect(model).not.toHaveProperty('correlation');
});

test.each([
  ['D,', TABLE, /names from the market \("A", "B", "C"\), received "D"/],
  [',', TABLE, /^underlyings: .*received nothing/],
  ['A|a,', TABLE, /each name once/],
  ['A|B,', TABLE.replace('0.4', ''), /correlation of "A" with "B" in the market, received none/],
  ['A|B,', TABLE.replace('5%,1,', '5%,1,0.5'), /received 0.5 and 0.4/],
  ['A|B,', TABLE.replace('5%,1,', '4%,1,'), /^model.rate: expected the same/],
  ['A|B,', TABLE.replace('30%', ''), /^model.volatility: expected one for "B"/],
  ['A,', '{"type":"black-scholes","spot":1}', /no `assets`/],
])('the trade on %s is refused, case %#', async (cells, market, message) => {
  expect((await trade(cells, market)).error.message).toMatch(message);
});

test.each([
  [`${TABLE}a,,1,1%,,1%,,,\n`, /each underlying once/],
  [TABLE.replace('0.4', '40'), /line 3: the correlation with "A"/],
  [TABLE.replace('div yield', 'repo'), /unknown column "repo"/],
  [TABLE.replace('2026-12-21', '2026-12-18'), /one date for all/],
  [TABLE.replace('90', '#N/A'), /line 3: model.spot/],
  [
    JSON.stringify({ ...MARKET.model, volatility: [0.2, 0.3] }),
    /model.volatility: expected 3 entries/,
  ],
  [JSON.stringify({ ...MARKET.model, repo: 0.01 }), /unknown field "repo"/],
])('bad market %# fails once', async (market, message) => {
  await expect(trade('A,', market)).rejects.toThrow(new RegExp(`^the market: .*${message.source}`));
});

test('a spot with a decimal comma is one number, though other cells have points', async () => {
  const { request } = await trade('A,', 'name;spot;vol;rate\nA;4950,5;18.5%;2.75%\n');
  expect(request.model).toMatchObject({ spot: 4950.5, volatility: 0.185 });
});

test('names in a code page that nobody stated still find their underlyings', async () => {
  // Нефть and Газ, in Windows-1251.
  const [oil, gas] = ['\xcd\xe5\xf4\xf2\xfc', '\xc3\xe0\xe7'];
  const market = Buffer.from(`name,spot,vol,rate\n${oil},78,30%,5%\n${gas},3,50%,5%\n`, 'latin1');
  const book = Buffer.from(`${HEADER}european,call,3,1,${gas},\n`, 'latin1');
  expect((await read(book, { market }))[0].request.model.spot).toBe(3);
});

test('a market holds short-rate models too, and a row may bring all of its own', async () => {
  const market =
    'name,model,spot,vol,rate,mean reversion\nA,,100,20%,5%,\nEUR,Hull White,,1%,3%,0.1\n';
  const book = 'product,underlying,spot,maturity\nbond,EUR,,5\neuropean,,42,1\n';
  expect((await read(book, { market })).map(({ request }) => request.model)).toEqual([
    { type: 'hull-white', volatility: 0.01, rate: 0.03, meanReversion: 0.1 },
    { type: 'black-scholes', spot: 42 },
  ]);
});

test("without a market, underlyings choose nothing from a trade's own model", async () => {
  const [{ error }] = await read(JSON.stringify({ ...MARKET, underlyings: ['B'] }));
  expect(error.path).toBe('underlyings');
});

test('each asset brings its own smile and cash dividends, or none', async () => {
  const market = `name,model,spot,rate,variance,mean reversion,long term variance,volatility of variance,spot variance correlation,dividends,correlation
A,Heston,100,3%,4%,2,5%,30%,-70%,6M:1,0.5
B,Heston,90,3%,9%,1,9%,40%,-50%,,0.5
`;
  expect((await trade('B|A,', market)).request.model).toMatchObject({
    type: 'heston',
    assets: ['B', 'A'],
    variance: [0.09, 0.04],
    spotVarianceCorrelation: [-0.5, -0.7],
    dividends: [[], [{ time: '6M', amount: 1 }]],
    correlation: 0.5,
  });
});

test('priceBook takes a market and requests as objects', async () => {
  const product = { type: 'european', right: 'call', strike: 100, maturity: '2027-12-21' };
  const totals = [];
  const [{ result, position }] = await collect(
    priceBook([{ product, underlyings: ['A'], quantity: 2, side: 'sell' }], {
      market: MARKET,
      onTotal: (total) => totals.push(total),
    }),
  );
  // Black and Scholes's formula.
  expect(result.value).toBeCloseTo(10.450584, 5);
  expect(position.value).toBe(-2 * result.value);
  expect(totals).toEqual([{ ...position, trades: 1, failed: 0 }]);
});
