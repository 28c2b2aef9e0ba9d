import random

import pytest

from shuntbench.formats.tables.cell_blocks import block_text, read_block


@pytest.mark.parametrize(
    ("text", "block"),
    [
        ("", []),
        ("a", [["a"]]),
        ("a\tb\r\nc\td\r\n", [["a", "b"], ["c", "d"]]),
        ("a\rb", [["a"], ["b"]]),
        ("\ufeff a \t\n\nb", [["a", ""], ["", ""], ["b", ""]]),
        ("a\t", [["a", ""]]),
        ('"a\tb"\t"two\nlines"\t"say ""hi"""\n', [["a\tb", "two\nlines", 'say "hi"']]),
        ('"open\tb\n5" wheel\t"a"b', [['"open', "b"], ['5" wheel', '"a"b']]),
        ("'=1+1\t=2\t's-Hertogenbosch", [["=1+1", "=2", "'s-Hertogenbosch"]]),
    ],
)
def test_text_is_read_as_spreadsheets_write_it(text, block):
    assert read_block(text) == block


def test_any_cells_come_back_unchanged_and_none_is_written_as_a_formula():
    rng = random.Random(1)
    for _ in range(500):
        width = rng.randint(1, 3)
        block = [
            ["".join(rng.choices("=+-@'\"\t\r\n a1", k=rng.randint(0, 5))).strip() for _ in range(width)]
            for _ in range(rng.randint(1, 3))
        ]
        assert read_block(block_text(block)) == block
        assert not block_text([block[0][:1]]).removeprefix('"').startswith(tuple("=+-@"))
