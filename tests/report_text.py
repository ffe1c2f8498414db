"""Reading the text back out of a report."""

import html
import re


def page_text(markup):
    return html.unescape(re.sub(r"<style>.*?</style>|<[^>]*>", " ", markup, flags=re.DOTALL))


def text_of(path):
    if path.suffix == ".pdf":
        import pypdf

        text = " ".join(page.extract_text() for page in pypdf.PdfReader(path).pages)
    elif path.suffix == ".docx":
        import docx

        document = docx.Document(path)
        parts = [*document.sections[0].first_page_header.iter_inner_content(), *document.iter_inner_content()]
        text = " ".join(
            getattr(p, "text", None) or " ".join(c.text for r in getattr(p, "rows", ()) for c in r.cells) for p in parts
        )
    else:
        text = page_text(path.read_text("utf-8"))
    return " ".join(text.split())


def assert_in_order(text, phrases):
    position = 0
    for phrase in phrases:
        assert phrase in text[position:], f"{phrase!r} does not follow {text[max(position - 40, 0) : position]!r}"
        position = text.index(phrase, position) + len(phrase)
