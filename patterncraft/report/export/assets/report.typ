// The PDF report. pdf.py passes the document in as JSON, with the fields of content/blocks.py.

#let report = json(bytes(sys.inputs.document))
#let chart-scale = float(sys.inputs.chart-scale)

#let (ink, muted, hairline, wash) = ("#1d2530", "#586271", "#d9dde3", "#f4f6f8").map(rgb)
#let margin = (x: 15mm, top: 15mm, bottom: 19mm)
#let text-height = 297mm - margin.top - margin.bottom
#let (table-size, narrowest-text) = (7.5pt, 150pt)
#let small(body) = text(size: 7.5pt, fill: muted, body)

#set document(title: report.title, author: report.author, date: none)
#set text(font: "DejaVu Sans", size: 9pt, fill: ink, lang: "en", ligatures: false, hyphenate: false)
#set text(overhang: false) // or a hyphen that ends a piece of a long word runs into the next
#set par(leading: 0.55em, spacing: 0.8em)
#set block(spacing: 1em)
#set list(spacing: 0.6em)
#set page(
  paper: "a4",
  margin: margin,
  footer: context small(grid(
    columns: (1fr, auto),
    gutter: 2em,
    block(height: 1.1em, inset: (top: 0.1em), clip: true, report.title),
    [Page #counter(page).display() of #counter(page).final().first()],
  )),
)
#show heading.where(level: 1): set text(size: 13pt)
#show heading.where(level: 1): set block(above: 1.6em, below: 0.8em)
#show heading.where(level: 2): set text(size: 9pt)
#show heading.where(level: 2): set block(above: 1.3em, below: 0.7em)

// File names and hashes have no spaces at which to break a line.
#let pieces(word) = word.matches(regex("[^_,:=-]{1,10}[_,:=-]*|[_,:=-]+")).map(m => box(m.text)).join()
#let breakable(body) = {
  show regex("\S{25,}"): word => pieces(word.text)
  body
}

#let swatch(series) = box(width: 20pt, height: 0.7em, align(horizon, line(length: 100%, stroke: (
  paint: rgb(series.colour),
  thickness: 1.4pt,
  dash: series.dashes.map(length => length * 1.2pt),
))))

#let subheading(title) = if title != "" { heading(level: 2, title) }

#let paragraphs(item, introduces) = {
  let body = item.lines.map(par).join()
  if item.kind == "headline" {
    block(above: 1.4em, below: 1.2em, text(size: 16pt, weight: "bold", body))
  } else if item.kind == "warning" {
    let edge = (left: 2.5pt + rgb("#c77c00"))
    block(width: 100%, fill: rgb("#fff8ea"), stroke: edge, inset: 8pt, {
      subheading(item.title)
      text(size: 8pt, list(..item.lines))
    })
  } else {
    subheading(item.title)
    if item.kind == "list" {
      text(size: 8pt, list(..item.lines))
    } else if item.kind == "code" {
      // Leading spaces are kept as spaces that do not break.
      let lines = item.lines.map(line => line.replace(regex("^ +"), m => "\u{a0}" * m.end))
      let code = text(font: "DejaVu Sans Mono", size: 7pt, lines.join("\n"))
      block(width: 100%, fill: wash, inset: 7pt, code)
    } else if item.lines != () {
      block(sticky: introduces, if item.kind == "small" { small(body) } else { body })
    }
  }
}

#let key-numbers(item) = grid(
  columns: (1fr,) * item.numbers.len(),
  gutter: 6pt,
  fill: wash,
  inset: 8pt,
  ..item.numbers.map(((number, caption)) => [#text(size: 12pt, strong(number)) \ #small(caption)]),
)

// A heading breaks between words, and never within a short one such as "(Mbit/s)".
#let column-heading(name) = strong(name.split(" ").map(word => {
  if word.clusters().len() > 10 { pieces(word) } else { box(word) }
}).join(" "))

