"""Names the kinds of question about people that can wait on someone. The names are stored."""

from enum import StrEnum


class PeopleAsked(StrEnum):
    APPROVAL = "people_approval"
    TEST = "people_test"
