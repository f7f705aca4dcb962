"""Names that live in databases and chats are listed, and the list only grows."""

from tests.upgrade.stored_names import LIST, in_the_code, read
from tests.upgrade.test_interface import for_each_release


def missing(names, among):
    """Return the names, and the details of names, that `among` lacks."""
    whole = [name for name in names if name not in among]
    return whole + [
        f"{name}: {one}" for name in names if name in among for one in {*names[name]} - {*among[name]}
    ]


def test_the_code_still_knows_every_listed_name():
    assert not missing(read(LIST), among=in_the_code()), "A stored name must never change or go."


def test_every_name_that_the_code_stores_is_listed():
    assert not missing(in_the_code(), among=read(LIST)), "Run: python -m tests.upgrade.stored_names --add"


@for_each_release
def test_the_list_holds_every_name_of_each_release(release):
    assert not missing(read(release / "stored_names.txt"), among=read(LIST))
