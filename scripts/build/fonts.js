import { cpSync } from 'node:fs';

const family = 'node_modules/@expo-google-fonts/arimo';
const files = {
  'regular.ttf': '400Regular/Arimo_400Regular.ttf',
  'bold.ttf': '700Bold/Arimo_700Bold.ttf',
  'LICENSE.txt': 'LICENSE_FONT',
};

/** The two faces that figures embed; their package has fourteen more files. */
export function copyFonts() {
  for (const [name, source] of Object.entries(files)) cpSync(`${family}/${source}`, `dist/fonts/${name}`);
}
