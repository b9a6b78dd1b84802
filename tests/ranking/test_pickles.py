"""Scores that an earlier release pickled."""

import base64
import subprocess
import sys

import pytest

# centrality([["a", "b"], ["b", "c"]], certify=True), as 0.2.0 pickled it.
PATH_OF_THREE = base64.b64decode(
    "gASV4QEAAAAAAACMGHRlbnJoby5jZW50cmFsaXR5LnNjb3Jlc5SMBlNjb3Jlc5STlCmBlCiMAWGURz/SvsMzAYhmjAFi"
    "lEc/2oJ5mfzvM4wBY5RHP9K+wzMBiGZ1fZQojAV2YWx1ZZRHP/agnmZ/O8yMCWNvbnZlcmdlZJSIjAVfa2luZJSMAWiU"
    "jAZfYWxwaGGUTowFX3RpZWSUiYwFbG93ZXKURz/2oJ5mfzu0jAV1cHBlcpRHP/agnmZ/O+aMC2VkZ2Vfc2NvcmVzlE6M"
    "Cl9jZXJ0aWZpZWSUaARoBWgGh5SMGXRlbnJoby5jZW50cmFsaXR5LnNjb3JpbmeUjAlFbmNsb3N1cmWUk5SMFm51bXB5"
    "Ll9jb3JlLm11bHRpYXJyYXmUjAxfcmVjb25zdHJ1Y3SUk5SMBW51bXB5lIwHbmRhcnJheZSTlEsAhZRDAWKUh5RSlChL"
    "AUsDhZRoGYwFZHR5cGWUk5SMAmY4lImIh5RSlChLA4wBPJROTk5K/////0r/////SwB0lGKJQxhghwEzw77SP6Pu/Jl5"
    "gto/YIcBM8O+0j+UdJRiaBhoG0sAhZRoHYeUUpQoSwFLA4WUaCWJQxhuiQEzw77SP8Xv/Jl5gto/bokBM8O+0j+UdJRi"
    "hpSBlIaUdWIu"
)

PROGRAM = """
import pickle, sys
scores = pickle.load(sys.stdin.buffer)
import tenrho
assert type(scores) is tenrho.Scores and scores.error is None
assert abs(scores.value - 2**0.5) < 1e-9 and abs(scores["b"] - (2**0.5 - 1)) < 1e-9
assert scores._columns()["best_rank"].tolist() == [2, 1, 2]
assert list(tenrho.centrality([["x", "y"]])) == ["x", "y"]
"""


@pytest.mark.parametrize("first", ["", "import tenrho"])
def test_scores_of_0_2_0_load_and_centrality_stays_a_function(first):
    pytest.importorskip("numpy._core", reason="NumPy 2 wrote this pickle")
    subprocess.run([sys.executable, "-c", first + PROGRAM], input=PATH_OF_THREE, check=True)
