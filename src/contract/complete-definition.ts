import { distance } from 'fastest-levenshtein';
import type { Definition } from './definition.js';
import { fold, InputError, quote } from '../base/errors.js';
import { noteGiver } from './given-by.js';
import { faultIn } from './presentation.js';
import { param, readParam } from './params.js';

const enabled = param.boolean({ default: true, description: 'False lets frames pass untouched.' });

const required = {
  source: ['summary', 'gives'],
  operator: ['summary', 'needs', 'gives', 'process'],
  merge: ['summary', 'needs', 'gives', 'combine'],
  sink: ['summary', 'needs', 'start', 'add', 'result'],
};

const fieldLists = ['needs', 'uses', 'before', 'gives', 'mayGive', 'drops'];
const hooks =
  'check load reads shape setup begin reconfigure close willGive count checkBranches flush merge errors theory afterRun'.split(
    ' ',
  );
const optional = [
  ...fieldLists,
  ...hooks,
  'kind',
  'doc',
  'category',
  'params',
  'stateful',
  'keepsFrames',
  'bypass',
  'shows',
];

/** Fills in defaults, and checks what the compiler does not check for a plugin that is loaded unbuilt. */
export function complete(stated: Partial<Definition>): Definition {
  const { type, kind = 'operator' } = stated;
  if (typeof type !== 'string' || !/^[a-z][a-z0-9]*(-[a-z0-9]+)*$/.test(type)) {
    throw new InputError(`a block's \`type\` must be in kebab-case, like \`my-block\`, not ${quote(type)}`);
  }
  const refuse = (reason: string) => new InputError(`the definition of block \`${type}\` ${reason}`);
  if (!Object.hasOwn(required, kind)) throw refuse(`has the unknown kind ${quote(kind)}`);
  const missing = required[kind].find((key) => !(key in stated));
  if (missing) throw refuse(`lacks \`${missing}\``);
  if (kind === 'source' && 'generate' in stated === 'stream' in stated) throw refuse('needs `generate` or `stream`');
  for (const [key, value] of Object.entries(stated)) {
    const meant = optional.includes(key) ? undefined : optional.find((known) => distance(fold(key), fold(known)) <= 1);
    if (meant) throw refuse(`has \`${key}\`; did you mean \`${meant}\`?`);
    if (fieldLists.includes(key) && value !== undefined && !Array.isArray(value)) {
      throw refuse(`must give \`${key}\` as a list, like ['signal']`);
    }
  }
  for (const [name, declared] of Object.entries(stated.params ?? {})) {
    if (name === 'type' || !declared?.kind) throw refuse(`cannot have \`${name}\` as it is; declare it with \`param\``);
    if (declared.default !== undefined) readParam(declared, declared.default, `${type}.${name}'s default`);
  }
  const fault = 'shows' in stated && stated.shows && faultIn(stated.shows);
  if (fault) throw refuse(fault);
  const params = { ...stated.params, ...('bypass' in stated && stated.bypass && { enabled }) };
  const category = stated.category ?? (kind === 'merge' ? 'operator' : kind);
  const definition = { ...stated, kind, params, category } as Definition;
  noteGiver(definition);
  return definition;
}
