from io import BytesIO

from pypdf import PdfReader

from bot.forms.document import Box, Document, Heading, Paragraph, Table, file_name
from bot.forms.pdf import to_pdf
from bot.wording import Reader

TYPED = 'Lac/Rivière <nord> & "est" #panic("x") *gras* $x$ @ref'


def pages(document, language="fr"):
    pdf = PdfReader(BytesIO(to_pdf(document.as_data(Reader(language)))))
    return [page.extract_text() for page in pdf.pages]


def test_what_people_typed_is_printed_as_typed():
    blocks = [Heading(TYPED), Paragraph(TYPED, boxed=True), Table(["", "A"], [[Box(True), TYPED]], [0, 1])]
    (page,) = pages(Document("Title", TYPED, blocks))
    assert page.count(TYPED) == 4 and "EXERCI" not in page
    assert file_name(TYPED) == "Lac-Rivière-nord-est-panic-x-gras-x-ref.pdf"


def test_a_long_table_repeats_its_headers_loses_no_row_and_marks_every_page_of_an_exercise():
    rows = [
        [f"row{number}.", "word " * (900 if number == 7 else 3) + f"end{number}."] for number in range(120)
    ]
    printed = pages(Document("Title", "", [Table(["Header", "B"], rows, [1, 1])], exercise=True), "en")
    assert len(printed) > 3 and all("Header" in page and "EXERCISE / EXERCICE" in page for page in printed)
    assert all(f"end{number}." in "".join(printed) for number in range(120))
