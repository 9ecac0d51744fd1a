/** What a book and a market may hold. Both follow from the request's schema. */
import { toJSONSchema } from 'zod/mini';
import { requestSchema } from '../pricing/request.js';
import { singleAssetTypes } from '../products/index.js';
import { ColumnNames } from './columns.js';
import { fold, type JsonSchema, Shape } from './shape.js';
import type { TableKind } from './table.js';

const request = toJSONSchema(requestSchema, { io: 'input', unrepresentable: 'any' }) as JsonSchema;
const { model = {}, product = {}, valuationDate = {} } = request.properties ?? {};

export const REQUEST = new Shape([request]);
export const MODEL = new Shape([model], request);
export const PRODUCT = new Shape([product], request);
export const MARKET = new Shape(
  [{ type: 'object', properties: { model, valuationDate } }],
  request,
);

/** The `fold`ed types of the products on one asset. */
export const ON_ONE_ASSET = new Set(singleAssetTypes().map(fold));

/** What a trade has besides its request. */
export const TRADE_FIELDS = ['id', 'quantity', 'side', 'underlyings', 'currency'] as const;

const has = (known: ColumnNames, names: string[], field: string): boolean =>
  names.some((name) => String(known.find(name)) === field);

export function bookKind(): TableKind {
  const known = new ColumnNames(REQUEST, Object.fromEntries(TRADE_FIELDS.map((x) => [x, x])));
  return {
    known,
    required: 'product',
    leastNames: 3,
    example: 'id,product,right,strike,maturity,spot,volatility,rate',
    sheetFlag: '--sheet',
    fits: (names) => has(known, names, 'product,type'),
  };
}

export function marketKind(): TableKind {
  const names = ['underlyings', 'underlying', 'asset', 'assets', 'name', 'id'];
  const known = new ColumnNames(MARKET, {
    ...Object.fromEntries(names.map((name) => [name, 'underlyings'])),
    currency: 'currency',
  });
  return {
    known,
    required: 'underlying',
    leastNames: 2,
    example: 'underlying,spot,volatility,dividendYield,rate',
    sheetFlag: '--market-sheet',
    fits: (header) =>
      has(known, header, 'underlyings') && !header.some((name) => /^product/i.test(name)),
  };
}
