import { once } from 'node:events';
import type { Server } from 'node:http';
import type { AddressInfo } from 'node:net';
import { InputError, messageOf } from '../../base/errors.js';
import { asUrlHost, isWildcard, ownAddresses, type Access } from './access.js';

const usualPort = 7373;

/** Binds the server and gives the page's address. With no port stated, any will do if the usual one is taken. */
export async function listen(server: Server, port: number | undefined, access: Access): Promise<string> {
  const { host = '127.0.0.1', token } = access;
  try {
    await once(server.listen(port ?? usualPort, host), 'listening');
  } catch (error) {
    const { code } = error as NodeJS.ErrnoException;
    if (code === 'EADDRINUSE' && port === undefined) return listen(server, 0, access);
    if (code === 'EADDRINUSE') throw new InputError(`port ${port} is in use; choose another, or 0 for any free one`);
    const remedy = code === 'EACCES' ? 'choose a port above 1023' : 'the host must be an address of this machine';
    throw new InputError(`cannot listen on ${host} (${messageOf(error)}); ${remedy}`);
  }
  const outward = () => ownAddresses().find(({ internal, family }) => !internal && family === 'IPv4')?.address;
  const name = isWildcard(host) ? (outward() ?? '127.0.0.1') : host;
  const query = token === undefined ? '' : `?token=${encodeURIComponent(token)}`;
  return `http://${asUrlHost(name)}:${(server.address() as AddressInfo).port}/${query}`;
}
