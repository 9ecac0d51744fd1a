import { checkLimit, QuasipathError } from '../errors.js';
import { LIMITS } from '../limits.js';
import { parse } from '../schema.js';
import { valuesIn } from './assets.js';
import { blamed, tradeSubject } from './blame.js';
import { portfolioSchema, type ValidPortfolio } from './request.js';

/** Checks a portfolio's fields and sizes. A fault in a trade names that trade. */
export function parsePortfolio(input: unknown): ValidPortfolio {
  try {
    const request = parse(portfolioSchema, input);
    const { trades, scenarios = [] } = request;
    const revaluations = trades.length * scenarios.length;
    checkLimit('scenarios', revaluations, LIMITS.revaluations, 'revaluations (trades × scenarios)');
    const values = scenarios.length * valuesIn(request.model);
    checkLimit('scenarios', values, LIMITS.modelValues, "values in all the scenarios' models");
    return request;
  } catch (error) {
    const index = error instanceof QuasipathError && /^trades\[(\d+)\]/.exec(error.path)?.[1];
    if (!index) throw error;
    const { id } = (input as ValidPortfolio).trades[Number(index)] ?? {};
    throw blamed(error, tradeSubject(Number(index), id));
  }
}
