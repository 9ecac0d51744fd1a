import { spawnSync } from 'node:child_process';
import { join } from 'node:path';
import { expect, test } from 'vitest';

const node = process.env.QUASIPATH_TEST_NODE ?? process.execPath;

test.each(['exit', 'exit-with-workers', 'terminate', 'abort'])(
  '%s in mid-run neither crashes nor hangs',
  (way) => {
    const script = join(import.meta.dirname, 'leave.mjs');
    const ended = spawnSync(node, [script, way], {
      encoding: 'utf8',
      timeout: 120_000,
      killSignal: 'SIGKILL',
    });
    expect(ended).toMatchObject({ stderr: '', stdout: 'left', signal: null, status: 7 });
  },
);
