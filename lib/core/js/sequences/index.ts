import type { SequencePlan } from '../../sequence-plan.js';
import { RandomSource } from './random.js';
import { SobolSource } from './sobol.js';
import type { PointSource } from './source.js';

export function makeSource(plan: SequencePlan, lanes: number): PointSource {
  return plan.kind === 'sobol' ? new SobolSource(plan, lanes) : new RandomSource(plan, lanes);
}
