/** The constructions that depend on the process alone, by name. */
import type * as z from 'zod/mini';
import type { Computation } from '../core/computation.js';
import type { PathMap } from '../core/plan.js';
import { either, object, oneOf } from '../schema.js';
import { breadthFirstOrder, bridge, standard } from './bridge.js';
import { mixFactors } from './correlation.js';
import { kronecker } from './kronecker.js';
import { principalComponents } from './pca.js';
import type { Chain, Driver } from './process.js';
import type { Factorization } from './stages.js';

export const CONSTRUCTIONS = ['standard', 'bridge', 'pca'] as const;
export const constructionObject = object({ type: oneOf(CONSTRUCTIONS) });
export const constructionSchema = either(`one of ${CONSTRUCTIONS.join(', ')}, or an object`, [
  oneOf(CONSTRUCTIONS),
  constructionObject,
]);

export type Construction = z.output<typeof constructionSchema>;
type Detailed = z.output<typeof constructionObject>;

function* throughTime(chain: Chain, { type }: Detailed, path: string): Computation<Factorization> {
  switch (type) {
    case 'standard':
      return standard(chain);
    case 'bridge':
      return bridge(chain, breadthFirstOrder(chain.decay.length));
    case 'pca':
      return yield* principalComponents(chain, path);
  }
}

/** @param path The field that holds the construction. */
export function* construct(
  driver: Driver,
  construction: Construction,
  path: string,
): Computation<PathMap> {
  const detailed = typeof construction === 'string' ? { type: construction } : construction;
  const mix = yield* mixFactors(driver, detailed.type !== 'standard');
  if (driver.chain.decay.length === 0) return { rows: 0, inputs: new Int32Array(), stages: [] };
  const time = yield* throughTime(driver.chain, detailed, path);
  yield;
  return kronecker(time, mix);
}
