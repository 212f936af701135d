import type { PacketList } from '../protocol.js';
import { count } from './format.js';

const hexOf = (bytes: readonly number[]) => bytes.map((byte) => byte.toString(16).padStart(2, '0')).join(' ');
const textOf = (bytes: readonly number[]) => String.fromCharCode(...bytes).replace(/[^ -~]/g, '·');

export const Packets = ({ list: { block, good, bad, latest } }: { list: PacketList }) => (
  <section class="panel packets wide" aria-label="Packets">
    <div class="heading">
      <h2>Packets</h2>
      <p class="hint">
        {count(good)} good, {count(bad)} bad, after {block}
      </p>
    </div>
    <div class="listing" tabIndex={0}>
      <table>
        <thead>
          <tr>
            {['#', 'CRC', 'sample', 'bytes', 'start'].map((title) => (
              <th key={title}>{title}</th>
            ))}
          </tr>
        </thead>
        <tbody>
          {latest.map(({ number, ok, sample, length, start }) => (
            <tr key={number} class={ok ? undefined : 'bad'} title={textOf(start)}>
              <td>{number}</td>
              <td>{ok ? 'ok' : 'bad'}</td>
              <td>{sample === undefined ? '' : count(Math.round(sample))}</td>
              <td>{length}</td>
              <td>
                <code>{hexOf(start)}</code>
              </td>
            </tr>
          ))}
        </tbody>
      </table>
    </div>
  </section>
);
