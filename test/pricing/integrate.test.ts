import { describe, expect, it } from 'vitest';
import type { Progress } from '../../lib/core/computation.js';
import { chooseCore } from '../../lib/core/native.js';
import { CONSTRUCTIONS } from '../../lib/paths/construction.js';
import {
  type IntegralRequest,
  type IntegralResult,
  integrationApi,
} from '../../lib/pricing/integrate.js';

const { integrate, integrateSync } = integrationApi(chooseCore);

const sum = (x: Float64Array) => x.reduce((a, b) => a + b);

function expectNear({ value, standardError }: IntegralResult, exact: number) {
  expect(Math.abs(value - exact)).toBeLessThan(4 * (standardError as number));
}

describe.each(['native', 'js'] as const)('on the %s core', (backend) => {
  it('meets a tolerance on the unit cube, the same with and without blocking', async () => {
    const f = (u: Float64Array) => Math.exp(sum(u));
    const request = { dimension: 3, tolerance: { absolute: 1e-4 } };
    const result = await integrate(f, request, { backend });
    expectNear(result, (Math.E - 1) ** 3);
    expect(result).toMatchObject({
      converged: true,
      warnings: [],
      backend,
      samples: 16 * result.points,
    });
    expect((result.interval as number[])[1] - result.value).toBeLessThanOrEqual(1e-4);
    expect(integrateSync(f, request, { backend }).value).toBe(result.value);
  });

  it('takes a Gaussian measure', () => {
    const request = { dimension: 4, measure: 'gaussian', points: 4096 } as const;
    expectNear(
      integrateSync((z) => Math.cos(sum(z) / 2), request, { backend }),
      Math.exp(-0.5),
    );
  });

  it.each(CONSTRUCTIONS)('takes the paths of a process by %s', (construction) => {
    const n = 40;
    const times = { steps: n, maturity: 1 };
    const request = { process: { type: 'brownian' }, times, construction, points: 512 } as const;
    const variance = ((n + 1) * (2 * n + 1)) / (6 * n * n);
    expectNear(
      integrateSync((x) => Math.exp(sum(x) / n), request, { backend }),
      Math.exp(variance / 2),
    );
  });
});

it('calls the function once a sample, across chunks, on arrays that it may keep', () => {
  const seen: Float64Array[] = [];
  const request = { dimension: 5000, points: 200, replicates: 2 };
  const { samples, warnings } = integrateSync((u) => seen.push(u) && u[0], request);
  expect(samples).toBe(400);
  expect(new Set(seen.map((u) => u[0])).size).toBe(400);
  expect(warnings.map(({ code }) => code)).toContain('unbalanced-points');
});

it('has no error bar without randomization, and says when the budget ends', () => {
  const plain = integrateSync((u) => u[0], { dimension: 1, randomization: 'none', points: 4 });
  expect(plain).toMatchObject({ value: 0.375 + 2 ** -33, standardError: null, interval: null });
  const request = { dimension: 2, tolerance: { absolute: 1e-12 }, maxSamples: 4096 };
  expect(integrateSync((u) => Number(u[0] < u[1] ** 2), request)).toMatchObject({
    converged: false,
    samples: 4096,
  });
});

it('reports progress, and lets a timer abort it', async () => {
  const controller = new AbortController();
  const reports: Progress[] = [];
  const onProgress = (progress: Progress) => {
    if (reports.push(progress) === 2) setTimeout(() => controller.abort());
  };
  const options = { signal: controller.signal, onProgress };
  const endless = integrate(sum, { dimension: 2, points: 2 ** 32 }, options);
  await expect(endless).rejects.toMatchObject({ code: 'aborted' });
  expect(reports[1].samples).toBeGreaterThan(reports[0].samples);
  expect(reports[1].fraction).toBeCloseTo(reports[1].samples / 2 ** 36, 9);
});

it("passes on the function's own error", async () => {
  const error = new RangeError('mine');
  const f = () => {
    throw error;
  };
  await expect(integrate(f, { dimension: 1 })).rejects.toBe(error);
});

it.each([
  [(u: Float64Array) => Math.log(u[0] - 0.5), {}, 'non-finite-result', 'f'],
  [() => undefined, {}, 'invalid-value', 'f'],
  [async () => 1, {}, 'invalid-value', 'f'],
  ['x * x', {}, 'invalid-value', 'f'],
  [sum, { dimension: undefined }, 'missing-field', 'dimension'],
  [sum, { construction: 'pca' }, 'invalid-value', 'construction'],
  [sum, { process: { type: 'brownian' }, times: [1] }, 'invalid-value', 'dimension'],
  [sum, { points: 8, tolerance: { absolute: 1 } }, 'invalid-value', 'tolerance'],
])('refuses %s with %j', async (f, fields, code, path) => {
  const request = { dimension: 1, ...fields } as IntegralRequest;
  await expect(integrate(f as typeof sum, request)).rejects.toMatchObject({ code, path });
});
