/** A book's market, from a file in any format or from a program. */
import { contentOf } from './entries.js';
import { placed, tooLong, warn } from './faults.js';
import { parseJson } from './json-parse.js';
import { MARKET, marketKind } from './kinds.js';
import { READ_LIMITS } from './limits.js';
import type { BookMarket } from './market.js';
import { marketFromModel } from './market-model.js';
import { marketFromTable } from './market-table.js';
import { Spelling } from './spelling.js';
import { tidy } from './tidy.js';
import type { ByteSource, ReadOptions } from './types.js';
import { openFile, type Workbook } from './workbook.js';

async function fromJson(pieces: AsyncIterable<string>, options: ReadOptions): Promise<BookMarket> {
  let text = '';
  for await (const piece of pieces) {
    text += piece;
    if (text.length > READ_LIMITS.requestCharacters) {
      throw tooLong('the file', READ_LIMITS.requestCharacters);
    }
  }
  return marketFromModel(parseJson(text), (market) => {
    const spelling = new Spelling(market, options, { usualMark: 'point' });
    const tidied = tidy(market, MARKET, spelling);
    for (const warning of spelling.warnings()) warn(options, warning);
    return tidied;
  });
}

/** A market that a program built, in the spelling that `price` takes. */
export function marketOf(given: unknown): BookMarket {
  try {
    return marketFromModel(given, (market) => market);
  } catch (error) {
    throw placed('the market', error);
  }
}

export async function readMarket(
  source: ByteSource | Workbook,
  bookOptions: ReadOptions,
): Promise<BookMarket> {
  const options: ReadOptions = {
    ...bookOptions,
    keepColumns: [],
    onWarning: ({ code, message }) =>
      warn(bookOptions, { code, message: `the market: ${message}` }),
  };
  const kind = marketKind();
  try {
    const content = await contentOf(await openFile(source), kind, options.marketSheet, options);
    const market =
      'json' in content
        ? fromJson(content.json, options)
        : marketFromTable(content.table, kind, options);
    return await market.finally(content.close);
  } catch (error) {
    throw placed('the market', error);
  }
}
