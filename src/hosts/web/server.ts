/** Serves a fixed table of files on the loopback address. No part of a request ever names a file on disk. */
import { createServer, type IncomingMessage, type Server, type ServerResponse } from 'node:http';
import type { AddressInfo } from 'node:net';
import { extname } from 'node:path';

/** Contents by URL path, not percent-encoded. */
export type Routes = ReadonlyMap<string, () => Uint8Array>;

export const ADDRESS = '127.0.0.1';
const HTTP_PORT = 80;

const TYPES: Readonly<Record<string, string>> = {
  '.html': 'text/html; charset=utf-8',
  '.js': 'text/javascript; charset=utf-8',
  '.css': 'text/css; charset=utf-8',
  '.json': 'application/json',
  '.svg': 'image/svg+xml',
  '.txt': 'text/plain; charset=utf-8',
};
const BYTES = 'application/octet-stream';
/** The user's file is served under this path, and always as plain bytes. */
export const MEDIA = '/media/';

const HEADERS = {
  'Content-Security-Policy':
    "default-src 'none'; script-src 'self'; worker-src 'self'; style-src 'self'; img-src 'self'; " +
    "connect-src 'self'; base-uri 'none'; form-action 'none'; frame-ancestors 'none'",
  'Cross-Origin-Resource-Policy': 'same-origin',
  'X-Content-Type-Options': 'nosniff',
  'Referrer-Policy': 'no-referrer',
  'Cache-Control': 'no-store',
};

/** Rejects with the system's error if the port cannot be had. */
export function serve(routes: Routes, port: number): Promise<Server> {
  const server = createServer((request, response) => answer(routes, portOf(server), request, response));
  return new Promise((resolve, reject) => {
    server.once('error', reject).listen(port, ADDRESS, () => resolve(server));
  });
}

export function portOf(server: Server): number {
  return (server.address() as AddressInfo).port;
}

function answer(routes: Routes, port: number, request: IncomingMessage, response: ServerResponse): void {
  const send = (status: number, type: string, body: Uint8Array | string): void => {
    response.writeHead(status, {
      ...HEADERS,
      'Content-Type': type,
      'Content-Length': Buffer.byteLength(body),
    });
    response.end(body);
  };
  const refuse = (status: number, why: string): void => send(status, TYPES['.txt'], `${why}\n`);

  // Another site's name can be made to point at this address, and its pages could then read the user's file.
  const host = /^(?:127\.0\.0\.1|localhost)(?::(\d+))?$/i.exec(request.headers.host ?? '');
  if (!host || Number(host[1] ?? HTTP_PORT) !== port) return refuse(403, `Use http://${ADDRESS}:${port}/`);
  if (request.method !== 'GET' && request.method !== 'HEAD') {
    response.setHeader('Allow', 'GET, HEAD');
    return refuse(405, 'This server only gives files out.');
  }
  const path = pathOf(request.url ?? '');
  const read = routes.get(path);
  if (!read) return refuse(404, 'Not found.');
  try {
    send(200, (!path.startsWith(MEDIA) && TYPES[extname(path)]) || BYTES, read());
  } catch {
    refuse(410, 'The file can no longer be read.');
  }
}

function pathOf(target: string): string {
  const [path] = target.split('?');
  try {
    return path === '/' ? '/index.html' : decodeURIComponent(path);
  } catch {
    return '';
  }
}
