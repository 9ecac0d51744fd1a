import type * as z from 'zod/mini';
import { tagged } from '../schema.js';
import { american, bermudan } from './american.js';
import { asian } from './asian.js';
import { autocallable } from './autocallable.js';
import { barrier } from './barrier.js';
import { basket } from './basket.js';
import { bond } from './bond.js';
import { type BundleTerms, bundle } from './bundle.js';
import { cap } from './cap.js';
import { cliquet } from './cliquet.js';
import { cmo } from './cmo.js';
import { custom } from './custom/index.js';
import { digital } from './digital.js';
import { doubleBarrier } from './double-barrier.js';
import { european } from './european.js';
import { lookback } from './lookback.js';
import type { Product } from './product.js';
import { swaption } from './swaption.js';
import { touch } from './touch.js';
import { volatilitySwap } from './volatility-swap.js';

const PRODUCTS = [
  european,
  american,
  bermudan,
  digital,
  asian,
  basket,
  barrier,
  doubleBarrier,
  touch,
  lookback,
  volatilitySwap,
  autocallable,
  cliquet,
  bond,
  cap,
  swaption,
  cmo,
  custom,
];

const [first, ...others] = PRODUCTS.map(({ schema }) => schema);
export const productSchema = tagged([first, ...others]);

export type ProductTerms = z.output<typeof productSchema> | BundleTerms;

const typeOf = ({ schema }: (typeof PRODUCTS)[number]): string => schema.shape.type.def.values[0];

/** The types of the products that take one asset, and refuse several. */
export const singleAssetTypes = (): string[] =>
  PRODUCTS.filter(({ underlying }) => underlying === 'asset').map(typeOf);

export function productOf({ type }: ProductTerms): Product {
  if (type === 'bundle') return bundle as Product;
  return PRODUCTS.find((product) => typeOf(product) === type) as Product;
}
