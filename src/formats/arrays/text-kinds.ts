// Which files of text hold arrays.

/** `head` is the start of the file, a character for each byte. The first line can be changed or left out. */
export const isOctaveText = (head: string): boolean =>
  /^(\xef\xbb\xbf)?[#%]/.test(head.trimStart()) && /[#%] (Created by Octave|name: .{1,99}\r?\n[#%] type: )/.test(head);

export const hasTableName = (path: string): boolean => /\.(csv|tsv|txt)$/i.test(path);
