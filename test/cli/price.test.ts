import { readFileSync } from 'node:fs';
import { expect, test } from 'vitest';
import { quasipath } from './command.js';

/** The formula of Black and Scholes (1973) for this request. */
const BLACK_SCHOLES = 4.759422392871535;
const request = {
  model: { type: 'black-scholes', spot: 42, volatility: 0.2, rate: 0.1 },
  product: { type: 'european', right: 'call', strike: 40, maturity: 0.5 },
  method: { tolerance: { absolute: 1e-4 } },
};
const REQUEST = JSON.stringify(request);
const json = async (flags, input = REQUEST) =>
  JSON.parse((await quasipath(['price', '-', '--json', ...flags], input)).stdout);

test('prints the price rounded to its error, and nothing else', async () => {
  const { code, stdout, stderr } = await quasipath(['price', '-'], REQUEST);
  expect([code, stderr]).toEqual([0, '']);
  const [, value, error] = /^Value +(\S+) ± (\S+)\n/.exec(stdout);
  expect(value.length).toBe(error.length);
  expect(Math.abs(value - BLACK_SCHOLES)).toBeLessThan(2 * error);
});

test('flags replace the method of the request', async () => {
  const flags = '--points 2^8 --replicates 4 --seed 7 --confidence 99% --construction Bridge';
  const result = await json([...flags.split(' '), '--backend', 'js']);
  expect(result).toMatchObject({ backend: 'js', confidence: 0.99 });
  expect(result.method).toMatchObject({
    points: 256,
    replicates: 4,
    seed: 7,
    construction: 'bridge',
  });
});

test('a tolerance in per cent is relative, and replaces points', async () => {
  const few = JSON.stringify({ ...request, method: { points: 2 } });
  const { value, interval } = await json(['--tolerance', '0.001%'], few);
  expect(interval[1] - value).toBeLessThanOrEqual(1e-5 * value);
});

test('a request saved by hand on Windows gives the same price', async () => {
  const saved = `\ufeff// note\r\n${REQUEST.replace('0.2', '"20%"').replace('call', 'Call ')}`;
  const [clean, untidy] = await Promise.all([json([]), json([], Buffer.from(saved, 'utf16le'))]);
  expect(untidy.value).toBe(clean.value);
});

test.each([
  [['price', '-'], REQUEST.replace('0.2', '-0.2'), 1, /^error: model.volatility: /],
  [['price', '-'], REQUEST.replace('0.5', '"03/04/2027"'), 1, /maturity.*--date-order/],
  [['price', '-'], `${REQUEST}\n${REQUEST}`, 1, /line 2/],
  [['price', '-'], 'id,product,strike\n', 1, /quasipath book/],
  [['price', 'missing.json'], '', 1, /cannot read missing.json: no such file/],
  [['price'], '', 2, /missing required argument/],
  [['price', '-', '--points', 'many'], REQUEST, 2, /whole number/],
  [['price', '-', '--tolerance', 'tight'], REQUEST, 2, /tolerance/],
  [['price', '-', '--points', '8', '--tolerance', '1'], REQUEST, 2, /cannot be used with/],
  [['prise'], '', 2, /Did you mean price/],
])('refusal %#: %j', async (args, input, exit, message) => {
  const { code, stdout, stderr } = await quasipath(args, input);
  expect([code, stdout]).toEqual([exit, '']);
  expect(stderr).toMatch(message);
});

test('--backend native fails rather than fall back', async () => {
  const env = { QUASIPATH_ADDON: 'missing.node' };
  expect((await quasipath(['price', '-', '--backend', 'native'], REQUEST, env)).code).toBe(4);
});

test('the request in --help can be priced', async () => {
  const { code, stdout } = await quasipath(['price', '--help']);
  expect(code).toBe(0);
  expect((await json([], /\n {2}\{[\s\S]*\n {2}\}/.exec(stdout)[0])).value).toBeCloseTo(5.78, 1);
});

test("--version is the package's", async () => {
  const { version } = JSON.parse(readFileSync(new URL('../../package.json', import.meta.url)));
  expect((await quasipath(['--version'])).stdout).toBe(`${version}\n`);
});
