// One or more ICS sheets. Every text arrives as a JSON string, which typst never reads as markup.
#let data = json(bytes(sys.inputs.data))
#let ink = rgb("#13233a")
#let alarm = rgb("#b3261e")
#let rule = 0.5pt + luma(45%)
#let tint = rgb("#e6ebf2")
#let side = 1.4cm
#let pad = (x: 4pt, y: 3.5pt)

#set document(title: data.title)
#set text(
  font: ("Liberation Sans", "Arial", "Helvetica", "Noto Sans", "DejaVu Sans", "Libertinus Serif"),
  size: 8.5pt,
  lang: data.language,
  hyphenate: false,
)
#set par(leading: 0.5em, spacing: 0.5em)
#set block(spacing: 0pt)

#let small(words) = text(size: 6.8pt, fill: luma(28%), words)
#let tick(on) = box(width: 8pt, height: 8pt, baseline: 1pt, stroke: 0.6pt, if on {
  place(line(start: (1pt, 1pt), end: (7pt, 7pt), stroke: 1.1pt))
  place(line(start: (1pt, 7pt), end: (7pt, 1pt), stroke: 1.1pt))
})
#let option(one) = box[#tick(one.ticked)#h(3pt)#if one.ticked { strong(one.label) } else { one.label }]
#let heading-bar(part) = block(width: 100%, above: 8pt, inset: pad, fill: ink, sticky: true, text(fill: white, {
  strong(part.title)
  if part.secret != "" { h(1fr); text(size: 7pt, upper(part.secret)) }
}))

#let field(one) = grid.cell(colspan: one.width, breakable: one.text.len() > 400 or one.photos.len() > 2, {
  block(below: 4pt, sticky: true, small(one.label))
  if one.options.len() > 0 { par(leading: 0.75em, one.options.map(option).join([#h(7pt) ])) }
  if one.photos.len() > 0 {
    par(one.photos.map(name => box(image(name, height: one.photo_cm * 1cm, width: auto, fit: "contain"))).join([ ]))
  }
  if one.text != "" { par(one.text) } else if one.options.len() + one.photos.len() == 0 { v(one.room * 1pt) }
})
#let fields(cells) = grid(columns: (1fr,) * 12, inset: pad, stroke: rule, ..cells.map(field))

#let cell(content) = if type(content) == str {
  content
} else if type(content) == bool {
  align(center, tick(content))
} else if "long" in content {
  grid.cell(breakable: true, content.long)
} else if "total" in content {
  grid.cell(fill: tint, strong(content.total))
} else {
  v(content.room * 1pt)
}
// Rows as paragraphs, which set three times as fast as cells. Only the last column wraps.
#let lines(shares, run, room) = {
  let widths = shares.slice(0, -1).map(share => room * share / shares.sum())
  set par(hanging-indent: widths.sum(), spacing: 2 * pad.y)
  block(inset: (x: pad.x), for row in run {
    par(widths.zip(row).map(((width, words)) => box(width: width, words)).join() + row.last())
  })
}
#let rows(part, room) = {
  let count = part.widths.len()
  set text(size: if count > 8 { 7.2pt } else { 8pt })
  set grid.cell(breakable: false)
  grid(
    columns: part.widths.map(share => share * 1fr),
    inset: pad,
    stroke: if part.rows.any(row => type(row) == dictionary) { none } else { rule },
    grid.header(..part.headers.map(name => grid.cell(fill: tint, text(size: 6.8pt, hyphenate: true, name)))),
    ..part.rows.map(row => if type(row) == str {
      // Repeats on each page until the next day's.
      grid.header(level: 2, grid.cell(colspan: count, fill: luma(94%), strong(row)))
    } else if type(row) == dictionary {
      grid.cell(colspan: count, breakable: true, inset: (x: 0pt, y: pad.y), lines(part.widths, row.run, room))
    } else { row.map(cell) }).flatten(),
  )
}

#let chart(part) = {
  let post(one) = block(width: 100%, inset: 5pt, stroke: 0.8pt + ink, radius: 2pt, breakable: false, align(center, {
    small(one.position)
    linebreak()
    if one.name == "" { v(8pt) } else { strong(one.name) }
  }))
  let stem = align(center, line(angle: 90deg, length: 9pt, stroke: 0.8pt + ink))
  let column(posts) = stack(..posts.map(post).intersperse(stem))
  let tier(columns) = {
    let count = columns.len()
    align(center, line(length: 100% * (count - 1) / count, stroke: 0.8pt + ink))
    grid(columns: (1fr,) * count, inset: (x: 4pt), ..columns.map(posts => stack(stem, column(posts))))
  }
  v(10pt)
  align(center, block(width: 44%, column(part.command)))
  grid(
    columns: (1fr, 0pt, 1fr),
    grid.vline(x: 1, stroke: 0.8pt + ink),
    [], [],
    block(inset: (y: 9pt), stack(spacing: 5pt, ..part.staff.map(one => grid(
      columns: (24pt, 75%), align: horizon, line(length: 100%, stroke: 0.8pt + ink), post(one),
    )))),
  )
  tier(part.branches)
  v(6pt)
}

#let masthead(sheet) = grid(
  columns: (auto, 1fr, auto),
  inset: (x: 6pt, y: 6pt),
  align: horizon,
  stroke: (top: 1pt + ink, bottom: 1pt + ink),
  grid.cell(fill: ink, text(fill: white, size: 12pt, strong(sheet.number))),
  { text(size: 12pt, fill: ink, strong(sheet.title)); linebreak(); text(size: 7.5pt, sheet.subtitle) },
  align(right, text(size: 8.5pt, fill: alarm, strong(sheet.marks.join("\n")))),
)

#for sheet in data.sheets {
  set page(
    paper: data.paper,
    flipped: sheet.landscape,
    margin: (x: side, top: 2.7cm, bottom: 1.6cm),
    header: masthead(sheet),
    header-ascent: 6pt,
    background: if sheet.watermark != "" {
      rotate(-30deg, text(size: 54pt, fill: luma(94%), weight: "bold", sheet.watermark))
    },
    footer: context text(size: 6.8pt, fill: luma(28%), grid(
      columns: (1fr, auto),
      gutter: 1em,
      data.footer,
      data.page.replace("{page}", str(here().page())).replace("{pages}", str(counter(page).final().first())),
    )),
  )
  for part in sheet.parts {
    if part.kind == "break" { pagebreak(weak: true); continue }
    if part.kind == "note" { block(above: 6pt, text(size: 7.5pt, emph(part.text))); continue }
    if part.title != "" { heading-bar(part) } else if part.kind != "head" { v(5pt) }
    if part.kind == "table" { context rows(part, if page.flipped { page.height } else { page.width } - 2 * side) } else if part.kind == "chart" { chart(part) } else { fields(part.cells) }
  }
}
