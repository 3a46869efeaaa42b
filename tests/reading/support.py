"""Small tables on one line, and the notes that reading them gives."""

import contextlib
import warnings


def table(text):
    """'a,b|1,2' as the text of a file."""
    return text.replace("|", "\n") + "\n"


@contextlib.contextmanager
def notes():
    said = []
    with warnings.catch_warnings(action="always"):
        warnings.showwarning = lambda message, *_: said.append(str(message))
        yield said


def tells(said, words):
    return any(words in message for message in said)
