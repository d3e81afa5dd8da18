"""The generated translations and icons."""

from tools.strings import build


def test_the_generated_files_are_up_to_date():
    for path, content in build().items():
        assert path.read_text(encoding="utf-8") == content, "run scripts/strings"
