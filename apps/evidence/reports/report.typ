// Sets the blocks that document.py describes. All content arrives as JSON strings, which typst
// prints as they are: nothing here may evaluate one.
#let report = json(bytes(sys.inputs.report))
#let quiet = rgb("#566173")
#let rule = rgb("#c9d0da")
#let accent = rgb("#0a5fa8")
#let tones = (red: rgb("#9f1c14"), amber: rgb("#744a00"), green: rgb("#14602c"))
#let levels = (low: rgb("#d5eedb"), medium: rgb("#fbe3a4"), high: rgb("#f6b9b2"))

#set document(title: report.title, author: report.author)
#set text(font: ("Libertinus Serif", "DejaVu Sans"), size: 10pt, lang: report.at("language", default: "en"), hyphenate: false)
#set text(ligatures: false)
#set par(spacing: 0.9em)
#let sideways = report.at("sideways", default: false)
#set page(
  paper: report.paper,
  flipped: sideways,
  margin: if sideways { 1.3cm } else { (x: 2cm, top: 2.3cm, bottom: 2cm) },
  header: context if here().page() > 1 { text(8pt, quiet, report.running_title) },
  footer: context text(8pt, quiet, grid(
    columns: (1fr, auto),
    column-gutter: 1em,
    report.footer,
    counter(page).display("1 / 1", both: true),
  )),
)
#show heading: set block(above: 1.4em, below: 0.7em)
#show heading.where(level: 1): set text(13pt, accent)
#show heading.where(level: 2): set text(11pt)
#show heading.where(level: 3): it => block(sticky: true, text(10pt, it.body))
// A long name without spaces may break anywhere, or it would run out of its cell.
#show regex("[!-~\\p{Latin}\\p{Greek}\\p{Cyrillic}]{18,}"): it => it.text.clusters().chunks(4).map(part => box(part.join())).join()
#show regex("\\bt-(min|act)\\b"): box

#let cell(value) = if type(value) == str { value } else {
  let body = value.text
  if value.mono { body = text(font: "DejaVu Sans Mono", size: 0.76em, body) }
  if value.tone != "" { body = text(tones.at(value.tone), weight: "bold", body) }
  if value.strong { body = strong(body) }
  body
  if value.note != "" { linebreak() + text(0.9em, quiet, value.note) }
}

#let page-room() = if sideways { page.height - 2.6cm } else { page.width - 4cm }

// Many columns leave little room for their titles.
#let title-of(column, count) = text(if count > 9 { 0.85em } else { 1em }, strong(column.title))

// A column too narrow for a word of its title, or of a coloured cell, takes room from the others.
#let widths-of(it, room) = {
  let total = it.columns.map(column => column.width).sum()
  let given = it.columns.map(column => room * column.width / total)
  let needed = it.columns.enumerate().map(((index, column)) => {
    let cells = it.rows.map(row => row.at(index, default: "")).filter(value => type(value) != str and value.tone != "")
    let words = cells.map(value => value.text.split(" ")).flatten().dedup().filter(word => word.len() < 18).map(strong)
    words += column.title.split(" ").map(word => title-of((title: word), it.columns.len()))
    calc.max(given.at(index) / 2, ..words.map(word => measure(word).width + 8.5pt))
  })
  let spare = given.zip(needed).map(((has, needs)) => calc.max(has - needs, 0pt))
  let share = calc.max((room - needed.sum()) / calc.max(spare.sum(), 0.01pt), 0)
  needed.zip(spare).map(((needs, more)) => (needs + more * share) / 1pt * 1fr)
}