#let data-table(item) = {
  let is-text(x) = x in item.text_columns
  let count = item.header.len()
  let cell(value, x, y) = if not is-text(x) {
    value.replace(" ", "\u{a0}")
  } else if item.swatches != () and x == item.text_columns.first() {
    let series = item.swatches.at(y)
    grid(columns: (24pt, auto), if series != none { swatch(series) }, value)
  } else {
    value
  }
  // A column of numbers is as wide as its widest number, or its heading's widest word.
  let least-width(x) = {
    let words = item.header.at(x).split(" ").map(word => calc.min(measure(strong(word)).width, 56pt))
    let cells = item.rows.map(row => row.at(x)).dedup().map(each => measure(each).width)
    calc.max(..words, ..cells) + if is-text(x) { 12pt } else { 7pt }
  }
  subheading(item.title)
  if item.remark != "" { block(sticky: true, small(par(item.remark))) }
  set text(size: table-size)
  block(breakable: item.rows.len() > 10, layout(room => {
    let widths = range(count).map(least-width)
    let numbers = range(count).filter(x => not is-text(x)).map(x => widths.at(x)).sum(default: 0pt)
    let texts = item.text_columns.map(x => widths.at(x) + 24pt * int(item.swatches != ()))
    let needed(limit) = numbers + texts.map(width => calc.min(width, limit)).sum(default: 0pt)
    // Columns of text wrap to fit beside the numbers. If that is too little, the type shrinks.
    let limit = room.width
    while limit > narrowest-text and needed(limit) > room.width { limit -= 2pt }
    for (x, width) in item.text_columns.zip(texts) { widths.at(x) = calc.min(width, limit) }
    let shrink = calc.min(1, room.width / widths.sum())
    let spare = (room.width - shrink * widths.sum()) / count
    set text(size: shrink * table-size)
    table(
      columns: widths.map(width => shrink * width + spare),
      inset: (x, y) => (left: if is-text(x) and x > 0 { 1em } else { 0.4em }, right: 0.4em, y: 3.4pt),
      align: (x, y) => (if is-text(x) { left } else { right }) + (if y == 0 { bottom } else { top }),
      stroke: (x, y) => (bottom: if y == 0 { 0.7pt + ink } else { 0.4pt + hairline }),
      fill: (x, y) => if y - 1 == item.winner { rgb("#e2eff8") },
      table.header(..item.header.map(column-heading)),
      ..item.rows.enumerate().map(((y, row)) => row.enumerate().map(((x, value)) => {
        table.cell(breakable: false, cell(value, x, y))
      })).flatten(),
    )
  }))
  if item.notes.len() > 0 { small(item.notes.map(par).join()) }
}

#let chart-group(item) = {
  let entries = item.legend.map(series => box[#swatch(series) #series.label])
  let legend = text(size: 7.5pt, entries.join(h(1.2em, weak: true)))
  let charts(row) = grid.cell(breakable: false, align(center, grid(
    columns: row.map(chart => chart.width_share * chart-scale * 100%),
    ..row.map(chart => {
      image(bytes(chart.svg), format: "svg", width: 100%, alt: chart.title)
      if chart.remark != "" { pad(x: 8pt, align(left, small(par(chart.remark)))) }
    }),
  )))
  // As a header, the legend comes again on each page that the charts run on to.
  let header = if entries != () { (grid.header(grid.cell(fill: wash, inset: 5pt, legend)),) }
  grid(columns: 100%, row-gutter: 4pt, ..header, ..item.charts.map(charts))
}

#show: breakable

#let title-block = block(width: 100%, inset: (bottom: 7pt), stroke: (bottom: 1.2pt + ink), {
  par(text(size: 14pt, strong(report.title)))
  par(text(fill: muted, (report.byline, report.subtitle).filter(part => part != "").join(" · ")))
  if report.description != "" { par(report.description) }
})

#let blocks(section) = for (index, item) in section.blocks.enumerate() {
  let next = section.blocks.at(index + 1, default: (type: none))
  if item.type == "Paragraphs" { paragraphs(item, next.type in ("ChartGroup", "TableBlock")) }
  if item.type == "KeyNumbers" { key-numbers(item) }
  if item.type == "TableBlock" { data-table(item) }
  if item.type == "ChartGroup" { chart-group(item) }
}

// The opening stands alone, so it shrinks a little sooner than run on to a second page.
#let (opening, ..sections) = report.sections
#place(hide(heading(opening.title))) // for its bookmark
#layout(room => {
  let body = title-block + blocks(opening)
  let at(factor) = block(width: room.width / factor, body)
  let fits(factor) = factor * measure(at(factor)).height <= text-height
  let factor = (1, 0.95, 0.9, 0.85, 0.8, 0.75).find(fits)
  if factor in (1, none) { body } else { scale(factor * 100%, reflow: true, at(factor)) }
})

#for section in sections {
  heading(section.title)
  blocks(section)
}

#context [
  #metadata((page: here().page(), filled: (here().position().y - margin.top) / text-height)) <end>
]
