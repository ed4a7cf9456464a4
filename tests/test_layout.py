"""The shape of the source. The direction of imports is import-linter's to check."""

from collections import Counter

from tests.support import ROOT


def test_no_folder_holds_more_than_fourteen_modules():
    tops = ("engine", "blender_polemorph", "scripts", "tests")
    counts = Counter(path.parent for top in tops for path in (ROOT / top).rglob("*.py"))
    assert len(counts) > 20 and not [folder for folder, count in counts.items() if count > 14]
