// Every text arrives as a JSON string, which typst never reads as markup.
#let data = json(bytes(sys.inputs.data))
#let breakable(words) = words.replace(regex("\S{16,}"), long => long.text.clusters().join("\u{200b}"))

#set document(title: data.title)
#set text(size: 9pt)
#set page(
  paper: data.paper,
  margin: (x: 1.2cm, top: 1.2cm, bottom: 1.6cm),
  footer: context text(size: 8.5pt, fill: luma(35%), grid(
    columns: (1fr, auto),
    data.title,
    counter(page).display("1 / 1", both: true),
  )),
)

#let size(words, most) = if words.len() > 45 { most * 0.6 } else { most }
#let slip(one) = grid(
  columns: (3.8cm, 1fr),
  gutter: 4pt,
  image(bytes(one.code), format: "svg", width: 100%),
  {
    set text(lang: one.language)
    block(below: 0.7em, text(size: size(one.name, 13pt), weight: "bold", breakable(one.name)))
    block(below: 1em, text(size: size(one.detail, 10pt), breakable(one.detail)))
    one.instructions
  },
)

#grid(
  columns: (1fr, 1fr),
  rows: 4.9cm,
  inset: 7pt,
  align: horizon,
  stroke: (paint: luma(55%), thickness: 0.5pt, dash: "dashed"),
  ..data.slips.map(slip),
)
