export const style = `
:root {
  color-scheme: light dark;
  --text: #1f2328; --soft: #59636e; --page: #fff; --panel: #f6f5f2; --line: #dfddd7;
  --accent: #1a6b4a; --on-accent: #fff; --bad: #a8231a; --bad-panel: #fdeeec; --warn: #7a4b00; --warn-panel: #fdf3dc;
}
@media (prefers-color-scheme: dark) {
  :root {
    --text: #e6e7e4; --soft: #a0a7a3; --page: #141716; --panel: #1e2321; --line: #343b38;
    --accent: #6fd1a5; --on-accent: #0d1f17; --bad: #ff9d94; --bad-panel: #381d1b; --warn: #f0c36b; --warn-panel: #33290f;
  }
}
* { box-sizing: border-box }
body { margin: 0; background: var(--page); color: var(--text); font: 1rem/1.55 system-ui, sans-serif; overflow-wrap: anywhere }
a { color: var(--accent); text-underline-offset: .15em }
:focus-visible { outline: 2px solid var(--accent); outline-offset: 2px }
main:focus-visible { outline: none }
h1, h2, h3, h4 { line-height: 1.25 }
h1 { margin: 0 0 .4rem; font-size: 1.75rem }
h2 { margin: 2rem 0 .75rem; font-size: 1.2rem }
h3 { margin: 1.5rem 0 .4rem; font-size: 1.05rem }
p { margin: 0 0 .9rem }
code, pre { font: .875em/1.5 ui-monospace, Menlo, Consolas, monospace }
input, button { padding: .5rem .85rem; border: 1px solid var(--soft); border-radius: 6px; background: var(--page); color: inherit; font: inherit }
button { flex: none; border-color: var(--accent); background: var(--accent); color: var(--on-accent); cursor: pointer }
summary { padding: .5rem 0; color: var(--accent); cursor: pointer }
table { border-collapse: collapse }
th, td { padding: .45rem 1rem .45rem 0; border-bottom: 1px solid var(--line); text-align: left; vertical-align: baseline }
time { white-space: nowrap }

.skip { position: absolute; top: -4rem; left: .5rem; padding: .5rem 1rem; background: var(--page) }
.skip:focus { top: .5rem }
body > header { border-bottom: 1px solid var(--line); background: var(--panel) }
body > header > div, main { max-width: 68rem; margin: 0 auto; padding: .75rem 1rem }
body > header > div { display: flex; flex-wrap: wrap; align-items: center; gap: .5rem 2rem }
main { padding-block: 1.75rem 4rem }
.home { color: inherit; font-weight: 700; text-decoration: none }
form { display: flex; flex: 1 1 18rem; gap: .5rem }
input { flex: 1; min-width: 0 }
.soft, h1 small { color: var(--soft); font-weight: 400 }

.packages, .plain, .inline { margin: 0; padding: 0; list-style: none }
.packages li { padding: .8rem 0; border-bottom: 1px solid var(--line) }
.packages a { margin-right: .35rem; font-size: 1.05rem; font-weight: 600; text-decoration: none }
.packages a:hover { text-decoration: underline }
.packages p { margin: .1rem 0 0 }
.plain li { margin-bottom: .4rem }
.inline { display: flex; flex-wrap: wrap; gap: .35rem 1rem }
.tag { display: inline-block; padding: 0 .55rem; border-radius: 1rem; background: var(--panel); font-size: .85rem; white-space: nowrap }
.notice { margin: 1rem 0; padding: .7rem 1rem; border-radius: 6px; background: var(--panel) }
.bad { background: var(--bad-panel); color: var(--bad) }
.warn { background: var(--warn-panel); color: var(--warn) }
.notice a { color: inherit }
.add { display: flex; align-items: center; gap: .75rem; max-width: 40rem; margin: 1rem 0; padding: .4rem .4rem .4rem 1rem; border: 1px solid var(--line); border-radius: 8px; background: var(--panel) }
.add code { flex: 1; padding: .4rem 0; font-size: .95rem; user-select: all }
nav { padding: .5rem 0 .75rem; border-bottom: 1px solid var(--line) }
.rows { width: 100% }
.rows td:first-child { width: 30% }
.rows td:last-child { padding-right: 0 }
.item { margin: 1rem 0; scroll-margin-top: 1rem }
.item .item { margin: .5rem 0 .5rem 1.5rem }
.signature { display: block; padding: .45rem .75rem; border-radius: 6px; background: var(--panel) }
.item .item > .signature { padding-block: .15rem; background: none }
.item:target > .signature { outline: 2px solid var(--accent) }
.doc { margin: .35rem .75rem; white-space: pre-wrap }

.columns { display: grid; grid-template-columns: minmax(0, 1fr); gap: 0 3rem }
@media (min-width: 52rem) { .columns { grid-template-columns: minmax(0, 1fr) 17rem } }
dl { margin: 0; font-size: .925rem }
dt { margin-top: .8rem; color: var(--soft) }
dd { margin: 0 }

/* Framed, so that a README cannot pass for what the registry itself says. */
#readme { margin-top: 1.75rem; padding: clamp(.75rem, 3vw, 1.5rem); border: 1px solid var(--line); border-radius: 8px }
#readme > :first-child { margin-top: 0 }
#readme > :last-child { margin-bottom: 0 }
#readme :where(h2, h3, h4, h5, h6) { margin: 1.5rem 0 .6rem }
#readme h2 { font-size: 1.45rem }
#readme img { max-width: 100% }
#readme code { padding: .1em .3em; border-radius: 4px; background: var(--panel) }
#readme pre { overflow-x: auto; padding: .85rem 1rem; border-radius: 6px; background: var(--panel); font-size: 1rem }
#readme pre code { padding: 0 }
#readme table { display: block; overflow-x: auto; margin-bottom: 1rem; overflow-wrap: normal }
#readme blockquote { margin: 0 0 1rem; padding-left: 1rem; border-left: 3px solid var(--line); color: var(--soft) }
.center { text-align: center }
.right { text-align: right }
`;
