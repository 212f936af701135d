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

function hasToken({ headers }: IncomingMessage, url: URL, token: string): boolean {
  const given = /^Bearer (.+)$/i.exec(headers.authorization ?? '')?.[1] ?? url.searchParams.get('token') ?? '';
  return timingSafeEqual(digest(given), digest(token));
}

function isFromAnotherSite({ headers }: IncomingMessage, url: URL, mayBeProxied: boolean): boolean {
  const site = headers['sec-fetch-site'];
  // A link to the page is harmless; an image or a frame on another site sends no Origin, but says where it is from.
  const isLink = url.pathname === '/' && headers['sec-fetch-dest'] === 'document';
  if ((site === 'cross-site' || site === 'same-site') && !isLink) return true;
  if (headers.origin === undefined || (mayBeProxied && site === 'same-origin')) return false;
  const forwarded = mayBeProxied ? String(headers['x-forwarded-host'] ?? '').split(/\s*,\s*/) : [];
  const origin = headers.origin.replace(/^https?:\/\//, '');
  return ![headers.host, ...forwarded].some((name) => name && name.toLowerCase() === origin);
}

export function checkAccess(request: IncomingMessage, url: URL, { host, token }: Access): void {
  // A site that has rebound its name to this machine cannot know the token, so with the token any name will do.
  const isTrusted = token !== undefined && hasToken(request, url, token);
  // Any port will do, since a tunnel may have moved it.
  const name = request.headers.host?.toLowerCase().replace(/:\d+$/, '') ?? '';
  if (!isTrusted && !ownNames(host).includes(name)) {
    const remedy = 'use the address that rxsdr printed or, through a proxy or a DNS name, a token (--token)';
    throw new Refusal(403, `the Host header names another machine; ${remedy}`);
  }
  if (isFromAnotherSite(request, url, isTrusted)) throw new Refusal(403, 'requests from another origin are refused');
  if (token === undefined || isTrusted) return;
  const reason = 'the token is missing or wrong; use the address that rxsdr printed, or `Authorization: Bearer TOKEN`';
  throw new Refusal(401, reason, { 'www-authenticate': 'Bearer' });
}
