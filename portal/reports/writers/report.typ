// Lays out a `portal.reports.document.Document`. Strings are shown as they are, never evaluated.
#let doc = json("report.json")
#let accent = rgb(doc.colour)
#let ink = rgb("#16202b")
#let quiet = rgb("#434e5a")
#let rule = rgb("#d5dce3")
#let alarm = rgb("#9c1c1c")
#let serif = ("Source Serif 4", "Source Sans 3")
#let clipped(words, most) = {
  let letters = words.replace("\n", " ").clusters()
  if letters.len() <= most { letters.join() } else { letters.slice(0, most).join() + "…" }
}

#set document(title: doc.title, author: doc.office)
#set text(font: "Source Sans 3", size: 10.5pt, fill: ink, lang: doc.language, hyphenate: false)
#set par(leading: 0.68em, spacing: 1.05em)
#set list(indent: 2pt, body-indent: 7pt, spacing: 0.9em, marker: text(fill: accent)[•])
#set enum(indent: 2pt, body-indent: 7pt, spacing: 0.9em)
#set page(paper: "a4", margin: (x: 2.4cm, top: 2.5cm, bottom: 2.1cm))

#show heading: set text(font: serif, weight: 600, fill: accent)
#show heading.where(level: 1): set text(size: 19pt)
#show heading.where(level: 1): set block(above: 30pt, below: 13pt)
#show heading.where(level: 2): set text(size: 13pt)
#show heading.where(level: 2): set block(above: 20pt, below: 10pt)
#show outline.entry.where(level: 1): set block(above: 11pt)
#show outline.entry.where(level: 1): set text(weight: 600)
#set outline.entry(fill: repeat(text(fill: rule, weight: 400)[.], gap: 2pt))
#set figure(gap: 7pt)
#set figure.caption(position: top, separator: [. ])
#show figure: set align(left)
#show figure: set block(above: 17pt, below: 17pt)
#show figure.caption: it => block(width: 100%, sticky: true, above: 0pt, below: 0pt, align(left, {
  set text(size: 10pt)
  set par(leading: 0.5em)
  text(weight: 600, fill: accent)[#it.supplement #context it.counter.display(it.numbering)#it.separator]
  it.body
}))

#page(margin: 0pt, {
  block(width: 100%, height: 4.6cm, below: 0pt, inset: (x: 2.4cm), align(horizon, grid(
    columns: (auto, 1fr),
    align: horizon,
    if doc.logo { pad(right: 14pt, pdf.artifact(image("logo.png", height: 1.7cm))) },
    text(size: 15pt, weight: 600, fill: accent, doc.office),
  )))
  block(width: 100%, height: 15cm, above: 0pt, below: 0pt, fill: accent, inset: (x: 2.4cm, y: 2cm), align(bottom, {
    set text(fill: white)
    set par(leading: 0.45em)
    text(size: 15pt, doc.series)
    v(4pt)
    text(font: serif, weight: 600, size: if doc.title.len() > 80 { 22pt } else { 32pt }, par(spacing: 20pt, clipped(doc.title, 300)))
    line(length: 3cm, stroke: 1.5pt + white)
    par(text(size: 17pt, doc.subtitle))
  }))
  block(above: 0pt, inset: (x: 2.4cm, y: 1.2cm), {
    par(text(size: 13pt, fill: quiet, doc.edition))
    par(text(size: 15pt, weight: 600, fill: alarm, doc.warning))
  })
})

#set page(
  header: text(size: 8.5pt, fill: quiet, grid(
    columns: (1fr, auto),
    gutter: 12pt,
    clipped(doc.title, 90),
    text(weight: 600, fill: alarm, doc.warning),
  )),
  footer: text(size: 8.5pt, fill: quiet)[#clipped(doc.office, 100) #h(1fr) #context counter(page).display()],
)

#outline(title: doc.words.contents, indent: 14pt)
#v(1fr)
#line(length: 100%, stroke: 0.5pt + rule)
#for words in doc.imprint { par(text(size: 9pt, fill: quiet, words)) }

