// Books as a desk types them.
import { describe, expect, test } from 'vitest';
import { READ_LIMITS } from '../../lib/book/limits.js';
import { readBook } from '../../lib/book/read.js';
import { calls, read, readCall } from './books.js';
import { collect } from './collect.js';

describe('a column that could change a price', () => {
  test.each(['Dividends', 'Div', 'Dividend Rate', 'Div Yield'])('%s is read', async (name) => {
    expect((await readCall({ [name]: '3%' })).request.model.dividendYield).toBe(0.03);
  });

  test('cash dividends have a row for each asset', async () => {
    const { request } = await readCall({ Dividends: '3M:1|9M:1.5;6M:2' });
    expect(request.model.dividends.map((row) => row.map(({ amount }) => amount))).toEqual([
      [1, 1.5],
      [2],
    ]);
  });

  test('a bare number under Dividends could be cash or a yield', async () => {
    expect((await readCall({ Dividends: '3' })).error.message).toMatch(/3%.*time:amount/);
  });

  test.each([
    ['Yield', '3%'],
    ['Repo', ''],
    ['Rate Source', 'desk'],
    ['Dividende', '3%'],
    ['Haircut', '25 bp'],
    ['Faktor', 'EUR 1.000,50'],
    ['Kind', 'Asian'],
    ['Ablauf', '14 Mar 2027'],
    ['Hit', 'yes'],
    ['Index Level', '4950'],
    ['No of shares', '200'],
    ['Status', 'Knocked out'],
  ])('%s, holding %j, stops the book unless it is declared', async (name, cell) => {
    await expect(readCall({ [name]: cell })).rejects.toThrow(`unknown column "${name}"`);
    expect((await readCall({ [name]: cell }, { ignoreColumns: [name] })).error).toBeUndefined();
    expect((await readCall({ [name]: cell }, { keepColumns: [name] })).kept).toEqual({
      [name]: cell,
    });
  });

  test('fails its row where its first figure is far down', async () => {
    const trades = await read(calls([...new Array(300).fill({}), { Extra: '3%' }]));
    expect(trades.filter(({ error }) => error).map(({ line }) => line)).toEqual([302]);
  });

  test('is no label', async () => {
    const warnings = [];
    const labels = { Notes: '5% off', 'Trade Date': '2026-01-05', Book: '7', Kunde: 'Müller AG' };
    const trade = await readCall(labels, { onWarning: ({ message }) => warnings.push(message) });
    expect(trade).toEqual(await readCall({}));
    expect(warnings).toEqual([expect.stringContaining('"Notes", "Trade Date", "Book", "Kunde"')]);
  });

  test('is named in one message with all other faults of the header', async () => {
    const book = 'right,strike,Vol,volatility,maturty,Yield,Other\ncall,1,1,1,1,1,1\n';
    await expect(read(book, { keepColumns: ['desk'] })).rejects.toThrow(
      /same field.*"maturity".*"Yield".*no "product".*"desk".*"Other", which holds "1"/,
    );
  });
});

test.each([
  [{ right: 'P' }, { right: 'put' }],
  [{ maturity: '6m' }, { maturity: '6M' }],
  [{ maturity: '18 months' }, { maturity: '18M' }],
  [{ product: 'barrier', 'Barrier Type': 'Up-and-Out' }, { knock: 'up-out' }],
  [{ product: 'barrier', knock: 'Down & In' }, { knock: 'down-in' }],
  [{ product: 'asian', fixings: 'Monthly' }, { fixings: { every: '1M' } }],
  [{ product: 'asian', fixings: '1W' }, { fixings: { every: '1W' } }],
  [{ product: 'asian', fixings: '6M|' }, { fixings: ['6M'] }],
  [{ product: 'Lookback', fixings: '26' }, { monitoring: 26 }],
  [{ product: 'Vanilla', Style: 'American' }, { type: 'american' }],
  [{ product: 'Spread' }, { type: 'basket', weights: [1, -1] }],
  [
    { product: 'autocallable', right: '', strike: '', callBarrier: '-|100%|95%' },
    { callBarrier: [null, 1, 0.95] },
  ],
])('%j is %j', async (cells, product) => {
  expect((await readCall(cells)).request.product).toMatchObject(product);
});

test('a column of styles must agree with the product', async () => {
  expect(await readCall({ Exercise: 'European' })).toEqual(await readCall({}));
  expect((await readCall({ Exercise: 'American' })).error.path).toBe('product.exercise');
});

test.each([
  ['Notional', '100'],
  ['Position', 'open'],
  ['Direction', 'up'],
])('a column %s that means something else is told the way out', async (name, cell) => {
  expect((await readCall({ [name]: cell })).error.message).toMatch(/--ignore-columns$/);
  expect(await readCall({ [name]: cell }, { ignoreColumns: [name] })).toEqual(await readCall({}));
});

test('without a market, a ticker that failed to look up changes nothing', async () => {
  expect(await readCall({ Symbol: '#N/A' })).toEqual(await readCall({}));
});

test('a cell that does not apply may say so', async () => {
  const unused = { barrier: 'N/A', knock: '-', correlation: 'n.a.', weights: '#N/A' };
  expect(await readCall(unused)).toEqual(await readCall({}));
  expect((await readCall({ dividendYield: '#N/A' })).error.path).toBe('model.dividendYield');
});

test('a spot has grouped thousands, unless a correlation allows two spots', async () => {
  expect((await readCall({ spot: '11,600.00' })).request.model.spot).toBe(11600);
  const pair = { product: 'basket', correlation: '0.5' };
  expect((await readCall({ ...pair, spot: '100,110' })).error.message).toMatch(/or a list/);
  expect((await readCall({ ...pair, spot: '11,600.00|90' })).request.model.spot).toEqual([
    11600, 90,
  ]);
});

