#let report = json(bytes(sys.inputs.report))
#let colours = (good: rgb("#00593d"), bad: rgb("#a11a00"), doubt: rgb("#6f4a00"))
#let colour-of(word) = colours.at(report.tones.at(word, default: ""), default: black)

#set document(title: report.title, date: none)
#set page(
  paper: "a4",
  margin: (x: 18mm, y: 20mm),
  footer: context text(8pt, grid(
    columns: (1fr, auto),
    gutter: 1em,
    report.subject, [Page #counter(page).display("1 of 1", both: true)],
  )),
)
#set text(10.5pt, font: ("Libertinus Serif", "DejaVu Sans"), ligatures: false, lang: "en")
#show heading: set block(above: 1.3em, below: 0.7em)
#show heading.where(level: 1): set text(21pt)
#show heading.where(level: 2): set text(14pt)
#show heading.where(level: 3): set text(11.5pt)
#show heading.where(level: 4): set text(10pt)
// A long name without spaces may break anywhere rather than run over its cell.
#let breakable(words) = {
  show regex("[!-~]{24,}"): word => word.text.clusters().map(box).join()
  words
}

#let draw-grid(part) = {
  set text(9pt, number-width: "tabular")
  let aligns = part.align.clusters()
  let headed = part.head.any(title => title != "")
  let cell(words, column, bold) = text(
    weight: if bold or words in report.tones { "bold" } else { "regular" },
    fill: colour-of(words),
    if aligns.at(column) == "w" and not words.contains(regex("^[0-9a-f]{64}$")) { breakable(words) } else { words },
  )
  let body = table(
    columns: aligns.map(letter => if letter == "w" { 1fr } else { auto }),
    align: (x, y) => (if aligns.at(x) == "r" { right } else { left }) + (if headed and y == 0 { bottom } else { top }),
    stroke: (x, y) => (bottom: 0.4pt + luma(190)),
    inset: (x: 5pt, y: 3.5pt),
    fill: (x, y) => if headed and y == 0 { luma(225) } else if y - int(headed) in part.marked { luma(242) },
    ..if headed { (table.header(..part.head.map(strong)),) },
    ..for (number, row) in part.rows.enumerate() {
      row.enumerate().map(((column, words)) => table.cell(breakable: false, cell(words, column, number in part.marked)))
    },
  )
  block(breakable: part.rows.len() > 10, body)
}

#for (number, part) in report.blocks.enumerate() {
  if part.kind == "Heading" {
    heading(level: part.level, breakable(part.text))
  } else if part.kind == "Paragraph" {
    // A sentence that introduces a table or formula stays on its page.
    let leads = report.blocks.at(number - 1).kind == "Heading" or part.text.ends-with(":")
    block(sticky: leads, breakable(part.text))
  } else if part.kind == "Banner" {
    block(width: 100%, inset: 9pt, stroke: 1.5pt + colour-of(part.word), breakable: false)[
      #text(17pt, weight: "bold", fill: colour-of(part.word), part.word) \
      #part.text
    ]
  } else if part.kind == "Bullets" {
    list(..part.items.map(breakable))
  } else if part.kind == "Grid" {
    draw-grid(part)
  } else {
    let picture = image(bytes(part.svg), format: "svg", width: calc.min(part.width_pt, 490) * 1pt, alt: part.description)
    align(center, block(breakable: false, {
      picture
      if part.captioned { text(9pt, part.description) }
    }))
  }
}
