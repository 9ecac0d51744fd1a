/** Closed-form prices. */
import { fieldError, QuasipathError } from '../errors.js';
import { parse } from '../schema.js';
import { type PriceRequest, requestSchema } from './request.js';
import { join } from './trade.js';

/**
 * The exact value of a request's trade; its `method` and `greeks` play no part.
 * Throws a QuasipathError with the code `unsupported` where there is no closed form.
 */
export function analyticPrice(request: PriceRequest): number {
  const terms = parse(requestSchema, request);
  const { model, product } = join(terms);
  const value = product.closedForm?.(terms.product, model);
  if (value === undefined) {
    const received = `a ${terms.product.type} product that has none under this ${terms.model.type} model; use price`;
    throw fieldError('unsupported', 'product', 'terms with a closed form', received);
  }
  if (Number.isFinite(value)) return value;
  throw new QuasipathError(
    'non-finite-result',
    'product',
    'the closed form overflows for these terms',
  );
}