#let caption(b) = {
  text(weight: 600, b.title)
  if b.subtitle != "" { linebreak() + text(size: 9pt, fill: quiet, b.subtitle) }
}
#let notes(b) = {
  let words = (b.note, b.source).filter(part => part != "").join(" ")
  if words != none { block(above: 6pt, text(size: 8pt, fill: quiet, par(leading: 0.55em, words))) }
}
// A figure's mark hangs in the margin, so that digits stay in line.
#let hung(words) = {
  let mark = words.match(regex("[ᵃᵐᵖ]$"))
  if mark == none { words } else { words.slice(0, mark.start) + box(width: 0pt, align(left, mark.text)) }
}
#let figures(b) = {
  set text(size: 9pt, number-width: "tabular")
  set par(leading: 0.45em)
  let rows = b.rows.enumerate().map(((at, row)) => {
    let cells = if b.is_text { row } else { (row.first(), ..row.slice(1).map(hung)) }
    if at in b.strong { cells.map(words => text(weight: 600, words)) } else { cells }
  })
  let last = calc.max(rows.len() - 3, 0)
  table(
    columns: b.widths.map(share => share * 1fr),
    inset: (left: 3pt, right: 6pt, y: if b.rows.len() > 16 { 3.1pt } else { 4.2pt }),
    align: (x, y) => (if x == 0 or b.is_text { left } else { right }) + (if y == 0 { bottom } else { top }),
    stroke: (x, y) => (bottom: 0.4pt + rule),
    fill: (x, y) => if y == 0 { accent } else if y - 1 in b.strong { accent.lighten(92%) },
    table.header(..b.head.map(words => text(weight: 600, fill: white, words))),
    ..rows.slice(0, last).flatten(),
    // A footer is never parted, so neither the notes nor a last row is left alone on a page.
    table.footer(repeat: false, ..rows.slice(last).flatten(), table.cell(
      notes(b),
      colspan: b.widths.len(),
      align: left,
      stroke: (bottom: none),
      inset: (x: 0pt, top: 8pt, bottom: 0pt),
    )),
  )
}

#for b in doc.blocks {
  if b.kind == "Heading" {
    if b.new_page { pagebreak(weak: true) }
    heading(level: b.level, if b.number == "" { b.text } else { b.number + "\u{2002}" + b.text })
  } else if b.kind == "Paragraph" {
    text(size: (body: 10.5pt, lead: 13pt).at(b.style), par(b.text))
  } else if b.kind == "Bullets" {
    set text(size: 9pt) if b.is_small
    let items = if b.start == none { list(..b.items) } else { enum(start: b.start, ..b.items) }
    pad(left: b.depth * 14pt, items)
  } else if b.kind == "KeyFigures" {
    block(above: 16pt, below: 16pt, grid(
      columns: b.figures.map(_ => 1fr),
      column-gutter: 7pt,
      fill: accent.lighten(92%),
      inset: (x, y) => (x: 8pt, top: if y == 0 { 9pt } else { 4pt }, bottom: if y == 2 { 9pt } else { 4pt }),
      ..b.figures.map(one => par(leading: 0.45em, text(size: 9pt, one.label))),
      ..b.figures.map(one => text(font: serif, weight: 600, fill: accent, size: if one.value.len() > 11 { 13pt } else { 16pt }, one.value)),
      ..b.figures.map(one => text(size: 8.5pt, fill: quiet, one.detail)),
    ))
  } else if b.kind == "Chart" {
    let drawn = image(bytes(b.svg), format: "svg", width: 100%, alt: b.alt)
    figure(drawn + notes(b), caption: caption(b), kind: image, supplement: doc.words.chart)
  } else if b.kind == "ReportTable" and b.title == "" {
    figures(b)
  } else if b.kind == "ReportTable" {
    show figure: set block(breakable: not b.is_short)
    figure(figures(b), caption: caption(b), kind: table, supplement: doc.words.table)
  }
}
