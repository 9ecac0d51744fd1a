/** A desk's words for the request's own. Every key is `fold`ed. */
import { plain } from './numbers.js';

function meanings(words: Record<string, string>): Map<string, string> {
  return new Map(
    Object.entries(words).flatMap(([meaning, others]) =>
      others.split(' ').map((other) => [other, meaning] as const),
    ),
  );
}

export const COLUMN_SYNONYMS = meanings({
  id: 'tradeid dealid',
  quantity: 'qty position',
  side: 'buy/sell buysell b/s long/short longshort direction',
  underlyings: 'underlying underlier ticker symbol',
  currency: 'ccy',
  right: 'call/put callput put/call putcall c/p p/c optiontype',
  strike: 'strikeprice',
  maturity: 'expiry expiration expirydate expirationdate maturitydate',
  knock: 'barriertype',
  barrier: 'barrierlevel',
  pastaverage: 'averagesofar',
  pastcount: 'fixingsdone',
  exercise: 'exercisestyle',
  prepaymentpsa: 'psa',
  prepaymentcpr: 'cpr',
  spot: 'spotprice',
  volatility: 'vol',
  rate: 'interestrate riskfreerate',
  correlation: 'corr',
  dividendyield: 'divyield dividendrate divrate',
  dividends: 'dividend div divs',
});

/** Each counts only in a field that has the keyword. */
export const KEYWORD_SYNONYMS = meanings({
  call: 'c',
  put: 'p',
  upout: 'upandout up&out uo',
  upin: 'upandin up&in ui',
  downout: 'downandout down&out do',
  downin: 'downandin down&in di',
  payer: 'pay',
  receiver: 'receive rec',
  out: 'knockout ko',
  in: 'knockin ki',
  'actual/360': 'act/360',
  'actual/365': 'act/365 act/365f act/365fixed',
  'actual/actual': 'act/act act/actisda',
  'actual/actualicma': 'act/acticma',
});

export const FREQUENCIES = meanings({
  '1D': 'daily',
  '1W': 'weekly',
  '1M': 'monthly',
  '3M': 'quarterly',
  '6M': 'semiannual semiannually',
  '1Y': 'annual annually yearly',
});

/** "6m" and "6 months" are the tenor "6M". */
export function tenorOf(text: string): string | undefined {
  const [, count, unit] =
    /^([1-9]\d*) ?(d|days?|w|weeks?|m|months?|y|yrs?|years?)$/i.exec(text) ?? [];
  return unit && count + unit[0].toUpperCase();
}

export const SIDES = new Map([
  ...['buy', 'b', 'bought', 'long', 'l'].map((word) => [word, 1] as const),
  ...['sell', 's', 'sold', 'short'].map((word) => [word, -1] as const),
]);

export const BOOLEANS = new Map([
  ...['true', 'yes', 'y', 'on', '1'].map((word) => [word, true] as const),
  ...['false', 'no', 'n', 'off', '0'].map((word) => [word, false] as const),
]);

/** What people write in a cell that does not apply. */
export function isPlaceholder(cell: string): boolean {
  return cell.length <= 4 && /^(?:n\/a|n\.?a\.?|-{1,3}|—|null)$/.test(plain(cell));
}

/** A spreadsheet's mark of a formula that failed, such as #N/A, #DIV/0! or Err:502. */
export function isSheetError(cell: string): boolean {
  return /^(?:#(?:N\/A.*|NV|[\p{Lu}/0 ]+[!?])|Err:\d+|NaN|nan)$/u.test(cell);
}

const anyOf = (words: string): string => `(?:^| )(?:${words.replace(/\s+/g, '|')})s?`;

const TERMS = `div dividend yield repo borrow carry funding quanto fx exercise style barrier knock
  strike vol volatility sigma rate spread coupon rebate multiplier size lot notional nominal leverage
  participation cap floor settlement delivery fixing average averaging payoff payout weight
  correlation skew smile tenor expiry maturity`;
const TERM = new RegExp(`${anyOf(TERMS)}(?: |$)`);

const LABELS = `note comment remark description memo counterparty cpty client customer broker trader
  owner desk book portfolio account entity strategy name label tag id ref reference isin cusip code
  index unnamed row line # no nr region country sector venue exchange source created updated modified booked entered approved
  timestamp trade.date trade.time trade.price premium mtm pv npv pnl p&l`;
/** The last word decides: "Index Name" is a label, and "Index Level" is not. */
const LABEL = new RegExp(`${anyOf(LABELS)}(?: at| on| by| number)?$`);

const STATE = /\b(?:knock(?:ed)?|breached|triggered|touched|exercised|quanto|compo|callable)\b/;

/** The words of "Div Yield (%)", "div_yield" or "divYield", with a space between them. */
function wordsOf(name: string): string {
  return plain(name.replace(/(?<=[a-z])(?=[A-Z])/g, ' '))
    .replace(/[^\p{L}#&]+/gu, ' ')
    .trim();
}

/** Whether a column's name speaks of a trade's terms or market, whatever its cells hold. */
export const namesTerm = (name: string): boolean => TERM.test(wordsOf(name));

/** Whether a column's name is that of a record which no price depends on. */
export const namesLabel = (name: string): boolean =>
  LABEL.test(wordsOf(name.replace(/\([^()]*\)$/, '')));

/** Whether a cell in lower case tells of a feature or an event, as "knocked out" does. */
export const tellsOfTerms = (cell: string): boolean => STATE.test(cell);

/** The distinct names in lists such as "desk, counterparty". */
export function columnList(lists: readonly string[]): string[] {
  const names = lists.flatMap((list) => list.split(',')).map((name) => name.trim());
  return [...new Set(names)].filter(Boolean);
}

/** The names in such lists, and each list whole, since a column's name may have a comma in it. */
export function possibleColumns(lists: readonly string[]): string[] {
  return lists.flatMap((list) => [list, ...list.split(',')]);
}
