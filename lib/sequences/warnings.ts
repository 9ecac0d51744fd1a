/** What a user should know about taking so many points of a sequence. */
import type { SequencePlan } from '../core/sequence-plan.js';
import type { Warning } from '../errors.js';
import type { SequenceChoice } from './choice.js';
import { LATTICE_POINTS } from './lattice.js';

export function powerAtMost(points: number, base: number): number {
  let power = 1;
  while (power * base <= points) power *= base;
  return power;
}

/** λ·bᵐ points with λ < b are λ whole nets (Owen, 1997). */
function imbalance(points: number, base: number): Warning[] {
  const unit = Math.max(powerAtMost(points, base), base === 2 ? 1 : base);
  if (points % unit === 0) return [];
  const below = points - (points % unit);
  const balanced = base === 2 ? 'power of two' : `multiple of ${unit}, a power of the base ${base}`;
  const better = below === 0 ? unit : `${below} or ${below + unit}`;
  const message = `${points} points is no ${balanced}, so they are less evenly spread; ${better} may be more accurate`;
  return [{ code: 'unbalanced-points', message }];
}

export function warningsAbout(
  { sequence, randomization, generatingVector }: SequenceChoice,
  { dimension, table }: SequencePlan,
  base: number,
  points: number,
): Warning[] {
  if (sequence === 'random' || sequence === 'latin-hypercube' || dimension === 0) return [];
  const warnings = sequence === 'halton' ? [] : imbalance(points, base);
  if (randomization.startsWith('permutation-per-')) {
    const message = `${randomization} does not make each point uniform, so the value has a bias that the error bar leaves out; owen has none`;
    warnings.push({ code: 'biased-randomization', message });
  }
  const keepsOrder = ['none', 'shift', 'digital-shift'].includes(randomization);
  const largestBase = sequence === 'faure' || sequence === 'halton' ? table[table.length - 1] : 0;
  if (keepsOrder && table.length > 2 && points < largestBase ** 2) {
    const message = `with fewer than ${largestBase ** 2} points, the dimensions of ${sequence} move together under randomization ${randomization}, and errors can be large; owen separates them`;
    warnings.push({ code: 'correlated-dimensions', message });
  }
  if (sequence === 'lattice' && !generatingVector && points > LATTICE_POINTS) {
    const message = `the lattice is optimized for up to ${LATTICE_POINTS} points, and gains less from more; the error bar still holds`;
    warnings.push({ code: 'lattice-extended', message });
  }
  return warnings;
}
