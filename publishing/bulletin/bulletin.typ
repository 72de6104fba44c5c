// The printed bulletin. `document.py` hands over everything that it says, as JSON.
#let data = json(bytes(sys.inputs.content))

#let ink = rgb("#14232b")
#let muted = rgb("#54636c")
#let main = rgb("#0b6478")
#let hairline = 0.5pt + rgb("#d5dcdf")
#let moods = (
  good: (rgb("#1d6b37"), rgb("#e5f3e9")),
  warn: (rgb("#7d5200"), rgb("#fcf2d9")),
  bad: (rgb("#a82a1c"), rgb("#fce9e5")),
  plain: (muted, rgb("#edf1f2")),
)

#set document(title: data.stock + ": " + data.title, description: data.headline)
#set text(font: "Source Sans Pro", fill: ink, lang: "en", size: 9.5pt)
#set par(leading: 0.55em, spacing: 0.8em)
#show heading.where(level: 1): set text(size: 1.22em, weight: 600)
#show heading.where(level: 2): set text(size: 0.92em, weight: 600, fill: main)
#show heading.where(level: 2): set block(above: 0em, below: 0.65em)

#let small(words) = text(size: 0.86em, fill: muted, words)
#let stamp(words) = box(
  fill: moods.warn.at(1), inset: (x: 0.5em, y: 0.35em), radius: 2pt, baseline: 0.3em,
  text(fill: moods.warn.at(0), weight: 600, words),
)

#set page(
  paper: "us-letter",
  margin: (x: 44pt, top: 40pt, bottom: 56pt),
  footer-descent: 10pt,
  footer: context {
    set text(size: 7.5pt, fill: muted)
    let pages = counter(page).final().first()
    grid(
      columns: (1fr, auto), column-gutter: 1em,
      [#if data.simulated [*Simulated data.* ]#if data.draft [*Draft.* ]#data.imprint],
      if pages > 1 [Page #counter(page).display() of #pages],
    )
  },
)

#let notice(verdict) = {
  let (strong, soft) = moods.at(verdict.mood)
  block(
    width: 100%, fill: soft, stroke: (left: 2pt + strong), inset: (x: 0.9em, y: 0.65em),
    above: 0.6em, below: 0.6em,
    [#text(weight: 600, verdict.title) #verdict.text],
  )
}

#let figures(items) = grid(
  columns: (1fr,) * calc.max(items.len(), 3),
  stroke: (x, y) => if x > 0 and x < items.len() { (left: hairline) },
  inset: (x, y) => (left: if x > 0 { 0.9em } else { 0em }, right: 0.5em, y: 0.15em),
  ..items.map(each => stack(
    spacing: 0.6em, small(each.label), text(size: 1.65em, weight: 600, each.value), small(each.note),
  )),
)

#let tabled(data) = {
  let columns = data.header.len()
  set text(size: 0.92em)
  table(
    columns: columns * (auto,),
    align: (x, y) => (if x < data.text_columns { left } else { right }) + bottom,
    inset: (x, y) => (left: if x > 0 { 0.7em } else { 0em }, right: 0em, y: 0.38em),
    stroke: (x, y) => (bottom: if y == 0 { 0.6pt + muted } else { hairline }),
    table.header(..data.header.map(name => text(fill: muted, weight: 600, size: 0.92em, name))),
    ..data.rows.flatten(),
    ..data.total.map(strong),
  )
}

// A table as wide as its place, with the spare room shared between its columns.
#let spread(data) = layout(place => {
  let spare = calc.max(place.width - measure(tabled(data)).width - 1pt, 0pt)
  let gap = spare / calc.max(data.header.len() - 1, 1)
  show table.cell: cell => if cell.x > 0 { pad(left: gap, cell) } else { cell }
  tabled(data)
})

#let part(each) = {
  if each.kind == "chart" {
    block(above: 0.5em, below: 0.5em, image(bytes(each.svg), width: 100%, alt: each.title))
    if each.caption != "" { par(small(each.caption)) }
  } else if each.kind == "table" {
    if each.caption != "" { block(sticky: true, below: 0.4em, text(weight: 600, each.caption)) }
    block(above: 0.5em, below: 0.65em, spread(each))
    if each.note != "" { par(small(each.note)) }
  } else if each.kind == "verdict" {
    notice(each)
  } else {
    par(each.text)
  }
}

#let section(each) = {
  heading(level: 2, each.title)
  if each.text != "" { par(text(fill: muted, each.text)) }
  each.blocks.map(part).join()
}

// On one line if slightly smaller type allows it; otherwise its range is kept whole.
#let headline(words) = layout(place => {
  let set-in(size) = heading(level: 1, text(size: size, words))
  let size = (1em, 0.94em, 0.88em).find(size => measure(set-in(size)).width <= place.width)
  show regex("\\(.*\\)$"): box
  set-in(if size == none { 0.94em } else { size })
})

#let body = {
  grid(
    columns: (1fr, auto), align: (left + bottom, right + bottom), column-gutter: 1em,
    stack(
      spacing: 0.75em,
      text(size: 1.9em, weight: 700, fill: main, data.stock),
      [#text(weight: 600, data.title) #text(fill: muted)[· #data.dateline]],
    ),
    stack(
      spacing: 0.3em,
      if data.draft { stamp[Draft] },
      if data.simulated { stamp[Simulated data] },
    ),
  )
  block(above: 0.8em, below: 0em, line(length: 100%, stroke: 1.2pt + main))
  block(above: 1.4em, below: 1em, headline(data.headline))
  if data.lede != "" { par(text(fill: muted, data.lede)) }
  if data.figures.len() > 0 { block(above: 1.1em, below: 1.1em, figures(data.figures)) }
  data.notices.map(notice).join()
  for row in data.rows {
    block(above: 1.5em, grid(columns: (1fr,) * row.len(), column-gutter: 2em, ..row.map(section)))
  }
  if data.caveats.len() > 0 {
    block(above: 1.5em, {
      heading(level: 2)[Data caveats]
      set text(size: 0.92em)
      list(..data.caveats)
    })
  }
  if data.credit != "" { block(above: 1em, small[Data: #data.credit]) }
}

// The largest type that keeps it to one page; failing that, the usual size on more pages.
#context {
  let (width, height) = (page.width - 88pt, page.height - 96pt)
  let fits(size) = measure(block(width: width, text(size: size, body))).height <= height
  let size = (10.5pt, 10pt, 9.5pt, 9pt, 8.5pt, 8pt).find(fits)
  text(size: if size == none { 9.5pt } else { size }, body)
}
