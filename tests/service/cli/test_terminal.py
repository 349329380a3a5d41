import pytest

from service.cli import terminal


@pytest.mark.parametrize(("compiles", "expected_s"), [(True, 40), (False, 0)])
def test_only_compiling_is_taken_off_the_time_spent(monkeypatch, capsys, compiles, expected_s):
    clock_s = [2.0]

    def warm_up(on_compile):
        clock_s[0] += 1  # importing, which every start pays for
        if compiles:
            on_compile()
            clock_s[0] += 40

    monkeypatch.setattr(terminal, "warm_up", warm_up)
    monkeypatch.setattr(terminal.time, "process_time", lambda: clock_s[0])
    assert terminal.load_search() == expected_s
    assert ("Compiling" in capsys.readouterr().err) == compiles