test.each([
  [{ rate: '0.5' }, [/priced as 50%.*write 0.5%/]],
  [{ rate: '0.05' }, []],
  [{ rate: '0.5', volatility: '0.2' }, []],
  [{ product: 'basket', weights: '60|40' }, [/sum to 100/]],
  [{ product: 'basket', weights: '60%|40%' }, []],
])('%j gives the warnings %s', async (cells, expected) => {
  const { warnings = [] } = await readCall(cells);
  expect(warnings.map(({ message }) => message)).toEqual(
    expected.map((x) => expect.stringMatching(x)),
  );
});

test('a product on one asset has one spot, so its comma is a decimal mark', async () => {
  const cells = { spot: '100,90', rate: '0.05' };
  expect((await readCall(cells)).request.model.spot).toBe(100.9);
  expect((await readCall({ ...cells, product: 'asian' })).error.message).toMatch(/list with \|/);
});

test('a serial number in text needs its system of dates', async () => {
  const maturity = async (dateSystem) => {
    const { request, error } = await readCall({ maturity: '46556' }, { dateSystem });
    return error?.message ?? request.product.maturity;
  };
  expect(await maturity(1900)).toBe('2027-06-18');
  expect(await maturity(1904)).toBe('2031-06-19');
  expect(await maturity()).toMatch(/--date-system 1900.*2027-06-18.*1904 for 2031-06-19/);
});

describe('a row of units under the header', () => {
  const NONE = { product: '', right: '', spot: '', volatility: '', rate: '' };
  const units = (given) => ({ ...NONE, strike: 'USD', maturity: '(years)', ...given });

  test('is no trade', async () => {
    const warnings = [];
    const onWarning = ({ message }) => warnings.push(message);
    const trades = await read(calls([units({ right: '-', spot: '€' }), {}]), { onWarning });
    expect(trades).toEqual([{ ...(await readCall({})), line: 3 }]);
    expect(warnings).toEqual(['reading line 2 as units']);
  });

  test('scales the numbers that have no unit of their own', async () => {
    const rows = [
      { volatility: '20|30%', rate: '50' },
      { volatility: '0.5:20|1:25', rate: '1%' },
      { volatility: '[20, 30]' },
    ];
    const [list, curve, json] = await read(
      calls([units({ volatility: '%', rate: 'bp' }), ...rows]),
    );
    expect(list.request.model).toMatchObject({ volatility: [0.2, 0.3], rate: 0.005 });
    expect(curve.request.model).toMatchObject({
      volatility: { times: [0.5, 1], values: [0.2, 0.25] },
      rate: 0.01,
    });
    expect(json.error.message).toMatch(/unit cannot be applied/);
  });

  test.each([{ maturity: 'months' }, { spot: 'GBp' }, { quantity: "'000" }, { strike: 'MIO' }])(
    'stops the book at %j, which would change its numbers',
    async (given) => {
      const [[name, unit]] = Object.entries(given);
      await expect(read(calls([units(given), {}]))).rejects.toThrow(`"${name}" the unit "${unit}"`);
    },
  );
});

describe('the whole file settles', () => {
  const column = async (name, cells, delimiter) => {
    const trades = await read(
      calls(
        cells.map((cell) => ({ [name]: cell })),
        delimiter,
      ),
    );
    return trades.map(({ request, error }) => error?.message ?? request.product[name]);
  };

  test('the order of dates, from above or below', async () => {
    expect(await column('maturity', ['18/06/2027', '05/03/2027'])).toEqual([
      '2027-06-18',
      '2027-03-05',
    ]);
    expect(await column('maturity', ['05/03/2027', '06/18/2027'])).toEqual([
      '2027-05-03',
      '2027-06-18',
    ]);
  });

  test('the decimal mark', async () => {
    expect(await column('strike', ['1.234', '99,5'], ';')).toEqual([1234, 99.5]);
    expect(await column('strike', ['1,234', '99.5'])).toEqual([1234, 99.5]);
  });

  test('nothing where it disagrees with itself', async () => {
    const rows = ['21/12/2026', '12/21/2026'].map((valuationDate) => ({
      valuationDate,
      maturity: '03/04/2027',
    }));
    for (const { error } of await read(calls(rows))) {
      expect(error.message).toMatch(
        /"21\/12\/2026" on line 2 is dmy, but "12\/21\/2026" on line 3/,
      );
    }
    const [short] = await column('maturity', ['03/04/27', '06/18/27', '18/06/27']);
    expect(short).toMatch(/is mdy, but "18\/06\/27" on line 4 is not/);
    const [doubtful] = await column('strike', ['1.234', '0,5', '0.5'], ';');
    expect(doubtful).toMatch(/both "0.5" on line 4 and "0,5" on line 3/);
  });

  test("nothing by an id, or by another trade's list with commas", async () => {
    const [{ error }] = await read(calls([{ maturity: '05/03/2027', id: '18/06/2027' }]));
    expect(error.message).toMatch(/--date-order/);
    const [first] = await read(calls([{ strike: '1.085' }, { spot: '100,90' }]));
    expect(first.error.message).toMatch(/--decimal/);
  });

  test('or is refused, if it changes its habits beyond what is read ahead', async () => {
    const row = (maturity) => calls([{ maturity, Notes: 'x'.repeat(2 ** 19) }]);
    const filler = new Array(READ_LIMITS.aheadCharacters / 2 ** 19 + 1).fill('18/06/2027');
    const pieces = ['05/03/2027', ...filler, '06/18/2027'].map(row);
    await expect(collect(readBook(pieces, { onWarning: () => {} }))).rejects.toThrow(
      /too far down/,
    );
  });
});
