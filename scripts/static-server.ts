// Serves files on this machine only, for the playground, the browser tests and the benchmark.
import { once } from 'node:events';
import { readFile } from 'node:fs/promises';
import { createServer } from 'node:http';
import type { AddressInfo } from 'node:net';
import { extname, join, sep } from 'node:path';

export interface Site {
  url: string;
  close(): void;
}

const TYPES: Record<string, string> = {
  '.html': 'text/html; charset=utf-8',
  '.css': 'text/css; charset=utf-8',
  '.js': 'text/javascript; charset=utf-8',
  '.map': 'application/json',
  '.svg': 'image/svg+xml',
};

/** The headers that let a page share memory with its workers. */
export const ISOLATION = {
  'Cross-Origin-Opener-Policy': 'same-origin',
  'Cross-Origin-Embedder-Policy': 'require-corp',
};

function locate(folders: Record<string, string>, url = '/'): string {
  const path = decodeURIComponent(new URL(url, 'http://localhost').pathname);
  const prefix = Object.keys(folders).find((start) => path.startsWith(start));
  if (prefix === undefined) throw new Error(`${path} is outside the site`);
  const folder = folders[prefix];
  const file = join(folder, path.slice(prefix.length), path.endsWith('/') ? 'index.html' : '');
  if (!file.startsWith(join(folder, sep))) throw new Error(`${path} is outside the site`);
  return file;
}

/** `folders` maps the starts of addresses, such as `/`, to absolute paths. The first match wins. */
export async function serve(
  folders: Record<string, string>,
  { headers = {}, port = 0 }: { headers?: Record<string, string>; port?: number } = {},
): Promise<Site> {
  const server = createServer(async (request, response) => {
    try {
      const file = locate(folders, request.url);
      const body = await readFile(file);
      const type = TYPES[extname(file)] ?? 'application/octet-stream';
      response.writeHead(200, { ...headers, 'Content-Type': type }).end(body);
    } catch {
      response.writeHead(404).end('Not found');
    }
  });
  await once(server.listen(port, '127.0.0.1'), 'listening');
  return {
    url: `http://127.0.0.1:${(server.address() as AddressInfo).port}/`,
    close: () => server.close().closeAllConnections(),
  };
}
