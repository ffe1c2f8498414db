#let report = json(bytes(sys.inputs.report))
#let lab = report.lab
#let compact = report.compact
#let colour-of(word) = rgb(report.colours.at(word, default: "000000"))
#let rule = 0.4pt + luma(165)
#let shade = rgb("#e6e9ed")

// A long name without spaces may break anywhere rather than run over its cell. A hash stays whole.
#let breakable(words) = {
  show regex("[!-~]{24,}"): word => if word.text.contains(regex("^[0-9a-f]{64}$")) { word } else {
    word.text.clusters().map(box).join()
  }
  words
}
#let inline(words) = if type(words) == str { words } else {
  words.map(((run, raised)) => if raised { super(typographic: false, size: 0.75em, run) } else { breakable(run) }).join()
}

#set document(title: report.title, date: none)
#set page(
  width: lab.paper_mm.at(0) * 1mm,
  height: lab.paper_mm.at(1) * 1mm,
  margin: (x: report.margin_mm * 1mm, y: if compact { 15mm } else { 21mm }),
  header: context if here().page() > 1 {
    set text(8.5pt)
    grid(
      columns: (auto, 1fr, auto),
      align: horizon,
      inset: (bottom: 4pt),
      stroke: (bottom: rule),
      if lab.logo != none { pad(right: 3mm, image("logo", height: calc.min(lab.logo, 6) * 1mm, alt: "Logo")) },
      breakable(lab.name),
      report.title,
    )
  },
  footer: context text(8.5pt, grid(
    columns: (1fr, auto),
    gutter: 1em,
    report.subject, [Page #counter(page).display("1 of 1", both: true)],
  )),
)
#set text(if compact { 9.5pt } else { 10.5pt }, font: ("Libertinus Serif", "DejaVu Sans"), ligatures: false, lang: "en")
#set par(leading: if compact { 0.5em } else { 0.6em }, spacing: if compact { 0.7em } else { 1em })
#show regex("--[a-z-]+"): box
#show heading: set block(above: if compact { 0.9em } else { 1.35em }, below: if compact { 0.5em } else { 0.75em })
#show heading.where(level: 1): set text(if compact { 17pt } else { 22pt })
#show heading.where(level: 2): set text(if compact { 11pt } else { 14pt })
#show heading.where(level: 3): set text(if compact { 10pt } else { 11.5pt })
#show heading.where(level: 4): set text(if compact { 9.5pt } else { 10.5pt })
#set table(stroke: rule, inset: (x: 4pt, y: if compact { 2.6pt } else { 3.8pt }))
#set table.cell(breakable: false)

#let draw-table(part) = {
  set text(if compact { 8.5pt } else { 9pt }, number-width: "tabular")
  set par(leading: 0.45em)
  let cell(words) = if type(words) == str and words in report.colours {
    text(weight: "bold", fill: colour-of(words), words)
  } else { inline(words) }
  let heading-cell(words, ..options) = table.cell(fill: shade, ..options, strong(breakable(words)))
  let body = table(
    columns: part.shares.map(share => share * 1fr),
    align: part.align.clusters().map(letter => if letter == "r" { right } else { left }),
    table.header(
      ..part.spanning_head.map(((words, columns)) => heading-cell(words, colspan: columns, align: center + bottom)),
      ..part.head.map(words => heading-cell(words, align: bottom)),
    ),
    ..for (number, row) in part.rows.enumerate() {
      if number in part.marked { row.map(words => table.cell(fill: luma(244), strong(cell(words)))) } else { row.map(cell) }
    },
  )
  block(breakable: part.rows.len() > report.kept_together, body)
}

#let letterhead = if lab.letterhead {
  block(width: 100%, stroke: (bottom: 1pt + luma(70)), inset: (bottom: 5pt), below: 1.6em, {
    set text(9pt)
    grid(
      columns: (auto, 1fr),
      gutter: 8mm,
      align: (left + horizon, right + horizon),
      if lab.logo != none { image("logo", height: lab.logo * 1mm, alt: "Logo") },
      breakable((text(13pt, strong(lab.name)), ..lab.address).join(linebreak())),
    )
    lab.accreditation.map(breakable).join(linebreak())
  })
}

#let body = letterhead + for part in report.parts {
  if part.kind == "Heading" {
    heading(level: part.level, inline(part.text))
  } else if part.kind == "Paragraph" {
    block(sticky: part.keeps_with_next, par(inline(part.text)))
  } else if part.kind == "Note" {
    block(above: 0.7em, text(if compact { 8pt } else { 9pt }, par(inline(part.text))))
  } else if part.kind == "Banner" {
    block(width: 100%, inset: if compact { 6pt } else { 9pt }, stroke: 1.5pt + colour-of(part.word), breakable: false, grid(
      columns: (auto, 1fr),
      gutter: 5mm,
      align: horizon,
      text(17pt, weight: "bold", fill: colour-of(part.word), part.word), inline(part.text),
    ))
  } else if part.kind == "Bullets" {
    list(..part.items.map(breakable))
  } else if part.kind == "Facts" {
    set text(0.93em)
    block(breakable: part.rows.len() > report.kept_together, table(
      columns: (25%, 1fr),
      fill: (shade, none),
      ..for (label, value) in part.rows { (strong(breakable(label)), breakable(value)) },
    ))
  } else if part.kind == "Grid" {
    draw-table(part)
  } else if part.kind == "Signatures" {
    let room = if compact { 10mm } else { 16mm }
    block(breakable: false, inset: (bottom: 4pt), grid(columns: (1fr,) * 3, column-gutter: 8mm, ..part.roles.map(role => {
      v(room)
      block(width: 100%, stroke: (top: 0.5pt), inset: (top: 4pt), text(9pt)[*#breakable(role)* \ Name, signature and date])
    })))
  } else {
    align(center, block(breakable: false, sticky: part.keeps_with_next, {
      layout(size => image(part.file, width: calc.min(part.width_pt * 1pt, size.width), alt: part.description))
      if part.captioned { text(9pt, breakable(part.description)) }
    }))
  }
}

// A record that runs a little over its page is set smaller.
#if compact and report.parts.all(part => part.at("rows", default: ()).len() < 40) {
  layout(size => {
    let fits(factor) = measure(block(width: size.width / factor, body)).height * factor < size.height
    let factor = (1, 0.95, 0.9, 0.85, 0.8).find(fits)
    if factor in (none, 1) { body } else { scale(factor * 100%, reflow: true, block(width: size.width / factor, body)) }
  })
} else { body }
