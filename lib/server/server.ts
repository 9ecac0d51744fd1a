/** The HTTP service of `quasipath serve`. */
import type { AddressInfo } from 'node:net';
import { setTimeout as delay } from 'node:timers/promises';
import {
  type FastifyError,
  type FastifyInstance,
  type FastifyReply,
  fastify,
  LogController,
} from 'fastify';
import manifest from '../../package.json' with { type: 'json' };
import { quote } from '../errors.js';
import { printable } from '../report/printable.js';
import { startEngine } from './engine.js';
import { CLIENT_LEFT, failureOf, httpError, unavailable } from './faults.js';
import { createMetrics, type Metrics } from './metrics.js';
import { openApiDocument } from './openapi.js';
import { failures, JSON_TYPE, LINGER_MS, refuse } from './respond.js';
import { PricingRoutes } from './routes.js';
import { POST_ROUTES, type Settings } from './settings.js';
import { bearerCheck } from './token.js';

export interface Server {
  url: string;
  /** Takes no more requests, answers those in hand, and stops. */
  drain(): Promise<void>;
  /** Cuts a drain short: those still in hand get a 503. */
  cancelAll(): void;
}

const METHODS = new Map<string, string>([
  ...POST_ROUTES.map((route) => [`/${route}`, 'POST'] as const),
  ['/health', 'GET'],
  ['/metrics', 'GET'],
  ['/openapi.json', 'GET'],
]);
const PUBLIC = ['/health', '/openapi.json'];
const MOST_CONNECTIONS = 4096;
const STOPPING = 'the server is stopping';

/**
 * Escapes the log's C1 control characters and direction marks, which JSON allows and a terminal
 * would act on.
 */
const logStream = {
  write: (line: string): boolean => process.stderr.write(`${printable(line.trimEnd())}\n`),
};

function refuseError(reply: FastifyReply, error: unknown): void {
  const { statusCode = 500, message } = error as FastifyError;
  const known = statusCode < 500 ? httpError(statusCode, 'invalid-request', message) : error;
  refuse(reply, failureOf(known));
}

function createApp(): FastifyInstance {
  const app = fastify({
    logger: { stream: logStream },
    logController: new LogController({ disableRequestLogging: true }),
    return503OnClosing: false,
    frameworkErrors: (error, _request, reply) => refuseError(reply, error),
  });
  app.server.maxConnections = MOST_CONNECTIONS;
  // The readers tell a body's format from its content, whatever type a client gives it.
  app.removeAllContentTypeParsers();
  app.addContentTypeParser('*', (_request, _payload, done) => done(null));
  app.setErrorHandler((error, _request, reply) => refuseError(reply, error));
  app.setNotFoundHandler(({ url, method }) => {
    const [path] = url.split('?');
    const allow = METHODS.get(path);
    if (allow) {
      throw httpError(405, 'invalid-request', `expected ${allow}, received ${method}`, { allow });
    }
    const routes = [...METHODS.keys()].join(', ');
    throw httpError(404, 'not-found', `expected one of ${routes}, received ${quote(path)}`);
  });
  return app;
}

/** The log has a request's route, never its address, headers or body. */
function record(reply: FastifyReply, metrics: Metrics, settings: Settings): void {
  const started = performance.now();
  reply.raw.once('close', () => {
    const { request, raw } = reply;
    const failure = failures.get(reply);
    const status = failure?.status ?? (raw.writableEnded ? raw.statusCode : CLIENT_LEFT);
    const route = request.routeOptions.url ?? 'other';
    const ms = performance.now() - started;
    metrics.answered(route, status, ms / 1000);
    if (!settings.logRequests && !failure?.stack) return;
    const { code, message, stack } = failure ?? {};
    const entry = { method: request.method, route, status, ms, code, error: message, stack };
    request.log[stack ? 'error' : 'info'](entry, 'request');
  });
}

export async function startServer(settings: Settings): Promise<Server> {
  const isAuthorized = bearerCheck(settings.token);
  const secured = settings.token !== undefined;
  const engine = await startEngine(settings);
  const metrics = createMetrics(engine.queues);
  const routes = new PricingRoutes(engine, metrics, settings);
  const app = createApp();
  const { version } = manifest;
  const openApi = JSON.stringify(openApiDocument(version, secured));
  let draining = false;

  app.addHook('onRequest', (request, reply, done) => {
    record(reply, metrics, settings);
    // Fastify refuses a type that it cannot parse. What the client sent stays in `request.raw`.
    request.headers = { 'content-type': 'application/octet-stream' };
    if (draining) return done(unavailable(STOPPING));
    const { routeOptions, headers } = request;
    if (PUBLIC.includes(routeOptions.url ?? '') || isAuthorized(headers.authorization))
      return done();
    const message = "expected the header Authorization: Bearer, with the server's token";
    done(httpError(401, 'unauthorized', message, { 'www-authenticate': 'Bearer' }));
  });
  app.addHook('onSend', (_request, reply, _payload, done) => {
    if (draining) reply.header('connection', 'close');
    done();
  });
  for (const route of POST_ROUTES)
    app.post(`/${route}`, (request, reply) => routes.handle(route, request, reply));
  app.get('/health', () => ({ status: 'ok', version, backend: engine.backend }));
  app.get('/openapi.json', (_request, reply) => reply.type(JSON_TYPE).send(openApi));
  app.get('/metrics', (_request, reply) => {
    reply.type(metrics.registry.contentType);
    return metrics.registry.metrics();
  });

  try {
    await app.listen({ host: settings.host, port: settings.port });
  } catch (error) {
    await engine.stop();
    throw error;
  }
  const { address, family, port } = app.server.address() as AddressInfo;
  if (!secured && !/^(127\.|::1$)/.test(address)) {
    app.log.warn('there is no token, so anyone who can reach this address can use the server');
  }

  return {
    url: `http://${family === 'IPv6' ? `[${address}]` : address}:${port}`,
    cancelAll: () => routes.cancelAll(unavailable(STOPPING)),
    async drain() {
      draining = true;
      app.log.info('draining');
      const closed = app.close();
      await routes.settled();
      app.server.closeIdleConnections();
      await Promise.race([closed, delay(LINGER_MS, undefined, { ref: false })]);
      app.server.closeAllConnections();
      await Promise.all([closed, engine.stop()]);
      app.log.info('stopped');
    },
  };
}
