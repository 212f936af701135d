const extensions = { meta: '.sigmf-meta', data: '.sigmf-data', collection: '.sigmf-collection', archive: '.sigmf' };

export type SigmfPart = keyof typeof extensions;

/** Which kind of SigMF file a path names, if any. */
export const partOf = (path: string): SigmfPart | undefined =>
  (Object.keys(extensions) as SigmfPart[]).find((part) => path.toLowerCase().endsWith(extensions[part]));

export function stemOf(path: string): string {
  const part = partOf(path);
  return part ? path.slice(0, -extensions[part].length) : path;
}

/** The path of the given part of the same recording. */
export const pathOf = (path: string, part: SigmfPart): string =>
  partOf(path) === part ? path : stemOf(path) + extensions[part];
