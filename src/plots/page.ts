import { type Markup, markup } from './markup.js';

/** A whole page that loads nothing and runs nothing. */
export function page(title: string, body: Markup): string {
  return markup`<!doctype html>
<html lang="en">
<meta charset="utf-8">
<meta name="viewport" content="width=device-width, initial-scale=1">
<meta http-equiv="Content-Security-Policy" content="default-src 'none'; img-src data:; style-src 'unsafe-inline'">
<link rel="icon" href="data:,">
<title>${title}</title>
<style>
body { font: 15px/1.45 system-ui, sans-serif; color: #222; background: #fff; max-width: 1180px; margin: 0 auto; padding: 16px; overflow-wrap: anywhere }
h1 { font-size: 1.5em } h2 { font-size: 1.15em; margin-top: 1.6em }
figure { margin: 0; break-inside: avoid } figure > svg { width: 100% } figcaption { font-size: 13px }
.row { display: flex; flex-wrap: wrap; gap: 16px } .wide { flex: 9 1 540px } .narrow { flex: 5 1 300px; max-width: 480px }
.grid { display: grid; grid-template-columns: repeat(auto-fill, minmax(min(320px, 100%), 1fr)); gap: 20px 16px }
.grid figcaption { padding-left: 14% } .doubt { color: #a33c00 }
th, td { text-align: left; vertical-align: top; padding: 2px 16px 2px 0 } th { white-space: nowrap }
.numbers { overflow-x: auto } .numbers th, .numbers td { text-align: right; white-space: nowrap }
</style>
<main>
<h1>${title}</h1>
${body}
</main>
</html>
`.source;
}