#let setters = (
  title: it => {
    text(10pt, quiet, upper(it.kicker))
    block(above: 0.7em, below: 0.7em, text(20pt, weight: "bold", it.text))
    text(quiet, it.subtitle)
  },
  answer: it => block(
    width: 100%,
    inset: 10pt,
    breakable: false,
    fill: rgb("#f1f6fb"),
    stroke: (left: 3pt + accent),
    {
      text(quiet, it.label)
      block(above: 0.7em, below: 0.8em, {
        text(20pt, weight: "bold", it.text)
        for mark in it.marks { h(1em) + box(cell(mark)) }
      })
      text(11pt, it.reason)
      if it.action != "" { parbreak() + text(10pt, it.action) }
      if it.note != "" { parbreak() + text(9pt, quiet, it.note) }
    },
  ),
  heading: it => heading(level: it.level, numbering: if it.numbered { "1.1" }, outlined: it.numbered, it.text),
  paragraph: it => block(sticky: it.leads, cell(it.text)),
  note: it => block(text(8.5pt, quiet, it.text)),
  bullets: it => text(9pt, list(..it.items.map(cell))),
  facts: it => text(9pt, table(
    columns: if "widths" in it { it.widths.map(width => width * 1fr) } else if it.columns == 1 { (2fr, 3fr) } else { (3fr, 2fr) * it.columns },
    stroke: (_, y) => if y > 0 { (top: 0.3pt + rule) },
    inset: (x: 4pt, y: 3.5pt),
    ..it.pairs.map(((name, value)) => (text(quiet, name), cell(value))).flatten(),
  )),
  table: it => block(breakable: it.rows.len() > 6, text(8.5pt, number-width: "tabular", context table(
    columns: widths-of(it, page-room()),
    align: it.columns.map(column => if column.right { right } else { left }),
    stroke: (_, y) => (bottom: if y == 0 { 0.7pt + quiet } else { 0.3pt + rule }),
    inset: (x: 4pt, y: 3.5pt),
    table.header(..it.columns.map(column => title-of(column, it.columns.len()))),
    // A row stays on one page, unless it is so long that it might not fit on any.
    ..it.rows.flatten().map(value => table.cell(breakable: repr(value).len() > 900, cell(value))),
  ))),
  boxes: it => text(9pt, table(
    columns: it.columns.map(column => column.width * 1fr),
    stroke: 0.4pt + quiet,
    inset: (x: 3pt, y: if it.upright { 4.5pt } else { 6pt }),
    table.header(..it.columns.enumerate().map(((index, column)) => if it.upright and index > 0 {
      table.cell(align: center + bottom, rotate(-90deg, reflow: true, box(width: 80pt, align(left, par(leading: 0.3em, text(8pt, column.title))))))
    } else { table.cell(align: bottom, strong(column.title)) })),
    ..it.rows.flatten().map(value => table.cell(
      breakable: false,
      fill: if value == none { rule },
      if value in (none, "") { hide("X") } else { value },
    )),
  )),
  pictures: it => block(breakable: false, grid(
    columns: (1fr,) * it.items.len(),
    column-gutter: 6pt,
    ..it.items.map(picture => {
      block(below: 0.4em, text(9pt, weight: "bold", picture.caption))
      align(center, image(bytes(picture.svg), format: "svg", width: picture.width * 100%, alt: picture.caption))
    }),
  )),
  matrix: it => block(breakable: false, table(
    columns: (1.5em,) + (1fr,) * it.columns.len(),
    align: center + horizon,
    stroke: 1.5pt + white,
    ..it.rows.map(((name, cells)) => (name, ..cells.map(((count, level)) => table.cell(
      fill: levels.at(level),
      grid(columns: (1fr, auto, 1fr), [], if count > 0 { strong(str(count)) }, align(right, text(7pt, quiet, it.level_names.at(level)))),
    )))).flatten(),
    [],
    ..it.columns,
  )),
  contents: it => {
    heading(level: 3, numbering: none, outlined: false, it.text)
    text(9pt, outline(title: none, depth: it.depth))
  },
  page_break: _ => pagebreak(weak: true),
)

#let set-all(blocks) = for item in blocks { setters.at(item.kind)(item) }

// Set wider and scaled down, step by step, until it is no higher than the page.
#let one-page(body) = pagebreak(weak: true) + layout(room => {
  let share = 1.0
  while measure(block(width: room.width / share, body)).height * share > room.height { share *= 0.95 }
  place(top + left, scale(share * 100%, origin: top + left, reflow: true, block(width: room.width / share, breakable: false, body)))
})

#for item in report.blocks {
  if item.kind == "one_page" { one-page(set-all(item.blocks)) } else { set-all((item,)) }
}
