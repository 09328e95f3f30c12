"""The cache of compiled kernels."""

from aspmapf.native import kernels
from aspmapf.search.links import spread


def test_a_damaged_cache_file_is_compiled_again(tmp_path, monkeypatch):
    monkeypatch.setenv("ASPMAPF_CACHE", str(tmp_path))
    monkeypatch.setattr(kernels.Kernel, "all", [])
    kernels.Kernel(spread.function).prepare(compile_missing=True)
    (file,) = tmp_path.iterdir()
    size = file.stat().st_size
    file.write_bytes(file.read_bytes()[:100])
    kernels.Kernel(spread.function).prepare(compile_missing=True)
    assert file.stat().st_size > size // 2
