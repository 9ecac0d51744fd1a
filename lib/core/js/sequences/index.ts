import type { SequencePlan } from '../../sequence-plan.js';
import { DigitalSource } from './digital.js';
import { LatinSource } from './latin.js';
import { LatticeSource } from './lattice.js';
import { RandomSource } from './random.js';
import { SobolSource } from './sobol.js';
import type { PointSource } from './source.js';

const SOURCES: Record<
  SequencePlan['kind'],
  new (
    plan: SequencePlan,
    lanes: number,
  ) => PointSource
> = {
  sobol: SobolSource,
  lattice: LatticeSource,
  faure: DigitalSource,
  'generalized-faure': DigitalSource,
  halton: DigitalSource,
  'latin-hypercube': LatinSource,
  random: RandomSource,
};

export function makeSource(plan: SequencePlan, lanes: number): PointSource {
  return new SOURCES[plan.kind](plan, lanes);
}
