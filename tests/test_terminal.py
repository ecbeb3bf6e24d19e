from rich.cells import cell_len

from xl_ldp.report import terminal_text


def test_columns_that_do_not_fit_follow_below_with_their_names(monkeypatch):
    monkeypatch.setattr(terminal_text, "_WIDTH_OF_A_LOG", 20)
    rows = [["格付", "1,234.50", "7"], ["[b]\x1b\n", "0.25", "12"]]
    first, second = terminal_text.table(["Grade", "PD", "Defaults"], rows)
    assert first.plain.splitlines()[3:] == ["格付    1,234.50", "[b]         0.25"]
    assert second.plain.split() == ["Grade", "Defaults", "-" * 16, "格付", "7", "[b]", "12"]
    assert {cell_len(line) for line in second.plain.splitlines()[1:]} == {16}
