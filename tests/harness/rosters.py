"""The same two invented people, as different tools would save them."""

from io import BytesIO

from openpyxl import Workbook

ROWS = [
    ["Membres de l'hiver"],
    [],
    ["NOM", "Prénom", "Section", "Téléphone mobile", "Adresse de messagerie", "Pointure"],
    ["Bérubé", "Maëlle", "Équipe Nord", 8195550111, "maelle@example.org", 38],
    [],
    ["Sansœur", "Noël", "Vallée", "(450) 555-0112", "noel@example.org", None],
]
# As Android writes them, then as an iPhone does.
VCARDS = """BEGIN:VCARD
VERSION:2.1
N;CHARSET=UTF-8;ENCODING=QUOTED-PRINTABLE:=42=C3=A9=72=75=62=C3=A9;=4D=61=C3=AB=
=6C=6C=65;;;
TEL;HOME:819-555-0191
TEL;CELL:819-555-0111
EMAIL;HOME:maelle@example.org
ORG;CHARSET=UTF-8;ENCODING=QUOTED-PRINTABLE:=C3=89quipe Nord
PHOTO;ENCODING=BASE64;JPEG:/9j/4AAQSkZJRgABAQAAAQ
 ABAAD/2wBDAA

END:VCARD
BEGIN:VCARD
VERSION:3.0
N:Sansœur;Noël;;;
FN:Sansœur\\, Noël
ORG:Vallée;
item1.EMAIL;type=INTERNET;type=pref:noel@exam
 ple.org
TEL;type=WORK;type=FAX;type=pref:450 555-0199
TEL;type=HOME;type=VOICE:+1 (450) 555-0112
BDAY:1980-01-01
END:VCARD
""".replace("\n", "\r\n")


def delimited(separator, encoding):
    lines = (separator.join(str(cell or "") for cell in row) for row in ROWS)
    return "\r\n".join(lines).encode(encoding)


def workbook(**sheets):
    book, saved = Workbook(), BytesIO()
    book.remove(book.active)
    for title, rows in sheets.items():
        sheet = book.create_sheet(title)
        for row in rows:
            sheet.append(row)
    book.save(saved)
    return saved.getvalue()


def in_every_form():
    return {
        "excel.csv": delimited(";", "cp1252"),
        "marked.csv": delimited(",", "utf-8-sig"),
        "unicode.txt": delimited("\t", "utf-16"),
        "book.xlsx": workbook(Notes=[["Rappel : réunion lundi"]], Membres=ROWS),
        "contacts.vcf": VCARDS.encode(),
    }


def upload(phone, name, content, caption="", **claimed):
    """Without waiting for the bot. Gives what `say` takes."""
    file_id = f"roster-{len(phone.network.world.files)}"
    phone.network.world.files[file_id] = content.encode() if isinstance(content, str) else content
    document = {"file_id": file_id, "file_unique_id": file_id, "file_name": name, "file_size": len(content)}
    return {"text": caption, "document": document | claimed}
