import { expect, test } from 'vitest';
import { priceSync } from '../../lib/index.js';
import { option, stock } from '../pricing/requests.js';
import { bounded } from './harness.js';

const filled = (length, value) => new Array(length).fill(value);
const inModel = (fields) => ({ model: stock(fields), product: option('european') });
const ofNodes = (nodes) => ({
  model: stock(),
  product: {
    type: 'custom',
    version: 1,
    nodes,
    cashflows: [{ time: 1, amount: nodes.length - 1 }],
  },
});

const cycle = [];
cycle.push(cycle);

test.each([
  ['a cycle', inModel({ spot: cycle }), 'limit-exceeded', 'model.spot[0][0]'],
  ['a sparse array', inModel({ spot: new Array(2 ** 32 - 1) }), 'limit-exceeded', 'model.spot'],
  [
    'shared arrays that unfold to 10¹⁸ values',
    inModel({ spot: filled(6).reduce((inner) => filled(1000, inner), 1) }),
    'limit-exceeded',
    'model.spot[0][0]',
  ],
  [
    'a million entries of text',
    inModel({ correlation: filled(1000, filled(1000, 'x')) }),
    'invalid-value',
    'model.correlation[0][0]',
  ],
  [
    '2¹⁸ bad nodes',
    ofNodes(filled(2 ** 18, { type: 'add', args: [-1] })),
    'invalid-value',
    'product.nodes[0].args[0]',
  ],
  [
    '2¹⁸ bad arguments',
    ofNodes([{ type: 'add', args: filled(2 ** 18, 'x') }]),
    'invalid-value',
    'product.nodes[0].args[0]',
  ],
])('%s is refused by name', (_, request, code, path) => {
  expect(() => bounded(() => priceSync(request))).toThrow(
    expect.objectContaining({ name: 'QuasipathError', code, path }),
  );
});
