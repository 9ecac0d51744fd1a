import { type CoreChooser, coreFor, type RunOptions, runAsync, runSync } from '../core/run.js';
import { computePrice } from './price.js';
import type { PriceRequest } from './request.js';
import type { PriceResult } from './result.js';

export interface PricingApi {
  /** Prices a request without blocking the event loop. */
  price(request: PriceRequest, options?: RunOptions): Promise<PriceResult>;
  /** The blocking twin of `price`, with the same result. */
  priceSync(request: PriceRequest, options?: RunOptions): PriceResult;
}

export function pricingApi(chooseCore: CoreChooser): PricingApi {
  return {
    async price(request, options = {}) {
      const core = coreFor(chooseCore, options);
      return runAsync(computePrice(request, core.backend), core, options);
    },
    priceSync(request, options = {}) {
      const core = coreFor(chooseCore, options);
      return runSync(computePrice(request, core.backend), core, options);
    },
  };
}
