import pytest


@pytest.fixture
def study_file(tmp_path):
    """Writes a study of a 24 in class 150B valve, and returns its path."""

    def write(text, design=""):
        (tmp_path / "base.toml").write_text(f'[valve]\nsize = "24 in"\nclass = "150B"\n{design}', encoding="utf-8")
        path = tmp_path / "study.toml"
        path.write_text(f'design = "base.toml"\n{text}', encoding="utf-8")
        return path

    return write
