import fc from 'fast-check';
import { expect, test } from 'vitest';
import { decodeText } from '../../lib/book/decode.js';
import { collect, inPieces } from './collect.js';

const decode = async (source, options = {}) =>
  (await collect(decodeText(source, options))).join('');
const latin1 = (text) => [Buffer.from(text, 'latin1')];

const SAVERS = {
  'UTF-8': (text) => Buffer.from(text),
  'UTF-8 with a mark': (text) => Buffer.from(`\ufeff${text}`),
  'UTF-16LE with a mark': (text) => Buffer.from(`\ufeff${text}`, 'utf16le'),
  'UTF-16BE with a mark': (text) => Buffer.from(`\ufeff${text}`, 'utf16le').swap16(),
  'UTF-16LE': (text) => Buffer.from(text, 'utf16le'),
  'UTF-16BE': (text) => Buffer.from(text, 'utf16le').swap16(),
};

test.each(Object.entries(SAVERS))('%s reads back, however it is cut up', async (_, save) => {
  const lines = fc.array(fc.string({ unit: 'grapheme', minLength: 1 }));
  const sizes = fc.array(fc.integer({ min: 1, max: 9 }), { minLength: 1 });
  await fc.assert(
    fc.asyncProperty(lines, fc.constantFrom('\n', '\r\n', '\r'), sizes, async (rest, end, cuts) => {
      const all = ['id', ...rest];
      expect(await decode(inPieces(save(all.join(end)), cuts))).toBe(all.join('\n'));
    }),
    { seed: 1 },
  );
});

test('a long run of non-ASCII text is not cut inside a character', async () => {
  const text = '価格😀'.repeat(30_000);
  expect(await decode([Buffer.from(text)])).toBe(text);
});

test('Western bytes are read as Windows-1252, with one warning that names the flag', async () => {
  const warnings = [];
  const text = await decode(latin1('id\r\nZ\xfcrich \x80 \x96 Gr\xf6\xdfe'), {
    onWarning: (warning) => warnings.push(warning.message),
  });
  expect(text).toBe('id\nZürich € – Größe');
  expect(warnings).toEqual([expect.stringMatching(/^line 2 .*"ü".*--encoding/)]);
});

test.each([
  ['windows-1251', '\xcd\xe5\xf4\xf2\xfc', 'Нефть'],
  // 똠 is in code page 949 and not in EUC-KR.
  ['cp949', '\xb9\xe6\xb0\xa2\x8c\x63', '방각똠'],
  ['cp932', '\x93\x8c\x8b\x9e', '東京'],
])('%s is garbled with a warning, unless it is named', async (encoding, bytes, text) => {
  const warnings = [];
  const onWarning = ({ message }) => warnings.push(message);
  expect(await decode(latin1(`id\n${bytes},1.5`), { onWarning })).toMatch(/^id\n[^,]+,1\.5$/);
  expect(warnings).toEqual([expect.stringMatching(/^line 2 .*--encoding/)]);
  expect(await decode(latin1(`id\n${bytes}`), { encoding })).toBe(`id\n${text}`);
});

test.each([
  ['PK\x03\x04..', {}, /workbook/],
  ['\xff\xfea\x00b', {}, /cut short/],
  ['Z\xfcrich', { encoding: 'utf-8' }, /not in utf-8/],
  ['id\xb0', { encoding: 'cp949' }, /not in cp949/],
  ['id', { encoding: 'klingon' }, /^encoding: /],
])('refuses %j', async (bytes, options, message) => {
  await expect(decode(latin1(bytes), options)).rejects.toThrow(message);
});
