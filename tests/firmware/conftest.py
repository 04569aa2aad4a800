import pytest

from decsim import Computer


@pytest.fixture
def unsplit(monkeypatch):
    """Sweeps judge every result as ever, but do not translate a second, longer machine.

    That one only tells the approximant's share of an error from rounding's.
    """
    monkeypatch.setattr(Computer, "lengthened", lambda self: self)
