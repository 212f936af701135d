// Who may talk to the server. Host stops DNS rebinding, Origin stops other sites' pages, and the token stops the network.
import { createHash, timingSafeEqual } from 'node:crypto';
import type { IncomingMessage } from 'node:http';
import { isIPv6 } from 'node:net';
import { hostname, networkInterfaces } from 'node:os';

/** A request that is turned away with its own status. */
export class Refusal extends Error {
  constructor(
    readonly status: number,
    message: string,
    readonly headers: Readonly<Record<string, string>> = {},
  ) {
    super(message);
  }
}

export interface Access {
  /** What the user asked to bind to, if not the default. */
  readonly host?: string;
  readonly token?: string;
}

export const asUrlHost = (host: string): string => (isIPv6(host) ? `[${host}]` : host.toLowerCase());
export const isWildcard = (host: string): boolean => host === '0.0.0.0' || host === '::';

export const ownAddresses = () => Object.values(networkInterfaces()).flatMap((addresses) => addresses ?? []);

function ownNames(host?: string): string[] {
  const names = ['localhost', '127.0.0.1', '::1', ...(host ? [host] : [])];
  if (host && isWildcard(host)) {
    names.push(hostname(), `${hostname()}.local`, ...ownAddresses().map(({ address }) => address));
  }
  return names.map(asUrlHost);
}

const digest = (text: string) => createHash('sha256').update(text).digest();

export function checkAccess({ headers }: IncomingMessage, url: URL, { host, token }: Access): void {
  const stated = headers.host?.toLowerCase() ?? '';
  // Any port will do, since a tunnel may have moved it.
  if (!ownNames(host).includes(stated.replace(/:\d+$/, ''))) {
    throw new Refusal(403, 'the Host header names another machine; use the address that rxsdr printed');
  }
  const isOwnOrigin = [undefined, `http://${stated}`, `https://${stated}`].includes(headers.origin);
  // A link to the page is harmless; an image or a frame on another site sends no Origin, but says where it is from.
  const isLink = url.pathname === '/' && headers['sec-fetch-dest'] === 'document';
  if (!isOwnOrigin || (/^(cross|same)-site$/.test(String(headers['sec-fetch-site'])) && !isLink)) {
    throw new Refusal(403, 'requests from another origin are refused');
  }
  if (token === undefined) return;
  const given = /^Bearer (.+)$/i.exec(headers.authorization ?? '')?.[1] ?? url.searchParams.get('token') ?? '';
  if (timingSafeEqual(digest(given), digest(token))) return;
  const reason = 'the token is missing or wrong; use the address that rxsdr printed, or `Authorization: Bearer TOKEN`';
  throw new Refusal(401, reason, { 'www-authenticate': 'Bearer' });
}
