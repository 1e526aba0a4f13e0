"""Reading other programs' meshes and results, by the file's suffix."""

from collections.abc import Iterator
from contextlib import contextmanager
from pathlib import Path

from analytic.errors import InputError
from meshes.files.frd_reader import read_frd
from meshes.files.inp.cards import included_files
from meshes.files.inp.reader import read_inp
from meshes.files.mesh_file import FormatError, MeshFile
from meshes.files.msh_reader import read_msh
from meshes.files.vtu_reader import read_vtu


@contextmanager
def errors_naming(path: Path) -> Iterator[None]:
    """Turn what goes wrong while a file is read into an `InputError` that names it."""
    try:
        yield
    except (FormatError, OverflowError) as error:
        raise InputError(str(path), str(error)) from None
    except OSError as error:
        raise InputError(str(path), f"cannot be read: {error.strerror}") from None
    except MemoryError:
        raise InputError(str(path), "is too large for this machine's memory") from None


def read_mesh(path: Path, step: int | None = None) -> MeshFile:
    """Read a mesh or result file. `step` chooses a step of an .frd file; the default is its last static one."""
    readers = {".msh": read_msh, ".inp": read_inp, ".vtu": read_vtu, ".frd": lambda path: read_frd(path, step)}
    suffix = path.suffix.lower()
    with errors_naming(path):
        if suffix not in readers:
            raise FormatError(f"its format is unknown; the name must end in {', '.join(readers)}")
        if step is not None and suffix != ".frd":
            raise FormatError("it has no steps to choose from; --step applies to an .frd file")
        return readers[suffix](path)


def input_files(path: Path) -> list[Path]:
    """A mesh file and those that it includes, as far as they exist."""
    if not path.is_file():
        return []
    return [path, *included_files(path)] if path.suffix.lower() == ".inp" else [path]
