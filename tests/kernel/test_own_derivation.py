import re
import subprocess
import sys
from pathlib import Path

import pytest

from derive.kernel import DerivationError, verify
from derive.loading import load
from derive.testing import claim_tests

EXAMPLE = Path(__file__).parents[2] / "examples" / "taylor_pipe.py"

test_taylor = claim_tests(EXAMPLE)


def test_the_planted_slip_is_caught_and_corrected():
    results = verify(load(EXAMPLE))
    assert [results[id].verdict for id in "246"] == ["holds", "corrected", "holds"]
    assert results["4"].witness.residual.text == "-2*Pe*r**2"


def test_one_line_makes_tests_that_fail_with_the_residual(tmp_path):
    (tmp_path / "slip.py").write_text(re.sub(r".*correction=.*\n", "", EXAMPLE.read_text()))
    (tmp_path / "test_it.py").write_text('from derive.testing import claim_tests\ntest_claim = claim_tests("slip.py")')
    done = subprocess.run([sys.executable, "-m", "pytest", "-q"], cwd=tmp_path, capture_output=True, text=True)
    assert "2 failed, 4 passed" in done.stdout
    assert "residual -2*Pe*r**2" in done.stdout


@pytest.mark.parametrize(
    ("text", "message"),
    [("a = 1\nb = a / 0\n", "line 2: ZeroDivisionError"), ("a = 1\n\nb = (\n", "line 3"), ("a = 1\n", "0 derivations")],
)
def test_a_broken_file_is_named_with_its_line(tmp_path, text, message):
    (tmp_path / "broken.py").write_text(text)
    with pytest.raises(DerivationError, match=message):
        load(tmp_path / "broken.py")
