function encodingOf(bytes: Uint8Array): string {
  const [first, second] = bytes;
  if ((first === 0xff && second === 0xfe) || (first > 0 && second === 0)) return 'utf-16le';
  if ((first === 0xfe && second === 0xff) || (first === 0 && second > 0)) return 'utf-16be';
  return 'utf-8';
}

function strictly(encoding: string, bytes: Uint8Array): string | undefined {
  try {
    return new TextDecoder(encoding, { fatal: true }).decode(bytes);
  } catch {
    return undefined;
  }
}

/**
 * Text as editors save it: UTF-8 or UTF-16, with a byte-order mark or without. A line that is neither is taken for
 * the Western Windows code page; since that is a guess, `onGuess` hears of it.
 */
export function decodeText(bytes: Uint8Array, onGuess?: (text: string, line: number) => void): string {
  const whole = strictly(encodingOf(bytes), bytes);
  if (whole !== undefined) return whole;
  const western = new TextDecoder('windows-1252');
  const lines: string[] = [];
  for (let start = 0, end; start < bytes.length; start = end) {
    end = bytes.indexOf(0x0a, start) + 1 || bytes.length;
    const line = bytes.subarray(start, end);
    const known = strictly('utf-8', line);
    // Without `stream`, some versions of Node.js decode this as Latin-1 and lose the dashes and quotes.
    lines.push(known ?? western.decode(line, { stream: true }));
    if (known === undefined) onGuess?.(lines.at(-1)!, lines.length);
  }
  return lines.join('');
}
