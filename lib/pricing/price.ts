/** request → plan → result. */
import type { Computation } from '../core/computation.js';
import type { Backend } from '../core/core.js';
import type { Plan } from '../core/plan.js';
import { plainParameters } from '../models/model.js';
import { type Construction, construct } from '../paths/construction.js';
import { type Driver, isUniformBrownian } from '../paths/process.js';
import { compile } from '../program/compile.js';
import { parse } from '../schema.js';
import { planSequence } from '../sequences/index.js';
import { converge } from './converge.js';
import { type PriceRequest, requestSchema } from './request.js';
import type { PriceResult } from './result.js';
import { resolveSampling } from './sampling.js';
import { simulate } from './simulate.js';
import { tradeOf } from './trade.js';

/** PCA wherever it is quick to set up. */
function automaticConstruction({ chain }: Driver): Construction {
  return chain.decay.length <= 128 || isUniformBrownian(chain) ? 'pca' : 'bridge';
}

export function* computePrice(input: PriceRequest, backend: Backend): Computation<PriceResult> {
  const started = performance.now();
  const request = parse(requestSchema, input);
  const { method = {} } = request;
  const { antithetic = false, steps, construction: asked = 'auto' } = method;
  const sampling = resolveSampling(method, 'method.');
  yield;
  const trade = yield* tradeOf(request, steps);
  const construction = asked === 'auto' ? automaticConstruction(trade.driver) : asked;
  const pointSet = yield* planSequence(sampling.sequence, {
    dimension: trade.path.length,
    path: 'product',
    points: method.points,
  });
  const path = yield* construct(trade.driver, construction, 'method.construction');
  const { payoffs } = yield* trade.valuation(plainParameters);
  const program = yield* compile(payoffs, path.rows);
  const plan: Plan = { sequence: pointSet.plan, path, program, antithetic };

  const { estimates, points, samples, converged, warnings } = yield* converge(
    {
      pointSet,
      outputs: payoffs.length,
      samplesPerPoint: antithetic ? 2 : 1,
      constant: typeof payoffs[0] === 'number',
      addTo: (totals, from, to, report) => simulate(plan, totals, from, to, report),
    },
    sampling,
  );
  const { replicates, confidence } = sampling;
  const outputs = Object.fromEntries(trade.outputs.map((name, i) => [name, estimates[i + 1]]));
  return {
    ...estimates[0],
    samples,
    confidence,
    converged,
    ...(trade.outputs.length > 0 && { outputs }),
    method: {
      ...sampling.sequence,
      construction,
      antithetic,
      points,
      replicates,
      confidence,
      ...(steps && { steps }),
    },
    warnings,
    backend,
    elapsedMs: performance.now() - started,
  };
}
