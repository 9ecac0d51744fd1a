/** What a fitted policy does on one date. The fit and the frozen payoff both record it. */
import type { Choice, Party } from '../../products/product.js';
import {
  add,
  combine,
  divide,
  less,
  max,
  min,
  multiply,
  subtract,
  sum,
} from '../../program/operations.js';
import type { Operand } from '../../program/value.js';
import type { Basis } from './basis.js';

/** In the date's own money: the value of waiting, and the martingale's change over the next period. */
export interface Outlook {
  waiting: Operand;
  martingale: Operand;
}

export const AT_END: Outlook = { waiting: 0, martingale: 0 };

/** @param coefficients For each term of the basis in turn, one for each of its features. */
export function outlookOf({ features, terms }: Basis, coefficients: Float64Array): Outlook {
  const matrix = new Array<number>(terms.length * features.length).fill(0);
  let next = 0;
  for (const [row, term] of terms.entries())
    for (const at of term.features) matrix[row * features.length + at] += coefficients[next++];
  const [waiting, ...sizes] = combine(features, matrix);
  const changes = sizes.map((size, i) => multiply(size, terms[i + 1].polynomial));
  return { waiting, martingale: sum(changes) };
}

export interface Verdict {
  /** What each party expects to gain by exercising. Where both would, the holder does. */
  gains: Partial<Record<Party, Operand>>;
  /** The trade's fitted value, just before the decision. */
  value: Operand;
}

export function verdictOf(
  { holder, issuer }: Partial<Record<Party, Choice>>,
  waiting: Operand,
): Verdict {
  const left = issuer ? min(waiting, issuer.amount) : waiting;
  const least = holder?.floor === undefined ? left : max(left, holder.floor);
  return {
    gains: {
      holder: holder && subtract(holder.amount, least),
      issuer: issuer && subtract(waiting, issuer.amount),
    },
    value: holder ? max(least, holder.amount) : least,
  };
}

/** 1 where exercise gains, and otherwise 0. */
export const exercises = (gain: Operand | undefined): Operand =>
  gain === undefined ? 0 : less(0, gain);

/** No party may give up more than this share of the value of waiting, as it would far from the money. */
const MOST_FORGONE = 0.25;

/**
 * The chance of exercising for a gain. It rises from 0 to 1 over a ramp as wide as `doubt`: a policy
 * that tosses a coin there is still a policy, and loses next to nothing. Its payoff then has no jump, so
 * a derivative along the path is that of the policy's value. The ramp is centred on the boundary. To one
 * side it would cost the value little, but a vega or a rho an error in proportion to its width.
 */
export function chanceOf(gain: Operand | undefined, waiting: Operand, doubt = 0): Operand {
  if (gain === undefined || !(doubt > 0)) return exercises(gain);
  const early = min(multiply(max(waiting, 0), MOST_FORGONE), doubt / 2);
  return min(max(divide(add(gain, early), doubt), 0), 1);
}

/** `taken` with this chance, and otherwise `left`. */
export function mixed(chance: Operand, taken: Operand, left: Operand): Operand {
  if (chance === 0 || chance === 1) return chance ? taken : left;
  return add(left, multiply(chance, subtract(taken, left)));
}
