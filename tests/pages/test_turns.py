import threading

from pages.parts.shell.turns import Turns


def visitor(turns):
    has_begun = threading.Event()

    def fit():
        with turns.take():
            has_begun.set()

    threading.Thread(target=fit, daemon=True).start()
    return has_begun


def test_a_visitor_waits_for_the_holder():
    turns = Turns(longest=600)
    with turns.take():
        has_begun = visitor(turns)
        assert not has_begun.wait(0.1)
    assert has_begun.wait(60)


def test_a_long_fit_holds_nobody_up():
    turns = Turns(longest=0.05)
    with turns.take():
        assert visitor(turns).wait(60)
