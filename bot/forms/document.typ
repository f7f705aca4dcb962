// Every text arrives as a JSON string, which typst never reads as markup.
#let data = json(bytes(sys.inputs.data))
#let ink = rgb("#13233a")
#let alarm = rgb("#b3261e")

// A word longer than its column must wrap rather than run over the next one.
#let breakable(words) = words.replace(regex("\S{24,}"), long => long.text.clusters().join("\u{200b}"))

#set document(title: data.title)
#set text(size: 11pt, lang: data.language)
#set page(
  paper: "us-letter",
  flipped: data.landscape,
  margin: (x: 1.6cm, top: 2.1cm, bottom: 1.9cm),
  header: if data.mark != "" { align(center, text(fill: alarm, weight: "bold", size: 13pt, data.mark)) },
  background: if data.mark != "" { rotate(-30deg, text(size: 54pt, fill: luma(90%), weight: "bold", data.mark)) },
  footer: context text(size: 8.5pt, fill: luma(35%), grid(
    columns: (1fr, auto),
    gutter: 1em,
    data.title + " · " + data.footer,
    counter(page).display("1 / 1", both: true),
  )),
)
#show heading: set text(fill: ink)
#show heading: set block(above: 1.3em, below: 0.7em)

#block(below: 0.7em, text(size: 20pt, weight: "bold", fill: ink, breakable(data.title)))
#breakable(data.subtitle)
#line(length: 100%, stroke: 1pt + ink)

#let cell(content) = if type(content) == bool {
  box(width: 11pt, height: 11pt, stroke: 0.8pt, if content { align(center + horizon, sym.checkmark) })
} else { breakable(content) }

#for item in data.blocks {
  if item.kind == "heading" {
    if item.new_page { pagebreak(weak: true) }
    heading(level: item.level, breakable(item.text))
  } else if item.kind == "paragraph" and item.boxed {
    block(width: 100%, inset: 7pt, stroke: 1.2pt + alarm, strong(breakable(item.text)))
  } else if item.kind == "paragraph" {
    par(breakable(item.text))
  } else {
    set text(size: 10pt)
    // A short row is never split across pages; one that could be taller than a page has to be.
    let rows = item.rows.map(row => {
      let long = row.any(content => type(content) == str and (content.len() > 300 or content.split("\n").len() > 8))
      row.map(content => if type(content) == dictionary {
        table.cell(colspan: item.widths.len(), fill: ink, text(fill: white, strong(breakable(content.band))))
      } else { table.cell(breakable: long, cell(content)) })
    })
    table(
      columns: item.widths.map(share => if share == 0 { auto } else { share * 1fr }),
      inset: 5pt,
      stroke: 0.5pt + luma(55%),
      table.header(..item.headers.map(name => table.cell(fill: luma(92%), strong(name)))),
      ..rows.flatten(),
    )
  }
}
