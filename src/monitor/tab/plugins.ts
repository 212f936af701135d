// Runs the plugins that were exported with the page: CommonJS modules at the head of the worker's script.
import { InputError, messageOf } from '../../base/errors.js';
import { blocksIn, type Exported, type Registry } from '../../graph/registry.js';
import type { Cargo } from './messages.js';

export type Modules = Readonly<Record<string, unknown>>;

interface PackedModule {
  /** The place in the list of each module that it imports. */
  readonly imports: Readonly<Record<string, number>>;
  readonly run: (exports: unknown, require: (name: string) => unknown, module: { exports: unknown }) => void;
}

declare const rxsdrModules: readonly PackedModule[];

/** Each loader runs a module once. */
function loaderOf(offered: Modules): (place: number) => Exported {
  const loaded = new Map<number, { exports: unknown }>();
  const load = (place: number): Exported => {
    if (!loaded.has(place)) {
      const [{ imports, run }, module] = [rxsdrModules[place], { exports: {} }];
      loaded.set(place, module);
      const require = (name: string) => {
        if (Object.hasOwn(offered, name)) return { __esModule: true, ...(offered[name] as object) };
        if (Object.hasOwn(imports, name)) return load(imports[name]);
        throw new InputError(`the page does not hold the module \`${name}\``);
      };
      run.call(module.exports, module.exports, require, module);
    }
    return loaded.get(place)!.exports as Exported;
  };
  return load;
}

export function withPlugins(registry: Registry, plugins: Cargo['plugins'], offered: Modules): Registry {
  const load = loaderOf(offered);
  for (const [name, entry] of plugins.filter(([, place]) => place >= 0)) {
    const secondCopy = async () => blocksIn(loaderOf(offered)(entry)).map(({ definition }) => definition);
    try {
      registry = registry.with(blocksIn(load(entry)), name, { pluginFile: name, secondCopy });
    } catch (error) {
      throw new InputError(`plugin ${name} failed to load in the browser: ${messageOf(error)}`);
    }
  }
  return registry;
}
